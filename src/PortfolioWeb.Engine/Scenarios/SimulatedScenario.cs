using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Risk.Measures;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Scenarios;

/// <summary>A scenario with its trials: all that a search or an explanation of it needs.</summary>
/// <param name="Study">As it was uploaded.</param>
/// <param name="Seen">With the choices applied.</param>
/// <param name="RiskTrials">The trials, but for variance those whose semivariance it is.</param>
internal sealed record SimulatedScenario(
    Study Study,
    Scenario Choices,
    Study Seen,
    Trials Trials,
    Trials RiskTrials,
    IReadOnlyList<string> Warnings
)
{
    /// <summary>The risk comes from a formula, with no sampling.</summary>
    public bool HasExactRisk => Choices.RiskMeasure() is Variance && VarianceBasis.IsExact(Seen);

    /// <summary>So do the percentiles, the chances and the histogram.</summary>
    public bool HasExactDistribution => Choices.Evaluate == Evaluation.Auto && HasExactRisk;

    /// <summary>Why the risk comes from trials, as a clause that follows "because". Null where it is exact.</summary>
    public string? WhyTrials => HasExactRisk ? null : "the scenario asks for trials";

    /// <summary>What gives the risk on <see cref="RiskTrials"/>.</summary>
    public Measure OnRiskTrials => Choices.RiskMeasure() is Variance ? Measure.Default : Choices.RiskMeasure();

    /// <summary>Trials whose semivariance is the variance.</summary>
    public Trials Mirrored() =>
        Of(Study, Choices with { Risk = "variance", Alpha = null, Threshold = null }).RiskTrials;

    /// <exception cref="BadInputException">
    /// The scenario does not fit the study, or the correlations are impossible.
    /// </exception>
    public static SimulatedScenario Of(Study study, Scenario choices, CancellationToken cancel = default)
    {
        var seen = choices.ApplyTo(study);
        var simulated = Simulator.Run(seen, choices.RepairCorrelations, cancel);
        var riskTrials = choices.RiskMeasure() is Variance ? VarianceBasis.Of(seen, simulated) : simulated.Trials;
        return new(study, choices, seen, simulated.Trials, riskTrials, simulated.Warnings);
    }
}
