using PortfolioWeb.Engine.Distributions;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Scenarios;

/// <summary>
/// A scenario with its trials and its distributions: all that a search or an explanation of it needs.
/// </summary>
/// <param name="Study">As it was uploaded.</param>
/// <param name="Seen">With the choices applied.</param>
/// <param name="Distributions">Where percentiles and chances are exact, what they come from. Otherwise null.</param>
internal sealed record SimulatedScenario(
    Study Study,
    Scenario Choices,
    Study Seen,
    Trials Trials,
    RiskBasis Basis,
    ExactValues? Distributions,
    IReadOnlyList<string> Warnings
)
{
    /// <summary>The risk comes from the descriptions, with no sampling.</summary>
    public bool HasExactRisk => Basis.WhyTrials is null;

    /// <summary>So do the percentiles, the chances and the histogram.</summary>
    public bool HasExactDistribution => Distributions is not null;

    /// <summary>Why the risk comes from trials, as a clause that follows "because". Null where it is exact.</summary>
    public string? WhyTrials => Basis.WhyTrials;

    /// <summary>Scores plans by the scenario's measure, which is <see cref="RiskBasis.Scoring"/> to it.</summary>
    public Valuation RiskValuation() => new(Seen, Basis.Trials, Basis.Exact);

    /// <summary>Trials whose semivariance is the variance.</summary>
    public Trials Mirrored()
    {
        // The paper's methods always take variance as mirrored trials.
        var forVariance = Choices with
        {
            Risk = "variance",
            Alpha = null,
            Threshold = null,
            Method = Method.Benders,
            Seeks = null,
        };
        return Of(Study, forVariance).Basis.Trials;
    }

    /// <exception cref="BadInputException">
    /// The scenario does not fit the study, or the correlations are impossible.
    /// </exception>
    public static SimulatedScenario Of(Study study, Scenario choices, CancellationToken cancel = default)
    {
        var seen = choices.ApplyTo(study);
        var isBalanced = choices.Evaluate == Evaluation.Auto;
        var simulated = Simulator.Run(seen, choices.RepairCorrelations, isBalanced, cancel);
        var descriptions = new Descriptions(seen, simulated);
        var basis = RiskBasis.Of(seen, choices, simulated, descriptions);
        var distributions = choices.Evaluate == Evaluation.Auto && basis.WhyTrials is null ? descriptions.Values : null;
        if (distributions is IndependentValues independent && !independent.ResolvesPercentiles())
            distributions = null;
        var remarks = (choices.Stresses ?? []).Select(stress => stress.Remark(seen)).OfType<string>().Distinct();
        return new(study, choices, seen, simulated.Trials, basis, distributions, [.. simulated.Warnings, .. remarks]);
    }
}
