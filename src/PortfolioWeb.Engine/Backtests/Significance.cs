using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Backtests;

/// <summary>
/// Two-sided p-values for the difference between two strategies over the same periods. Null where the test is not
/// defined.
/// </summary>
internal static class Significance
{
    // Rounding must not pass for risk, or a steady return would get a Sharpe ratio in the trillions.
    private const double LeastVariance = 1e-26;

    public static Performance Of(double[] returns, double[] turnovers)
    {
        var mean = returns.Mean();
        var variance = Variance(returns);
        return new(mean, variance, variance > 0 ? mean / Math.Sqrt(variance) : null, turnovers.Mean());
    }

    /// <summary>
    /// The F test of equal variances: p = 2 I(x; ν/2, ν/2), where I is the regularised beta function, ν = T − 1 for T
    /// periods, and x is the smaller variance's share of the two.
    /// </summary>
    public static double? OfVariances(double[] a, double[] b)
    {
        var one = Variance(a);
        var other = Variance(b);
        if (one == 0 || other == 0)
            return null;
        var halfFreedom = (a.Length - 1) / 2.0;
        var smallerShare = Math.Min(one, other) / (one + other);
        return Math.Min(1, 2 * SpecialFunctions.BetaRegularized(halfFreedom, halfFreedom, smallerShare));
    }

    /// <summary>
    /// Jobson and Korkie's test of equal Sharpe ratios s and t, with Memmel's correction: s − t is normal with the
    /// variance (2 − 2ρ + (s² + t²) / 2 − stρ²) / T.
    /// </summary>
    public static double? OfSharpeRatios(double[] a, double[] b)
    {
        if (Variance(a) == 0 || Variance(b) == 0)
            return null;
        var one = a.Mean() / a.StandardDeviation();
        var other = b.Mean() / b.StandardDeviation();
        var together = Correlation.Pearson(a, b);
        var spread =
            (2 - (2 * together) + (0.5 * ((one * one) + (other * other))) - (one * other * together * together))
            / a.Length;
        var difference = Math.Abs(one - other);
        if (difference < Tolerances.SameFigure)
            return 1;
        return SpecialFunctions.Erfc(difference / Math.Sqrt(2 * Math.Max(spread, Tolerances.Tiny)));
    }

    /// <summary>The two-sample t test of equal means: p = I(ν / (ν + t²); ν/2, 1/2), with ν = 2(T − 1).</summary>
    public static double? OfMeans(double[] a, double[] b)
    {
        if (a.Length < 2 || Variance(a) + Variance(b) == 0)
            return null;
        var squared = Math.Pow(a.Mean() - b.Mean(), 2) * a.Length / (Variance(a) + Variance(b));
        var freedom = 2.0 * (a.Length - 1);
        return SpecialFunctions.BetaRegularized(freedom / 2, 0.5, freedom / (freedom + squared));
    }

    private static double Variance(double[] values)
    {
        var variance = values.Variance();
        return variance > LeastVariance ? variance : 0;
    }
}
