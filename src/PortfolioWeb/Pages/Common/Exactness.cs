using PortfolioWeb.Engine.Scenarios;

namespace PortfolioWeb.Pages.Common;

/// <summary>Whether figures are exact or from trials, in the words that pages, exports and the command use.</summary>
internal static class Exactness
{
    public const string NoEffect = "No effect: the figures are exact.";

    public static string Of(SimulatedScenario scenario)
    {
        if (IsCertain(scenario))
            return "The figures are exact: no project's value is uncertain.";
        if (scenario.HasExactDistribution)
            return "The figures are exact: they are worked out from the projects' estimates, with no trials.";
        if (scenario.HasExactRisk)
        {
            return "The expected NPV and the risk are exact. "
                + $"Percentiles, chances and other measures of risk are from {Trials(scenario)}.";
        }
        return $"The figures are from {Trials(scenario)}, because {scenario.WhyTrials}.";
    }

    /// <summary>For a cell of a table.</summary>
    public static string Briefly(SimulatedScenario scenario)
    {
        if (IsAllExact(scenario))
            return "exact";
        return scenario.HasExactRisk ? $"exact risk, the rest from {Trials(scenario)}" : $"from {Trials(scenario)}";
    }

    /// <summary>No figure has a sampling range.</summary>
    public static bool IsAllExact(SimulatedScenario scenario) => scenario.HasExactDistribution || IsCertain(scenario);

    /// <summary>What a histogram shows.</summary>
    public static string OfHistogram(SimulatedScenario scenario) =>
        scenario.HasExactDistribution
            ? "The exact chance of each range of this portfolio's NPV."
            : $"This portfolio's NPV over {Trials(scenario)}.";

    /// <summary>What stands above a table of figures and their ranges.</summary>
    public static string OfRanges(SimulatedScenario scenario) =>
        IsAllExact(scenario)
            ? "These figures are exact, so they have no sampling error. They are only as good as the inputs."
            : Words.SamplingHint;

    public static string Describe(Evaluation evaluation) =>
        evaluation switch
        {
            Evaluation.Auto => "Exactly, where it can be",
            Evaluation.Trials => "From trials",
            Evaluation.Legacy => "As before there was a choice",
        };

    private static bool IsCertain(SimulatedScenario scenario) => !scenario.Seen.HasUncertainValues();

    private static string Trials(SimulatedScenario scenario) => Words.Count(scenario.Trials.Count, "trial");
}
