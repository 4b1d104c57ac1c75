using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using PortfolioWeb.Engine.Backtests;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Backtests;

public class StrategyTests
{
    [Fact]
    public void Every_strategy_agrees_with_its_textbook_form_window_after_window() =>
        Given.ForEachSeed(
            seed => seed % 8 == 0,
            (seed, random) =>
            {
                var n = random.Next(2, 7);
                var window = random.Next(20, 40);
                var columns = seed % 16 == 0;
                var returns = Market(random, n, window + 12);
                var allocator = new Allocator(new(Study(returns)), columns);
                var weights = new double[9 * n];
                for (var from = 0; from < 12; from += random.Next(1, 4))
                {
                    var used = allocator.Weigh(from, from + window, weights);
                    var wanted = Textbook([.. returns.Select(asset => asset[from..(from + window)])], columns);
                    foreach (var s in Enumerable.Range(0, used.HasFlag(Fallback.Indefinite) ? 6 : 9))
                        Assert.Equal(wanted[s], weights[(s * n)..((s + 1) * n)], (a, b) => Math.Abs(a - b) < 1e-7);
                    Assert.Equal(Fallback.None, used & ~(Fallback.Losses | Fallback.Indefinite));
                }
            },
            _ => "weights"
        );

    [Fact]
    public void Later_rows_leave_earlier_weights_alone() =>
        Given.ForEachSeed(
            seed => seed % 20 == 0,
            (_, random) =>
            {
                var returns = Market(random, 8, 220);
                var choices = new BacktestChoices
                {
                    Window = 30,
                    Rebalance = random.Next(1, 4),
                    Sweep = false,
                };
                var cut = random.Next(60, 180);
                Array.Fill(returns[0], double.NaN, 0, 50);
                var before = Solve(returns, choices);
                var after = Solve([.. returns.Select((asset, a) => WithOtherFuture(asset, a, cut, random))], choices);
                var known = before.WeightRows.Count(row => row <= cut);
                Assert.All(before.Tracks.Zip(after.Tracks), pair =>
                    Assert.Equal(pair.First.Weights[..known], pair.Second.Weights[..known])
                );
                Assert.NotEqual(
                    before.Tracks[Strategies.Hrp].Weights[known],
                    after.Tracks[Strategies.Hrp].Weights[known]
                );
            },
            _ => "look-ahead"
        );

    [Fact]
    public void Warm_starts_give_what_cold_solves_do_however_awkward_the_data() =>
        Given.ForEachSeed(
            seed => seed % 10 == 0,
            (seed, random) =>
            {
                var returns = Market(random, random.Next(4, 25), 160);
                returns[0][random.Next(100)] = 90;
                returns[1] = seed % 30 == 0 ? returns[2] : [.. returns[1].Select(value => 0.003 + (1e-5 * value))];
                var history = new History(Study(returns));
                var choices = new BacktestChoices { Window = random.Next(6, 50) };
                var warm = new RollingTest(history, choices).Run(_ => { }, default);
                var cold = new RollingTest(history, choices) { IsCold = true, Cores = new(1) }.Run(_ => { }, default);
                Assert.DoesNotContain(warm.Fallbacks.Concat(cold.Fallbacks), use => use.Name == "unsettled-best-found");
                Assert.All(warm.Tracks.SelectMany(track => track.Weights), weights =>
                    Assert.True(weights.Min() >= 0 && Math.Abs(weights.Sum() - 1) < 2e-5)
                );

                // Between two copies of an asset, rounding decides the order of HRP's leaves.
                foreach (var s in seed % 30 == 0 ? [0, 1, 3, 4, 6, 7] : Enumerable.Range(0, 9))
                {
                    Assert.Equal(cold.Tracks[s].Returns, warm.Tracks[s].Returns, (a, b) =>
                        Math.Abs(a - b) < 1e-6 * (1 + Math.Abs(a))
                    );
                }
            },
            _ => "warm"
        );

