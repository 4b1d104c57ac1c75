using PortfolioWeb.Engine;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Engine;

/// <summary>
/// Shares and confidence under every measure: each answer is worked out again, and each bound held against a grid.
/// </summary>
public class FundingTests
{
    private const double Gap = 1e-4;

    private static readonly Lazy<RandomFunding[]> Studies = new(() =>
        [.. Enumerable.Range(0, Given.Seeds).Select(seed => new RandomFunding(seed))]
    );

    [Fact]
    public void Most_studies_have_many_portfolios_on_the_grid() =>
        Assert.InRange(Studies.Value.Count(study => study.Grid.Count > 5), Given.Seeds / 2, Given.Seeds);

    [Fact]
    public void A_target_gets_its_least_risk() =>
        ForEach(
            (study, one) =>
            {
                var point = Assert.Single(Solve(study, new TargetQuestion(one.Npv)));
                Assert.True(point.ExpectedNpv >= one.Npv - (1e-9 * study.Size));
                AssertBoundsRisk(study, point, one.Npv);
            }
        );

    [Fact]
    public void A_cap_on_risk_gets_its_greatest_npv() =>
        ForEach(
            (study, one) =>
            {
                var cap = one.Risk + (100 * Rounding(study, one.Risk));
                var point = Assert.Single(Solve(study, new MaxRiskQuestion(cap)));
                Assert.True(point.Risk <= cap + Rounding(study, cap));
                Assert.True(
                    point.Bound
                        >= study.Grid.Where(other => other.Risk <= cap).Max(other => other.Npv) - (1e-7 * study.Size),
                    "The bound is false."
                );
            }
        );

    // With NPV at 5 and 3 times the sd, the best mix has a variance of NPV² / 34, however large A is.
    [Theory]
    [InlineData("1e3")]
    [InlineData("1e6")]
    [InlineData("1e8")]
    [InlineData("1e9")]
    public void A_giant_project_blurs_no_bound_and_no_cap(string size)
    {
        var study = Given.Study($"projects.csv\nid,npv,sd,max share\nA,5{size[1..]},{size},1\nB,3,1,1");
        var scenario = new Scenario { Risk = "variance", Gap = 0 };
        var least = ScenarioSolver.Solve(study, scenario, new TargetQuestion(2), null, default).Points[0];
        Assert.True(least.ExpectedNpv >= 2 - 1e-5 && least.Bound <= (4 / 34.0) + 1e-6, $"{least}");
        var most = ScenarioSolver.Solve(study, scenario, new MaxRiskQuestion(1), null, default).Points[0];
        Assert.True(most.Risk <= 1 + 1e-7 && most.Bound >= Math.Sqrt(34) - 2e-5, $"{most}");
    }

    [Fact]
    public void A_frontier_runs_from_the_least_risk_to_the_greatest_npv() =>
        ForEach(
            (study, _) =>
            {
                var points = Solve(study, new FrontierQuestion(5));
                Assert.InRange(points.Count, 1, 5);
                Assert.All(points, point => AssertBoundsRisk(study, point, point.ExpectedNpv));
                AssertBoundsRisk(study, points[0], double.MinValue);
                Assert.True(points[^1].ExpectedNpv >= study.Grid.Max(one => one.Npv) - (Gap * study.Size));
                Assert.All(points.Zip(points.Skip(1)), pair =>
                    Assert.True(pair.First.ExpectedNpv < pair.Second.ExpectedNpv && pair.First.Risk < pair.Second.Risk)
                );
            }
        );

    [Fact]
    public void The_simheuristic_keeps_every_rule_and_mostly_finds_the_best()
    {
        var tried = 0;
        var matched = 0;
        foreach (var study in Studies.Value.Where((study, seed) => study.Grid.Count > 5 && seed % 8 == 1))
        {
            var cap = study
                .Grid.Select(one => one.Risk + (100 * Rounding(study, one.Risk)))
                .Order()
                .ElementAt(study.Grid.Count / 2);
            var best = Solve(study, new MaxRiskQuestion(cap))[0];
            var found = ScenarioSolver.Solve(
                study.Study,
                study.Scenario with
                {
                    Method = Method.Vns,
                },
                new MaxRiskQuestion(cap),
                null,
                default
            );
            var point = Assert.Single(found.Points);
            Assert.Equal((SolutionStatus.Feasible, null), (found.Status, point.Bound));
            Assert.True(
                study.Allows(SharesOf(study, point), 1e-8)
                    && study.Evaluate(SharesOf(study, point)).Risk <= cap + Rounding(study, cap)
            );
            Assert.True(
                point.ExpectedNpv <= best.Bound + (1e-7 * study.Size),
                "The automatic method's bound is false."
            );
            tried++;
            if (point.ExpectedNpv >= best.ExpectedNpv - (1e-4 * study.Size))
                matched++;
        }

        Assert.InRange(matched, 0.9 * tried, tried);
    }

