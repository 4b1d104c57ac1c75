using PortfolioWeb.Engine.Risk.Measures;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Api;

/// <summary>Where a scenario asks for its risk to come from.</summary>
internal enum EvaluationChoice
{
    Auto,
    Trials,
}

/// <summary>Where figures came from.</summary>
internal enum EvaluatedBy
{
    Exact,
    Trials,
}

internal static class Evaluations
{
    public static EvaluatedBy By(bool isExact) => isExact ? EvaluatedBy.Exact : EvaluatedBy.Trials;

    /// <summary>Null until the run has ended, when it failed, and for another kind of study.</summary>
    public static EvaluatedBy? Of(SavedRun run, Study study)
    {
        if (study.Analysis is not null || run.Outcome is not { Status: not null } outcome)
            return null;

        // A run from before there was a choice did not record it, and then only this one case was exact.
        return By(outcome.IsExact ?? (run.Choices.RiskMeasure() is Variance && VarianceBasis.IsExact(study)));
    }

    public static EvaluationChoice ChoiceOf(Scenario scenario) =>
        Storage.Json.StoredEvaluation.ForScenario(scenario).Evaluate == Evaluation.Trials
            ? EvaluationChoice.Trials
            : EvaluationChoice.Auto;

    public static Evaluation Of(EvaluationChoice choice) =>
        choice switch
        {
            EvaluationChoice.Auto => Evaluation.Auto,
            EvaluationChoice.Trials => Evaluation.Trials,
        };
}