    // A half each becomes 0.55 and 0.45 of 1, then 0.66 and 0.36 of 1.02. Evening that out trades 0.3 / 1.02.
    [Fact]
    public void Weights_drift_between_trades_and_costs_come_off_the_return()
    {
        var result = Solve(
            [
                [0.01, 0.02, 0.03, 0.1, 0.2, -0.5, 0, 0.9],
                [0.03, 0.01, 0.02, -0.1, -0.2, 0, 0.1, 0.9],
            ],
            new()
            {
                Window = 3,
                Rebalance = 2,
                Cost = 0.01,
            }
        );
        var equal = result.Tracks[Strategies.Equal];
        var kept = 1 - (0.01 * 0.3 / 1.02);
        Assert.Equal([0.3 / 1.02], equal.Turnovers, Close);
        Assert.Equal([0.02, (0.8 * kept) - 1], equal.Returns, Close);
        Assert.Equal([1, 1.02, 1.02 * 0.75 * kept, 1.02 * 0.8 * kept], equal.Growth, Close);
        Assert.Equal(1 - (0.75 * kept), equal.Falls.Max(), 1e-12);
    }

    [Theory]
    [InlineData("constant-left-out")]
    [InlineData("equal-weights")]
    [InlineData("singular-ridge")]
    [InlineData("indefinite-clipped")]
    [InlineData("losses-stay-invested")]
    [InlineData("short-history")]
    [InlineData("pairwise-covariance")]
    [InlineData("missing-return-zero")]
    [InlineData("cash")]
    public void An_awkward_window_gets_a_named_fallback(string name)
    {
        var returns = Market(new(3), 4, 80);
        double[][] spoilt =
        [
            .. returns.Select((asset, a) => asset.Select((_, t) => Spoilt(name, returns, a, t)).ToArray()),
        ];
        var solution = Study(spoilt).Solve(new BacktestChoices { Window = 20 }, _ => { }, default);
        Assert.Equal(SolutionStatus.Complete, solution.Status);
        Assert.Contains(solution.Warnings, warning => warning.Contains($"({name})"));
        Assert.All(((BacktestResult)solution.Result).Tracks, track =>
            Assert.True(track.Returns.All(double.IsFinite) && Math.Abs(track.Weights[^1].Sum() - 1) < 1e-5)
        );
    }

