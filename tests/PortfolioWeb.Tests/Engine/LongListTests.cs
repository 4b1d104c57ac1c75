using PortfolioWeb.Engine;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Engine;

/// <summary>Lists too long to enumerate, with the ties and the many limits that make a proof slow.</summary>
public class LongListTests
{
    private const int Count = 200;

    [Theory]
    [InlineData(new[] { 0.1, 0.25, -3 }, 0.05)]
    [InlineData(new[] { 20_000.0, 0, 50_000 }, 10_000)]
    [InlineData(new[] { 200.0 / 21, 100.0 / 7, 100.0 / 3 }, 100.0 / 21)]
    [InlineData(new[] { 0.1 + 0.2, 0.7 }, 0.1)]
    [InlineData(new[] { 1, Math.PI }, 0)]
    [InlineData(new[] { 1, 2 + 1e-11 }, 0)]
    public void A_grid_has_the_greatest_step_that_divides_every_amount(double[] amounts, double step) =>
        Assert.Equal(step, Grid.Of(amounts).Step, 1e-12);

    [Theory]
    [InlineData("a score that follows the cost", 0.005)]
    [InlineData("a score that follows the cost", 0)]
    [InlineData("a value nearly proportional to a round cost", 0.005)]
    [InlineData("half the cost and a fixed sum", 0.005)]
    public void Value_against_cost_is_that_of_dynamic_programming(string kind, double gap)
    {
        var random = new Random(1);
        var projects = Enumerable.Range(0, Count).Select(_ => Draw(kind, random)).ToList();
        var budget = projects.Sum(project => project.Cost) * 2 / 5;
        var study = Given.Study(
            $"projects.csv\nid,npv,cost\n{Given.Lines(Count, i => $"P{i},{projects[i].Value},{projects[i].Cost}")}",
            $"limits.csv\nresource,max\ncost,{budget}"
        );

        // By budget: the greatest value within it.
        var most = new int[budget + 1];
        foreach (var (value, cost) in projects)
        {
            for (var room = budget; room >= cost; room--)
                most[room] = Math.Max(most[room], most[room - cost] + value);
        }

        var points = Frontier(study, new() { Less = "cost", Gap = gap }, threads: 1);
        Assert.InRange(points[^1].Value(), (1 - gap) * most[budget], most[budget]);
        foreach (var point in points)
        {
            var least = Array.FindIndex(most, value => value >= point.Value());
            Assert.InRange(least, point.Bound.Value, point.Other.Value);
        }
    }

    [Fact]
    public void Targets_that_move_under_department_caps_leave_the_points_evenly_spread()
    {
        var random = new Random(1);
        var study = Given.Study(
            $"projects.csv\nid,npv,sd,department,cost 1,cost 2,cost 3,cost 4\n{Given.Lines(Count, Line)}",
            $"limits.csv\nresource,period,projects,max\ncost,each,,{50 * Count}\ncost,,department:each,{45 * Count}"
        );

        var points = Frontier(study, new(), threads: 1);

        var spacing = points[^1].Value() / (points.Count - 1);
        Assert.All(points.Zip(points.Skip(1)), pair =>
            Assert.InRange(pair.Second.Value() - pair.First.Value(), 0.2 * spacing, 1.8 * spacing)
        );
        Assert.Equal(
            points.Select(point => (point.Value(), point.Bound)),
            Frontier(study, new(), threads: 2).Select(point => (point.Value(), point.Bound))
        );

        string Line(int place)
        {
            var costs = Costs(random);
            var department = 5 * place * place / (Count * Count);
            return $"P{place},{random.Next(2_000, 8_000) / 100.0},{random.Next(15, 45)},D{department},{costs}";
        }
    }

    // Every project is worth a whole number, so several portfolios share the greatest value, and one is the safest.
    [Fact]
    public void The_top_of_a_frontier_is_bounded_as_a_search_for_that_one_target_finds()
    {
        foreach (var seed in Enumerable.Range(0, Given.Seeds / 100))
        {
            var random = new Random(seed);
            var projects = Given.Lines(70, i => $"P{i},{random.Next(40, 80)},{random.Next(5, 45)},{Costs(random)}");
            var study = Given.Study(
                $"projects.csv\nid,npv,sd,cost 1,cost 2,cost 3,cost 4\n{projects}",
                "limits.csv\nresource,period,max\ncost,each,3500"
            );
            var top = Frontier(study, new(), threads: 1)[^1];
            var target = new TargetQuestion(top.Value());
            var safest = ScenarioSolver.Solve(study, new() { Gap = 0 }, target, null, default).Points[0];
            Assert.InRange(safest.Risk, top.Bound.Value - 1e-6, top.Risk + 1e-6);
        }
    }

    private static string Costs(Random random) =>
        string.Join(',', Enumerable.Range(0, 4).Select(_ => random.Next(50, 150)));

    private static (int Value, int Cost) Draw(string kind, Random random)
    {
        var cost = random.Next(250, 1_500);
        return kind switch
        {
            "a score that follows the cost" => (5 * ((cost + 150) / 300), cost),
            "a value nearly proportional to a round cost" => (cost / 100 * random.Next(490, 510), cost / 100 * 100),
            _ => ((cost / 2) + 100, cost),
        };
    }

    private static IReadOnlyList<Portfolio> Frontier(Study study, Scenario scenario, int threads)
    {
        var simulated = SimulatedScenario.Of(study, scenario);
        var options = new SolveOptions
        {
            Gap = scenario.Gap,
            Criteria = Criteria.Of(scenario, study),
            Threads = threads,
            TimeLimit = TimeSpan.FromMinutes(1),
        };
        var solution = Solver.Solve(simulated.Seen, simulated.Basis, new FrontierQuestion(30), options);
        Assert.Equal(SolutionStatus.Optimal, solution.Status);
        Assert.Equal(30, solution.Points.Count);
        return solution.Points;
    }
}
