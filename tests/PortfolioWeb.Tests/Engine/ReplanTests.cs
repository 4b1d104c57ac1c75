using PortfolioWeb.Engine;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Library;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Engine;

/// <summary>Few changes, bridges, tornadoes and sweeps, against every plan of a small list.</summary>
public class ReplanTests
{
    private static readonly Scenario Exact = new() { Gap = 0 };

    [Fact]
    public void Each_number_of_changes_gives_the_best_plan_that_near() => ForLists(8, (list, random) =>
        {
            var approved = list.Plans().ElementAt(random.Next(1 << RandomRequests.Count));
            var choices = Exact with { Baseline = new([.. approved.Shares.Keys], 0) };
            var fitting = list.Plans().Where(plan => list.Fits(plan)).ToList();

            var curve = ChangePoint.Curve(AdviserOf(list.ToStudy(), choices), null, CancellationToken.None).ToList();

            var fewest = fitting.Min(plan => approved.To(plan).Count);
            Assert.Equal(fewest, curve[0].Changes);
            Assert.Equal(fitting.Max(plan => list.Value(plan)), curve[^1].Best.ExpectedNpv, 1e-9);
            foreach (var point in curve)
            {
                var near = fitting.Where(plan => approved.To(plan).Count <= point.Changes);
                Assert.Equal(near.Max(plan => list.Value(plan)), point.Best.ExpectedNpv, 1e-9);
            }

            var unchanged = Best(list.ToStudy(), choices);
            Assert.Equal(fewest > 0, unchanged.Explanation?.Contains($"make it fit: {fewest}.") == true);
        });

    [Fact]
    public void A_started_project_stays_until_it_is_released_and_the_gain_is_told()
    {
        var listed = Given.Study(
            "projects.csv\nid,npv,cost\nA,-2,5\nB,3,5\nC,7,5\nD,6,5",
            "limits.csv\nresource,max\ncost,15"
        );
        var study = listed with
        {
            Projects = [.. listed.Projects.Select((one, i) => one with { IsStarted = i < 2 ? true : null })],
        };

        var held = Best(study, Exact);
        Assert.Equal(["A", "B", "C"], held.Points[0].Shares.Keys);
        Assert.Contains(held.Warnings, warning =>
            warning.StartsWith("Finishing A costs more", StringComparison.Ordinal)
        );
        Assert.Equal(16, Best(study, Exact with { Released = ["a"] }).Points[0].ExpectedNpv);
        Assert.Equal(11, Best(study, Exact with { ForceOut = ["B"] }).Points[0].ExpectedNpv);

        var release = Release.Of(AdviserOf(study, Exact), null, TestContext.Current.CancellationToken);
        Assert.Equal(("A", 8), (Assert.Single(release.Stopped), release.Best.Value() - release.Kept.Value()));
    }

    [Fact]
    public void A_bridge_gives_each_cause_its_own_part_and_adds_up() => ForLists(8, (old, random) =>
        {
            // P0 leaves the list, P8 joins it, and some estimates and the rate change.
            var kept = old.Requests[1..].Select(one => one with { Saving = one.Saving + random.Next(-2, 3) });
            var reestimated = old with { Requests = [.. kept, RandomRequests.DrawOne(8, random)] };
            var later = reestimated with { Rate = 0.11 };
            var before = old.Plans().ElementAt(random.Next(1 << RandomRequests.Count));
            var after = later.Plans().ElementAt(random.Next(1 << RandomRequests.Count));
            BridgeEnd from = new(old.ToStudy(), Exact, before);
            BridgeEnd to = new(later.ToStudy(), Exact, after);

            var bridge = Bridge.Between(from, to);

            var gone = before.Funds("P0") ? old.Value(Plan.Of(["P0"])) : 0;
            var change = before.To(after);
            double[] expected =
            [
                reestimated.Value(before) - (old.Value(before) - gone),
                later.Value(before) - reestimated.Value(before),
                -gone - later.Value(Plan.Of(change.Dropped)),
                later.Value(Plan.Of(change.Added)),
                0,
                0,
            ];
            Assert.Equal(expected, bridge.Steps.Select(step => step.Amount), (a, b) => Math.Abs(a - b) < 1e-9);
            Assert.Equal(old.Value(before), bridge.From, 1e-9);
            Assert.Equal(later.Value(after), bridge.To, 1e-9);

            // The figures as they are written add up too.
            var written = new BridgeStory("Old", from, "New", to)
                .Bars()
                .ConvertAll(bar => decimal.Parse(bar.Text.Replace('−', '-')));
            Assert.Equal(written[^1], written[..^1].Sum());
        });

    [Fact]
    public void A_year_that_passes_is_an_assumption_and_a_new_id_is_no_change()
    {
        const string Rate = "settings.csv\nsetting,value\ndiscount rate,25%";
        const string Header = "projects.csv\nid,name,capex 2027,capex 2028,annual benefit,life";
        var old = Given.Study($"{Header}\n1,Roof,100,50,500,1", Rate);
        var later = Given.Study($"{Header}\n1,Lift,9,9,9,1\n2,Roof,100,50,500,1", $"{Rate}\nfirst period,2028");

        var bridge = Bridge.Between(new(old, Exact, Plan.Of(["1"])), new(later, Exact, Plan.Of(["2"])));

        var step = Assert.Single(bridge.Steps, step => step.Parts.Count > 0);
        Assert.Equal((BridgeCause.Assumptions, "the first period"), (step.Cause, Assert.Single(bridge.Assumptions)));
        Assert.Equal(400 - 50 - (320 - 140), step.Amount, 1e-9);
    }

