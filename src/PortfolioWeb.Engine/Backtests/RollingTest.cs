using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Backtests;

/// <summary>
/// Walks one window length through the history: learn from the window, hold until the next trade, move on.
/// </summary>
internal sealed class RollingTest(History history, BacktestChoices choices)
{
    // Each window starts from the last one's answer, but only within a stretch of this many. The length is fixed, so
    // that neither later rows nor the number of cores change a weight.
    private const int Stretch = 64;
    private const int PathPoints = 700;
    private const int MostWeights = 250_000;

    private readonly Account[] accounts =
    [
        .. Enumerable.Range(0, Strategies.Count).Select(_ => new Account(history.Assets, choices.Cost)),
    ];
    private readonly Dictionary<Fallback, (int Windows, int FirstRow)> fallbacks = [];
    private readonly List<int> pathRows = [];
    private readonly List<int> weightRows = [];
    private readonly double[] grown = new double[history.Assets];
    private readonly int width = Strategies.Count * history.Assets;

    /// <summary>The first row with a window behind it that some asset covers.</summary>
    public int FirstRow { get; } =
        Enumerable
            .Range(choices.Window, Math.Max(0, history.Rows - choices.Window))
            .FirstOrDefault(
                to => Enumerable.Range(0, history.Assets).Any(a => history.Covers(a, to - choices.Window, to)),
                history.Rows
            );

    /// <summary>A last period that the data does not fill is left out.</summary>
    public int Periods => (history.Rows - FirstRow) / choices.Rebalance;

    public Cores Cores { get; init; } = Cores.All();

    /// <summary>Works out every window from nothing, to check the warm starts and time them.</summary>
    public bool IsCold { get; init; }

    /// <summary>After a stop, the periods done so far; null if those are too few.</summary>
    public BacktestResult? Run(Action<int> onPeriods, CancellationToken stop)
    {
        var allocators = new Allocator?[Cores.Count];
        var round = Stretch * 8 * Cores.Count;
        var done = 0;
        var weights = new double[Math.Min(round, Periods) * width];
        var used = new Fallback?[round];
        for (var first = 0; first < Periods && first == done; first += round)
        {
            var count = Math.Min(round, Periods - first);
            Array.Clear(used);
            Cores.For((count + Stretch - 1) / Stretch, (job, thread) =>
            {
                var allocator = allocators[thread] ?? new(history, choices.Clustering == BacktestChoices.Columns);
                allocators[thread] = allocator;
                var end = Math.Min(count, (job + 1) * Stretch);
                for (var k = job * Stretch; k < end && !stop.IsCancellationRequested; k++)
                {
                    if (IsCold || k % Stretch == 0)
                        allocator.Forget();
                    var to = RowOf(first + k);
                    used[k] = allocator.Weigh(to - choices.Window, to, weights.AsSpan(k * width, width));
                }
            });
            var ready = used.TakeWhile(one => one is not null).Count();
            for (var k = 0; k < ready; k++)
                Hold(done + k, weights.AsSpan(k * width, width), used[k]!.Value);
            done += ready;
            onPeriods(ready);
        }

        if (done < BacktestStudy.LeastPeriods)
            return null;
        if (pathRows[^1] < RowOf(done) - 1)
            Mark(RowOf(done) - 1);
        var tracks = Array.ConvertAll(accounts, account => account.Track());
        return new(FirstRow, tracks, [.. pathRows], [.. weightRows], [.. FallbackUses()]);
    }

    private IEnumerable<FallbackUse> FallbackUses() =>
        fallbacks
            .SelectMany(mix => Fallbacks.NamesOf(mix.Key), (mix, name) => (Name: name, Use: mix.Value))
            .GroupBy(one => one.Name, one => one.Use)
            .Select(uses => new FallbackUse(uses.Key, uses.Sum(use => use.Windows), uses.Min(use => use.FirstRow)));

    private int RowOf(int period) => FirstRow + (period * choices.Rebalance);

    private void Mark(int row)
    {
        pathRows.Add(row);
        Array.ForEach(accounts, account => account.Mark());
    }

    private void Hold(int period, ReadOnlySpan<double> weights, Fallback used)
    {
        var n = history.Assets;
        var end = RowOf(period + 1);
        var keep = period == Periods - 1 || period % (1 + ((long)Periods * width / MostWeights)) == 0;
        if (keep)
            weightRows.Add(RowOf(period));
        for (var s = 0; s < accounts.Length; s++)
            accounts[s].Trade(weights.Slice(s * n, n), grown, keep);
        Array.Fill(grown, 1);
        for (var t = RowOf(period); t < end; t++)
        {
            for (var a = 0; a < n; a++)
            {
                var change = history.ByRow[(t * n) + a];
                if (!double.IsNaN(change))
                    grown[a] *= 1 + change;
                else if (weights[a] > 0)
                    used |= Fallback.UnpricedHolding;
            }

            foreach (var account in accounts)
                account.Pass(grown);
            if ((t - FirstRow) % (1 + ((history.Rows - FirstRow) / PathPoints)) == 0)
                Mark(t);
        }

        Array.ForEach(accounts, account => account.Close());
        if (used != Fallback.None)
        {
            var (windows, firstRow) = fallbacks.GetValueOrDefault(used, (0, RowOf(period)));
            fallbacks[used] = (windows + 1, firstRow);
        }
    }
}
