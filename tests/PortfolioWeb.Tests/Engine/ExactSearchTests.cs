using PortfolioWeb.Engine;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Engine;

/// <summary>
/// The search on exact risk against enumeration. <see cref="ExactFormulaTests"/> vouches for each portfolio's figures.
/// </summary>
public class ExactSearchTests
{
    [Fact]
    public void Small_studies_agree_with_enumeration_whatever_their_features() => CheckSeeds(Given.Seeds / 8, false);

    [Fact]
    public void Like_sized_projects_agree_with_enumeration() => CheckSeeds(Given.Seeds / 50, true);

    private static void CheckSeeds(int count, bool isLikeSized)
    {
        Given.ForEachSeed(
            seed => seed < count,
            (seed, random) => new Check(new(seed, isLikeSized)).All(random),
            seed => $"{new RandomDescribed(seed, isLikeSized)}"
        );
    }

    private sealed class Check(RandomDescribed drawn)
    {
        private readonly List<Portfolio> feasible = drawn.Feasible();
        private readonly double size = drawn.Study.Projects.Sum(project =>
            Math.Abs(project.Value.Mean()) + Math.Sqrt(project.Value.Variance().Value)
        );

        private double NpvTolerance => (drawn.HasShares ? 1e-6 : 1e-11) * size;

        public void All(Random random)
        {
            Ask(new MaxNpvQuestion(), 0.005);
            if (feasible.Count == 0)
                return;
            var efficient = EfficientOnes();

            // Each cap and target is met exactly by an efficient portfolio, and often by one at an end.
            Ask(new TargetQuestion(Efficient().ExpectedNpv), Gap());
            Ask(new MaxRiskQuestion(Efficient().Risk), Gap());
            var isComplete = !drawn.HasShares && efficient.Count <= 20 && random.Next(2) == 0;
            Ask(new FrontierQuestion(isComplete ? null : 4), isComplete ? 0 : Math.Max(0.005, Gap()));
            if (random.Next(5) == 0)
                Assert.Equal(FrontierOn(threads: 1), FrontierOn(threads: 3));

            double Gap() => random.GetItems([0, 0.005, 0.05], 1)[0];

            Portfolio Efficient() =>
                efficient[Math.Clamp(random.Next(-2, efficient.Count + 2), 0, efficient.Count - 1)];
        }

        private List<Portfolio> EfficientOnes()
        {
            var efficient = new List<Portfolio>();
            foreach (var one in feasible.OrderByDescending(one => one.ExpectedNpv).ThenBy(one => one.Risk))
            {
                if (efficient.Count == 0 || one.Risk < efficient[^1].Risk)
                    efficient.Add(one);
            }

            return efficient;
        }

        private string FrontierOn(int threads)
        {
            var scenario = drawn.Analyst.Scenario;
            var options = new SolveOptions { Threads = threads, TimeLimit = TimeSpan.FromMinutes(1) };
            var points = Solver.Solve(scenario.Seen, scenario.Basis, new FrontierQuestion(4), options).Points;
            return string.Join('\n', points.Select(Describe));
        }

        private static string Describe(Portfolio one) =>
            $"{string.Join(' ', one.Shares.Keys.Select(id => id + one.Plan().Terms(id)))} "
            + $"(NPV {one.ExpectedNpv}, risk {one.Risk}, bound {one.Bound})";

        private void Ask(Question question, double gap)
        {
            try
            {
                var choices = drawn.Choices with { Gap = gap, TimeLimitSeconds = 60 };
                Verify(question, gap, ScenarioSolver.Solve(drawn.Study, choices, question, null, default));
            }
            catch (Exception failure)
            {
                throw new InvalidOperationException($"{question} at a gap of {gap}: {failure.Message}", failure);
            }
        }

        private void Verify(Question question, double gap, Solution solution)
        {
            Assert.False(solution.Stopped, "The search did not end.");
            if (solution.Points.Count == 0)
            {
                Assert.True(feasible.Count == 0, $"A feasible portfolio was refused. {solution.Explanation}");
                return;
            }

            foreach (var point in solution.Points)
            {
                Assert.Empty(drawn.Analyst.Audit.Breaches(point.Plan()));
                Assert.Equal(drawn.Analyst.Score(point.Plan()).Risk, point.Risk, RiskTolerance(point.Risk));
            }

            var last = solution.Points[^1];
            if (question is TargetQuestion target)
            {
                Assert.True(last.ExpectedNpv >= target.Npv - NpvTolerance, $"{Describe(last)} misses the target.");
                HasTrueRiskBound(last, target.Npv);
            }
            else if (question is FrontierQuestion frontier)
            {
                VerifyFrontier(solution.Points, frontier, gap);
            }
            else
            {
                var cap = (question as MaxRiskQuestion)?.Risk ?? double.MaxValue;
                Assert.True(last.Risk - RiskTolerance(last.Risk) <= cap, $"{Describe(last)} is over the cap.");
                NoneIs(one => one.Risk <= cap && one.ExpectedNpv > last.Bound + NpvTolerance, last);
            }

            // With shares, planes come from finite differences, which may leave a sliver of a gap open.
            if (drawn.HasShares && solution.Points.All(point => point.Gap <= gap || IsAllButProven(point, question)))
                return;
            var gaps = string.Join(", ", solution.Points.Select(Describe));
            Assert.True(solution.Status == SolutionStatus.Optimal, $"It is not proven: {gaps}.");
            Assert.All(solution.Points, point => Assert.True(point.Gap <= gap));
        }

        private bool IsAllButProven(Portfolio point, Question question)
        {
            var open =
                question is MaxRiskQuestion
                    ? point.Bound - point.ExpectedNpv
                    : point.Deviation() - drawn.Choices.RiskMeasure().ToMoney(point.Bound.Value);
            return open <= 1e-4 * size;
        }

        private void VerifyFrontier(IReadOnlyList<Portfolio> points, FrontierQuestion question, double gap)
        {
            HasTrueRiskBound(points[0], double.MinValue);
            foreach (var point in points)
                HasTrueRiskBound(point, point.ExpectedNpv);
            var top = points[^1].ExpectedNpv;
            NoneIs(one => one.ExpectedNpv > top + (gap * Math.Abs(top)) + NpvTolerance, points[^1]);
            if (question.Points is null)
                NoneIs(one => !points.Any(point => IsAsGood(point, one)), points[^1]);
        }

        private bool IsAsGood(Portfolio one, Portfolio other) =>
            one.ExpectedNpv >= other.ExpectedNpv - NpvTolerance && one.Risk <= other.Risk + RiskTolerance(other.Risk);

        private void HasTrueRiskBound(Portfolio point, double target) =>
            NoneIs(one => one.ExpectedNpv >= target && one.Risk + RiskTolerance(one.Risk) < point.Bound, point);

        private void NoneIs(Predicate<Portfolio> isBetter, Portfolio point)
        {
            if (feasible.Find(isBetter) is { } better)
                Assert.Fail($"{Describe(point)} is beaten by {Describe(better)}.");
        }

        private double RiskTolerance(double risk)
        {
            var precision = drawn.HasShares ? 5e-5 : 1e-8;
            var nearZero = (drawn.HasShares ? 1e-6 : 1e-9) * size;
            return (precision * Math.Abs(risk))
                + (drawn.Choices.RiskMeasure().IsSquared ? nearZero * nearZero : nearZero);
        }
    }
}
