using PortfolioWeb.Engine;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Engine;

/// <summary>Holds the risk of rated values and of shared risks against quadrature and enumeration.</summary>
public class RatingsAndRisksTests
{
    private const string Ratings = "ratings.csv\nrating,cost low,cost high,benefit low,benefit high\n";

    [Theory]
    [InlineData(50, -0.15, 0.6, -0.5, 0.25)]
    [InlineData(50, 0, 0.6, -0.4, 0)]
    [InlineData(-180, -0.1, 0.3, -0.5, 0.1)]
    [InlineData(50, 0, 0, -0.5, 0.25)]
    [InlineData(50, 0, 0.002, 0, 0.5)]
    public void A_rated_value_has_the_semivariance_of_its_two_triangles(
        double npv,
        double costLow,
        double costHigh,
        double low,
        double high
    )
    {
        var study = Given.Study(
            $"projects.csv\nid,npv,cost,risk rating\nA,{npv},100,R",
            $"{Ratings}R,{costLow},{costHigh},{low},{high}"
        );
        var costs = Triangle(costLow, costHigh);
        var values = Triangle(low, high)
            .SelectMany(_ => costs, (benefit, cost) => ((npv + 100) * benefit) - (100 * cost))
            .ToArray();
        var mean = values.Average();
        var expected = values.Average(value => Math.Pow(Math.Max(0, mean - value), 2));

        var exact = SimulatedScenario.Of(study, new());
        var sampled = SimulatedScenario.Of(study, new() { Evaluate = Evaluation.Trials });

        Assert.True(exact.HasExactDistribution);
        Assert.Equal(mean, exact.Trials.Means[0], 0.005);
        Assert.Equal(1, new PortfolioAnalyst(exact).Score(Plan.Of(["A"])).Risk / expected, 0.001);
        Assert.Equal(1, new PortfolioAnalyst(sampled).Score(Plan.Of(["A"])).Risk / expected, 0.05);
    }

    [Theory]
    [InlineData(50)]
    [InlineData(-250)]
    public void Correlations_apply_to_the_benefits_alone(double npv)
    {
        var study = Given.Study(
            $"projects.csv\nid,npv,cost,risk rating\nA,100,100,R\nB,{npv},100,R",
            Ratings + "R,-30%,30%,-30%,30%",
            "settings.csv\nsetting,value\ndefault correlation,1"
        );

        // Each factor has a variance of 0.3² / 6. The benefits move as one, and the two costs apart.
        var expected = 0.015 * (Math.Pow(200 + npv + 100, 2) + (2 * 100 * 100));
        var exact = SimulatedScenario.Of(study, new() { Risk = "variance" });
        var sampled = SimulatedScenario.Of(study, new() { Risk = "variance", Evaluate = Evaluation.Trials });

        Assert.True(exact.HasExactRisk);
        Assert.Equal(1, new PortfolioAnalyst(exact).Score(Plan.Of(["A", "B"])).Risk / expected, 1e-4);
        Assert.Equal(1, new PortfolioAnalyst(sampled).Score(Plan.Of(["A", "B"])).Risk / expected, 0.05);
    }

    [Fact]
    public void The_least_variance_under_shared_risks_is_that_of_enumeration()
    {
        const int Count = 8;
        for (var seed = 0; seed < 20; seed++)
        {
            var random = new Random(seed);
            var npvs = Draw(20, 60);
            var sds = Array.ConvertAll(Draw(0, 3), size => seed % 2 == 0 ? 0 : 5 * size);
            var events = Enumerable
                .Range(0, 3)
                .Select(_ =>
                    (
                        Chance: random.Next(1, 6) / 10.0,
                        Losses: Array.ConvertAll(Draw(-30, 30), loss => Math.Max(0, loss))
                    )
                )
                .ToList();
            var rows = events.SelectMany((one, k) => one.Losses.Select((loss, i) => $"E{k},{one.Chance},P{i},{loss}"));
            var study = Given.Study(
                $"projects.csv\nid,npv,sd\n{Given.Lines(Count, i => $"P{i},{npvs[i]},{sds[i]}")}",
                $"risks.csv\nrisk,chance,projects,loss\n{string.Join('\n', rows)}"
            );
            var all = Enumerable.Range(0, 1 << Count).Select(MomentsOf).ToList();
            var target = (0.7 * all.Max(one => one.Mean)) + 0.001;

            var solution = ScenarioSolver.Solve(
                study,
                new() { Risk = "variance", Gap = 0 },
                new TargetQuestion(target),
                null,
                CancellationToken.None
            );

            var point = Assert.Single(solution.Points);
            Assert.True(solution.IsExact);
            Assert.Equal(all.Where(one => one.Mean >= target).Min(one => one.Variance), point.Risk, 1e-6);
            Assert.Equal(all[point.Shares.Keys.Sum(id => 1 << int.Parse(id[1..]))].Mean, point.ExpectedNpv, 1e-6);

            int[] Draw(int least, int most) => [.. Enumerable.Range(0, Count).Select(_ => random.Next(least, most))];

            (double Mean, double Variance) MomentsOf(int funded)
            {
                var mean = Total(npvs) - events.Sum(one => one.Chance * Total(one.Losses));
                var shared = events.Sum(one => one.Chance * (1 - one.Chance) * Math.Pow(Total(one.Losses), 2));
                return (mean, shared + Total(Array.ConvertAll(sds, sd => sd * sd)));

                double Total(int[] amounts) => amounts.Where((_, i) => ((funded >> i) & 1) == 1).Sum();
            }
        }
    }

