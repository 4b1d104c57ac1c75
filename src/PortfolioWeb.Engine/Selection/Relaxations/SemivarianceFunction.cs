using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection.Relaxations;

/// <summary>
/// f(x) = Σⱼ wⱼ sⱼ², where sⱼ = min(0, rⱼ · x) is the shortfall in trial j, so that ∇f = 2 Σⱼ wⱼ sⱼ rⱼ (Sefair and
/// others). Below a threshold, the mean less the threshold is added to each rⱼ · x. The level is √f, which scales with
/// the portfolio, so that its tangent planes lie closer than those of the square.
/// </summary>
internal sealed class SemivarianceFunction : IQuadraticModel
{
    // The outcomes are worked out afresh once the rounding of their updates may be this share of the level.
    private const double MostDrift = 1e-10;

    private readonly Payoffs payoffs;
    private readonly double? threshold;
    private readonly Effort effort;
    private readonly double[] outcomes;
    private readonly double[] shortfalls;
    private readonly double[] ones;
    private readonly double[] sourceGradient;
    private readonly SparseVector changes;
    private readonly int[] needed;
    private readonly bool[] isNeeded;
    private readonly double constantError;
    private double[] exposures;
    private double[] newExposures;
    private double drift;
    private double size;

    public SemivarianceFunction(TrialRisk risk, Curvature curvature, Effort effort)
    {
        payoffs = risk.Payoffs;
        threshold = risk.Measure.Threshold;
        Curvature = curvature;
        this.effort = effort;
        var sources = payoffs.Deviations.Length;
        outcomes = new double[payoffs.TrialCount];
        shortfalls = new double[payoffs.TrialCount];
        ones = threshold is null ? [] : [.. Enumerable.Repeat(1.0, payoffs.TrialCount)];
        exposures = new double[sources];
        newExposures = new double[sources];
        sourceGradient = new double[sources];
        changes = new(sources);
        needed = new int[sources];
        isNeeded = new bool[sources];

        // A deviation that is mere rounding is reported as none, so one as small proves nothing.
        constantError = 2 * Risk.Outcomes.NoDeviation * payoffs.SizeOf(Array.ConvertAll(payoffs.Means, _ => 1.0));
        if (threshold is { } level)
            constantError += Tolerances.DotProduct * (Math.Abs(level) + payoffs.Means.Sum(Math.Abs));
    }

    public Curvature Curvature { get; }

    /// <summary>
    /// Pairs each trial of the first half with its like in the second, and counts only the worse of the two. The
    /// function stays convex. It is for use with no threshold.
    /// </summary>
    public bool CountsWorseOfEachPair { get; init; }

    public bool IsCostly => true;

    public void Reset()
    {
        Array.Clear(exposures);
        Array.Clear(outcomes);
        drift = 0;
        size = 0;
    }

    public double LevelOf(double value) => Math.Sqrt(Math.Max(0, value));

    public double ValueOf(double level) => Math.Max(0, level) * Math.Max(0, level);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Tangent TangentAt(double[] point, ReadOnlySpan<Fixing> fixings, double[] gradient)
    {
        var value = ValueAt(point);
        var sources = payoffs.Sources;
        var count = 0;
        Array.Clear(isNeeded);
        for (var i = 0; i < point.Length && value > 0; i++)
        {
            if (sources[i] == Payoffs.Certain || isNeeded[sources[i]] || !IsFree(fixings, i))
                continue;
            isNeeded[sources[i]] = true;
            needed[count] = sources[i];
            count++;
        }

        Kernels.DotColumns(shortfalls, payoffs.Deviations, needed.AsSpan(0, count), sourceGradient);
        effort.Vector(count, payoffs.TrialCount);
        var perMean = threshold is null ? 0 : Kernels.Dot(shortfalls, ones);
        var freeSpread = 0.0;
        for (var i = 0; i < point.Length; i++)
        {
            if (!IsFree(fixings, i))
                continue;
            freeSpread += payoffs.Spreads[i];
            gradient[i] = 2 * perMean * payoffs.Means[i];
            if (sources[i] != Payoffs.Certain && value > 0)
                gradient[i] += 2 * payoffs.Factors[i] * sourceGradient[sources[i]];
        }

        var level = Math.Sqrt(value);
        var error = drift + constantError + (Tolerances.DotProduct * (freeSpread + level));
        return new(point, value, gradient, level, level > 0 ? 0.5 / level : 0, error);
    }

    /// <summary>Adds up only the sources that have changed since the last point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double ValueAt(double[] point)
    {
        payoffs.ExposuresOf(point, newExposures);
        changes.Clear();
        var newSize = 0.0;
        for (var source = 0; source < exposures.Length; source++)
        {
            if (newExposures[source] != exposures[source])
                changes.Add(source, newExposures[source] - exposures[source]);
            newSize += payoffs.SourceSpreads[source] * Math.Abs(newExposures[source]);
        }

        (exposures, newExposures) = (newExposures, exposures);
        changes.AddProductTo(outcomes, payoffs.Deviations);
        var wasFresh = drift == 0;
        drift += 2 * Tolerances.UnitRoundoff * changes.Count * (size + newSize);
        size = newSize;
        effort.Vector(changes.Count + 2, payoffs.TrialCount);
        effort.Scalar(3 * point.Length);
        var value = Kernels.Shortfalls(RelativeOutcomes(point), payoffs.Weights, shortfalls);
        if (wasFresh || drift <= MostDrift * Math.Sqrt(value))
            return value;
        Reset();
        return ValueAt(point);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsFree(ReadOnlySpan<Fixing> fixings, int column) =>
        fixings.IsEmpty || fixings[column] == Fixing.Free;

    // Each trial's NPV, less the mean or the threshold.
    private double[] RelativeOutcomes(double[] point)
    {
        if (CountsWorseOfEachPair)
        {
            Kernels.KeepLesserOfHalves(outcomes, shortfalls);
            return shortfalls;
        }

        if (threshold is not { } level)
            return outcomes;
        outcomes.CopyTo(shortfalls, 0);
        Kernels.AddScaled(shortfalls, ExactSum.Dot(payoffs.Means, point) - level, ones);
        return shortfalls;
    }
}
