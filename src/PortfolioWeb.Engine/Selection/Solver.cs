using System.Diagnostics;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection.Baselines;
using PortfolioWeb.Engine.Selection.BranchAndCut;
using PortfolioWeb.Engine.Selection.Frontier;
using PortfolioWeb.Engine.Selection.Heuristics;
using PortfolioWeb.Engine.Selection.Heuristics.Vns;
using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Selection;

/// <summary>Answers one question about one study. Solves share nothing, so any number may run at once.</summary>
internal sealed class Solver
{
    private static readonly TimeSpan ReportEvery = TimeSpan.FromMilliseconds(100);

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Study study;
    private readonly SolveOptions options;
    private readonly CancellationToken stop;
    private readonly DecisionVariables variables;
    private readonly List<Requirement> requirements;
    private readonly Presolve presolve;
    private readonly Scheduler scheduler;
    private readonly PaperMethod? paperMethod;
    private readonly Searches searches;
    private readonly PointSearch pointSearch;
    private readonly Auditor auditor;
    private readonly Dictionary<Candidate, Portfolio> audited = [];
    private TimeSpan nextReport;

    private Solver(Study study, Trials trials, SolveOptions options, CancellationToken stop)
    {
        this.study = study;
        this.options = options;
        this.stop = stop;
        variables = new(study);
        variables.CheckSize();
        requirements = Requirement.Of(study, variables);
        var model = SearchModel.Of(
            variables,
            requirements,
            options.Criteria.ObjectiveOver(variables, trials),
            options.Criteria.SecondAxisOver(variables, trials, options.Measure, options.Exact),
            options.NpvGoal is { } goal ? new NpvChanceConstraint(goal, variables) : null
        );

        // These two methods are defined on the projects one by one.
        presolve = options.Method is Method.Milp or Method.Vns ? Presolve.None(model) : Presolve.Of(model);
        scheduler = SchedulerFor(presolve.Model);
        paperMethod = PaperMethod.For(options.Method, presolve.Model, stop);
        var method = paperMethod ?? (ISearchMethod)new BranchAndCutMethod(scheduler);
        var proofs = options.Proofs.Where(point => point.Bound is not null);
        List<KnownBound> knownBounds = [.. proofs.Select(point => new KnownBound(point.Value(), point.Bound!.Value))];
        searches = new(scheduler, method, options.Gap, knownBounds, Report);
        pointSearch = new(searches, breaksTies: !options.StopsAtFirst);
        auditor = new(study, trials, options);
    }

    private SearchModel Model => presolve.Model;

