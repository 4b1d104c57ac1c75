using System.Diagnostics;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Numerics;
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
    private readonly Model model;
    private readonly Scheduler scheduler;
    private readonly Auditor auditor;
    private readonly PointSearch search;
    private TimeSpan nextReport;

    private Solver(Study study, Trials trials, SolveOptions options, CancellationToken stop)
    {
        (this.options, this.stop) = (options, stop);
        requirements = Requirement.Of(study);
        model = new(trials, requirements);
        scheduler = new(model, new Cores(options.Threads), stop);
        auditor = new(study, trials, model.Npv);
        search = new(model, scheduler, options.Gap, Report);
    }

    /// <summary>A time limit or a cancel ends the search early, with the best found so far and its true gap.</summary>
    public static Solution Solve(Study study, Trials trials, Question question, SolveOptions options, CancellationToken cancel = default)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        using var deadline = options.TimeLimit is { } limit ? new Deadline(stop, limit) : null;
        var solver = new Solver(study, trials, options, stop.Token);
        return solver.Answer(question) with { Seconds = solver.clock.Elapsed.TotalSeconds };
    }

    private Solution Answer(Question question)
    {
        var findings = question switch
        {
            FrontierQuestion frontier => new FrontierSearch(model, scheduler, frontier.Points, options, Report).Run(),
            TargetQuestion target => search.LeastRisk(target.Npv),
            MaxRiskQuestion cap => search.MostNpv(cap.Risk),
            _ => search.MostNpv(null),
        };
        if (findings.Points.Count == 0)
            return findings.Complete ? Impossible(question) : Solution.NothingYet;

        List<Portfolio> points = [.. findings.Points.Select(auditor.Pass)];
        var knowsMax = question is FrontierQuestion or MaxNpvQuestion;
        if (!knowsMax && options.FindMaxNpv)
            knowsMax = scheduler.Run(search.Most).IsFinished;
        var optimal = findings.Complete && points.TrueForAll(IsProven);
        return new(optimal ? SolutionStatus.Optimal : SolutionStatus.Feasible, points)
        {
            MaxExpectedNpv = knowsMax ? scheduler.Archive.All[^1].Npv : null,
            NpvBoundWithinTolerance = findings.NpvBoundWithinTolerance,
            Warnings = optimal ? [] : ["The search stopped early. Every portfolio keeps all limits and rules, but better ones may exist: see each one's gap."],
        };
    }

    private bool IsProven(Portfolio portfolio) => portfolio.Gap <= options.Gap;

    private Solution Impossible(Question question)
    {
        // The range is quoted to the user, so it is worth some effort to know it exactly.
        var most = scheduler.Run(new(model, new MostNpv(0, model.Npv)), 3_000 * Effort.Millisecond);
        if (!most.IsFinished)
            most.Offer(scheduler.Run(search.Most).Best);
        if (most.Best is null)
        {
            var proven = question is FrontierQuestion or MaxNpvQuestion || most.IsFinished || search.Most.IsFinished;
            var conflict = proven ? new ConflictFinder(model.Projects, stop).Among(requirements) : new([], Minimal: true);
            return new(SolutionStatus.Infeasible, [])
            {
                Conflict = conflict.Clashing,
                Explanation = proven ? "No portfolio can keep all the limits and rules. Ease or drop one of those that clash." : "No portfolio answers the question.",
                Warnings = conflict.Minimal ? [] : ["The search stopped early, so some of the limits and rules listed may play no part in the clash."],
            };
        }

        var safest = scheduler.Run(new(model, new LeastRisk(-model.Npv.Total, options.Gap, model.Npv)), 3_000 * Effort.Millisecond);
        new TieBreaker(model, scheduler, options.Gap).Break([scheduler.Archive.All[0]]);
        var (low, high) = (scheduler.Archive.All[0], scheduler.Archive.All[^1]);
        var top = most.IsFinished ? "" : $" Nothing above {Figures.Rounded(-most.Bound)} is possible.";
        var (asked, range) = question is TargetQuestion target
            ? ($"expected NPV is at least {Figures.Exact(target.Npv)}",
                $"The efficient portfolios found reach from {Figures.Rounded(low.Npv)} to {Figures.Rounded(high.Npv)}.{top} Lower the target, or ease a limit.")
            : ($"risk is at most {Figures.Exact(((MaxRiskQuestion)question).Risk)}",
                $"The least risk {(safest.IsFinished ? "possible" : "found")} is {Figures.Rounded(low.Risk)}, and the most valuable portfolio has {Figures.Rounded(high.Risk)}. Allow more risk, or ease a rule.");
        return new(SolutionStatus.Infeasible, []) { MaxExpectedNpv = high.Npv, Conflict = [asked], Explanation = $"There is no portfolio whose {asked}. {range}" };
    }

    private void Report(Func<Findings> snapshot)
    {
        if (options.OnProgress is null || clock.Elapsed < nextReport || snapshot().Points is not { Count: > 0 } findings)
            return;
        List<Portfolio> points = [.. findings.Select(auditor.Pass)];
        options.OnProgress(new(points, points.Count(IsProven)));
        nextReport = clock.Elapsed + ReportEvery;
    }
}
