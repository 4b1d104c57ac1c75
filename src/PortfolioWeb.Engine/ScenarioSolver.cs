using System.Diagnostics;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine;

/// <summary>
/// From a study and a scenario to an answer. The command and the web application both come through here.
/// </summary>
internal static class ScenarioSolver
{
    /// <summary>The same question with every uncertain input at its average.</summary>
    public static AveragePlan? OnAverages(Study study, Scenario scenario, Question question, CancellationToken cancel)
    {
        var simulated = SimulatedScenario.Of(study, scenario, CancellationToken.None);
        var options = new SolveOptions { Gap = scenario.Gap, TimeLimit = TimeLimitOf(scenario) };
        return AveragePlan.Of(simulated, question, options, cancel);
    }

    /// <exception cref="BadInputException">
    /// The scenario does not fit the study, or the correlations are impossible.
    /// </exception>
    public static Solution Solve(
        Study study,
        Scenario scenario,
        Question question,
        Action<Progress>? onProgress,
        CancellationToken cancel,
        double? headlineGap = null
    )
    {
        if (study.Analysis is { } analysis)
            return Analyse(analysis, study, scenario, onProgress, cancel);

        return Simulate(study, scenario, cancel) is { } simulated
            ? Solve(simulated, question, onProgress, cancel, headlineGap)
            : Solution.NothingYet;
    }

