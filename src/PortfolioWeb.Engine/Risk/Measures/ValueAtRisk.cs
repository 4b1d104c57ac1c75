using PortfolioWeb.Engine.Distributions;

namespace PortfolioWeb.Engine.Risk.Measures;

/// <summary>
/// Minus the least NPV with more than the tail's share at or below it. It is not convex, so the search has ways of its
/// own for it.
/// </summary>
[Measure("var")]
internal sealed record ValueAtRisk : Measure
{
    public override bool TakesAlpha => true;

    public override bool CanBeNegative => true;

    public override string Title => $"Loss at {Odds()}";

    public override string Label => "Loss in a bad case (VaR)";

    public override string Explanation =>
        $"The chance of losing more than this is at most {Odds()}. Below 0, it is a gain.";

    public override Measure ConvexGuide() => new TailAverage { Alpha = Math.Min(2 * Alpha, 1) };

    public override double? OfExact(double mean, Deviation deviation) => -mean - deviation.Quantile(Alpha);

    public override Subgradient At(Outcomes outcomes, Span<double> slopes)
    {
        var boundary = outcomes.Worst(Alpha)[^1];
        slopes.Clear();
        slopes[boundary] = -1;
        return new(-(outcomes.Mean + outcomes.Deviations[boundary]), -1, 0);
    }
}
