using PortfolioWeb.Engine.Distributions;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Risk.Measures;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Scenarios;

/// <summary>What a scenario's risk is taken on.</summary>
/// <param name="Trials">
/// Their means are always the projects' own. Their deviations count only where nothing is exact.
/// </param>
/// <param name="Measure">
/// The scenario's, or variance for mirrored trials whose semivariance is the scenario's risk.
/// </param>
/// <param name="Exact">The projects' own distributions, where the risk is taken on those.</param>
/// <param name="WhyTrials">Why the risk is sampled, as a clause that follows "because". Null where it is exact.</param>
internal sealed record RiskBasis(Trials Trials, Measure Measure, ExactValues? Exact, string? WhyTrials)
{
    /// <summary>What gives the risk on this basis.</summary>
    public Measure Scoring => Measure is Variance && Exact is null ? Measure.Default : Measure;

    /// <param name="study">As the scenario sees it.</param>
    public static RiskBasis Of(Study study, Scenario choices, Simulated simulated, Descriptions descriptions)
    {
        var measure = choices.RiskMeasure();
        return choices.Evaluate switch
        {
            Evaluation.Auto => AsVariance(study, choices, descriptions) ?? OnEveryOutcome() ?? OnDistributions(),
            Evaluation.Trials => Sampled("the scenario asks for trials"),
            Evaluation.Legacy when measure is Variance && VarianceBasis.IsExact(study) => new(
                VarianceBasis.Of(study, simulated),
                measure,
                null,
                null
            ),
            Evaluation.Legacy => Sampled("the run was made before risk could be exact"),
        };

        RiskBasis? OnEveryOutcome() =>
            choices.Method == Method.Auto
            && SharedRiskTrials.EveryOutcome(study, simulated.Trials.Means) is { } outcomes
                ? new(outcomes, measure, null, null)
                : null;

        RiskBasis OnDistributions() =>
            WhyNotExact(study, choices, descriptions.Values) is { } why
                ? Sampled(why)
                : new(simulated.Trials, measure, descriptions.Values, null);

        RiskBasis Sampled(string why) =>
            new(
                measure is Variance
                    ? VarianceBasis.Mirrored(
                        simulated.Trials.Means,
                        simulated.Trials.Deviations,
                        simulated.Trials.Weights
                    )
                    : simulated.Trials,
                measure,
                null,
                why
            );
    }

    // A normal semivariance is half the variance. For whole, independent projects either is a plain sum, which is
    // searched faster on the distributions.
    private static RiskBasis? AsVariance(Study study, Scenario choices, Descriptions descriptions)
    {
        var measure = choices.RiskMeasure();
        var isAutomatic = choices.Method == Method.Auto;
        var isHalf = isAutomatic && measure == Measure.Default && descriptions.Values?.IsNormal == true;
        var isSum = isAutomatic && descriptions.Values is IndependentValues && !HasShares(study);
        if (!(measure is Variance || isHalf) || isSum || descriptions.Mirrored is not { } mirrored)
            return null;
        return new(isHalf ? Halved(mirrored) : mirrored, new Variance(), null, null);
    }

    private static bool HasShares(Study study) => study.Projects.Any(project => project.Share is not null);

    private static Trials Halved(Trials mirrored) =>
        new(mirrored.Means, mirrored.Deviations, Array.ConvertAll(mirrored.Weights, weight => weight / 2));

    // Null where the risk can be searched on the distributions.
    private static string? WhyNotExact(Study study, Scenario choices, ExactValues? descriptions)
    {
        var values = study.Projects.Select(project => project.Value).ToList();
        if (values.Exists(value => value is UploadedValue))
            return "the study has trials of its own";
        if (values.Exists(value => value.IfSuccessful() is OilAndGasValue))
            return "its fields share a simulated price";
        if (values.Exists(value => Shapes.Of(value) is null))
            return "an uncertain discount rate has to be simulated";
        if (study.UncertainRisks().Count > 0)
            return "shared risks tie the projects' values together";
        if (descriptions is null)
            return "values that are not normal are correlated";
        if (choices.Method != Method.Auto)
            return "only the automatic method works without them";
        var measure = choices.RiskMeasure();
        if (descriptions is IndependentValues independent && !measure.IsSquared && !independent.ResolvesPercentiles())
            return "a rare loss is thousands of times the other projects' spreads";

        // Value at risk is convex only for normal values in the lower half. Otherwise it takes whole, independent
        // projects.
        var isConvex = measure is not ValueAtRisk || (descriptions.IsNormal && measure.Alpha <= 0.5);
        var hasBound = isConvex || (descriptions is IndependentValues && !HasShares(study));
        return measure.HasExactForm && hasBound ? null : "this measure has no exact bound for such a study";
    }
}
