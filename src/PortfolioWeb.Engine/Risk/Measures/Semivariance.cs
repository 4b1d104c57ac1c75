using PortfolioWeb.Engine.Distributions;

namespace PortfolioWeb.Engine.Risk.Measures;

/// <summary>The mean square of the shortfall below the threshold, or else below the mean.</summary>
[Measure(DefaultName)]
internal sealed record Semivariance : Measure
{
    public override bool? TakesThreshold => null;

    public override bool IsSquared => true;

    public override string Title => Threshold is null ? "Downside deviation" : $"Downside deviation from {Level()}";

    public override string Label => "Downside deviation (semivariance)";

    public override string Explanation =>
        $"The typical shortfall below {Level()}, with large shortfalls counting most.";

    public override double Of(Outcomes outcomes)
    {
        if (Threshold is not { } threshold)
            return outcomes.Semivariance();
        var shifted = Array.ConvertAll(outcomes.Deviations, deviation => deviation + (outcomes.Mean - threshold));
        return (outcomes with { Deviations = shifted }).Semivariance();
    }

    public override double? OfExact(double mean, Deviation deviation) =>
        deviation.LowerMoment(Threshold - mean ?? 0, 2);

    public override Subgradient At(Outcomes outcomes, Span<double> slopes)
    {
        var reach = Threshold - outcomes.Mean ?? 0;
        var level = Math.Sqrt(Of(outcomes));
        for (var j = 0; j < slopes.Length; j++)
        {
            slopes[j] =
                level == 0 ? 0 : outcomes.Weights[j] * double.MaxNative(0, reach - outcomes.Deviations[j]) / level;
        }
        return Shortfall(outcomes, slopes);
    }
}
