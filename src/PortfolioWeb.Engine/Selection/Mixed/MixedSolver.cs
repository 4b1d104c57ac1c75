using System.Diagnostics;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Risk.Measures;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection.Relaxation;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Selection.Mixed;

/// <summary>Answers one question about a study that has shares, limits held at a confidence, or a measure other than semivariance and variance about the mean.</summary>
internal sealed class MixedSolver
{
    private readonly Study study;
    private readonly SolveOptions options;
    private readonly CancellationToken stop;
    private readonly Options choices;
    private readonly List<Requirement> requirements;
    private readonly MixedModel model;
    private readonly MixedSearch search;
    private readonly Auditor auditor;
    private readonly Dictionary<Blend, Portfolio> passed = [];

    public MixedSolver(Study study, Trials trials, SolveOptions options, CancellationToken stop)
    {
        this.study = study;
        this.options = options;
        this.stop = stop;
        choices = new(study);
        requirements = Requirement.Of(study, choices);
        var expanded = choices.Expand(trials);
        var assurance = options.Assurance?.AsTerm(choices);
        model = new(choices, expanded, options.Measure, requirements, assurance);
        var guide = options.Measure is ValueAtRisk tail
            ? new MixedModel(
                choices,
                expanded,
                new TailAverage { Alpha = Math.Min(2 * tail.Alpha, 1) },
                requirements,
                assurance
            )
            : null;
        search = new(model, guide, options.Threads, stop);
        auditor = new(study, trials, model.Measure);
        foreach (var seed in options.Method == Method.Vns ? [] : options.Seeds)
            search.Add(model.Evaluate(choices.ValuesOf(seed.Plan())));
    }

    public static bool IsNeededFor(Study study, SolveOptions options) =>
        (options.Measure is not Variance && options.Measure != Measure.Default)
        || study.Projects.Any(project => project.Share is not null)
        || options.Assurance is not null
        || options.Method == Method.Vns
        || study.HoldsLimitsAtAConfidence();

    public Solution Answer(Question question)
    {
        if (options.Method is not (Method.Auto or Method.Vns))
        {
            throw new BadInputException(
                "The paper's methods solve whole projects under semivariance or variance about the mean, with no confidence. Use the automatic method.",
                "method"
            );
        }
        if (question is FrontierQuestion { Points: null } && !model.IsDiscrete)
        {
            throw new BadInputException(
                "With shares there is no end to the efficient portfolios. Ask for a number of points.",
                "points"
            );
        }
        if (options.Method == Method.Vns)
            return Heuristic(question);
        return question is FrontierQuestion frontier ? Frontier(frontier) : Point(question);
    }

    private Solution Frontier(FrontierQuestion question)
    {
        var frontier = new MixedFrontier(search, question.Points, options);
        Report(() => [.. frontier.Listed().Select(point => Pass(point.Blend, point.Bound, forRisk: true))]);
        var complete = frontier.Run();
        return search.Efficient.Count == 0
            ? Impossible(frontier.Most, question)
            : Found(
                [.. frontier.Listed().Select(point => Pass(point.Blend, point.Bound, forRisk: true))],
                complete,
                IsProven(frontier.Most)
            ) with
            {
                MaxExpectedNpv = search.Efficient[^1].Npv,
                NpvBoundWithinTolerance = frontier.NpvBoundWithinTolerance,
            };
    }

    private Solution Heuristic(Question question)
    {
        if (question is FrontierQuestion { Points: null })
        {
            throw new BadInputException(
                "The vns method cannot know that it has found every efficient portfolio. Ask for a number of points, or use the automatic method.",
                "method"
            );
        }
        var heuristic = new Simheuristic.Simheuristic(study, choices, search, stop);
        Report(Points);
        if (question is FrontierQuestion { Points: { } count })
            heuristic.Trace(count, options.RiskTolerance);
        else
            heuristic.Pursue(AimOf(question));

        // Finding nothing shows nothing, so the automatic method says whether there is nothing to find.
        if (Points() is not { Count: > 0 } points)
        {
            var exact = question is FrontierQuestion frontier ? Frontier(frontier) : Point(question);
            return exact with
            {
                Warnings =
                [
                    .. exact.Warnings,
                    "The vns method found no portfolio, so this is the automatic method's answer.",
                ],
            };
        }

        return new(SolutionStatus.Feasible, points)
        {
            Stopped = search.IsStopped,
            Warnings =
            [
                "The vns method is a heuristic. Each portfolio keeps all limits and rules, and its figures are its true ones, but nothing is proven about how good it is.",
            ],
        };

        List<Portfolio> Points()
        {
            List<Blend> found =
                question is FrontierQuestion
                    ? [.. search.Efficient]
                    : [.. new[] { search.BestFor(AimOf(question)) }.OfType<Blend>()];
            Frontiers.Thin(
                found,
                (question as FrontierQuestion)?.Points,
                blend => blend.Npv,
                options.RiskTolerance is { } cap ? search.BestFor(new(model, ForRisk: false, 0, Cap: cap)) : null
            );
            return found.ConvertAll(Checked);
        }
    }

