using PortfolioWeb.Engine.Distributions;

namespace PortfolioWeb.Engine.Risk.Measures;

/// <summary>
/// Conditional value at risk: minus the mean of the worst share of the distribution, splitting the boundary trial.
/// </summary>
[Measure("cvar")]
internal sealed record TailAverage : Measure
{
    public override bool TakesAlpha => true;

    public override bool CanBeNegative => true;

    public override string Title => $"Average loss in the worst {Odds()}";

    public override string Label => "Average loss in bad cases (CVaR)";

    public override string Explanation =>
        $"The average loss over the worst {Odds()} of all results. Below 0, even those are gains.";

    /// <summary>Value at risk, plus the mean shortfall below it over α (Rockafellar and Uryasev).</summary>
    public override double? OfExact(double mean, Deviation deviation)
    {
        if (Alpha >= 1)
            return -mean;
        var quantile = deviation.Quantile(Alpha);
        return -mean - quantile + (deviation.LowerMoment(quantile, 1) / Alpha);
    }

    public override Subgradient At(Outcomes outcomes, Span<double> slopes)
    {
        slopes.Clear();
        var left = Alpha;
        var level = -outcomes.Mean;
        foreach (var j in outcomes.Worst(Alpha))
        {
            var taken = Math.Min(left, outcomes.Weights[j]);
            slopes[j] = -taken / Alpha;
            level += slopes[j] * outcomes.Deviations[j];
            left -= taken;
        }

        return new(level, -1, 0);
    }
}
