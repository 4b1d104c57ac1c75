using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Storage.Json;

/// <summary>The stored names of a scenario, and of what a run finds.</summary>
internal static class RunNames
{
    public static IReadOnlyList<StoredRecord> Records { get; } =
    [
        new(typeof(Scenario))
        {
            [nameof(Scenario.Analysis)] = "analysis",
            [nameof(Scenario.Correlations)] = "correlations",
            [nameof(Scenario.RepairCorrelations)] = "repairCorrelations",
            [nameof(Scenario.ImposeCorrelations)] = "imposeCorrelations",
            [nameof(Scenario.Risk)] = "risk",
            [nameof(Scenario.Alpha)] = "alpha",
            [nameof(Scenario.Threshold)] = "threshold",
            [nameof(Scenario.Confidence)] = "confidence",
            [nameof(Scenario.Seeks)] = "seeks",
            [nameof(Scenario.Limits)] = "limits",
            [nameof(Scenario.ForceIn)] = "forceIn",
            [nameof(Scenario.ForceOut)] = "forceOut",
            [nameof(Scenario.Trials)] = "trials",
            [nameof(Scenario.Seed)] = "seed",
            [nameof(Scenario.RiskTolerance)] = "riskTolerance",
            [nameof(Scenario.Points)] = "points",
            [nameof(Scenario.Gap)] = "gap",
            [nameof(Scenario.TimeLimitSeconds)] = "timeLimitSeconds",
            [nameof(Scenario.Method)] = "method",
            [nameof(Scenario.Evaluate)] = StoredEvaluation.Name,
            [nameof(Scenario.Objective)] = "objective",
            [nameof(Scenario.More)] = "more",
            [nameof(Scenario.Less)] = "less",
            [nameof(Scenario.Criteria)] = "criteria",
        },
        new(typeof(Portfolio))
        {
            [nameof(Portfolio.Shares)] = "shares",
            [nameof(Portfolio.ExpectedNpv)] = "expectedNpv",
            [nameof(Portfolio.Risk)] = "risk",
            [nameof(Portfolio.Bound)] = "bound",
            [nameof(Portfolio.Gap)] = "gap",
            [nameof(Portfolio.Delays)] = "delays",
            [nameof(Portfolio.IsSquared)] = "isSquared",
            [nameof(Portfolio.Objective)] = "objective",
            [nameof(Portfolio.Other)] = "other",
        },
        new(typeof(AnalysisProgress))
        {
            [nameof(AnalysisProgress.Done)] = "done",
            [nameof(AnalysisProgress.Wanted)] = "wanted",
            [nameof(AnalysisProgress.Result)] = "result",
        },
        new(typeof(RunOutcome))
        {
            [nameof(RunOutcome.Status)] = "status",
            [nameof(RunOutcome.Seconds)] = "seconds",
            [nameof(RunOutcome.Stopped)] = "stopped",
            [nameof(RunOutcome.NpvBoundWithinTolerance)] = "npvBoundWithinTolerance",
            [nameof(RunOutcome.Confidence)] = "confidence",
            [nameof(RunOutcome.Explanation)] = "explanation",
            [nameof(RunOutcome.Conflict)] = "conflict",
            [nameof(RunOutcome.Warnings)] = "warnings",
            [nameof(RunOutcome.IsExact)] = "isExact",
        },
    ];
}