    private Aim AimOf(Question question) =>
        new(
            model,
            question is TargetQuestion,
            options.Gap,
            question is TargetQuestion asked
                ? Math.Clamp(asked.Npv, -model.Npv.Total, 2 * (model.Npv.Total + 1))
                : double.NegativeInfinity,
            (question as MaxRiskQuestion)?.Risk
        );

    private Solution Point(Question question)
    {
        var tree = search.Begin(AimOf(question));
        Report(Points);
        if (search.Run(tree).Best is not { } best)
            return Impossible(tree, question);

        // The same score may be had with less risk or more value. That is not what was asked, so it gets a bounded effort.
        Aim other = tree.Aim.ForRisk
            ? new(model, ForRisk: false, options.Gap, Cap: best.Risk)
            : new(model, ForRisk: true, options.Gap, best.Npv);
        if (!options.StopsAtFirst)
        {
            search.Run(
                search.Begin(other),
                options.Gap == 0 && model.IsDiscrete
                    ? (2_000 * Effort.Millisecond) + (4 * tree.Spent)
                    : (5 * Effort.Millisecond) + (tree.Spent / 8)
            );
        }
        var knowsMax =
            question is MaxNpvQuestion
            || (options.FindMaxNpv && IsProven(search.Run(search.Begin(new(model, ForRisk: false, options.Gap)))));
        return Found(Points(), tree.IsFinished, true) with
        {
            MaxExpectedNpv = knowsMax ? search.Efficient[^1].Npv : null,
        };

        List<Portfolio> Points() =>
            (search.BestFor(tree.Aim) ?? tree.Best) is { } blend
                ? [Pass(blend, tree.Aim.ForRisk ? tree.Bound : -tree.Bound, tree.Aim.ForRisk)]
                : [];
    }

    private static bool IsProven(MixedTree tree) => tree.Bound >= tree.Cutoff;

    private Solution Found(List<Portfolio> points, bool complete, bool topProven)
    {
        var optimal = complete && topProven && points.TrueForAll(point => point.Gap <= options.Gap);
        return new(optimal ? SolutionStatus.Optimal : SolutionStatus.Feasible, points)
        {
            Stopped = !complete,
            Warnings = optimal
                ? []
                :
                [
                    complete
                        ? "The search could not prove every portfolio to so small a gap. Each keeps all limits and rules: see its own gap."
                        : Solution.StoppedEarly,
                ],
        };
    }

    private Solution Impossible(MixedTree tree, Question question)
    {
        if (!IsProven(tree))
        {
            return Solution.NothingYet with
            {
                Stopped = search.IsStopped,
                Explanation = search.IsStopped
                    ? Solution.NothingYet.Explanation
                    : "The limits leave so little room that no portfolio was found, and none was ruled out. Ease one a little.",
            };
        }
        if (options.StopsAtFirst)
            return new(SolutionStatus.Infeasible, []);

        var most = question is TargetQuestion or MaxRiskQuestion
            ? search.Run(search.Begin(new(model, ForRisk: false, 0)), 3_000 * Effort.Millisecond)
            : tree;
        if (most.Best is null)
        {
            return Solution.Clashing(
                IsProven(most)
                    ? ConflictFinder.Among(requirements, requirement => requirement.Description, IsImpossible, stop)
                    : null
            );
        }

        var safest = search.Run(search.Begin(new(model, ForRisk: true, options.Gap)), 3_000 * Effort.Millisecond);
        var low = search.Efficient[0];
        var high = search.Efficient[^1];
        return Solution.OutOfReach(
            question,
            (low.Npv, low.Risk),
            (high.Npv, high.Risk),
            IsProven(most) ? null : -most.Bound,
            IsProven(safest)
        );
    }

    private bool IsImpossible(List<Requirement> kept)
    {
        var bare = new MixedModel(choices, Trials.Worthless(choices.Count), Measure.Default, kept);
        var tree = new MixedTree(new(bare, ForRisk: false, 0), stop);
        while (tree is { Best: null, IsFinished: false } && !stop.IsCancellationRequested)
            tree.Advance(Effort.Millisecond);
        return double.IsPositiveInfinity(tree.Bound);
    }

    private Portfolio Checked(Blend blend) =>
        passed.TryGetValue(blend, out var portfolio)
            ? portfolio
            : passed[blend] = auditor.Check(choices.PlanOf(blend.X));

    private Portfolio Pass(Blend blend, double bound, bool forRisk)
    {
        var portfolio = Checked(blend);
        return Auditor.WithBound(
            portfolio,
            bound,
            !forRisk,
            forRisk ? model.Blur(portfolio.Risk) : 2 * new Aim(model, ForRisk: false, 0).Slack(portfolio.ExpectedNpv)
        );
    }

    private void Report(Func<List<Portfolio>> points)
    {
        var since = default(Stopwatch);
        search.AfterRound = options.OnProgress is null
            ? null
            : () =>
            {
                if (
                    since?.ElapsedMilliseconds < 100
                    || search.Efficient.Count == 0
                    || points() is not { Count: > 0 } found
                )
                {
                    return;
                }
                options.OnProgress(new(found, found.Count(point => point.Gap <= options.Gap)));
                since = Stopwatch.StartNew();
            };
    }
}
