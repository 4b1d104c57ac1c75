using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Simulation;

namespace PortfolioWeb.Engine.Selection.Relaxation;

/// <summary>
/// The objective's value and gradient at one point, and a plane that lies below its <em>level</em> everywhere:
/// level(x) ≥ Level − Error + Slope × Gradient · (x − Point), for every x that agrees with the decided projects.
/// </summary>
internal sealed record Tangent(
    double[] Point,
    double Value,
    double[] Gradient,
    double Level,
    double Slope,
    double Error
);

/// <summary>A convex function to minimise. One instance serves one thread.</summary>
internal interface IObjective
{
    Curvature Curvature { get; }

    /// <summary>Forgets earlier points, so that what follows does not depend on them.</summary>
    void Reset();

    /// <param name="gradient">Entries of open projects are overwritten. The others are not needed, and are kept.</param>
    Tangent At(double[] point, ReadOnlySpan<Choice> choices, double[] gradient);

    double LevelOf(double value);
}

/// <summary>Minus the expected NPV. Its level is its value.</summary>
internal sealed class NpvObjective(double[] means, Curvature curvature) : IObjective
{
    private readonly double[] slopes = Array.ConvertAll(means, mean => -mean);

    public Curvature Curvature => curvature;

    public void Reset() { }

    public Tangent At(double[] point, ReadOnlySpan<Choice> choices, double[] gradient)
    {
        ExactSum value = default;
        for (var i = 0; i < point.Length; i++)
            value.Add(slopes[i] * point[i]);
        return new(point, value.Value, slopes, value.Value, 1, 1e-15 * value.Size);
    }

    public double LevelOf(double value) => value;
}

/// <summary>
/// Semivariance. Its level is the square root, which scales with the portfolio, so that its tangent planes
/// pass through the origin and lie closer than those of the square.
/// </summary>
internal sealed class SemivarianceObjective(Trials trials, double[] spreads, Curvature curvature, Effort effort)
    : IObjective
{
    private readonly double[] shares = new double[spreads.Length];
    private readonly double[] outcomes = new double[trials.Count];
    private readonly double[] shortfalls = new double[trials.Count];
    private readonly int[] picks = new int[spreads.Length];
    private readonly double[] factors = new double[spreads.Length];

    // A deviation this small may be reported as none, so it proves nothing.
    private readonly double negligible =
        2e-15 * spreads.Zip(trials.Means, (spread, mean) => spread > 0 ? spread + Math.Abs(mean) : 0).Sum();
    private double drift;
    private double size;

    public Curvature Curvature => curvature;

    public void Reset()
    {
        Array.Clear(shares);
        Array.Clear(outcomes);
        drift = size = 0;
    }

    public double LevelOf(double value) => Math.Sqrt(Math.Max(0, value));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Tangent At(double[] point, ReadOnlySpan<Choice> choices, double[] gradient)
    {
        var value = ValueAt(point);
        var count = 0;
        var open = 0.0;
        for (var i = 0; i < point.Length; i++)
        {
            if (!choices.IsEmpty && choices[i] != Choice.Open)
                continue;
            gradient[i] = 0;
            open += spreads[i];
            if (spreads[i] > 0 && value > 0)
                picks[count++] = i;
        }

        Kernels.DotColumns(shortfalls, trials.Deviations, picks.AsSpan(0, count), gradient);
        foreach (var i in picks.AsSpan(0, count))
            gradient[i] *= 2;
        effort.Vector(count, trials.Count);
        var level = Math.Sqrt(value);
        return new(
            point,
            value,
            gradient,
            level,
            level > 0 ? 0.5 / level : 0,
            drift + negligible + (1e-13 * (open + level))
        );
    }

    /// <summary>Moves only the columns that differ from the last point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double ValueAt(ReadOnlySpan<double> point)
    {
        var count = 0;
        var newSize = 0.0;
        for (var i = 0; i < point.Length; i++)
        {
            if (point[i] != shares[i] && spreads[i] > 0)
            {
                picks[count] = i;
                factors[count++] = point[i] - shares[i];
            }
            newSize += spreads[i] * Math.Abs(point[i]);
        }

        var fresh = drift == 0;
        point.CopyTo(shares);
        Kernels.AddColumns(outcomes, trials.Deviations, picks.AsSpan(0, count), factors);
        drift += 2e-16 * count * (size + newSize);
        size = newSize;
        effort.Vector(count + 2, trials.Count);
        effort.Scalar(2 * point.Length);
        var value = Kernels.Shortfalls(outcomes, trials.Weights, shortfalls);
        if (fresh || drift <= 1e-10 * Math.Sqrt(value))
            return value;
        Reset();
        return ValueAt(point);
    }
}