    [Fact]
    public void A_tornado_names_the_level_at_which_the_plan_first_fails() => ForLists(40, (list, _) =>
        {
            var study = list.ToStudy();
            var choices = new Scenario { Gap = 0.01 };
            var plan = Best(study, Exact).Points[0].Plan();

            var bars = ((TornadoResult)Inquire(study, choices, new Tornado(plan, null, false))).Bars;

            var swings = bars.Select(bar => Math.Abs(bar.High.Value - bar.Low.Value)).ToList();
            Assert.Equal(3, swings.Count);
            Assert.Equal(swings.OrderDescending(), swings);
            foreach (var bar in bars)
            {
                Assert.Equal(Value(plan, bar.High.Level), bar.High.Value, 1e-9);
                var isRate = bar.Driver == "discount rate";
                foreach (var (turn, outwards) in new[] { (bar.Down, -1), (bar.Up, 1) })
                {
                    // The searches have a tenth of the gap as their own.
                    var holds = turn is null
                        ? (outwards < 0 ? bar.Low : bar.High).Level
                        : turn.Level - (outwards * (isRate ? 5e-5 : 5e-4));
                    Assert.False(Fails(holds, 0.0111), $"{bar.Driver} fails at {holds} already.");
                    Assert.True(turn is null || Fails(turn.Level, 0.01), $"{bar.Driver} holds at {turn?.Level}.");
                }

                double CostAt(double level) => bar.Driver == "use:capex" ? level : 1;

                double Value(Plan of, double level) =>
                    list.Value(
                        of,
                        CostAt(level),
                        bar.Driver == "benefits" ? level : 1,
                        bar.Driver == "discount rate" ? level : 0
                    );

                bool Fails(double level, double gap)
                {
                    var best = list.Plans()
                        .Where(rival => list.Fits(rival, CostAt(level)))
                        .Max(rival => Value(rival, level));
                    var own = Value(plan, level);
                    return !list.Fits(plan, CostAt(level)) || best > own + (gap * Math.Abs(own));
                }
            }
        });

    [Fact]
    public void A_sweep_finds_the_best_at_every_pair_of_levels() => ForLists(40, (list, _) =>
        {
            var study = list.ToStudy();
            var plan = Best(study, Exact).Points[0].Plan();
            var sweep = new Sweep([new("costs", 0.8, 1.3, 3), new("discount rate", -0.02, 0.04, 2)], plan, null);

            var points = ((SweepResult)Inquire(study, Exact, sweep)).Points;

            Assert.Equal(6, points.DistinctBy(point => (point.Levels[0], point.Levels[1])).Count());
            foreach (var point in points)
            {
                var cost = point.Levels[0];
                var values = list.Plans()
                    .Where(one => list.Fits(one, cost))
                    .Select(one => list.Value(one, cost, rise: point.Levels[1]));
                Assert.Equal(values.Max(), point.Best.Value, 1e-9);
                Assert.Equal(list.Fits(plan, cost), point.Own is not null);
            }
        });

    [Fact]
    public void A_sweep_passes_over_correlations_that_cannot_be()
    {
        var study = Given.Study("projects.csv\nid,npv,sd\nA,1,1\nB,1,1\nC,1,1");

        // Three projects cannot all correlate below −1/2.
        var result = Inquire(study, Exact, new Sweep([new("correlation", -0.8, 0.4, 3)], Plan.Of([]), null));

        var points = ((SweepResult)result).Points;
        Assert.Equal([null, 3, 3], points.Select(point => point.Best));
        Assert.Contains("cannot all be true", points[0].Refusal);
    }

    [Fact]
    public void A_cancelled_sweep_keeps_the_levels_that_it_has_done()
    {
        var study = RandomRequests.Draw(new(1)).ToStudy();
        using var stop = new CancellationTokenSource();
        var sweep = new Sweep([new("benefits", 0.5, 1.5, 9)], Plan.Of([]), null);

        var solution = ScenarioSolver.Inquire(sweep, SimulatedScenario.Of(study, Exact), StopAtThree, stop.Token);

        Assert.Equal((true, 3), (solution.Stopped, ((SweepResult)solution.Result).Points.Count));

        void StopAtThree(AnalysisProgress progress)
        {
            if (progress.Done == 3)
                stop.Cancel();
        }
    }

    private static void ForLists(int every, Action<RandomRequests, Random> check) =>
        Given.ForEachSeed(
            seed => seed % every == 0,
            (_, random) => check(RandomRequests.Draw(random), random),
            _ => "requests"
        );

    private static Adviser AdviserOf(Study study, Scenario choices) =>
        ScenarioSolver.AdviserFor(SimulatedScenario.Of(study, choices), []);

    private static Solution Best(Study study, Scenario choices) =>
        ScenarioSolver.Solve(study, choices, new MaxNpvQuestion(), null, CancellationToken.None);

    private static AnalysisResult Inquire(Study study, Scenario choices, SolvableInquiry inquiry) =>
        Best(study, choices with { Inquiry = inquiry }).Result;
}
