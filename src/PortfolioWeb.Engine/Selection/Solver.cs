using System.Diagnostics;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection.Paper;
using PortfolioWeb.Engine.Selection.Relaxation;
using PortfolioWeb.Engine.Selection.Search;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Selection;

/// <summary>Answers one question about one study. Solves share nothing, so any number may run at once.</summary>
internal sealed class Solver
{
    private static readonly TimeSpan ReportEvery = TimeSpan.FromMilliseconds(100);

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly SolveOptions options;
    private readonly CancellationToken stop;
    private readonly List<Requirement> requirements;
    private readonly Options choices;
    private readonly Model model;
    private readonly Scheduler scheduler;
    private readonly Bundles bundles;
    private readonly Auditor auditor;
    private readonly Dictionary<Candidate, Portfolio> passed = [];
    private readonly PointSearch search;
    private TimeSpan nextReport;

    private Solver(Study study, Trials trials, SolveOptions options, CancellationToken stop)
    {
        this.options = options;
        this.stop = stop;
        choices = new(study);
        requirements = Requirement.Of(study, choices);

        // The approximation is defined on the projects one by one.
        bundles = new(
            choices.Expand(trials),
            [.. requirements.SelectMany(requirement => requirement.Rows), .. choices.Definitions()],
            merge: options.Method != Method.Milp
        );
        model = bundles.Model;
        scheduler = new(model, new Cores(options.Threads), stop, options.Method) { Proofs = options.Proofs };
        foreach (var seed in options.Seeds)
        {
            if (
                bundles.Pack(Array.ConvertAll(choices.ValuesOf(seed.Plan()), value => value > 0)) is { } funded
                && model.Admits(funded)
            )
            {
                scheduler.Archive.Add(model.Evaluate(funded));
            }
        }

        auditor = new(study, trials, Risk.Measure.Default);
        search = new(model, scheduler, options.Gap, Report);
    }

