using System.Runtime.CompilerServices;

namespace PortfolioWeb.Engine.Selection.Relaxations.Fourier;

/// <summary>A plane under one term of a series: Value + PerA × (A − its middle) + PerB × (B − its middle).</summary>
/// <param name="Error">How far under the term it lies at the middle.</param>
internal readonly record struct TermPlane(double Value, double PerA, double PerB, double Error);

/// <summary>
/// One frequency of a portfolio's characteristic function exp(A + iB), with the box that A and B stay in.
/// </summary>
internal readonly struct Harmonic
{
    private readonly double size;
    private readonly double growth;

    public Harmonic(double frequency, double lowA, double highA, double lowB, double highB)
    {
        Frequency = frequency;
        MiddleA = (lowA + highA) / 2;
        MiddleB = (lowB + highB) / 2;
        ReachA = Math.Max(0, highA - MiddleA);
        ReachB = Math.Max(0, highB - MiddleB);
        size = Math.Exp(MiddleA);
        growth = double.ExpM1(Math.Min(ReachA, 300));
        Largest = Math.Exp(MiddleA + ReachA);
    }

    public double Frequency { get; }

    public double MiddleA { get; }

    public double MiddleB { get; }

    public double ReachA { get; }

    public double ReachB { get; }

    /// <summary>The most that exp(A) can be.</summary>
    public double Largest { get; }

    /// <summary>
    /// A plane under amplitude × exp(A) × cos(B + phase) on the box: the tangent, lowered by its greatest error, where
    /// the box is small; and otherwise one that takes the cosine at its least.
    /// </summary>
    /// <param name="amplitude">Not negative.</param>
    /// <param name="phaseReach">How far the phase may itself move. The plane's slope in B holds for that too.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TermPlane Under(double amplitude, double phase, double phaseReach = 0)
    {
        var reach = ReachB + phaseReach;
        var (sine, cosine) = Math.SinCos(MiddleB + phase);
        var (reachSine, reachCosine) = Math.SinCos(Math.Min(reach, Math.PI));
        var middle = amplitude * size * cosine;
        var across = amplitude * size * sine;

        // With α and β for the moves, the term less its tangent is middle × (eᵅ cos β − 1 − α) − across × (eᵅ sin β −
        // β).
        var alongError = middle > 0 ? middle * (1 + growth) * (1 - reachCosine) : -middle * (growth - ReachA);
        var sineError = reach < Math.PI ? reach - reachSine : reach + 1;
        var tangentError = alongError + (Math.Abs(across) * ((growth * Math.Min(reach, 1)) + sineError));

        // The cosine is least at an end of its range, unless that takes in an odd multiple of π.
        var leastCosine = cosine <= -reachCosine ? -1 : (cosine * reachCosine) - (Math.Abs(sine) * reachSine);
        var flat = UnderMultiple(amplitude * leastCosine, middle);
        return ReachA < 300 && tangentError <= flat.Error
            ? new(middle - tangentError, middle, -across, tangentError)
            : flat;
    }

    // Under factor × exp(A): its tangent if that is convex, and its chord if not.
    private TermPlane UnderMultiple(double factor, double middle)
    {
        if (factor >= 0)
            return new(factor * size, factor * size, 0, middle - (factor * size));
        var smallest = Math.Exp(MiddleA - ReachA);
        var value = factor * (smallest + Largest) / 2;
        var slope = ReachA > 0 ? factor * (Largest - smallest) / (2 * ReachA) : 0;
        return new(value, slope, 0, middle - value);
    }
}
