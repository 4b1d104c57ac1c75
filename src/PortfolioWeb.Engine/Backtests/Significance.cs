using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace PortfolioWeb.Engine.Backtests;

/// <summary>Two-sided p-values for the difference between two strategies over the same periods. Null where the test is not defined.</summary>
internal static class Significance
{
    public static Performance Of(double[] returns, double[] turnovers)
    {
        var mean = returns.Mean();
        var variance = Variance(returns);
        return new(mean, variance, variance > 0 ? mean / Math.Sqrt(variance) : null, turnovers.Mean());
    }

    /// <summary>The F test of equal variances.</summary>
    public static double? OfVariances(double[] a, double[] b) =>
        (Variance(a), Variance(b)) is (> 0 and var one, > 0 and var other)
            ? Math.Min(
                1,
                2
                    * SpecialFunctions.BetaRegularized(
                        (a.Length - 1) / 2.0,
                        (a.Length - 1) / 2.0,
                        Math.Min(one, other) / (one + other)
                    )
            )
            : null;

    /// <summary>Jobson and Korkie's test of equal Sharpe ratios, with Memmel's correction.</summary>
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
        return Math.Abs(one - other) < 1e-9
            ? 1
            : SpecialFunctions.Erfc(Math.Abs(one - other) / Math.Sqrt(2 * Math.Max(spread, 1e-300)));
    }

    /// <summary>The two-sample t test of equal means.</summary>
    public static double? OfMeans(double[] a, double[] b)
    {
        if (a.Length < 2 || Variance(a) + Variance(b) == 0)
            return null;
        var squared = Math.Pow(a.Mean() - b.Mean(), 2) * a.Length / (Variance(a) + Variance(b));
        var freedom = 2.0 * (a.Length - 1);
        return SpecialFunctions.BetaRegularized(freedom / 2, 0.5, freedom / (freedom + squared));
    }

    // Rounding must not pass for risk, or a steady return would get a Sharpe ratio in the trillions.
    private static double Variance(double[] values) => values.Variance() is > 1e-26 and var variance ? variance : 0;
}
