using PortfolioWeb.Engine.Distributions;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Scenarios;

/// <summary>
/// What the descriptions of a study's values give with no sampling. Each is worked out when first asked for.
/// </summary>
internal sealed class Descriptions
{
    private readonly Lazy<Trials?> mirrored;
    private readonly Lazy<ExactValues?> values;

    public Descriptions(Study study, Simulated simulated)
    {
        mirrored = new(() => ExactCovariance.MirroredBasis(study, simulated));
        values = new(() => ValuesOf(study, areCorrelated: simulated.Blocks.Count > 0));
    }

    /// <summary>See <see cref="ExactCovariance.MirroredBasis"/>.</summary>
    public Trials? Mirrored => mirrored.Value;

    /// <summary>The projects' own distributions, where those give every portfolio's. Otherwise null.</summary>
    public ExactValues? Values => values.Value;

    private ExactValues? ValuesOf(Study study, bool areCorrelated)
    {
        if (study.UncertainRisks().Count > 0)
            return null;

        var shapes = new Shape[study.Projects.Count];
        foreach (var (i, project) in study.Projects.Index())
        {
            if (Shapes.Of(project.Value) is not { } shape)
                return null;
            shapes[i] = shape;
        }

        if (!areCorrelated)
            return new IndependentValues(shapes);
        if (!Array.TrueForAll(shapes, shape => shape.IsNormal) || Mirrored is not { } basis)
            return null;
        var firstHalf = basis.Weights[..(basis.Count / 2)];
        return new NormalValues(Gram.Of(basis.Deviations, firstHalf, Cores.All(), CancellationToken.None));
    }
}