    // From printed tables: F(9, 9) = 4.026 and t(18) = 2.101 are the two-sided 5% points.
    [Fact]
    public void The_f_and_t_tests_meet_their_tables()
    {
        double[] sample = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];
        Assert.Equal(
            0.05,
            Significance.OfVariances(sample, [.. sample.Select(value => value * Math.Sqrt(4.026))]).Value,
            1e-4
        );
        Assert.Equal(
            0.05,
            Significance
                .OfMeans(sample, [.. sample.Select(value => value + (2.101 * Math.Sqrt(2 * sample.Variance() / 10)))])
                .Value,
            1e-4
        );
    }

    [Fact]
    public void Equal_sharpe_ratios_are_rejected_one_time_in_twenty()
    {
        var random = new Random(2);
        var rejected = Enumerable
            .Range(0, 4_000)
            .Count(_ =>
            {
                var shocks = Normal.Samples(random, 0, 1).Take(200).ToArray();
                return Significance.OfSharpeRatios(
                        [.. shocks.Select(shock => 0.8 + shock)],
                        [.. shocks.Select(shock => 3 * (0.8 + (0.6 * shock) + Normal.Sample(random, 0, 0.8)))]
                    ) < 0.05;
            });
        Assert.InRange(rejected, 165, 240);
    }

    [Fact]
    public void A_stop_keeps_the_periods_that_are_done_and_says_so()
    {
        using var stop = new CancellationTokenSource();
        var returns = Market(new(1), 3, 600 * (Environment.ProcessorCount + 1));
        var solution = Study(returns).Solve(new BacktestChoices(), _ => stop.Cancel(), stop.Token);
        var part = ((BacktestResult)solution.Result).Tracks[4];
        var whole = Solve(returns, new() { Sweep = false }).Tracks[4];
        Assert.Contains("does not reach the end", solution.Warnings[0]);
        Assert.Equal(whole.Returns[..part.Returns.Length], part.Returns);
        Assert.Equal(part.Returns.Aggregate(1.0, (wealth, one) => wealth * (1 + one)), part.Growth[^1], (a, b) =>
            Math.Abs((a / b) - 1) < 1e-9
        );
    }

    private static bool Close(double a, double b) => Math.Abs(a - b) < 1e-12;

    /// <summary>After the cut, asset 1 has no returns, asset 2 is constant, and the rest are noise.</summary>
    private static double[] WithOtherFuture(double[] returns, int asset, int cut, Random random)
    {
        return [.. returns[..cut], .. returns[cut..200].Select(_ => Later())];

        double Later() =>
            asset switch
            {
                1 => double.NaN,
                2 => 0,
                _ => random.NextDouble(),
            };
    }

    /// <summary>The return of asset a in row t, changed so as to call for the named fallback.</summary>
    private static double Spoilt(string fallback, double[][] returns, int a, int t)
    {
        var value = returns[a][t];
        return fallback switch
        {
            "constant-left-out" when a == 0 => 0.01,
            "equal-weights" => 0.01 * a,
            "singular-ridge" when a == 0 => returns[1][t],
            "indefinite-clipped" when a < 3 => Contradictory(value, a, t),
            "losses-stay-invested" => value - 0.2,
            "short-history" when a == 0 && t < 30 => double.NaN,
            "pairwise-covariance" or "missing-return-zero" when (a, t) == (0, 40) => double.NaN,
            "cash" when t == 40 => double.NaN,
            _ => value,
        };
    }

    /// <summary>
    /// Each pair of three assets shares one large move, and no true correlations fit all three pairs.
    /// </summary>
    private static double Contradictory(double value, int a, int t)
    {
        if (t is < 30 or > 32)
            return 0.01 * value;
        if (t == 30 + a)
            return double.NaN;
        return (t, a) == (30, 1) ? -0.5 : 0.5;
    }

    private static double[][] Market(Random random, int assets, int rows)
    {
        var market = Normal.Samples(random, 0, 0.04).Take(rows).ToArray();
        return [.. Enumerable.Range(0, assets).Select(_ => Asset())];

        double[] Asset()
        {
            var beta = (1.5 * random.NextDouble()) - 0.3;
            var own = 0.02 + (0.2 * random.NextDouble());
            return [.. market.Select(move => Math.Max(-0.7, 0.005 + (beta * move) + Normal.Sample(random, 0, own)))];
        }
    }

    private static BacktestStudy Study(double[][] returns)
    {
        var dates = returns[0].Select((_, t) => new DateTime(2000, 1, 1).AddDays(t));
        return new([.. dates], [.. returns.Select(Asset)]);

        static Signal Asset(double[] values, int a) =>
            new($"A{a}", [.. values.Select(value => double.IsNaN(value) ? (double?)null : value)]);
    }

    private static BacktestResult Solve(double[][] returns, BacktestChoices choices) =>
        (BacktestResult)Study(returns).Solve(choices, _ => { }, default).Result;

    private static double[][] Textbook(double[][] returns, bool columns)
    {
        var n = returns.Length;
        var means = CreateVector.Dense(n, a => returns[a].Mean());
        var sample = CreateMatrix.Dense(n, n, (a, b) => returns[a].Covariance(returns[b]));
        var correlations = MathNet.Numerics.Statistics.Correlation.PearsonMatrix(returns);
        var distances = correlations.Map(rho => Math.Sqrt(Math.Max(0, 1 - rho) / 2), Zeros.Include);
        var (order, joined) = Cluster(distances);
        if (columns)
        {
            var between = CreateMatrix.Dense(n, n, (a, b) => (distances.Column(a) - distances.Column(b)).L2Norm());
            order = Cluster(between).Order;
        }

        var filtered = joined.MapIndexed(
            (a, b, distance) => (1 - (2 * distance * distance)) * Math.Sqrt(sample[a, a] * sample[b, b]),
            Zeros.Include
        );
        var hrp = CreateVector.Dense(n, 1.0);
        List<int[]> parts = [order];
        while (parts.Count > 0)
        {
            parts = [.. parts.SelectMany(part => new[] { part[..(part.Length / 2)], part[(part.Length / 2)..] })];
            foreach (var (k, part) in parts.Index())
                Array.ForEach(part, a => hrp[a] *= Risk(parts[k ^ 1]) / (Risk(part) + Risk(parts[k ^ 1])));
            parts.RemoveAll(part => part.Length < 2);
        }

        return
        [
            [.. Enumerable.Repeat(1.0 / n, n)],
            [.. Inverse(order)],
            [.. hrp],
            .. new[] { sample, filtered }.SelectMany(risk =>
                new[]
                {
                    Best(risk, 0 * means, null),
                    Best(risk, means, null),
                    Best(risk, 0 * means, means - (hrp * means)),
                }
            ),
        ];

        Vector<double> Inverse(int[] members) =>
            CreateVector.Dense(n, a => members.Contains(a) ? 1 / sample[a, a] : 0).Normalize(1);

        double Risk(int[] members) => Inverse(members) * sample * Inverse(members);
    }

    private static (int[] Order, Matrix<double> Joined) Cluster(Matrix<double> distances)
    {
        var clusters = Enumerable.Range(0, distances.RowCount).Select(a => new[] { a }).ToList();
        var joined = 0 * distances;
        while (clusters.Count > 1)
        {
            var (first, second, distance) = clusters
                .SelectMany(
                    (one, k) => clusters.Skip(k + 1),
                    (one, other) => (one, other, Distance: one.Min(a => other.Min(b => distances[a, b])))
                )
                .MinBy(pair => pair.Distance);
            foreach (var (a, b) in first.SelectMany(_ => second, (a, b) => (a, b)))
            {
                joined[a, b] = distance;
                joined[b, a] = distance;
            }

            clusters = [.. clusters.Except([first, second]), [.. first, .. second]];
        }

        return (clusters[0], joined);
    }

    // Tries every set of assets to hold.
    private static double[] Best(Matrix<double> risk, Vector<double> reward, Vector<double> excess)
    {
        var best = Enumerable
            .Range(1, (1 << reward.Count) - 1)
            .Select(set => BestHolding(set, risk, reward, excess))
            .Where(IsAllowed)
            .MinBy(weights => (weights * risk * weights / 2) - (reward * weights));
        return [.. best];

        bool IsAllowed(Vector<double> weights) =>
            weights.All(weight => weight >= 0)
            && Math.Abs(weights.Sum() - 1) + Math.Abs(excess?.DotProduct(weights) ?? 0) < 1e-10;
    }

    /// <summary>
    /// Solves the optimality (KKT) conditions for one set of assets: a row for each, one that makes the weights add up
    /// to 1, and one that makes the excess 0 if there is one.
    /// </summary>
    private static Vector<double> BestHolding(
        int set,
        Matrix<double> risk,
        Vector<double> reward,
        Vector<double> excess
    )
    {
        var held = Enumerable.Range(0, reward.Count).Where(a => ((set >> a) & 1) == 1).ToList();
        var k = held.Count;
        var size = k + (excess is null ? 1 : 2);
        var rightSide = CreateVector.Dense(size, i => i < k ? reward[held[i]] : 0);
        rightSide[k] = 1;
        var solved = CreateMatrix.Dense(size, size, Entry).Solve(rightSide);
        return CreateVector.Dense(reward.Count, a => held.Contains(a) ? solved[held.IndexOf(a)] : 0);

        double Entry(int i, int j)
        {
            if (Math.Min(i, j) >= k)
                return 0;
            if (Math.Max(i, j) < k)
                return risk[held[i], held[j]];
            return Math.Max(i, j) == k ? 1 : excess[held[Math.Min(i, j)]];
        }
    }
}