    /// <summary>Takes the risk on a scenario's basis, whatever the options say.</summary>
    public static Solution Solve(
        Study study,
        RiskBasis basis,
        Question question,
        SolveOptions options,
        CancellationToken cancel = default
    ) => Solve(study, basis.Trials, question, options with { Measure = basis.Measure, Exact = basis.Exact }, cancel);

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
        var solver = new Solver(study, trials, options, stop.Token);
        solver.RefuseWhatCannotBeDone(question);
        var solution = options.Method == Method.Vns ? solver.AnswerByVns(question) : solver.Answer(question);
        return solution with { Seconds = Stopwatch.GetElapsedTime(start).TotalSeconds, Confidence = study.Confidence };
    }

    private void RefuseWhatCannotBeDone(Question question)
    {
        var wantsEveryPoint = question is FrontierQuestion { Points: null };
        if (wantsEveryPoint && !Model.IsDiscrete)
        {
            throw new BadInputException(
                "With shares there is no end to the efficient portfolios. Ask for a number of points.",
                "points"
            );
        }
        var refusal = options.Method switch
        {
            Method.Vns when wantsEveryPoint =>
                "The vns method cannot know that it has found every efficient portfolio. "
                    + "Ask for a number of points, or use the automatic method.",
            Method.Vns when options.Criteria != new Criteria() =>
                "The vns method only trades expected NPV against risk. Use the automatic method.",
            Method.Milp when wantsEveryPoint || question is MaxRiskQuestion =>
                "The milp approximation overstates risk, so it cannot hold a cap on risk "
                    + "or find every efficient portfolio. Use another method.",
            Method.Milp when Model.Columns > PairwiseShortfalls.MostProjects =>
                $"The milp approximation takes at most {PairwiseShortfalls.MostProjects:N0} projects. "
                    + "Use another method.",
            Method.Auto or Method.Benders or Method.RegularisedBenders or Method.Milp or Method.Miqp or Method.Vns =>
                null,
        };
        if (refusal is not null)
            throw new BadInputException(refusal, "method");
    }

    private Solution Answer(Question question)
    {
        foreach (var seed in options.Seeds)
        {
            if (presolve.Substitution.Reduce(variables.PointOf(seed.Plan())) is { } point)
                scheduler.Pool.Add(Model.TryEvaluate(point));
        }

        var findings = question.Match(
            frontier => new FrontierTracer(searches, frontier.Points, options.RiskTolerance, options.HeadlineGap).Run(),
            target => pointSearch.LeastRisk(target.Npv),
            cap => pointSearch.MostValueWithin(cap.Risk),
            pointSearch.MostValue
        );
        if (findings.Points.Count == 0)
            return WithoutPortfolio(findings, question);

        findings = WithCheapestTies(findings);
        var points = Audit(findings);
        var knowsMax =
            question is FrontierQuestion or MaxNpvQuestion
            || (options.FindMaxNpv && scheduler.Run(pointSearch.Most).IsProven);
        var isOptimal = findings is { IsComplete: true, IsProven: true } && points.TrueForAll(IsProven);
        return new(isOptimal ? SolutionStatus.Optimal : SolutionStatus.Feasible, points)
        {
            Stopped = !findings.IsComplete,
            MaxExpectedNpv = knowsMax ? scheduler.Pool.All[^1].Value : null,
            NpvBoundWithinTolerance = findings.BoundWithinTolerance,
            Warnings = isOptimal ? [] : [.. WhyNotOptimal(findings)],
        };
    }

    private Findings WithCheapestTies(Findings findings)
    {
        if (options.Investment is not { } investment || options.Method != Method.Auto || options.StopsAtFirst)
            return findings;

        var amounts = presolve.Substitution.Combine(investment.Over(variables));
        return new CheapestTies(searches, amounts, options.Criteria.IsAgainstRisk, SchedulerFor).Break(findings);
    }

    private Scheduler SchedulerFor(SearchModel model) =>
        new(model, StandardHeuristics.All, new Cores(options.Threads), stop);

    private Solution WithoutPortfolio(Findings findings, Question question)
    {
        if (!findings.IsComplete)
            return Solution.NothingYet;
        if (!findings.IsProven)
            return Solution.Undecided;
        if (options.StopsAtFirst)
            return new(SolutionStatus.Infeasible, []);
        return new Infeasibility(searches, variables, requirements, stop).Explain(
            question,
            options.Criteria.ObjectiveName
        );
    }

    private IEnumerable<string> WhyNotOptimal(Findings findings)
    {
        if (!findings.IsComplete)
            yield return Solution.StoppedEarly;
        else if (!searches.IsApproximate)
            yield return Solution.Unproven;
        foreach (var warning in paperMethod?.Warnings(findings.Points.Select(point => point.Candidate)) ?? [])
            yield return warning;
    }

    private Solution AnswerByVns(Question question)
    {
        var scales = Model.Scales;
        var goal = question.Match<Goal?>(
            _ => null,
            target => new LeastRisk(scales, options.Gap, PointSearch.Clamped(target.Npv, scales.Value)),
            cap => new MostValueWithin(scales, options.Gap, cap.Risk),
            () => new MostValue(scales, options.Gap)
        );
        var count = (question as FrontierQuestion)?.Points;
        var heuristic = new Simheuristic(study, variables, scheduler, () => Report(Found), stop);
        if (goal is null)
            heuristic.Trace(count!.Value, options.RiskTolerance);
        else
            heuristic.Pursue(goal);
        if (Found() is { Points.Count: > 0 } findings)
        {
            return new(SolutionStatus.Feasible, Audit(findings))
            {
                Stopped = scheduler.IsStopped,
                Warnings = [Solution.Heuristic],
            };
        }

        // Finding nothing shows nothing, so the automatic method says whether there is nothing to find.
        return Answer(question)
            .WithWarning("The vns method found no portfolio, so this is the automatic method's answer.");

        Findings Found()
        {
            var pool = scheduler.Pool;
            List<Candidate> found = goal is null
                ? [.. pool.All]
                : [.. new[] { pool.BestFor(goal) }.OfType<Candidate>()];
            var tolerated = options.RiskTolerance is { } cap ? pool.BestFor(new MostValueWithin(scales, 0, cap)) : null;
            Thinning.Thin(found, count, candidate => candidate.Value, tolerated);
            return new(found.ConvertAll(candidate => new Finding(candidate, null)), IsComplete: false, IsProven: false);
        }
    }

    private List<Portfolio> Audit(Findings findings) =>
        [.. findings.Points.Select(finding => Auditor.WithBound(Audit(finding.Candidate), finding, Model.Scales))];

    private Portfolio Audit(Candidate candidate)
    {
        if (!audited.ContainsKey(candidate))
            audited[candidate] = auditor.Check(variables.PlanOf(presolve.Substitution.Expand(candidate.X)));
        return audited[candidate];
    }

    private bool IsProven(Portfolio portfolio) => portfolio.Gap <= options.Gap;

    private void Report(Func<Findings> snapshot)
    {
        if (options.OnProgress is null || clock.Elapsed < nextReport)
            return;
        var points = Audit(snapshot());
        if (points.Count == 0)
            return;
        options.OnProgress(new(points, points.Count(IsProven)));
        nextReport = clock.Elapsed + ReportEvery;
    }
}
