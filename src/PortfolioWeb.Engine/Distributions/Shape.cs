using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace PortfolioWeb.Engine.Distributions;

/// <summary>One outcome that has a chance of its own, such as a failure.</summary>
internal readonly record struct Atom(double Position, double Mass);

/// <summary>A normal distribution that holds some of the probability.</summary>
internal sealed record NormalPart(double Mass, double Mean, double Sd);

/// <summary>
/// The distribution of one project's NPV about its mean: a mixture of atoms, a normal part and a piecewise linear
/// density. Immutable.
/// </summary>
internal sealed class Shape
{
    // A normal distribution holds less than 1e-15 beyond this many standard deviations.
    private const double NormalReach = 8;

    // The characteristic function is tabulated for its envelope at this step, in units of 1 / sd.
    private const double EnvelopeStep = 0.05;
    private const int EnvelopeBlocks = 16;

    private readonly double[] atomPositions;
    private readonly double[] atomMasses;
    private readonly Lazy<double[]> envelope;
    private readonly Lazy<ShapePart[]> cases;
    private readonly ConcurrentDictionary<int, ShapePart> bodies = new(concurrencyLevel: 1, capacity: 1);

    public Shape(double variance, Atom[] atoms, NormalPart? normal, LinearDensity? density)
    {
        Variance = variance;
        Atoms = atoms;
        Normal = normal;
        Density = density;
        atomPositions = ExponentialSums.Padded(atoms.Select(atom => atom.Position));
        atomMasses = ExponentialSums.Padded(atoms.Select(atom => atom.Mass));
        AtomMass = normal is null && density is null ? 1 : atoms.Sum(atom => atom.Mass);
        var lowestAtom = atoms.Select(atom => atom.Position).Append(0).Min();
        var lowestNormal = normal is null ? 0 : normal.Mean - (NormalReach * normal.Sd);
        LowestBesideNormal = Math.Min(lowestAtom, density?.Lowest ?? 0);
        LeftExtent = -Math.Min(LowestBesideNormal, lowestNormal);
        var highestAtom = atoms.Select(atom => atom.Position).Append(0).Max();
        var highestNormal = normal is null ? 0 : normal.Mean + (NormalReach * normal.Sd);
        RightExtent = Math.Max(highestAtom, Math.Max(highestNormal, density?.Highest ?? 0));

        // The rest lies opposite the atoms, since the mean is 0.
        var pull = atoms.Sum(atom => atom.Mass * atom.Position);
        JumpVariance = atoms.Sum(atom => atom.Mass * atom.Position * atom.Position);
        if (AtomMass < 1)
            JumpVariance += pull * pull / (1 - AtomMass);
        cases = new(() => ShapePart.CasesOf(this));
        envelope = new(TabulateEnvelope);
    }

    public static Shape Certain { get; } = new(0, [new(0, 1)], null, null);

    public double Variance { get; }

    public Atom[] Atoms { get; }

    public NormalPart? Normal { get; }

    public LinearDensity? Density { get; }

    /// <summary>Exactly 1 for a shape that has nothing but atoms.</summary>
    public double AtomMass { get; }

    /// <summary>How far below its mean it can fall.</summary>
    public double LeftExtent { get; }

    public double RightExtent { get; }

    /// <summary>The lowest that its atoms and its density go.</summary>
    public double LowestBesideNormal { get; }

    /// <summary>The part of its variance that lies between its <see cref="Cases"/>.</summary>
    public double JumpVariance { get; }

    /// <summary>Each atom by itself, and then the rest.</summary>
    public ShapePart[] Cases => cases.Value;

    /// <summary>A certain value counts as normal.</summary>
    public bool IsNormal => Variance == 0 || (Atoms.Length == 0 && Density is null);

    /// <summary>Without what lies more than 2 to this power below its mean.</summary>
    public ShapePart Body(int exponent) =>
        bodies.GetOrAdd(exponent, _ => ShapePart.Above(this, -Math.ScaleB(1, exponent)));

    /// <summary>Writes E[exp(−s X)] for s = first + i k step.</summary>
    /// <param name="atomsOnly">Leaves out all but the atoms.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Transform(Span<Complex> values, Complex first, double step, bool atomsOnly = false)
    {
        values.Clear();
        if (Atoms.Length > 0)
            ExponentialSums.Add(values, atomPositions, atomMasses, first, step);
        if (atomsOnly)
            return;
        Density?.AddTransform(values, first, step);
        for (var k = 0; Normal is not null && k < values.Length; k++)
        {
            var s = new Complex(first.Real, first.Imaginary + (k * step));
            values[k] += Normal.Mass * Complex.Exp(s * ((s * Normal.Sd * Normal.Sd / 2) - Normal.Mean));
        }
    }

    /// <summary>E[max(0, X − level)²].</summary>
    public double UpperSquare(double level)
    {
        var sum = Density?.UpperMoment(level, level, 2) ?? 0;
        foreach (var atom in Atoms)
            sum += atom.Mass * Math.Pow(Math.Max(0, atom.Position - level), 2);
        if (Normal is not null)
            sum += Normal.Mass * new NormalDeviation(Normal.Sd * Normal.Sd).LowerMoment(Normal.Mean - level, 2);
        return sum;
    }

    /// <summary>A size that its characteristic function stays under from this frequency up.</summary>
    public double Envelope(double frequency)
    {
        if (AtomMass == 1)
            return 1;
        var place = Math.Floor(frequency * Math.Sqrt(Variance) / EnvelopeStep);
        return IsNormal || place >= envelope.Value.Length ? EnvelopeByParts(frequency) : envelope.Value[(int)place];
    }

    private double EnvelopeByParts(double frequency)
    {
        var ofNormal = Normal is null ? 0 : Normal.Mass * Math.Exp(-Math.Pow(Normal.Sd * frequency, 2) / 2);
        return Math.Min(1, AtomMass + ofNormal + (Density?.Envelope(frequency) ?? 0));
    }

    // The second derivative is at most the variance, so between two points the function rises by at most step² / 8.
    private double[] TabulateEnvelope()
    {
        const int Size = Lattice.BlockSize;
        var step = EnvelopeStep / Math.Sqrt(Variance);
        var values = new Complex[EnvelopeBlocks * Size];
        for (var block = 0; block < EnvelopeBlocks; block++)
            Transform(values.AsSpan(block * Size, Size), new(0, ((block * Size) + 1) * step), step);
        var table = new double[values.Length + 1];
        table[^1] = Math.Max(
            EnvelopeByParts(values.Length * step),
            values[^1].Magnitude + (EnvelopeStep * EnvelopeStep / 8)
        );
        for (var k = values.Length - 1; k > 0; k--)
            table[k] = Math.Min(1, Math.Max(table[k + 1], values[k - 1].Magnitude + (EnvelopeStep * EnvelopeStep / 8)));
        table[0] = 1;
        return table;
    }
}
