using PortfolioWeb.Engine;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Engine;

/// <summary>Lists with a few whole points, where many plans tie, against every plan.</summary>
public class TiesAndRunnersUpTests
{
    private const int Count = 8;
    private const int Budget = 90;

    [Theory]
    [InlineData(null, null, 0)]
    [InlineData(null, null, 0.005)]
    [InlineData("count", null, 0)]
    [InlineData(null, "jobs", 0)]
    public void Of_equal_plans_the_cheapest_is_returned(string objective, string more, double gap) =>
        ForLists(uncertain: false, (study, plans) =>
        {
            var choices = new Scenario
            {
                Objective = objective,
                More = more,
                Gap = gap,
            };
            Question question = more is null ? new MaxNpvQuestion() : new FrontierQuestion(null);

            foreach (var point in ScenarioSolver.Solve(study, choices, question, null, CancellationToken.None).Points)
            {
                var funded = Funded(study, point.Plan());
                var equal = plans.Where(plan =>
                    Value(plan) == Value(funded) && (more is null || Jobs(plan) == Jobs(funded))
                );
                Assert.Equal(equal.Min(Cost), Cost(funded));
                Assert.True(more is not null || Value(funded) == plans.Max(Value));
            }

            double Value(List<Project> plan) => objective is null ? Npv(plan) : plan.Count;
        });

    [Fact]
    public void On_a_frontier_of_risk_like_projects_and_riskless_ones_are_swapped_for_cheaper() =>
        ForLists(uncertain: true, (study, plans) =>
        {
            var choices = new Scenario { Risk = "variance", Gap = 0 };

            var frontier = ScenarioSolver.Solve(
                study,
                choices,
                new FrontierQuestion(null),
                null,
                CancellationToken.None
            );

            foreach (var funded in frontier.Points.Select(point => Funded(study, point.Plan())))
            {
                var equal = plans.Where(plan => Npv(plan) == Npv(funded) && Risky(plan) == Risky(funded));
                Assert.Equal(equal.Min(Cost), Cost(funded));
            }

            static int Risky(List<Project> plan) => plan.Count(project => project.Value.Varies());
        });

    [Fact]
    public void Each_runner_up_is_the_best_that_differs_from_all_before_it() =>
        ForLists(uncertain: false, (study, plans) =>
        {
            var differ = 1 + ((int)Cost(plans[^1]) % 5);
            var adviser = ScenarioSolver.AdviserFor(SimulatedScenario.Of(study, new() { Gap = 0 }), []);
            var chosen = adviser.Unchanged(null, CancellationToken.None).Points[0].Plan();
            var last = Funded(study, chosen);

            foreach (var (next, isProven) in Alternative.To(chosen, 5, differ, adviser, null, CancellationToken.None))
            {
                plans = plans.FindAll(plan => plan.Except(last).Count() + last.Except(plan).Count() >= differ);
                Assert.True(isProven);
                Assert.Equal(plans.Max(plan => (double?)Npv(plan)), next?.ExpectedNpv);
                last = Funded(study, next?.Plan() ?? chosen);
                Assert.True(next is null || plans.Exists(plan => plan.SequenceEqual(last)));
            }
        });

    private static double Npv(List<Project> plan) => plan.Sum(project => project.Value.Mean());

    private static double Cost(List<Project> plan) => plan.Sum(project => project.Use[0]);

    private static double Jobs(List<Project> plan) => plan.Sum(project => project.Use[1]);

    private static List<Project> Funded(Study study, Plan plan) => [.. study.Projects.Where(one => plan.Funds(one.Id))];

    // Where some are uncertain, those are all alike but for their costs.
    private static void ForLists(bool uncertain, Action<Study, List<List<Project>>> check) =>
        Given.ForEachSeed(
            seed => seed % 16 == 0,
            (_, random) =>
            {
                var rows = Given.Lines(Count, i =>
                    $"P{i},{(uncertain && i < 4 ? "4,2" : $"{random.Next(4)},")},{random.Next(5, 40)},{random.Next(3)}"
                );
                var study = Given.Study(
                    $"projects.csv\nid,npv,sd,cost,jobs\n{rows}",
                    $"limits.csv\nresource,max\ncost,{Budget}"
                );
                var all = Enumerable
                    .Range(0, 1 << Count)
                    .Select(mask => study.Projects.Where((_, i) => ((mask >> i) & 1) == 1).ToList());
                check(study, [.. all.Where(plan => Cost(plan) <= Budget)]);
            },
            _ => "ties"
        );
}
