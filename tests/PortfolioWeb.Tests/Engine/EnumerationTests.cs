using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Engine;

/// <summary>Holds every question against trying all portfolios.</summary>
public abstract class EnumerationTests
{
    private static readonly int Seeds = Given.Seeds;

    private protected abstract Lazy<RandomStudy[]> Studies { get; }

    private protected virtual int LongFrontiers => Seeds / 10;

    [Fact]
    public void The_studies_cover_impossible_ones_and_long_frontiers()
    {
        Assert.InRange(Studies.Value.Count(study => study.Feasible.Count == 0), Seeds / 20, Seeds / 2);
        Assert.InRange(Studies.Value.Count(study => study.Efficient().Count >= 8), LongFrontiers, Seeds);
    }

    [Fact]
    public void The_complete_frontier_is_exactly_the_efficient_set() =>
        ForEach(
            (study, _) =>
            {
                var points = Solve(study, new FrontierQuestion(null), 0).Points;
                var efficient = study.Efficient();
                Assert.Equal(efficient.Count, points.Count);
                foreach (var (point, wanted) in points.Zip(efficient))
                    AssertSame(study, wanted, point);
            }
        );

    [Fact]
    public void A_complete_frontier_with_a_gap_matches_every_portfolio() =>
        ForEach(
            (study, _) =>
            {
                var points = Solve(study, new FrontierQuestion(null), 0.1).Points;
                Assert.All(study.Efficient(), one =>
                    Assert.Contains(points, point =>
                        point.ExpectedNpv >= one.Npv - study.NpvTolerance
                        && point.Risk - (0.1 * Math.Abs(point.Risk)) <= one.Risk + study.RiskTolerance(one.Risk)
                    )
                );
            }
        );

    [Fact]
    public void A_short_frontier_has_as_many_efficient_points_as_asked_from_end_to_end() =>
        ForEach(
            (study, random) =>
            {
                var asked = random.Next(2, 12);
                var efficient = study.Efficient();
                var points = Solve(study, new FrontierQuestion(asked), 0).Points;
                Assert.Equal(Math.Min(asked, efficient.Count), points.Count);
                AssertSame(study, efficient[0], points[0]);
                AssertSame(study, efficient[^1], points[^1]);
                Assert.All(points, point =>
                    AssertSame(study, efficient.First(one => one.Npv >= point.ExpectedNpv - study.NpvTolerance), point)
                );
            }
        );

    [Theory]
    [InlineData(0)]
    [InlineData(0.05)]
    public void A_frontier_holds_the_best_portfolio_within_the_tolerance(double gap) =>
        ForEach(
            (study, random) =>
            {
                var cap = CapBetweenRisks(study, random);
                var solution = Solve(study, new FrontierQuestion(4), gap, cap);
                var best = study.Efficient().Last(one => one.Risk <= cap);
                var found = solution.Points.Last(point => point.Risk <= cap);
                Assert.InRange(solution.Points.Count, 1, 4);
                Assert.InRange(
                    best.Npv,
                    found.ExpectedNpv - study.NpvTolerance,
                    found.ExpectedNpv + (gap * Math.Abs(found.ExpectedNpv)) + study.NpvTolerance
                );
                Assert.True(solution.NpvBoundWithinTolerance >= best.Npv - study.NpvTolerance);
            }
        );

    [Fact]
    public void The_headline_portfolios_are_sharpened_beyond_the_frontiers_gap() =>
        ForEach(
            (study, random) =>
            {
                var cap = CapBetweenRisks(study, random);
                var solution = Solver.Solve(
                    study.Study,
                    study.Trials,
                    new FrontierQuestion(4),
                    new()
                    {
                        Measure = study.Measure.Measure,
                        Gap = 0.2,
                        RiskTolerance = cap,
                        HeadlineGap = 0,
                    }
                );
                var best = study.Efficient().Last(one => one.Risk <= cap).Npv;
                Assert.Equal(SolutionStatus.Optimal, solution.Status);
                Assert.Equal(best, solution.Points.Last(point => point.Risk <= cap).ExpectedNpv, study.NpvTolerance);
                Assert.Equal(study.Efficient()[^1].Npv, solution.Points[^1].ExpectedNpv, study.NpvTolerance);
                Assert.True(solution.NpvBoundWithinTolerance >= best - study.NpvTolerance);
            }
        );

    [Theory]
    [InlineData(0)]
    [InlineData(0.05)]
    public void A_target_gets_its_least_risk(double gap) =>
        ForEach(
            (study, random) =>
            {
                var target = study.Feasible[random.Next(study.Feasible.Count)].Npv;
                var best = study.Efficient().First(one => one.Npv >= target - study.NpvTolerance);
                var point = Assert.Single(Solve(study, new TargetQuestion(target), gap).Points);
                Assert.True(point.ExpectedNpv >= target - study.NpvTolerance);
                Assert.True(point.Bound <= best.Risk + study.RiskTolerance(best.Risk), "The bound is false.");
                if (gap == 0)
                    AssertSame(study, best, point);
            }
        );