    /// <summary>Null if it is cancelled.</summary>
    public static SimulatedScenario? Simulate(Study study, Scenario scenario, CancellationToken cancel)
    {
        try
        {
            return SimulatedScenario.Of(study, scenario, cancel);
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }

    public static Solution Solve(
        SimulatedScenario simulated,
        Question question,
        Action<Progress>? onProgress,
        CancellationToken cancel,
        double? headlineGap = null
    )
    {
        var scenario = simulated.Choices;
        if (scenario.Inquiry is SolvableInquiry inquiry)
            return Inquire(inquiry, simulated, progress => onProgress?.Invoke(new([], 0, progress)), cancel);

        var measure = scenario.RiskMeasure();
        var options = new SolveOptions
        {
            Gap = scenario.Gap,
            Method = scenario.Method,
            Criteria = Criteria.Of(scenario, simulated.Seen),
            Investment = ProjectTotal.TieBreakerOf(scenario, simulated.Seen),
            TimeLimit = TimeLimitOf(scenario),
            RiskTolerance = scenario.RiskTolerance is { } tolerance ? measure.FromMoney(tolerance) : null,

            HeadlineGap = headlineGap,
            OnProgress = onProgress,
        };
        var seen = simulated.Seen;
        var solution = scenario.Seeks is not null
            ? ConfidenceSearch.Solve(simulated, question, options, cancel)
            : Solver.Solve(seen, simulated.Basis, question, options, cancel);
        if (solution.Status == SolutionStatus.Infeasible && scenario.Baseline?.MaxChanges is not null)
            solution = WithFewestChanges(solution, simulated, cancel);
        return solution with
        {
            IsExact = simulated.HasExactRisk,
            Warnings =
            [
                .. simulated.Warnings,
                .. solution.Warnings,
                .. LikelyOversights(seen, solution),
                .. NotWorthFinishing(simulated, solution),
                .. PassedOver(seen, solution),
                .. WeakFigures(simulated, solution),
            ],
        };
    }

    /// <exception cref="BadInputException">It cannot be asked of this study.</exception>
    public static Solution Inquire(
        SolvableInquiry inquiry,
        SimulatedScenario simulated,
        Action<AnalysisProgress> report,
        CancellationToken cancel
    )
    {
        BadInputException.ThrowIfAny([.. inquiry.Problems(simulated.Choices, simulated.Seen)]);
        var clock = Stopwatch.StartNew();
        var solution = inquiry.Solve(simulated, report, cancel);
        return solution with
        {
            Seconds = clock.Elapsed.TotalSeconds,
            IsExact = simulated.HasExactRisk,
            Confidence = simulated.Seen.Confidence,
            Warnings = [.. simulated.Warnings, .. solution.Warnings],
        };
    }

    /// <summary>Its searches each have the scenario's time limit.</summary>
    public static Adviser AdviserFor(SimulatedScenario simulated, IEnumerable<Portfolio> known) =>
        new(
            simulated,
            [.. known.Select(portfolio => portfolio with { Bound = null })],
            TimeLimitOf(simulated.Choices) ?? TimeSpan.FromDays(1)
        );

    private static Solution WithFewestChanges(
        Solution impossible,
        SimulatedScenario simulated,
        CancellationToken cancel
    )
    {
        var allowed = simulated.Choices.Baseline!.MaxChanges;
        try
        {
            if (
                ChangePoint.Fewest(AdviserFor(simulated, []), null, cancel) is not var (fewest, isProven)
                || fewest <= allowed
            )
            {
                return impossible;
            }
            var found = isProven ? "" : " found";
            var advice = $"The approved plan no longer fits. The fewest changes{found} that make it fit: {fewest}.";
            return impossible with { Explanation = $"{advice} Allow that many, or ease one of those that clash." };
        }
        catch (OperationCanceledException)
        {
            return impossible;
        }
    }

    // A list with ranks was made by someone who expects them to count.
    private static IEnumerable<string> PassedOver(Study study, Solution solution)
    {
        if (
            solution.Points is not [.., var top]
            || Ranking.SuggestedBy(study) is not { } ranking
            || !ranking.IsPlainlyARank()
        )
        {
            yield break;
        }

        List<string> head = [];
        var tiers = ranking.TiersIn(study).TakeWhile(tier => head.Count + tier.Length <= top.Shares.Count);
        foreach (var tier in tiers)
            head.AddRange(tier.Select(i => study.Projects[i].Id));
        if (head.FindAll(id => !top.Plan().Funds(id)) is { Count: > 0 } passed)
        {
            yield return $"The most valuable portfolio does not go by \"{ranking.Column}\". "
                + $"Of the first {head.Count} by that, it leaves out {Names.List(passed)}. "
                + "The Ranking tab, or --follow, funds down the list instead.";
        }
    }

    private static IEnumerable<string> NotWorthFinishing(SimulatedScenario simulated, Solution solution)
    {
        var exposure = new Exposure(simulated.Seen);
        var losing = simulated
            .Seen.Projects.Where(project => project.IsStarted == true && exposure.ExpectedNpv(project) < 0)
            .Where(project => !project.Mandatory && solution.Points.Any(point => point.Plan().Funds(project.Id)))
            .Select(project => project.Id)
            .Except(simulated.Choices.Released ?? [], Names.Comparer)
            .ToList();
        if (losing.Count > 0)
        {
            yield return $"Finishing {Names.List(losing)} costs more than it brings. "
                + "A started project stays in until it is released.";
        }
    }

    private static TimeSpan? TimeLimitOf(Scenario scenario) =>
        scenario.TimeLimitSeconds is { } seconds ? TimeSpan.FromSeconds(seconds) : null;

    /// <summary>Warnings about a study that can be solved, but probably does not say what its author meant.</summary>
    private static IEnumerable<string> LikelyOversights(Study study, Solution solution)
    {
        if (study.Limits.Count == 0 && study.Resources.Count > 0)
        {
            var resources = study.Resources.Select(column => column.Resource).Distinct().ToList();
            yield return $"There is no limit on {Names.List(resources)}, so no budget holds the choice back.";
        }

        if (LimitScope.AllOf(study).Find(scope => scope.CarriesNowhere) is { } stranded)
        {
            yield return $"{stranded.Limit.Subject()} carries over, but the next period has no max on the same "
                + "projects, so nothing is carried.";
        }

        if (solution.Confidence is null && study.HasUncertainLimits())
        {
            yield return "Some limits or uses have an sd, but no confidence was asked for. "
                + "The limits hold on average, so one that is used in full is missed half the time.";
        }

        var barelyFunded = solution
            .Points.SelectMany(point => point.Shares)
            .Where(share => share.Value == ShareRange.Token)
            .Select(share => share.Key)
            .Distinct()
            .ToList();
        if (barelyFunded.Count > 0)
        {
            yield return $"A rule or a synergy counts {Names.List(barelyFunded)} as funded "
                + $"with a share of only {Figures.Exact(ShareRange.Token)}. Give a min share if that is not meant.";
        }
    }

    /// <summary>Warnings about what the study describes, but its figures cannot show.</summary>
    private static IEnumerable<string> WeakFigures(SimulatedScenario simulated, Solution solution)
    {
        // A decision of an earlier version must come out as it did when it is run again.
        var choices = simulated.Choices;
        if (choices.Evaluate == Evaluation.Legacy)
            yield break;

        if (CorrelationShortfall.Warning(simulated.Seen, simulated.Trials, choices.RepairCorrelations) is { } shortfall)
            yield return shortfall;
        if (simulated.HasExactRisk)
            yield break;

        var measure = choices.RiskMeasure();
        var funded = solution.Points.SelectMany(point => point.Shares.Keys).ToHashSet();
        var blindSpots = new TrialBlindSpots(simulated.Seen, simulated.Trials, choices.Evaluate == Evaluation.Trials);
        foreach (var warning in blindSpots.Warnings(funded, measure.TakesAlpha ? measure.Alpha : null))
            yield return warning;
    }

    private static Solution Analyse(
        Analysis analysis,
        Study study,
        Scenario scenario,
        Action<Progress>? onProgress,
        CancellationToken cancel
    )
    {
        BadInputException.ThrowIfAny([.. ScenarioCheck.Problems(scenario, study)]);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        using var deadline = TimeLimitOf(scenario) is { } limit ? new Deadline(stop, limit) : null;
        var clock = Stopwatch.StartNew();
        var solution = analysis.Solve(scenario.Analysis!, Report, stop.Token);
        return solution with { Seconds = clock.Elapsed.TotalSeconds };

        void Report(AnalysisProgress progress) => onProgress?.Invoke(new([], 0, progress));
    }
}
