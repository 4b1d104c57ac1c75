using PortfolioWeb.Engine.Distributions;
using PortfolioWeb.Engine.Numerics;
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

    /// <summary>
    /// The projects' own distributions, where their descriptions give every portfolio's. Otherwise null.
    /// </summary>
    public static ExactValues? DescriptionsOf(Study study, Simulated simulated)
    {
        var shapes = new Shape[study.Projects.Count];
        foreach (var (i, project) in study.Projects.Index())
        {
            if (Shapes.Of(project.Value) is not { } shape)
                return null;
            shapes[i] = shape;
        }

        if (simulated.Blocks.Count == 0)
            return new IndependentValues(shapes);
        if (
            !Array.TrueForAll(shapes, shape => shape.IsNormal)
            || ExactCovariance.MirroredBasis(study, simulated) is not { } basis
        )
        {
            return null;
        }
        return new NormalValues(
            Gram.Of(basis.Deviations, basis.Weights[..(basis.Count / 2)], Cores.All(), CancellationToken.None)
        );
    }

    /// <param name="study">As the scenario sees it.</param>
    /// <param name="descriptions">From <see cref="DescriptionsOf"/>.</param>
    public static RiskBasis Of(Study study, Scenario choices, Simulated simulated, ExactValues? descriptions)
    {
        var measure = choices.RiskMeasure();
        return choices.Evaluate switch
        {
            Evaluation.Auto => Exactly(study, choices, simulated, descriptions)
                ?? Sampled(WhyNotExact(study, choices, descriptions)),
            Evaluation.Trials => Sampled("the scenario asks for trials"),
            Evaluation.Legacy when measure is Variance && VarianceBasis.IsExact(study) => new(
                VarianceBasis.Of(study, simulated),
                measure,
                null,
                null
            ),
            Evaluation.Legacy => Sampled("the run was made before risk could be exact"),
        };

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

    private static RiskBasis? Exactly(Study study, Scenario choices, Simulated simulated, ExactValues? descriptions)
    {
        var measure = choices.RiskMeasure();
        var isAutomatic = choices.Method == Method.Auto;
        var hasShares = study.Projects.Any(project => project.Share is not null);

        // A normal semivariance is half the variance. For whole, independent projects either is a plain sum.
        var isQuadratic =
            measure is Variance || (isAutomatic && measure == Measure.Default && descriptions?.IsNormal == true);
        var isSum = isAutomatic && descriptions is IndependentValues && !hasShares;
        if (isQuadratic && !isSum)
        {
            var mirrored = ExactCovariance.MirroredBasis(study, simulated);
            return mirrored is null
                ? null
                : new(measure is Variance ? mirrored : Halved(mirrored), new Variance(), null, null);
        }

        var canBeSearched =
            isAutomatic
            && descriptions is not null
            && measure.HasExactForm
            && CanBeBounded(measure, descriptions, hasShares);
        return canBeSearched ? new(simulated.Trials, measure, descriptions, null) : null;
    }

    // Value at risk is convex only for normal values in the lower half. Otherwise it takes whole, independent projects.
    private static bool CanBeBounded(Measure measure, ExactValues descriptions, bool hasShares)
    {
        if (descriptions is IndependentValues independent && !measure.IsSquared && !independent.ResolvesPercentiles())
            return false;
        var isConvex = measure is not ValueAtRisk || (descriptions.IsNormal && measure.Alpha <= 0.5);
        return isConvex || (descriptions is IndependentValues && !hasShares);
    }

    private static Trials Halved(Trials mirrored) =>
        new(mirrored.Means, mirrored.Deviations, Array.ConvertAll(mirrored.Weights, weight => weight / 2));

    private static string WhyNotExact(Study study, Scenario choices, ExactValues? descriptions)
    {
        var values = study.Projects.Select(project => project.Value).ToList();
        if (values.Exists(value => value is UploadedValue))
            return "the study has trials of its own";
        if (values.Exists(value => value.IfSuccessful() is OilAndGasValue))
            return "its fields share a simulated price";
        if (values.Exists(value => Shapes.Of(value) is null))
            return "an uncertain discount rate has to be simulated";
        if (descriptions is null)
            return "values that are not normal are correlated";
        if (choices.Method != Method.Auto)
            return "only the automatic method works without them";
        if (descriptions is IndependentValues independent && !independent.ResolvesPercentiles())
            return "a rare loss is thousands of times the other projects' spreads";
        return "this measure has no exact bound for such a study";
    }
}
