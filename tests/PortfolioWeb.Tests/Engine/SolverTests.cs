using PortfolioWeb.Engine.Auditing;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Engine;

public class SolverTests
{
    [Fact]
    public void On_a_study_too_large_to_enumerate_each_method_respects_the_others_bounds()
    {
        var random = new Random(8);
        var study = Given.Study(
            "projects.csv\nid,npv,sd,cost 1,cost 2,requires\n" + Given.Lines(70, i => RandomProject(i, random)),
            "limits.csv\nresource,period,max\ncost,each,700",
            "settings.csv\nsetting,value\ndefault correlation,0.85\ntrials,300"
        );
        var frontier = Solve(study, new FrontierQuestion(6), new() { Gap = 0 }).Points;
        Assert.Equal(
            frontier.Select(point => point.Risk),
            Solve(study, new FrontierQuestion(6), new() { Gap = 0, Threads = 1 }).Points.Select(point => point.Risk)
        );
        foreach (var exact in frontier.Skip(1))
        {
            var other = Solve(study, new TargetQuestion(exact.ExpectedNpv), new() { Method = Method.Benders }).Points[
                0
            ];
            Assert.InRange(exact.Risk, other.Bound.Value, other.Risk * (1 + 1e-9));
        }
    }

    [Fact]
    public void A_cancel_stops_the_general_solver_too() =>
        Assert.True(
            Solve(
                Given.Hedged(120),
                new TargetQuestion(500),
                new()
                {
                    Gap = 0,
                    Method = Method.Miqp,
                    TimeLimit = TimeSpan.FromSeconds(0.5),
                }
            ).Stopped
        );

    [Fact]
    public void A_cancel_returns_the_best_so_far_with_bounds_that_hold()
    {
        var study = Given.Hedged(28);
        using var cancel = new CancellationTokenSource();
        var early = Solve(
            study,
            new TargetQuestion(130),
            new() { Gap = 0, OnProgress = _ => cancel.Cancel() },
            cancel.Token
        );
        var exact = Solve(study, new TargetQuestion(130), new() { Gap = 0 }).Points[0];
        var point = Assert.Single(early.Points);
        Assert.Equal(SolutionStatus.Feasible, early.Status);
        Assert.InRange(exact.Risk, point.Bound.Value, point.Risk);
        Assert.Equal((point.Risk - point.Bound.Value) / point.Risk, point.Gap.Value, 1e-12);
        Assert.True(point.Gap > 0);
    }

    [Fact]
    public void A_cancel_before_the_search_is_not_lost() =>
        Assert.Equal(
            SolutionStatus.Unknown,
            Solve(Given.Hedged(300), new FrontierQuestion(50), new() { Gap = 0 }, new(canceled: true)).Status
        );

    [Fact]
    public void A_time_limit_ends_a_search_that_would_not_end() =>
        Assert.Contains(
            Solve(
                Given.Hedged(300),
                new FrontierQuestion(50),
                new() { Gap = 0, TimeLimit = TimeSpan.FromSeconds(0.3) }
            ).Status,
            new[] { SolutionStatus.Feasible, SolutionStatus.Unknown }
        );