    [Theory]
    [InlineData("variance", 0.2 * 0.8 * 70 * 70)]
    [InlineData("semivariance", 0.2 * 56 * 56)]
    [InlineData("lsad", 0.2 * 56)]
    [InlineData("var", -80)]
    [InlineData("cvar", -80)]
    public void A_loss_goes_with_the_share_and_the_start_in_every_measure(string measure, double expected)
    {
        var study = Given.Study(
            "projects.csv\nid,npv,cost 1,cost 2,min share,max delay,discount rate\nA,100,1,0,0.1,,\nB,110,1,0,,1,10%",
            "risks.csv\nrisk,chance,projects,loss\nStrike,20%,A,40\nStrike,20%,B,55"
        );
        var plan = Plan.Of(["A", "B"]).WithShare(study, "A", 0.5).WithDelay("B", 1);
        foreach (var evaluation in new[] { Evaluation.Auto, Evaluation.Trials })
        {
            var scenario = SimulatedScenario.Of(study, new() { Risk = measure, Evaluate = evaluation });
            var analyst = new PortfolioAnalyst(scenario);
            var parts = analyst.Contributions(plan);

            // It is worth 150, or 80 after a strike.
            Assert.Equal(136, analyst.Score(plan).ExpectedNpv, 1e-9);
            Assert.Equal(expected, analyst.Score(plan).Risk, 1e-6);
            Assert.Equal(80, analyst.Profile(plan).P10.Value, 1e-6);
            Assert.Equal([46, 90], parts.Select(part => Math.Round(part.Npv, 6)));
            Assert.Equal(analyst.Score(plan).Deviation(), parts.Sum(part => part.Deviation), 1e-6);
            Assert.Equal(evaluation == Evaluation.Auto, scenario.HasExactRisk);
        }
    }

    [Theory]
    [InlineData("semivariance")]
    [InlineData("var")]
    [InlineData("cvar")]
    public void A_few_events_among_certain_values_are_searched_exactly(string measure)
    {
        const int Count = 7;
        const double Alpha = 0.05;
        double[] chances = [0.013, 0.11, 0.37];
        for (var seed = 0; seed < 10; seed++)
        {
            var random = new Random(seed);
            int[] npvs = [.. Enumerable.Range(0, Count).Select(_ => random.Next(30, 60))];
            var losses = Array.ConvertAll(chances, _ => Array.ConvertAll(npvs, _ => Math.Max(0, random.Next(-60, 70))));
            var rows = losses.SelectMany((ofOne, k) => ofOne.Select((loss, i) => $"E{k},{chances[k]},P{i},{loss}"));
            var study = Given.Study(
                $"projects.csv\nid,npv\n{Given.Lines(Count, i => $"P{i},{npvs[i]}")}",
                $"risks.csv\nrisk,chance,projects,loss\n{string.Join('\n', rows)}"
            );
            var all = Enumerable.Range(0, 1 << Count).Select(FiguresOf).ToList();
            var target = (0.6 * all.Max(one => one.Mean)) + 0.0001;

            var solution = ScenarioSolver.Solve(
                study,
                new() { Risk = measure, Gap = 0 },
                new TargetQuestion(target),
                null,
                CancellationToken.None
            );

            Assert.True(solution.IsExact);
            Assert.Equal(all.Where(one => one.Mean >= target).Min(one => one.Risk), solution.Points[0].Risk, 1e-6);

            (double Mean, double Risk) FiguresOf(int funded)
            {
                List<(double Npv, double Chance)> outcomes = [(Total(npvs), 1)];
                foreach (var (chance, loss) in chances.Zip(losses.Select(Total)))
                {
                    var struck = outcomes.ConvertAll(one => (one.Npv - loss, one.Chance * chance));
                    outcomes = [.. struck, .. outcomes.Select(one => (one.Npv, one.Chance * (1 - chance)))];
                }

                var mean = outcomes.Sum(one => one.Npv * one.Chance);
                var quantile = outcomes.Select(one => one.Npv).Where(npv => ChanceUpTo(npv) > Alpha).Min();
                var risk = measure switch
                {
                    "var" => -quantile,
                    "cvar" => (outcomes.Sum(one => one.Chance * Math.Max(0, quantile - one.Npv)) / Alpha) - quantile,
                    _ => outcomes.Sum(one => one.Chance * Math.Pow(Math.Max(0, mean - one.Npv), 2)),
                };
                return (mean, risk);

                double ChanceUpTo(double npv) => outcomes.Where(one => one.Npv <= npv).Sum(one => one.Chance);

                double Total(int[] amounts) => amounts.Where((_, i) => ((funded >> i) & 1) == 1).Sum();
            }
        }
    }

    [Fact]
    public void An_event_too_rare_for_the_trials_is_warned_of()
    {
        var study = Given.Study(
            "projects.csv\nid,npv,sd\nA,100,5",
            "risks.csv\nrisk,chance,projects,loss\nFlood,0.01%,*,900"
        );

        var solution = ScenarioSolver.Solve(study, new(), new TargetQuestion(1), null, CancellationToken.None);

        Assert.Equal("shared risks tie the projects' values together", SimulatedScenario.Of(study, new()).WhyTrials);
        Assert.Contains(solution.Warnings, warning => warning.Contains("\"Flood\" is too rare"));
    }

    /// <summary>A factor at the middles of a thousand equally likely slices.</summary>
    private static double[] Triangle(double low, double high)
    {
        var width = high - low;
        return [.. Enumerable.Range(0, 1_000).Select(k => 1 + Quantile((k + 0.5) / 1_000))];

        double Quantile(double p) =>
            p * width < -low ? low + Math.Sqrt(p * width * -low) : high - Math.Sqrt((1 - p) * width * high);
    }
}