    [Fact]
    public void The_simheuristics_frontier_lies_close_to_the_true_one()
    {
        var study = Given.Hedged(10, 100);
        var exact = ScenarioSolver.Solve(study, new() { Gap = 0 }, new FrontierQuestion(null), null, default).Points;
        var found = ScenarioSolver
            .Solve(study, new() { Method = Method.Vns }, new FrontierQuestion(10), null, default)
            .Points;
        Assert.Equal(10, found.Count);
        Assert.All(found, point =>
            Assert.True(point.Risk <= 1.2 * exact.First(one => one.ExpectedNpv >= point.ExpectedNpv - 1e-9).Risk)
        );
    }

    [Fact]
    public void Only_a_study_with_nothing_on_the_grid_is_called_impossible()
    {
        var impossible = Studies
            .Value.Select(study =>
                (
                    study.Grid,
                    Solution: ScenarioSolver.Solve(study.Study, study.Scenario, new MaxNpvQuestion(), null, default)
                )
            )
            .Where(one => one.Solution.Points.Count == 0)
            .ToList();
        Assert.NotEmpty(impossible);
        Assert.All(impossible, one =>
            Assert.Equal(
                (0, SolutionStatus.Infeasible, true),
                (one.Grid.Count, one.Solution.Status, one.Solution.Conflict.Count > 0)
            )
        );
    }

    private static double[] SharesOf(RandomFunding study, Portfolio point) =>
        [.. study.Study.Projects.Select(project => point.Shares.GetValueOrDefault(project.Id))];

    private static double Rounding(RandomFunding study, double risk) =>
        (1e-7 * Math.Abs(risk))
        + (study.Measure.Measure.IsSquared ? Math.Pow(1e-7 * study.Size, 2) : 1e-8 * study.Size);

    private static void AssertBoundsRisk(RandomFunding study, Portfolio point, double npv)
    {
        var least = study.Grid.Where(other => other.Npv >= npv).Select(other => other.Risk).Append(point.Risk).Min();
        Assert.True(point.Bound <= least + Rounding(study, least), $"The bound {point.Bound} is beaten by {least}.");
    }

    private static IReadOnlyList<Portfolio> Solve(RandomFunding study, Question question)
    {
        var solution = ScenarioSolver.Solve(
            study.Study,
            study.Scenario with
            {
                Gap = Gap,
                TimeLimitSeconds = 20,
            },
            question,
            null,
            default
        );
        var found = string.Join(" ", solution.Points.Select(point => (point.ExpectedNpv, point.Risk, point.Bound)));
        Assert.True(solution.Status == SolutionStatus.Optimal, $"{solution.Status}, {solution.Stopped}: {found}");
        foreach (var point in solution.Points)
        {
            var x = SharesOf(study, point);
            var (npv, risk) = study.Evaluate(x);
            Assert.True(study.Allows(x, 1e-8));
            Assert.Equal(npv, point.ExpectedNpv, 1e-11 * study.Size);
            Assert.Equal(risk, point.Risk, Rounding(study, risk));
            Assert.InRange(point.Gap.Value, 0, Gap);
        }

        return solution.Points;
    }

    private static void ForEach(Action<RandomFunding, (double Npv, double Risk)> check) =>
        Given.ForEachSeed(
            seed => Studies.Value[seed].Grid.Count > 0,
            (seed, random) =>
                check(Studies.Value[seed], Studies.Value[seed].Grid[random.Next(Studies.Value[seed].Grid.Count)]),
            seed => $"{Studies.Value[seed].Measure.Name} at {Studies.Value[seed].Scenario.Confidence}"
        );
}
