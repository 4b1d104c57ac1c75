using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Simulation;

/// <summary>
/// Cuts a distribution into slices of given probability and takes the mean of each. The trials then have the
/// distribution's mean exactly, stay inside its range, and miss no rare outcome. Each kind of value gives the
/// function G(p) = ∫₀ᵖ (quantile − mean), so that the slice from p to q has the deviation (G(q) − G(p)) / (q − p).
/// </summary>
/// <param name="name">Keys the draws of a value that has to be simulated to be known.</param>
internal sealed class Marginals(string name, Strata strata, double[] weights) : IValueVisitor<Func<double, double>>
{
    // The weights add up to 1 only to within rounding, and the last slice must end at exactly 1.
    private const double LastSliceEnd = 1 - 1e-13;

    /// <summary>G for a value that is known without simulating it.</summary>
    public static Func<double, double> IntegralOf(ProjectValue value) =>
        new Marginals("", new Strata(0, 0), []).Integral(value);

    /// <summary>Replaces scores with the value's deviations from its mean, in the same order of rank.</summary>
    public void ScoresToDeviations(ProjectValue value, double[] column)
    {
        if (value is RatedValue rated)
        {
            ScoresToRatedDeviations(rated, column);
            return;
        }

        var ranked = Enumerable.Range(0, column.Length).ToArray();
        Array.Sort(column, ranked);
        var integral = Integral(value);
        ExactSum reached = default;
        var below = 0.0;
        foreach (var j in ranked)
        {
            reached.Add(weights[j]);
            var upTo = reached.Value >= LastSliceEnd ? 0 : integral(reached.Value);
            column[j] = weights[j] > 0 ? (upTo - below) / weights[j] : 0;
            below = upTo;
        }
    }

    public Func<double, double> Visit(CertainValue value) => _ => 0;

    /// <summary>G(p) = −sd × φ(Φ⁻¹(p)).</summary>
    public Func<double, double> Visit(NormalValue value) => p => -value.Sd * DensityAtQuantile(p);

    /// <summary>G(p) = mean × (Φ(Φ⁻¹(p) − σ) − p), where σ is the standard deviation of the logarithm.</summary>
    public Func<double, double> Visit(LognormalValue value)
    {
        var sigma = Math.Sqrt(Math.Log(1 + Math.Pow(value.Sd / value.Npv, 2)));
        return p => value.Npv * LognormalIntegral(sigma, p);
    }

    public Func<double, double> Visit(PercentileValue value)
    {
        if (value.Lognormal() is (double sigma, double scale))
            return p => scale * Math.Exp(sigma * sigma / 2) * LognormalIntegral(sigma, p);

        var lowSd = (value.Middle - value.Low) / PercentileValue.Z90;
        var highSd = (value.High - value.Middle) / PercentileValue.Z90;
        var lift = value.Mean() - value.Middle;
        return p =>
            p <= 0.5
                ? (-lowSd * DensityAtQuantile(p)) - (lift * p)
                : (-highSd * DensityAtQuantile(p)) + (lift * (1 - p));
    }

    public Func<double, double> Visit(TriangularValue value)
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
    public Func<double, double> Visit(PertValue value)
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
    public Func<double, double> Visit(ChanceValue value)
    {
        var success = Integral(value.OnSuccess);
        var chance = value.Chance;
        var mean = value.Mean();
        var successMean = value.OnSuccess.Mean();

        // The slope of this function is the quantile of success less the failure's NPV, so it is least at the share of
        // successes that are worse than a failure.
        var shareWorse = WhereLeast(q => success(q) + (q * (successMean - value.FailureNpv)));
        var failureStart = chance * shareWorse;
        return p =>
        {
            var failed = Math.Clamp(p - failureStart, 0, 1 - chance);
            var succeeded = p - failed;
            return (failed * (value.FailureNpv - mean))
                + (succeeded * (successMean - mean))
                + (chance * success(succeeded / chance));
        };
    }

    public Func<double, double> Visit(CashFlowValue value) =>
        Empirical(Draws(value), [.. weights.Select(_ => 1.0 / weights.Length)]);

    public Func<double, double> Visit(UploadedValue value) => Empirical(value.Trials.ToArray(), [.. weights]);

    /// <summary>These projects share a price, so <see cref="PricePaths"/> simulates them instead.</summary>
    public Func<double, double> Visit(OilAndGasValue value) =>
        throw new ArgumentException($"{nameof(OilAndGasValue)} has no distribution.", nameof(value));

    public Func<double, double> Visit(YearlyValue value) => _ => 0;

    public Func<double, double> Visit(RatioValue value) => _ => 0;

    /// <summary>A score decides only its benefit, so its two factors are sliced one by one instead.</summary>
    public Func<double, double> Visit(RatedValue value) =>
        throw new ArgumentException($"{nameof(RatedValue)} is not a function of one score.", nameof(value));

    private void ScoresToRatedDeviations(RatedValue value, double[] column)
    {
        var costs = strata.Normals($"{name}\tcost");
        ScoresToDeviations(value.Rating.CostFactor(), costs);
        ScoresToDeviations(value.Rating.BenefitFactor(), column);
        var benefit = value.Benefit();
        for (var j = 0; j < column.Length; j++)
            column[j] = (benefit * column[j]) - (value.Investment * costs[j]);
    }

    /// <summary>The value's G, which is 0 at both ends.</summary>
    private Func<double, double> Integral(ProjectValue value)
    {
        if (!value.Varies())
            return _ => 0;
        var inside = value.Accept(this);
        return p => p is <= 0 or >= 1 ? 0 : inside(p);
    }

    private static double DensityAtQuantile(double p) => Normal.PDF(0, 1, Normal.InvCDF(0, 1, p));

    /// <summary>G for a lognormal with a mean of 1.</summary>
    private static double LognormalIntegral(double sigma, double p) =>
        Normal.CDF(0, 1, Normal.InvCDF(0, 1, p) - sigma) - p;

    /// <summary>Where a convex function is least between 0 and 1, by ternary search.</summary>
    private static double WhereLeast(Func<double, double> convex)
    {
        var low = 0.0;
        var high = 1.0;
        for (var step = 0; step < 100; step++)
        {
            var left = low + ((high - low) / 3);
            var right = high - ((high - low) / 3);
            if (convex(left) <= convex(right))
                high = right;
            else
                low = left;
        }

        return low;
    }

    /// <summary>G for a list of values with their probabilities. It sorts both arrays.</summary>
    private static Func<double, double> Empirical(double[] values, double[] probabilities)
    {
        Array.Sort(values, probabilities);
        var mean = Kernels.Dot(values, probabilities);
        var ends = new double[values.Length + 1];
        var areas = new double[values.Length + 1];
        ExactSum end = default;
        ExactSum area = default;
        for (var k = 0; k < values.Length; k++)
        {
            end.Add(probabilities[k]);
            area.Add(probabilities[k] * (values[k] - mean));
            ends[k + 1] = end.Value;
            areas[k + 1] = area.Value;
        }

        return p =>
        {
            var found = Array.BinarySearch(ends, p);
            var k = Math.Clamp(found < 0 ? ~found - 1 : found, 0, values.Length - 1);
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
                var discount = rates is null ? certain : value.Discount(flow.Time, rates[j]);
                totals[j] += (flow.Amount + (sd * shocks[j])) * discount;
            }
        }

        return totals;
    }
}