    [Theory]
    [InlineData("0.1", "0.2", "0.3", 13)]
    [InlineData("5000000000", "5000000001", "10000000000", 7)]
    [InlineData("500000000000.01", "500000000000.02", "1000000000000.02", 7)]
    [InlineData("0.00000000002", "0.00000000002", "0.00000000003", 7)]
    public void Budgets_hold_to_the_last_digit(string first, string second, string budget, double npv)
    {
        var study = Given.Study(
            $"projects.csv\nid,npv,cost\nA,6,{first}\nB,7,{second}",
            $"limits.csv\nresource,max\ncost,{budget}"
        );
        Assert.Equal(npv, Solve(study, new MaxNpvQuestion(), new() { Gap = 0 }).Points[0].ExpectedNpv);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_large_knapsack_agrees_with_dynamic_programming(int seed)
    {
        var random = new Random(seed);
        var items = Enumerable
            .Range(0, 150)
            .Select(_ => random.Next(10, 200))
            .Select(cost => (Cost: cost, Npv: cost + random.Next(-9, 60)))
            .ToList();
        var best = new int[5001];
        foreach (var (cost, npv) in items)
        {
            for (var budget = 5000; budget >= cost; budget--)
                best[budget] = Math.Max(best[budget], best[budget - cost] + npv);
        }

        var study = Given.Study(
            "projects.csv\nid,npv,cost\n"
                + string.Join('\n', items.Select((item, i) => $"P{i},{item.Npv},{item.Cost}")),
            "limits.csv\nresource,max\ncost,5000"
        );
        Assert.Equal(best[^1], Solve(study, new MaxNpvQuestion(), new() { Gap = 0 }).Points[0].ExpectedNpv);
    }

    [Fact]
    public void A_clash_is_named_in_the_users_words_without_bystanders()
    {
        var study = Given.Study(
            "projects.csv\nid,npv,cost,staff,mandatory,requires\nDam,5,60,1,yes,Road\nRoad,1,50,1,,\nShop,2,1,1,yes,",
            "limits.csv\nresource,max\ncost,100\nstaff,9"
        );
        Assert.Equal(
            ["cost is at most 100", "Dam is mandatory", "Dam requires Road"],
            Solve(study, new FrontierQuestion(5), new()).Conflict
        );
    }

    [Fact]
    public void The_audit_finds_each_kind_of_breach()
    {
        var study = Given.Study(
            "projects.csv\nid,npv,cost,mandatory,requires,exclusive group\nA,1,60,,C,X\nB,1,50,,,X\nC,1,1,yes,,",
            "limits.csv\nresource,max\ncost,100",
            "rules.csv\nrule,projects,value\nat most,*,1\ntogether,B;C,"
        );
        var audit = new PortfolioAudit(study);
        Assert.Equal(
            [
                "cost comes to 110, over its limit of 100",
                "C is mandatory, and is not funded",
                "A requires C, which is not funded",
                "A and B are in exclusive group X, and only one may be funded",
                "at most 1 of the projects must be funded, not 2",
                "all or none of B and C must be funded, not 1",
            ],
            audit.Breaches(Plan.Of(["A", "B"]))
        );
        var trials = Simulator.Run(study).Trials;
        Assert.Throws<InvalidOperationException>(() => new Auditor(study, trials, new()).Check(Plan.Of(["A", "B"])));
    }

    [Fact]
    public void A_profile_matches_a_count_by_hand()
    {
        var study = Given.Study("projects.csv\nid\nA\nB", "trials.csv\nA,B,weight\n-30,10,1\n0,0,3\n20,5,5\n70,30,1");
        var profile = new PortfolioAnalyst(SimulatedScenario.Of(study, new())).Profile(Plan.Of(["A", "B"]));
        Assert.Equal(
            [0, 25, 100, 0.1],
            [profile.P10.Value, profile.P50.Value, profile.P90.Value, profile.ChanceOfLoss.Value],
            (a, b) => Math.Abs(a - b) < 1e-9
        );
        Assert.Equal(1, profile.Histogram.Sum(bar => bar.Chance), 1e-12);
        Assert.Equal(0.1, profile.Histogram.Where(bar => bar.From < 0).Sum(bar => bar.Chance), 1e-12);
    }

    private static string RandomProject(int i, Random random)
    {
        var value = $"{random.Next(5, 90)},{random.Next(5, 60)}";
        var cost = random.Next(5, 70);
        var costs = i % 2 == 0 ? $"{cost},0" : $"0,{cost}";
        var requires = i % 4 == 0 ? $"P{random.Next(70)}" : "";
        return $"P{i},{value},{costs},{requires}";
    }

    private static Solution Solve(
        Study study,
        Question question,
        SolveOptions options,
        CancellationToken cancel = default
    ) => Solver.Solve(study, Simulator.Run(study, cancel: CancellationToken.None).Trials, question, options, cancel);
}
