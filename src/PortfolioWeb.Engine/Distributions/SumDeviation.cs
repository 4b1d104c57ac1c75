using System.Numerics;
using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Distributions;

/// <summary>
/// The sum of independent holdings. Its transform M(s) = E[exp(−s Z)] is the product of theirs, and Bromwich's
/// inversion gives E[(η − Z)₊ᵖ] = (p! / 2π) ∫ exp(sη) M(s) / sᵖ⁺¹ along a line Re s = a. The midpoint rule turns that
/// into a series whose only errors are its truncation, and copies of the answer from a period away, damped by exp(−a ×
/// period). Atoms would make the series converge slowly, so they are taken out of it and added up directly. One
/// instance serves one thread.
/// </summary>
internal sealed class SumDeviation : InvertedDeviation
{
    private const int BlockSize = Lattice.BlockSize;

    // The series ends when the terms left are about this share of the sd, or of its square, or of a chance of 1.
    private const double Precision = 1e-8;

    // A series that never gets there ends after this many terms, and more for a portfolio with a remote loss.
    private const int UsualTerms = 4_096;
    private const int MostTerms = 65_536;

    // Beyond this many standard deviations above the mean, all of the distribution lies below.
    private const double FarAbove = 1_000;

    private readonly Holding[] holdings;
    private readonly AtomList? atoms;
    private readonly double reach;
    private readonly Dictionary<(Lattice, int), Complex[]> series = [];
    private readonly SumDeviation? pattern;

    /// <param name="pattern">
    /// A sum that is nearly this one. Using its lattices and its numbers of terms keeps their difference smooth.
    /// </param>
    public SumDeviation(Holding[] holdings, SumDeviation? pattern = null)
        : base(holdings)
    {
        this.holdings = holdings;
        this.pattern = pattern;
        var widest = 0.0;
        foreach (var holding in holdings)
            widest = Math.Max(widest, holding.LeftExtent);
        reach = pattern?.reach ?? Math.Min(-Lowest, (6 * Sd) + (1.5 * widest));
        atoms = AtomList.Of(holdings);
    }

    protected override bool HasSeries => atoms is not { HoldsEverything: true };

    public override double LowerMoment(double level, int power)
    {
        if (level < Lowest)
            return 0;
        var isAboveAll = level > Math.Min(Highest + (Tolerances.SameFigure * Sd), (FarAbove * Sd) + reach);
        return isAboveAll ? WholeMoment(level, power) : LowerMoment(level, power, LatticeUpTo(level));
    }

    public override double? AtomNear(double level, double distance) => atoms?.Near(level, distance);

    protected override Func<double, double> ChancesUpTo(double highest)
    {
        var lattice = LatticeUpTo(highest);
        return level => LowerMoment(level, 0, lattice);
    }

    // With three times the span as the period, no copy from below reaches the level, and no term is large.
    private Lattice LatticeUpTo(double level) =>
        Lattice.Covering(3 * (Math.Max(reach, Sd) + Math.Max(0, level)), isDamped: true);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double LowerMoment(double level, int power, Lattice lattice)
    {
        var ofAtoms = atoms?.LowerMoment(level, power) ?? 0;
        if (!HasSeries)
            return ofAtoms;
        var rotation = Complex.Exp(lattice.Point(0) * level);
        var turn = Complex.FromPolarCoordinates(1, lattice.Step * level);
        var sum = 0.0;
        foreach (var coefficient in SeriesOf(lattice, power))
        {
            sum += (coefficient.Real * rotation.Real) - (coefficient.Imaginary * rotation.Imaginary);
            rotation *= turn;
        }

        // The series has the nearest copy from above taken off it, and that copy is known.
        var above = level + lattice.Period;
        var copy = WholeMoment(above, power) - (atoms?.LowerMoment(above, power) ?? 0);
        var ofSeries = (2 * Math.Max(1, power) * sum / lattice.Period) + (Math.Exp(-Lattice.DampingPerPeriod) * copy);
        return ofAtoms + Math.Max(0, ofSeries);
    }

    // M(s) / s to the power + 1, without the atoms.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Complex[] SeriesOf(Lattice lattice, int power)
    {
        if (series.TryGetValue((lattice, power), out var known))
            return known;
        var most = (int)Math.Min(MostTerms, Math.Max(UsualTerms, 32 * lattice.Period / (pattern ?? this).Sd));
        var wanted = pattern?.SeriesOf(lattice, power).Length ?? most;
        var coefficients = new List<Complex>(4 * BlockSize);
        Span<Complex> block = stackalloc Complex[BlockSize];
        while (coefficients.Count < wanted)
        {
            TransformOfRest(block, lattice, coefficients.Count / BlockSize);
            var largest = 0.0;
            foreach (var value in block)
            {
                var s = lattice.Point(coefficients.Count);
                coefficients.Add(value / (power == 0 ? s : s * s * (power == 1 ? 1 : s)));
                largest = Math.Max(largest, Math.Abs(value.Real) + Math.Abs(value.Imaginary));
            }

            var frequency = lattice.Step * coefficients.Count * Sd;
            if (pattern is null && largest < Precision * Math.Pow(frequency, power))
                break;
        }

        Complex[] all = [.. coefficients];
        if (all.Length >= most)
            FadeOut(all);
        series[(lattice, power)] = all;
        return all;
    }

    // A series that is cut off before it has converged would ring at every jump. An exponential filter stops that.
    private static void FadeOut(Complex[] coefficients)
    {
        for (var k = 0; k < coefficients.Length; k++)
        {
            var square = Math.Pow((k + 0.5) / coefficients.Length, 2);
            coefficients[k] *= Math.Exp(-20 * square * square * square * square);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TransformOfRest(Span<Complex> values, Lattice lattice, int block)
    {
        Product(values, lattice, block, atomsOnly: false);
        if (atoms is null)
            return;
        Span<Complex> ofAtoms = stackalloc Complex[BlockSize];
        if (atoms.IsComplete)
            Product(ofAtoms, lattice, block, atomsOnly: true);
        else
            atoms.AddTransform(ofAtoms, lattice.Point(block * BlockSize), lattice.Step);
        for (var k = 0; k < values.Length; k++)
            values[k] -= ofAtoms[k];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Product(Span<Complex> values, Lattice lattice, int block, bool atomsOnly)
    {
        values.Fill(Complex.One);
        foreach (var holding in holdings)
        {
            var factors = holding.Transform(lattice, block, atomsOnly);
            for (var k = 0; k < values.Length; k++)
                values[k] *= factors[k];
        }
    }
}
