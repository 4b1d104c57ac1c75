using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Simulation;

/// <summary>
/// Cuts a distribution into slices of given probability and takes the mean of each. The trials then have the
/// distribution's mean exactly, stay inside its range, and miss no rare outcome.
/// </summary>
/// <param name="name">Keys the draws of a value that has to be simulated to be known.</param>
internal sealed class Marginals(string name, Strata strata, double[] weights)
{
    /// <summary>Replaces scores with the value's deviations from its mean, in the same order of rank.</summary>
    public void ScoresToDeviations(ProjectValue value, double[] column)
    {
        var ranked = Enumerable.Range(0, column.Length).ToArray();
        Array.Sort(column, ranked);
        var integral = Integral(value);
        Numerics.ExactSum reached = default;
        var below = 0.0;
        foreach (var j in ranked)
        {
            reached.Add(weights[j]);
            var upTo = reached.Value >= 1 - 1e-13 ? 0 : integral(reached.Value);
            column[j] = weights[j] > 0 ? (upTo - below) / weights[j] : 0;
            below = upTo;
        }
    }

    /// <summary>p → the integral from 0 to p of (quantile − mean), which is 0 at both ends.</summary>
    private Func<double, double> Integral(ProjectValue value)
    {
        var inside = value switch
        {
            _ when !value.Varies() => _ => 0,
            NormalValue normal => p => -normal.Sd * Normal.PDF(0, 1, Normal.InvCDF(0, 1, p)),
            LognormalValue lognormal => Lognormal(lognormal),
            TriangularValue triangular => Triangular(triangular),
            PertValue pert => Pert(pert),
            PercentileValue percentiles => Percentiles(percentiles),
            CashFlowValue flows => Empirical(Draws(flows), [.. weights.Select(_ => 1.0 / weights.Length)]),
            UploadedValue uploaded => Empirical(uploaded.Trials.ToArray(), [.. weights]),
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

    private static Func<double, double> Percentiles(PercentileValue value)
    {
        if (value.Lognormal() is var (sigma, scale))
            return p => scale * Math.Exp(sigma * sigma / 2) * (Normal.CDF(0, 1, Normal.InvCDF(0, 1, p) - sigma) - p);
        var low = (value.Middle - value.Low) / PercentileValue.Z90;
        var high = (value.High - value.Middle) / PercentileValue.Z90;
        var lift = value.Mean() - value.Middle;
        return p =>
            p <= 0.5
                ? (-low * Normal.PDF(0, 1, Normal.InvCDF(0, 1, p))) - (lift * p)
                : (-high * Normal.PDF(0, 1, Normal.InvCDF(0, 1, p))) + (lift * (1 - p));
    }

    /// <summary>Sorts both arrays.</summary>
    private static Func<double, double> Empirical(double[] values, double[] probabilities)
    {
        Array.Sort(values, probabilities);
        var mean = Numerics.Kernels.Dot(values, probabilities);
        var ends = new double[values.Length + 1];
        var areas = new double[values.Length + 1];
        Numerics.ExactSum end = default;
        Numerics.ExactSum area = default;
        for (var k = 0; k < values.Length; k++)
        {
            end.Add(probabilities[k]);
            area.Add(probabilities[k] * (values[k] - mean));
            ends[k + 1] = end.Value;
            areas[k + 1] = area.Value;
        }

        return p =>
        {
            var k = Math.Clamp(Array.BinarySearch(ends, p) is var at && at < 0 ? ~at - 1 : at, 0, values.Length - 1);
            return areas[k] + ((p - ends[k]) * (values[k] - mean));
        };
    }

    private double[] Draws(CashFlowValue value)
    {
        var totals = new double[strata.Count];
        foreach (var flow in value.Flows)
        {
            var shocks = strata.Normals($"{name}\tflow {flow.Time}");
            var sd = value.SdOf(flow);
            var rates = value.RateSd(flow.Time) > 0 ? strata.Uniforms($"{name}\trate {flow.Time}") : null;
            var certain = value.Discount(flow.Time, 0.5);
            for (var j = 0; j < totals.Length; j++)
            {
                totals[j] +=
                    (flow.Amount + (sd * shocks[j])) * (rates is null ? certain : value.Discount(flow.Time, rates[j]));
            }
        }

        return totals;
    }

    private static Func<double, double> Triangular(TriangularValue value)
    {
        var width = value.Max - value.Min;
        var mean = value.Mean();
        var rise = value.Mode - value.Min;
        var fall = value.Max - value.Mode;
        return p =>
            p * width <= rise
                ? p * (value.Min - mean + (2.0 / 3 * Math.Sqrt(p * width * rise)))
                : -(1 - p) * (value.Max - mean - (2.0 / 3 * Math.Sqrt((1 - p) * width * fall)));
    }

    // The beta quantile has no closed form, and a root search per trial is slow. The integral and its slope (the
    // quantile) are both known at any point of a grid, so a cubic between grid points is accurate to many digits.
    private static Func<double, double> Pert(PertValue value)
    {
        const int Steps = 512;
        var width = value.Max - value.Min;
        var a = 1 + (4 * (value.Mode - value.Min) / width);
        var b = 1 + (4 * (value.Max - value.Mode) / width);
        var mean = a / (a + b);
        var knots = Enumerable
            .Range(0, Steps + 1)
            .Select(k => (double)k / Steps)
            .Select(x => (P: SpecialFunctions.BetaRegularized(a, b, x), X: x))
            .DistinctBy(knot => knot.P)
            .ToArray();
        var spline = MathNet.Numerics.Interpolation.CubicSpline.InterpolateHermite(
            knots.Select(knot => knot.P),
            knots.Select(knot => mean * (SpecialFunctions.BetaRegularized(a + 1, b, knot.X) - knot.P)),
            knots.Select(knot => knot.X - mean)
        );
        return p => width * spline.Interpolate(p);
    }

    // Failure is one lump of probability. It ranks among the successes by its value, which is usually below them all.
    private Func<double, double> Chance(ChanceValue value)
    {
        var success = Integral(value.OnSuccess);
        var chance = value.Chance;
        var mean = value.Mean();
        var successMean = value.OnSuccess.Mean();
        var low = 0.0;
        var high = 1.0;
        for (var step = 0; step < 100; step++)
        {
            var left = low + ((high - low) / 3);
            var right = high - ((high - low) / 3);
            (low, high) = Excess(left) <= Excess(right) ? (low, right) : (left, high);
        }

        var worse = chance * low;
        return p =>
        {
            var failed = Math.Clamp(p - worse, 0, 1 - chance);
            var succeeded = p - failed;
            return (failed * (value.FailureNpv - mean))
                + (succeeded * (successMean - mean))
                + (chance * success(succeeded / chance));
        };

        // Least at the share of successes that are worse than a failure.
        double Excess(double q) => success(q) + (q * (successMean - value.FailureNpv));
    }
}