    [Theory]
    [InlineData(0, true)]
    [InlineData(0.05, true)]
    [InlineData(0, false)]
    [InlineData(0.05, false)]
    public void The_greatest_npv_is_found_with_or_without_a_cap_on_risk(double gap, bool capped) =>
        ForEach(
            (study, random) =>
            {
                var cap = capped ? CapBetweenRisks(study, random) : double.PositiveInfinity;
                var best = study.Efficient().Last(one => one.Risk <= cap);
                var point = Assert.Single(
                    Solve(study, capped ? new MaxRiskQuestion(cap) : new MaxNpvQuestion(), gap).Points
                );
                Assert.True(point.Risk <= cap);
                Assert.True(point.Bound >= best.Npv - study.NpvTolerance, "The bound is false.");
                if (gap == 0)
                    AssertSame(study, best, point);
            }
        );

    [Fact]
    public void An_unreachable_target_reports_the_greatest_npv() =>
        ForEach(
            (study, _) =>
            {
                var most = study.Feasible.Max(one => one.Npv);
                var solution = Solver.Solve(
                    study.Study,
                    study.Trials,
                    new TargetQuestion(most + (100 * study.NpvTolerance) + 1e-9),
                    new()
                );
                Assert.Equal(SolutionStatus.Infeasible, solution.Status);
                Assert.Equal(most, solution.MaxExpectedNpv.Value, study.NpvTolerance);
            }
        );

    [Fact]
    public void An_impossible_study_names_a_clash_in_which_every_member_is_needed()
    {
        Question[] questions =
        [
            new FrontierQuestion(5),
            new MaxNpvQuestion(),
            new TargetQuestion(0),
            new MaxRiskQuestion(1),
        ];
        foreach (var (k, study) in Studies.Value.Where(study => study.Feasible.Count == 0).Index())
        {
            var solution = Solver.Solve(
                study.Study,
                study.Trials,
                questions[k % 4],
                new() { Measure = study.Measure.Measure }
            );
            Assert.Equal(SolutionStatus.Infeasible, solution.Status);
            var clash = Requirement
                .Of(study.Study)
                .DistinctBy(one => one.Description)
                .Where(one => solution.Conflict.Contains(one.Description))
                .ToList();
            Assert.False(CanAllHold(clash, study.Study.Projects.Count));
            Assert.All(clash, dropped =>
                Assert.True(CanAllHold([.. clash.Except([dropped])], study.Study.Projects.Count))
            );
        }

        static bool CanAllHold(List<Requirement> requirements, int n) =>
            Enumerable
                .Range(0, 1 << n)
                .Select(mask => Enumerable.Range(0, n).Select(i => (double)(mask >> i & 1)).ToArray())
                .Any(funded => requirements.SelectMany(one => one.Rows).All(row => row.Admits(funded)));
    }

    private protected static double CapBetweenRisks(RandomStudy study, Random random)
    {
        var risk = study.Feasible[random.Next(study.Feasible.Count)].Risk;
        return risk + (10 * study.RiskTolerance(risk));
    }

    private protected static Lazy<RandomStudy[]> Under(params string[] measures) =>
        new(() =>
            [.. Enumerable.Range(0, Seeds).Select(seed => new RandomStudy(seed, seed % 20 == 0 ? 15 : 11, measures))]
        );

    private protected void ForEach(Action<RandomStudy, Random> check, int every = 1) =>
        Given.ForEachSeed(
            seed => Studies.Value[seed].Feasible.Count > 0 && seed % every == every - 1,
            (seed, random) => check(Studies.Value[seed], random),
            seed => Studies.Value[seed].Measure.Name
        );

    private protected static Solution Solve(
        RandomStudy study,
        Question question,
        double gap,
        double? tolerance = null,
        Method method = Method.Auto
    )
    {
        var solution = Solver.Solve(
            study.Study,
            study.Trials,
            question,
            new()
            {
                Measure = study.Measure.Measure,
                Gap = gap,
                RiskTolerance = tolerance,
                Method = method,
                Threads = 1,
            }
        );
        Assert.Equal(SolutionStatus.Optimal, solution.Status);
        foreach (var point in solution.Points)
        {
            AssertSame(study, study.Feasible.Single(one => one.Mask == RandomStudy.MaskOf(point.Shares)), point);
            Assert.InRange(point.Gap.Value, 0, gap);
            if (question is FrontierQuestion)
            {
                var least = study
                    .Feasible.Where(one => one.Npv >= point.ExpectedNpv)
                    .Select(one => one.Risk)
                    .DefaultIfEmpty(point.Risk)
                    .Min();
                Assert.True(point.Bound <= least + study.RiskTolerance(least), "The bound is false.");
            }
        }

        Assert.All(solution.Points.Zip(solution.Points.Skip(1)), pair =>
            Assert.True(pair.First.ExpectedNpv < pair.Second.ExpectedNpv && pair.First.Risk < pair.Second.Risk)
        );
        return solution;
    }

    private protected static void AssertSame(RandomStudy study, Enumerated wanted, Portfolio found)
    {
        Assert.Equal(wanted.Npv, found.ExpectedNpv, study.NpvTolerance);
        Assert.Equal(wanted.Risk, found.Risk, study.RiskTolerance(wanted.Risk));
    }
}
