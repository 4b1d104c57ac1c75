namespace PortfolioWeb.Engine.Studies;

/// <summary>
/// A distribution through its 10th, 50th and 90th percentiles: a shifted lognormal, mirrored when the long side is
/// the low one. When one side is over ten times the other, that would put most of the mean in the far tail, so
/// two half-normals that meet at the middle are used instead. So they are when the sides are equal.
/// </summary>
internal sealed record PercentileValue(double Low, double Middle, double High) : ProjectValue
{
    /// <summary>The standard normal's 90th percentile.</summary>
    public const double Z90 = 1.2815515655446004;

    /// <summary>The value at normal score z is Middle + Scale × (exp(Sigma × z) − 1). Null for two half-normals.</summary>
    public (double Sigma, double Scale)? Lognormal() =>
        (High - Middle) / (Middle - Low) is >= 0.1 and <= 10 and var ratio && Math.Abs(ratio - 1) > 1e-4
            ? (Math.Log(ratio) / Z90, (High - Middle) / (ratio - 1))
            : null;

    public override double Mean() =>
        Middle
        + (
            Lognormal() is var (sigma, scale)
                ? scale * (Math.Exp(sigma * sigma / 2) - 1)
                : (High - Middle - (Middle - Low)) / Z90 / Math.Sqrt(2 * Math.PI)
        );
}
