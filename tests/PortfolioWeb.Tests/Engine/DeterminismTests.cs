using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Selection.BranchAndCut;
using PortfolioWeb.Engine.Selection.Heuristics;
using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Engine.Selection.Relaxations;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Engine;

/// <summary>Every relaxation must give the same answer however its slices fall among the threads.</summary>
public class DeterminismTests
{
    public static TheoryData<string, bool, double?> Kinds =>
        new()
        {
            { "semivariance", false, null },
            { "semivariance", true, 0.9 },
            { "variance", false, 0.9 },
            { "variance", true, null },
            { "cvar", false, null },
            { "lsad", true, 0.9 },
            { "var", false, null },
            { "var", true, null },
        };

    [Theory]
    [MemberData(nameof(Kinds))]
    public void The_answer_does_not_depend_on_the_number_of_threads(string risk, bool hasShares, double? confidence)
    {
        var scenario = Hedged(risk == "var" ? 12 : 24, risk, hasShares, confidence);
        var onOne = Frontier(threads: 1);
        Assert.InRange(onOne.Count, 2, 12);
        Assert.Equal(onOne, Frontier(threads: 2));
        Assert.Equal(onOne, Frontier(threads: 7));

        List<(string, double, double?)> Frontier(int threads)
        {
            var options = new SolveOptions { Threads = threads, Measure = scenario.Choices.RiskMeasure() };
            var points = Solver.Solve(scenario.Seen, scenario.Basis.Trials, new FrontierQuestion(12), options).Points;
            return [.. points.Select(point => (string.Join(';', point.Shares), point.Risk, point.Bound))];
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Nothing_of_one_slice_reaches_the_next_on_the_same_thread(
        string risk,
        bool hasShares,
        double? confidence
    )
    {
        var model = ModelOf(Hedged(80, risk, hasShares, confidence));
        var relaxations = new RelaxationFactory(model);
        relaxations.Prepare(long.MaxValue / 2, new(1), default);
        var reused = new Lazy<WorkerContext>(NewWorker);
        var onFreshWorkers = Trace(() => new(NewWorker));
        Assert.True(onFreshWorkers.Distinct().Count() > 2, "The trees must take several rounds.");
        Assert.Equal(onFreshWorkers, Trace(() => reused));

        WorkerContext NewWorker() => new(model, relaxations, StandardHeuristics.WithinSlices, default);

        List<(double Bound, long Spent)> Trace(Func<Lazy<WorkerContext>> worker)
        {
            var scheduler = StandardHeuristics.NestedScheduler(model, default);
            Tree[] trees =
            [
                scheduler.NewTree(new LeastRisk(model.Scales, 0, 300)),
                scheduler.NewTree(new LeastRisk(model.Scales, 0, 500)),
            ];
            var trace = new List<(double, long)>();
            for (var round = 0; round < 60; round++)
            {
                var tree = trees[round % 2];
                foreach (var job in tree.Plan(2, Effort.Millisecond, long.MaxValue))
                    job(worker());
                tree.Merge();
                trace.Add((tree.Bound, tree.Spent));
            }

            return trace;
        }
    }

    private static SimulatedScenario Hedged(int size, string risk, bool hasShares, double? confidence)
    {
        var study = Given.Hedged(size, 100);
        var projects = study.Projects.Select(project =>
            project with
            {
                Share = hasShares ? new ShareRange(0.6, 1) : null,
                UseSd = [.. project.Use.Select(use => use / 5)],
            }
        );
        return SimulatedScenario.Of(
            study with
            {
                Projects = [.. projects],
            },
            new() { Risk = risk, Confidence = confidence }
        );
    }

    private static SearchModel ModelOf(SimulatedScenario scenario)
    {
        var variables = new DecisionVariables(scenario.Seen);
        var criteria = new Criteria();
        return SearchModel.Of(
            variables,
            Requirement.Of(scenario.Seen, variables),
            criteria.ObjectiveOver(variables, scenario.Basis.Trials),
            criteria.SecondAxisOver(variables, scenario.Basis.Trials, scenario.Choices.RiskMeasure())
        );
    }
}