    /// <summary>A time limit or a cancel ends the search early, with the best found so far and its true gap.</summary>
    public static Solution Solve(
        Study study,
        Trials trials,
        Question question,
        SolveOptions options,
        CancellationToken cancel = default
    )
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        using var deadline = options.TimeLimit is { } limit ? new Deadline(stop, limit) : null;
        var start = Stopwatch.GetTimestamp();
        var solution = Mixed.MixedSolver.IsNeededFor(study, options)
            ? new Mixed.MixedSolver(study, trials, options, stop.Token).Answer(question)
            : new Solver(study, trials, options, stop.Token).Answer(question);
        return solution with { Seconds = Stopwatch.GetElapsedTime(start).TotalSeconds, Confidence = study.Confidence };
    }

    private Solution Answer(Question question)
    {
        RefuseWhatTheMethodCannotDo(question);
        var findings = question switch
        {
            FrontierQuestion frontier => new FrontierSearch(model, scheduler, frontier.Points, options, Report).Run(),
            TargetQuestion target => search.LeastRisk(target.Npv),
            MaxRiskQuestion cap => search.MostNpv(cap.Risk),
            _ => search.MostNpv(null),
        };
        if (findings.Points.Count == 0)
        {
            return findings.Complete
                ? options.StopsAtFirst
                    ? new(SolutionStatus.Infeasible, [])
                    : Impossible(question)
                : Solution.NothingYet;
        }

        List<Portfolio> points = [.. findings.Points.Select(Pass)];
        var knowsMax = question is FrontierQuestion or MaxNpvQuestion;
        if (!knowsMax && options.FindMaxNpv)
            knowsMax = scheduler.Run(search.Most).IsFinished;
        var optimal = findings.Complete && points.TrueForAll(IsProven);
        return new(optimal ? SolutionStatus.Optimal : SolutionStatus.Feasible, points)
        {
            Stopped = !findings.Complete,
            MaxExpectedNpv = knowsMax ? scheduler.Archive.All[^1].Npv : null,
            NpvBoundWithinTolerance = findings.NpvBoundWithinTolerance,
            Warnings = [.. Warnings(findings, optimal)],
        };
    }

    private void RefuseWhatTheMethodCannotDo(Question question)
    {
        if (options.Method != Method.Milp)
            return;
        if (question is MaxRiskQuestion or FrontierQuestion { Points: null })
        {
            throw new BadInputException(
                "The milp approximation overstates risk, so it cannot hold a cap on risk or find every efficient portfolio. Use another method.",
                "method"
            );
        }
        if (model.Projects > PairwiseShortfalls.MostProjects)
        {
            throw new BadInputException(
                $"The milp approximation takes at most {PairwiseShortfalls.MostProjects:N0} projects. Use another method.",
                "method"
            );
        }
    }

    private IEnumerable<string> Warnings(Findings findings, bool optimal)
    {
        if (!optimal && !(findings.Complete && scheduler.Approximates))
            yield return Solution.StoppedEarly;
        if (scheduler.Formulation is not PairwiseShortfalls approximation || optimal)
            yield break;
        yield return "The milp method is an approximation. The risks shown are the portfolios' true ones, but nothing is proven about how low risk can go.";
        var (estimate, risk) = findings
            .Points.Select(point => (Estimate: approximation.Estimate(point.Candidate.Funded), point.Candidate.Risk))
            .MaxBy(point => point.Estimate == 0 ? 1 : point.Estimate / point.Risk);
        if (estimate > 1.25 * risk)
        {
            yield return $"These projects' correlations make the approximation poor: it took a portfolio's semivariance for {Figures.Rounded(estimate)} when it is {Figures.Rounded(risk)}. "
                + "It ignores how projects offset each other, so much safer portfolios may exist. Use the automatic method.";
        }
    }

    private Portfolio Pass(Finding finding)
    {
        if (!passed.TryGetValue(finding.Candidate, out var portfolio))
        {
            passed[finding.Candidate] = portfolio = auditor.Check(
                choices.PlanOf(Array.ConvertAll(bundles.Unpack(finding.Candidate.Funded), funded => funded ? 1.0 : 0))
            );
        }
        return finding.Bound is { } bound
            ? Auditor.WithBound(
                portfolio,
                bound,
                finding.BoundsNpv,
                finding.BoundsNpv ? model.Npv.Blur : Goal.Exact * portfolio.Risk
            )
            : portfolio;
    }

    private bool IsImpossible(List<Requirement> kept)
    {
        var bare = new Bundles(
            Trials.Worthless(choices.Count),
            [.. kept.SelectMany(requirement => requirement.Rows), .. choices.Definitions()]
        ).Model;
        var alone = new Scheduler(bare, new Cores(1), stop);
        var tree = new Tree(bare, new MostNpv(0, bare.Npv));
        while (tree is { Best: null, IsFinished: false } && !alone.IsStopped)
            alone.Round([tree]);
        return tree is { Best: null, IsFinished: true };
    }

    private bool IsProven(Portfolio portfolio) => portfolio.Gap <= options.Gap;

    private Solution Impossible(Question question)
    {
        // The range is quoted to the user, so it is worth some effort to know it exactly.
        var most = scheduler.Run(new Tree(model, new MostNpv(0, model.Npv)), 3_000 * Effort.Millisecond);
        if (!most.IsFinished)
            most.Offer(scheduler.Run(search.Most).Best);
        if (most.Best is null)
        {
            var proven = question is FrontierQuestion or MaxNpvQuestion || most.IsFinished || search.Most.IsFinished;
            return Solution.Clashing(
                proven
                    ? ConflictFinder.Among(requirements, requirement => requirement.Description, IsImpossible, stop)
                    : null
            );
        }

        var safest = scheduler.Run(
            new Tree(model, new LeastRisk(-model.Npv.Total, options.Gap, model.Npv)),
            3_000 * Effort.Millisecond
        );
        new TieBreaker(model, scheduler, options.Gap).Break([scheduler.Archive.All[0]]);
        var low = scheduler.Archive.All[0];
        var high = scheduler.Archive.All[^1];
        return Solution.OutOfReach(
            question,
            (low.Npv, low.Risk),
            (high.Npv, high.Risk),
            most.IsFinished ? null : -most.Bound,
            safest.IsFinished
        );
    }

    private void Report(Func<Findings> snapshot)
    {
        if (
            options.OnProgress is null
            || clock.Elapsed < nextReport
            || snapshot().Points is not { Count: > 0 } findings
        )
        {
            return;
        }
        List<Portfolio> points = [.. findings.Select(Pass)];
        options.OnProgress(new(points, points.Count(IsProven)));
        nextReport = clock.Elapsed + ReportEvery;
    }
}
