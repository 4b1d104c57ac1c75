using PortfolioWeb.Engine.Distributions;

namespace PortfolioWeb.Engine.Risk.Measures;

/// <summary>Lower semi-absolute deviation: the mean shortfall below the mean.</summary>
[Measure("lsad")]
internal record MeanShortfall : Measure
{
    public override string Title => Threshold is null ? "Average shortfall" : $"Average shortfall from {Level()}";

    public override string Label => "Average shortfall (LSAD)";

    public override string Explanation =>
        $"How far results fall below {Level()} on average, counting those above it as 0.";

    public override double? OfExact(double mean, Deviation deviation) =>
        deviation.LowerMoment(Threshold - mean ?? 0, 1);

    public override Subgradient At(Outcomes outcomes, Span<double> slopes)
    {
        var reach = Threshold - outcomes.Mean ?? 0;
        for (var j = 0; j < slopes.Length; j++)
            slopes[j] = outcomes.Deviations[j] < reach ? outcomes.Weights[j] : 0;
        return Shortfall(outcomes, slopes);
    }
}

/// <summary>The same below a threshold.</summary>
[Measure("edr")]
internal sealed record ExpectedDownsideRisk : MeanShortfall
{
    public override bool? TakesThreshold => true;

    public override string Label => "Shortfall from a threshold (EDR)";
}
