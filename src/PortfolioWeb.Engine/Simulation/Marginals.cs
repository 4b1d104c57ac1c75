using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Simulation;

/// <summary>
/// Cuts a distribution into slices of given probability and takes the mean of each. The trials then have the
/// distribution's mean exactly, stay inside its range, and miss no rare outcome.
/// </summary>
internal static class Marginals
{
    /// <summary>The mean of each slice, from the worst outcome to the best.</summary>
    public static double[] SliceMeans(ProjectValue value, double[] probabilities)
    {
        var integral = Integral(value);
        var means = new double[probabilities.Length];
        Numerics.ExactSum reached = default;
        var (mean, below) = (value.Mean(), 0.0);
        for (var k = 0; k < means.Length; k++)
        {
            reached.Add(probabilities[k]);
            var upTo = reached.Value >= 1 - 1e-13 ? 0 : integral(reached.Value);
            means[k] = probabilities[k] > 0 ? mean + ((upTo - below) / probabilities[k]) : mean;
            below = upTo;
        }

        return means;
    }

    /// <summary>p → the integral from 0 to p of (quantile − mean), which is 0 at both ends.</summary>
    private static Func<double, double> Integral(ProjectValue value)
    {
        var inside = value switch
        {
            CertainValue => _ => 0,
            NormalValue normal => p => -normal.Sd * Normal.PDF(0, 1, Normal.InvCDF(0, 1, p)),
            LognormalValue lognormal => Lognormal(lognormal),
            TriangularValue triangular => Triangular(triangular),
            PertValue pert => Pert(pert),
            ChanceValue chance => Chance(chance),
            _ => throw new ArgumentException($"{value.GetType().Name} has no distribution.", nameof(value)),
        };
        return p => p is <= 0 or >= 1 ? 0 : inside(p);
    }

    private static Func<double, double> Lognormal(LognormalValue value)
    {
        var sigma = Math.Sqrt(Math.Log(1 + Math.Pow(value.Sd / value.Npv, 2)));
        return p => value.Npv * (Normal.CDF(0, 1, Normal.InvCDF(0, 1, p) - sigma) - p);
    }

    private static Func<double, double> Triangular(TriangularValue value)
    {
        var (width, mean) = (value.Max - value.Min, value.Mean());
        var (rise, fall) = (value.Mode - value.Min, value.Max - value.Mode);
        return p => p * width <= rise
            ? p * (value.Min - mean + (2.0 / 3 * Math.Sqrt(p * width * rise)))
            : -(1 - p) * (value.Max - mean - (2.0 / 3 * Math.Sqrt((1 - p) * width * fall)));
    }

    // The beta quantile has no closed form, and a root search per trial is slow. The integral and its slope (the
    // quantile) are both known at any point of a grid, so a cubic between grid points is accurate to many digits.
    private static Func<double, double> Pert(PertValue value)
    {
        const int Steps = 512;
        var width = value.Max - value.Min;
        var (a, b) = (1 + (4 * (value.Mode - value.Min) / width), 1 + (4 * (value.Max - value.Mode) / width));
        var mean = a / (a + b);
        var knots = Enumerable.Range(0, Steps + 1).Select(k => (double)k / Steps)
            .Select(x => (P: SpecialFunctions.BetaRegularized(a, b, x), X: x)).DistinctBy(knot => knot.P).ToArray();
        var spline = MathNet.Numerics.Interpolation.CubicSpline.InterpolateHermite(
            knots.Select(knot => knot.P),
            knots.Select(knot => mean * (SpecialFunctions.BetaRegularized(a + 1, b, knot.X) - knot.P)),
            knots.Select(knot => knot.X - mean));
        return p => width * spline.Interpolate(p);
    }

    // Failure is one lump of probability. It ranks among the successes by its value, which is usually below them all.
    private static Func<double, double> Chance(ChanceValue value)
    {
        var success = Integral(value.OnSuccess);
        var (chance, mean, successMean) = (value.Chance, value.Mean(), value.OnSuccess.Mean());
        var (low, high) = (0.0, 1.0);
        for (var step = 0; step < 100; step++)
        {
            var (left, right) = (low + ((high - low) / 3), high - ((high - low) / 3));
            (low, high) = Excess(left) <= Excess(right) ? (low, right) : (left, high);
        }

        var worse = chance * low;
        return p =>
        {
            var failed = Math.Clamp(p - worse, 0, 1 - chance);
            var succeeded = p - failed;
            return (failed * (value.FailureNpv - mean)) + (succeeded * (successMean - mean)) + (chance * success(succeeded / chance));
        };

        // Least at the share of successes that are worse than a failure.
        double Excess(double q) => success(q) + (q * (successMean - value.FailureNpv));
    }
}
