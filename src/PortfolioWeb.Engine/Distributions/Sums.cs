namespace PortfolioWeb.Engine.Distributions;

/// <summary>Picks the way to add up independent holdings that resolves their sum.</summary>
internal static class Sums
{
    /// <param name="pattern">See <see cref="SumDeviation"/>.</param>
    public static Deviation Of(
        Holding[] holdings,
        int mostGiants = ConditionedDeviation.MostGiants,
        SumDeviation? pattern = null
    )
    {
        var variance = 0.0;
        var largestJump = 0.0;
        var widest = 0.0;
        var isNormal = true;
        var outcomes = 1.0;
        foreach (var holding in holdings)
        {
            variance += holding.Variance;
            largestJump = Math.Max(largestJump, holding.JumpVariance);
            widest = Math.Max(widest, holding.LeftExtent);
            isNormal &= holding.Shape.IsNormal;
            outcomes *= holding.Shape.AtomMass == 1 ? holding.Shape.Atoms.Length : double.PositiveInfinity;
        }

        if (isNormal)
            return new NormalDeviation(variance);
        if (pattern is not null || outcomes <= AtomList.MostAtoms)
            return new SumDeviation(holdings, pattern);
        var mayHaveGiants = largestJump * (mostGiants + 1) > variance;
        if (mayHaveGiants && ConditionedDeviation.Of(holdings, mostGiants) is { } conditioned)
            return conditioned;
        var mayBeRemote = widest > ClippedDeviation.Remote * Math.Sqrt(variance);
        return mayBeRemote && ClippedDeviation.Suits(holdings)
            ? new ClippedDeviation(holdings, mostGiants)
            : new SumDeviation(holdings);
    }
}
