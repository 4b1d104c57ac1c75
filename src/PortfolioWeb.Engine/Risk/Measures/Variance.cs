using PortfolioWeb.Engine.Distributions;

namespace PortfolioWeb.Engine.Risk.Measures;

/// <summary>The search takes it for the semivariance of <see cref="Simulation.VarianceBasis"/>.</summary>
[Measure("variance")]
internal sealed record Variance : Measure
{
    public override bool IsSquared => true;

    public override string Title => "Standard deviation";

    public override string Label => "Standard deviation (variance)";

    public override string Explanation =>
        "The typical distance from the expected NPV, counting good surprises as well as bad.";

    public override double? OfExact(double mean, Deviation deviation) => deviation.Variance;

    public override Subgradient At(Outcomes outcomes, Span<double> slopes)
    {
        Numerics.Kernels.Multiply(outcomes.Deviations, outcomes.Weights, slopes);
        var level = Math.Sqrt(Numerics.Kernels.Dot(slopes, outcomes.Deviations));
        for (var j = 0; level > 0 && j < slopes.Length; j++)
            slopes[j] /= level;
        return new(level, 0, 0);
    }
}
