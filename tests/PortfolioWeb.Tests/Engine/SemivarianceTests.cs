using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Engine;

public class SemivarianceTests : EnumerationTests
{
    private static readonly Lazy<RandomStudy[]> All = Under();

    private protected override Lazy<RandomStudy[]> Studies => All;

    [Theory]
    [InlineData("Benders")]
    [InlineData("RegularisedBenders")]
    [InlineData("Miqp")]
    public void The_papers_exact_methods_agree(string name) =>
        ForEach(
            (study, random) =>
            {
                var method = Enum.Parse<Method>(name);
                var efficient = study.Efficient();
                var best = efficient[random.Next(efficient.Count)];
                var cap = CapBetweenRisks(study, random);
                AssertSame(study, best, Solve(study, new TargetQuestion(best.Npv), 0, method: method).Points[0]);
                AssertSame(
                    study,
                    efficient.Last(one => one.Risk <= cap),
                    Solve(study, new MaxRiskQuestion(cap), 0, method: method).Points[0]
                );
                Assert.NotEmpty(Solve(study, new FrontierQuestion(3), 0.01, method: method).Points);
            },
            every: 13
        );

    [Fact]
    public void The_approximation_minimises_its_own_estimate_and_reports_the_true_risk() =>
        ForEach(
            (study, random) =>
            {
                var target = study.Feasible[random.Next(study.Feasible.Count)].Npv;
                var point = Solver
                    .Solve(
                        study.Study,
                        study.Trials,
                        new TargetQuestion(target),
                        new() { Gap = 0, Method = Method.Milp }
                    )
                    .Points[0];
                var least = study
                    .Feasible.Where(one => one.Npv >= target - study.NpvTolerance)
                    .Min(one => Estimate(one.Mask));
                Assert.Equal(least, Estimate(RandomStudy.MaskOf(point.Shares)), 1e-6 * Estimate(-1));
                AssertSame(study, study.Feasible.Single(one => one.Mask == RandomStudy.MaskOf(point.Shares)), point);
                Assert.Null(point.Bound);

                // The approximation adds up each project's own shortfall, as if no gain could offset it.
                double Estimate(int mask)
                {
                    var funded = study.Trials.Deviations.Where((_, i) => (mask >> i & 1) == 1).ToList();
                    double Shortfall(int trial) => funded.Sum(column => Math.Min(0, column[trial]));
                    return study.Trials.Weights.Select((weight, j) => weight * Math.Pow(Shortfall(j), 2)).Sum();
                }
            },
            every: 7
        );
}
