using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Engine;

/// <summary>
/// A what-if starts from an earlier run's portfolios and bounds, and must still agree with trying everything.
/// </summary>
public class AdviserTests
{
    private const string Projects = "projects.csv\nid,npv,cost,staff\nA,10,60,1\nB,7,44,1\nC,5,30,1\nD,4,20,1";
    private const string Limits = "limits.csv\nresource,max\ncost,100\nstaff,9";

    [Theory]
    [InlineData(0)]
    [InlineData(0.05)]
    public void Forcing_a_project_either_way_or_lifting_that_agrees_with_enumeration(double gap)
    {
        var answered = 0;
        for (var seed = 0; seed < Given.Seeds / 2; seed++)
        {
            var study = new RandomStudy(seed);
            var random = new Random(seed);
            var project = random.Next(study.Study.Projects.Count);
            var funded = random.Next(2) == 0;
            string[] id = [$"P{project}"];

            // Every third scenario forced it the other way, so that its bounds no longer hold.
            var choices = new Scenario
            {
                Gap = gap,
                Points = 6,
                ForceIn = seed % 3 == 0 && !funded ? id : [],
                ForceOut = seed % 3 == 0 && funded ? id : [],
            };
            var (adviser, frontier) = Solved(study.Study, choices);
            if (frontier.Count == 0)
                continue;

            var from = frontier[random.Next(frontier.Count)];
            var cap = Math.Sqrt(from.Risk + (10 * study.RiskTolerance(from.Risk)));
            var changed = new WhatIf { ForceIn = funded ? id : [], ForceOut = funded ? [] : id }.ApplyTo(
                choices,
                study.Study
            );
            var effect = adviser.EffectOf(changed, from, cap, cap, default);
            var possible = study.Feasible.FindAll(one => (one.Mask >> project & 1) == 1 == funded);
            Assert.True(effect.IsProven);
            Assert.Equal((possible.Count == 0, possible.Count == 0), (effect.To is null, effect.Conflict.Count > 0));
            if (effect.To is null)
                continue;

            answered++;
            var within = possible.FindAll(one => one.Risk <= cap * cap);
            Assert.Equal(within.Count == 0, effect.IsOverTolerance);
            if (within.Count > 0)
            {
                Assert.Equal(
                    within.Max(one => one.Npv),
                    effect.To.ExpectedNpv,
                    study.NpvTolerance + (Math.Min(gap, Adviser.Gap) * Math.Abs(effect.To.ExpectedNpv))
                );
            }
            else
            {
                Assert.Equal(
                    possible.Min(one => one.Risk),
                    effect.To.Risk,
                    study.RiskTolerance(effect.To.Risk) + (Math.Min(gap, Adviser.Gap) * effect.To.Risk)
                );
            }

            var solution = adviser.Frontier(changed, effect, cap, null, default);
            Assert.Equal(SolutionStatus.Optimal, solution.Status);
            Assert.True(
                solution.Points[^1].ExpectedNpv + (gap * Math.Abs(solution.Points[^1].ExpectedNpv))
                    >= possible.Max(one => one.Npv) - study.NpvTolerance
            );
            foreach (var point in solution.Points)
            {
                var least = possible
                    .Where(one => one.Npv >= point.ExpectedNpv || one.Mask == RandomStudy.MaskOf(point.Shares))
                    .Min(one => one.Risk);
                Assert.Contains(possible, one => one.Mask == RandomStudy.MaskOf(point.Shares));
                Assert.True(point.Bound <= least + study.RiskTolerance(least), $"Seed {seed}: the bound is false.");
            }
        }

        Assert.True(answered > Given.Seeds / 8);
    }

    [Theory]
    [InlineData(0.7)]
    [InlineData(1.4)]
    public void A_moved_budget_gives_the_frontier_that_a_fresh_solve_proves(double factor)
    {
        var study = Given.Hedged(12);
        var choices = new Scenario { Gap = 0, Points = 12 };
        foreach (var limit in (Limit[])[new("cost", null, null, 60), new("cost", null, 50, null)])
        {
            study = study with { Limits = [limit] };
            var (adviser, frontier) = Solved(study, choices);
            var changed = new WhatIf { ScaleLimits = new Dictionary<string, double> { ["COST"] = factor } }.ApplyTo(
                choices,
                study
            );
            var all = PortfolioWeb
                .Engine.ScenarioSolver.Solve(study, changed, new FrontierQuestion(null), null, default)
                .Points.Select(point => point.ExpectedNpv)
                .ToList();
            var points = adviser
                .Frontier(changed, adviser.EffectOf(changed, frontier[^1], null, null, default), null, null, default)
                .Points;
            Assert.Equal((12, all[0], all[^1]), (points.Count, points[0].ExpectedNpv, points[^1].ExpectedNpv));
            Assert.All(points, point => Assert.Contains(point.ExpectedNpv, all));
        }
    }

    [Fact]
    public void Limits_are_priced_as_by_hand()
    {
        // 100 buys B, C and D (16); 105 buys A and B (17); with no budget, everything (26).
        var study = Given.Study(Projects, Limits);
        var adviser = Solved(study, new()).Adviser;
        var worths = LimitWorth.Of(adviser, study.Limits, null, default).ToList();
        Assert.Equal((1, 10, false), (worths[0].Eased.Found, worths[0].Lifted.Found, worths[0].Lifted.IsNone));
        Assert.True(worths[1].Lifted.IsNone);
        Assert.Equal(
            [9, 10, 11, 14, 15, 16, 19, 19, 21, 22, 22],
            LimitWorth.Curve(adviser, "cost", null, default).Select(point => point.AtAnyRisk.Value)
        );
    }

    [Fact]
    public void A_what_if_that_names_nothing_in_the_study_is_refused()
    {
        var study = Given.Study(Projects, Limits);
        var change = new WhatIf
        {
            ForceIn = ["A", "Z"],
            ForceOut = ["a"],
            ScaleLimits = new Dictionary<string, double> { ["land"] = 1.1, ["cost"] = -1 },
        };
        Assert.Equal(4, Assert.Throws<BadInputException>(() => change.ApplyTo(new(), study)).Problems.Count);
    }

    [Fact]
    public void The_usual_ranking_takes_what_fits_with_its_prerequisites()
    {
        // M is mandatory. A comes first and brings P. B is its alternative, C no longer fits, and D does.
        var study = Given.Study(
            """
            projects.csv
            id,npv,staff,cost,requires,mandatory,exclusive group
            M,-1,0,1,,yes,
            P,-2,0,2,,,
            A,20,9,2,P,,x
            B,9,0,1,,,x
            C,30,0,6,,,
            D,4,0,4,,,
            E,-1,0,0,,,
            """,
            "limits.csv\nresource,max\nstaff,99\ncost,10"
        );
        Assert.Equal("cost", RankedPlan.Costs(study)[0]);
        Assert.Equal(["M", "P", "A", "D"], RankedPlan.Of(study, "cost").Shares.Keys);
        Assert.Equal(["M", "B", "C"], RankedPlan.Of(study, "staff").Shares.Keys);
    }

    private static (Adviser Adviser, IReadOnlyList<Portfolio> Frontier) Solved(Study study, Scenario choices)
    {
        var scenario = SimulatedScenario.Of(study, choices);
        var frontier = Solver
            .Solve(scenario.Seen, scenario.Trials, new FrontierQuestion(choices.Points), new() { Gap = choices.Gap })
            .Points;
        return (new(scenario, frontier, TimeSpan.FromMinutes(1)), frontier);
    }
}
