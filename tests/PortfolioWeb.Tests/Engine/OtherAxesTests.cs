using PortfolioWeb.Engine;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Engine;

/// <summary>
/// Other objectives and second axes, together with every measure and rule, shares, late starts, confidence, limits on
/// some projects and carry-over. Each question is put as a scenario, and held against trying every plan.
/// </summary>
public class OtherAxesTests
{
    // Trying every plan takes longer than the searches do.
    private static readonly int Count = Given.Seeds / 2;

    private static readonly Lazy<RandomAxes[]> Studies = new(() =>
        [.. Enumerable.Range(0, Count).Select(seed => new RandomAxes(seed))]
    );

    [Fact]
    public void Most_studies_have_many_plans() =>
        Assert.InRange(Studies.Value.Count(given => given.Allowed.Count > 5), Count / 2, Count);

    [Fact]
    public void A_frontier_misses_no_efficient_plan_and_has_no_false_bound() =>
        ForEach(
            (given, _) =>
            {
                var points = Solve(given, new FrontierQuestion(given.IsDivisible ? 4 : null));
                Assert.All(points, point => AssertLeast(given, point, point.Value()));
                AssertAtMost(given.Allowed.Max(one => one.Value), points[^1].Value(), given.Scenario.Gap);
                Assert.All(points.Zip(points.Skip(1)), pair => Assert.True(Other(pair.First) < Other(pair.Second)));
                foreach (var (value, other) in given.IsDivisible ? [] : given.Allowed)
                    AssertAtMost(Other(points.First(point => point.Value() >= value - 1e-9)), other);
            }
        );

    [Fact]
    public void A_target_gets_the_least_of_the_other_axis() =>
        ForEach(
            (given, one) =>
            {
                var target = one.Value - 0.01;
                var point = Assert.Single(Solve(given, new TargetQuestion(target)));
                AssertAtMost(target, point.Value());
                AssertLeast(given, point, target);
            }
        );

    [Fact]
    public void A_cap_on_the_other_axis_gets_the_greatest_value() =>
        ForEach(
            (given, one) =>
            {
                var cap = one.Other + 0.01;
                var point = Assert.Single(Solve(given, new MaxRiskQuestion(cap)));
                AssertAtMost(Other(point), cap);
                AssertGreatest(given, point, cap);
            }
        );

    [Fact]
    public void The_greatest_value_is_that_of_enumeration() =>
        ForEach(
            (given, _) =>
                AssertGreatest(given, Assert.Single(Solve(given, new MaxNpvQuestion())), double.PositiveInfinity)
        );

    private static double Other(Portfolio point) => point.Other ?? point.Risk;

    private static void AssertLeast(RandomAxes given, Portfolio point, double target)
    {
        var rivals = given.Allowed.Where(one => one.Value >= target - 1e-9).Select(one => one.Other);
        var least = rivals.Append(Other(point)).Min();
        AssertAtMost(point.Bound.Value, least);
        AssertAtMost(Other(point), least, given.Scenario.Gap);
    }

    private static void AssertGreatest(RandomAxes given, Portfolio point, double cap)
    {
        var most = given.Allowed.Where(one => one.Other <= cap).Max(one => one.Value);
        AssertAtMost(most, point.Bound.Value);
        AssertAtMost(most, point.Value(), given.Scenario.Gap);
    }

    private static void AssertAtMost(double low, double high, double gap = 0)
    {
        var size = Math.Max(Math.Abs(low), Math.Abs(high));
        Assert.True(low <= high + ((gap + 1e-7) * size) + 1e-6, $"{low} is above {high}.");
    }

    private static IReadOnlyList<Portfolio> Solve(RandomAxes given, Question question)
    {
        var solution = ScenarioSolver.Solve(given.Study, given.Scenario, question, null, default);
        Assert.Equal(SolutionStatus.Optimal, solution.Status);
        foreach (var point in solution.Points)
        {
            var (value, other) = given.Evaluate(point.Plan());
            Assert.True(given.Allows(point.Plan()), "The plan is not allowed.");
            Assert.Equal(value, point.Value(), 1e-6);
            Assert.Equal(other, Other(point), 1e-6);
        }

        return solution.Points;
    }

    /// <param name="check">Is given the study, and the figures of one of its plans.</param>
    private static void ForEach(Action<RandomAxes, (double Value, double Other)> check) =>
        Given.ForEachSeed(
            seed => seed < Count && Studies.Value[seed].Allowed.Count > 0,
            (seed, random) =>
            {
                var given = Studies.Value[seed];
                check(given, given.Allowed[random.Next(given.Allowed.Count)]);
            },
            seed => $"{Studies.Value[seed]}"
        );
}
