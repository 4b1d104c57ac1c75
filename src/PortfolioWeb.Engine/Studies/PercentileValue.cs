namespace PortfolioWeb.Engine.Studies;

/// <summary>
/// A distribution through its 10th, 50th and 90th percentiles: a shifted lognormal, mirrored when the long side is
/// the low one. When one side is over ten times the other, that would put most of the mean in the far tail, so
/// two half-normals that meet at the middle are used instead. They are also used when the sides are equal.
/// </summary>
internal sealed record PercentileValue(double Low, double Middle, double High) : ProjectValue
{
    /// <summary>The standard normal's 90th percentile.</summary>
    public const double Z90 = 1.2815515655446004;

    // The lognormal's scale divides by the difference between the sides, so sides this close count as equal.
    private const double EqualSides = 1e-4;

    public override T Accept<T>(IValueVisitor<T> visitor) => visitor.Visit(this);

    /// <summary>
    /// The value at normal score z is Middle + Scale × (exp(Sigma × z) − 1). Null for two half-normals.
    /// </summary>
    public (double Sigma, double Scale)? Lognormal()
    {
        var ratio = (High - Middle) / (Middle - Low);
        var isModeratelySkewed = ratio is >= 0.1 and <= 10 && Math.Abs(ratio - 1) > EqualSides;
        return isModeratelySkewed ? (Math.Log(ratio) / Z90, (High - Middle) / (ratio - 1)) : null;
    }

    public override double? Variance()
    {
        if (Lognormal() is (double sigma, double scale))
            return scale * scale * Math.Exp(sigma * sigma) * double.ExpM1(sigma * sigma);
        var aboutMiddle = (Math.Pow(High - Middle, 2) + Math.Pow(Middle - Low, 2)) / (2 * Z90 * Z90);
        return aboutMiddle - Math.Pow(Mean() - Middle, 2);
    }

    public override double Mean()
    {
        if (Lognormal() is (double sigma, double scale))
            return Middle + (scale * (Math.Exp(sigma * sigma / 2) - 1));

        var differenceOfSds = (High - Middle - (Middle - Low)) / Z90;
        return Middle + (differenceOfSds / Math.Sqrt(2 * Math.PI));
    }
}
