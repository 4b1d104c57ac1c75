using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Engine;

/// <summary>
/// Any total can be the objective, and any other the second axis. Each frontier is held against enumeration.
/// </summary>
public class CriteriaTests
{
    private static readonly Lazy<RandomStudy[]> Studies = new(() =>
        [.. Enumerable.Range(0, Given.Seeds).Select(seed => new RandomStudy(seed, 10, ["semivariance", "cvar"]))]
    );

    [Fact]
    public void A_score_is_traded_against_a_second_total() =>
        ForEach(
            (study, random) =>
            {
                var scores = Amounts(study, random);
                var emissions = Amounts(study, random);
                var efficient = Efficient(
                    study.Feasible.Select(one => (Total(scores, one), Total(emissions, one))),
                    _ => 0
                );
                var solution = Solve(study, new() { Objective = scores, Against = emissions });
                Assert.Equal(efficient, solution.Points.Select(point => (point.Value(), point.Other.Value)));
            }
        );

    [Fact]
    public void A_score_is_traded_against_risk() =>
        ForEach(
            (study, random) =>
            {
                var scores = Amounts(study, random);
                var efficient = Efficient(
                    study.Feasible.Select(one => (Total(scores, one), one.Risk)),
                    study.RiskTolerance
                );
                var points = Solve(study, new() { Objective = scores }).Points;
                Assert.Equal(efficient.Select(one => one.Value), points.Select(point => point.Value()));
                foreach (var (wanted, found) in efficient.Zip(points))
                    Assert.Equal(wanted.Other, found.Risk, study.RiskTolerance(wanted.Other));
            }
        );

    // B gives 2 points for each tonne and A gives 1, so all of B comes first and A makes up the rest.
    [Fact]
    public void Shares_reach_a_score_with_the_least_of_another_total()
    {
        var study = Given.Study("projects.csv\nid,npv,max share\nA,1,1\nB,1,1");
        var options = new SolveOptions
        {
            Gap = 0,
            Criteria = new() { Objective = new([10, 6]), Against = new([10, 3]) },
        };
        var trials = PortfolioWeb.Engine.Simulation.Simulator.Run(study).Trials;
        var point = Assert.Single(Solver.Solve(study, trials, new TargetQuestion(10), options).Points);
        Assert.Equal(0.4, point.Shares["A"], 1e-9);
        Assert.Equal(7, point.Other.Value, 1e-9);
        Assert.Equal(0, point.Gap);
    }

    private static ProjectTotal Amounts(RandomStudy study, Random random) =>
        new([.. study.Study.Projects.Select(_ => (double)random.Next(-3, 12))]);

    private static double Total(ProjectTotal total, Enumerated portfolio) =>
        total.Amounts.Where((_, i) => (portfolio.Mask >> i & 1) == 1).Sum();

    // Rising in value.
    private static List<(double Value, double Other)> Efficient(
        IEnumerable<(double Value, double Other)> all,
        Func<double, double> tolerance
    )
    {
        var efficient = new List<(double Value, double Other)>();
        foreach (var one in all.OrderByDescending(one => one.Value).ThenBy(one => one.Other))
        {
            if (efficient.Count == 0 || one.Other < efficient[0].Other - tolerance(one.Other))
                efficient.Insert(0, one);
        }

        return efficient;
    }

    private static Solution Solve(RandomStudy study, Criteria criteria)
    {
        var options = new SolveOptions
        {
            Gap = 0,
            Measure = study.Measure.Measure,
            Criteria = criteria,
            Threads = 1,
        };
        var solution = Solver.Solve(study.Study, study.Trials, new FrontierQuestion(null), options);
        Assert.Equal(SolutionStatus.Optimal, solution.Status);
        return solution;
    }

    private static void ForEach(Action<RandomStudy, Random> check) =>
        Given.ForEachSeed(
            seed => Studies.Value[seed].Feasible.Count > 0,
            (seed, random) => check(Studies.Value[seed], random),
            seed => Studies.Value[seed].Measure.Name
        );
}
