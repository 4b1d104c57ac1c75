using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine;

/// <summary>From a study and a scenario to an answer. The command and the web application both come through here.</summary>
internal static class ScenarioSolver
{
    /// <summary>The same question with every uncertain input at its average.</summary>
    public static Insight.AveragePlan? OnAverages(
        Study study,
        Scenario scenario,
        Question question,
        CancellationToken cancel
    ) =>
        Insight.AveragePlan.Of(
            SimulatedScenario.Of(study, scenario, CancellationToken.None),
            question,
            new()
            {
                Gap = scenario.Gap,
                TimeLimit = scenario.TimeLimitSeconds is { } seconds ? TimeSpan.FromSeconds(seconds) : null,
            },
            cancel
        );

    /// <exception cref="BadInputException">The scenario does not fit the study, or the correlations are impossible.</exception>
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

        SimulatedScenario simulated;
        try
        {
            simulated = SimulatedScenario.Of(study, scenario, cancel);
        }
        catch (OperationCanceledException)
        {
            return Solution.NothingYet;
        }

        var options = new SolveOptions
        {
            Gap = scenario.Gap,
            Method = scenario.Method,
            TimeLimit = scenario.TimeLimitSeconds is { } seconds ? TimeSpan.FromSeconds(seconds) : null,
            RiskTolerance = scenario.RiskTolerance is { } tolerance
                ? scenario.RiskMeasure().FromMoney(tolerance)
                : null,
            Measure = scenario.RiskMeasure(),
            HeadlineGap = headlineGap,
            OnProgress = onProgress,
        };
        var seen = simulated.Seen;
        var solution = scenario.Seeks is not null
            ? ConfidenceSearch.Solve(simulated, question, options, cancel)
            : Solver.Solve(seen, simulated.RiskTrials, question, options, cancel);
        List<string> warnings = [.. simulated.Warnings, .. solution.Warnings];
        if (seen.Limits.Count == 0 && seen.Resources.Count > 0)
        {
            warnings.Add(
                $"There is no limit on {Names.List([.. seen.Resources.Select(column => column.Resource).Distinct()])}, so no budget holds the choice back."
            );
        }
        if (solution.Confidence is null && seen.HasUncertainLimits())
        {
            warnings.Add(
                "Some limits or uses have an sd, but no confidence was asked for. The limits hold on average, so one that is used in full is missed half the time."
            );
        }
        if (
            solution
                .Points.SelectMany(point => point.Shares)
                .Where(share => share.Value == ShareRange.Token)
                .Select(share => share.Key)
                .Distinct()
                .ToList() is
            { Count: > 0 } tokens
        )
        {
            warnings.Add(
                $"A rule or a synergy counts {Names.List(tokens)} as funded with a share of only {Figures.Exact(ShareRange.Token)}. Give a min share if that is not meant."
            );
        }
        return solution with { Warnings = warnings };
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
        using var deadline = scenario.TimeLimitSeconds is { } seconds
            ? new Deadline(stop, TimeSpan.FromSeconds(seconds))
            : null;
        var clock = System.Diagnostics.Stopwatch.StartNew();
        return analysis.Solve(scenario.Analysis!, progress => onProgress?.Invoke(new([], 0, progress)), stop.Token) with
        {
            Seconds = clock.Elapsed.TotalSeconds,
        };
    }
}
