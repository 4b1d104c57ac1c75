using System.Collections.Concurrent;
using System.Numerics;

namespace PortfolioWeb.Engine.Distributions;

/// <summary>A <see cref="ShapePart"/> times a stake.</summary>
internal sealed record HoldingPart(double Mass, double Shift, Holding Holding);

/// <summary>
/// A shape times a stake, which is a share or a late start's discount. It keeps the transforms that it has been asked
/// for. Safe to share between threads.
/// </summary>
internal sealed class Holding(Shape shape, double stake)
{
    // The logarithm of a characteristic function is held above this. That changes a product by at most e to this power.
    private const double LeastLogarithm = -20;

    private readonly ConcurrentDictionary<int, Complex[]> transforms = new(concurrencyLevel: 1, capacity: 8);
    private readonly ConcurrentDictionary<int, double[]> logarithms = new(concurrencyLevel: 1, capacity: 8);
    private readonly ConcurrentDictionary<int, HoldingPart> bodies = new(concurrencyLevel: 1, capacity: 1);
    private HoldingPart[]? cases;

    public Shape Shape => shape;

    public double Stake => stake;

    public double Variance => stake * stake * shape.Variance;

    public double LeftExtent => stake * shape.LeftExtent;

    public double RightExtent => stake * shape.RightExtent;

    public double JumpVariance => stake * stake * shape.JumpVariance;

    public HoldingPart[] Cases => cases ??= Array.ConvertAll(shape.Cases, Held);

    /// <summary>Whether <see cref="Body"/> would leave anything out.</summary>
    public bool ReachesBeyond(double depth) => shape.LowestBesideNormal < -Math.ScaleB(1, ExponentOf(depth));

    /// <summary>Without its losses beyond a depth, which is rounded up so that portfolios share their bodies.</summary>
    public HoldingPart Body(double depth) =>
        ReachesBeyond(depth)
            ? bodies.GetOrAdd(ExponentOf(depth), exponent => Held(shape.Body(exponent)))
            : new(1, 0, this);

    /// <summary>Its transform at one block of a damped lattice.</summary>
    public Complex[] Transform(Lattice lattice, int block, bool atomsOnly)
    {
        var key = (2 * KeyOf(lattice, block)) + (atomsOnly ? 1 : 0);
        if (transforms.TryGetValue(key, out var known))
            return known;
        var values = Compute(lattice, block, atomsOnly);
        transforms[key] = values;
        return values;
    }

    /// <summary>
    /// Its characteristic function at one block of an undamped lattice: the log sizes, and then the phases.
    /// </summary>
    public double[] Logarithms(Lattice lattice, int block)
    {
        if (logarithms.TryGetValue(KeyOf(lattice, block), out var known))
            return known;
        var values = Compute(lattice, block, atomsOnly: false);
        var logs = new double[2 * values.Length];
        for (var k = 0; k < values.Length; k++)
        {
            logs[k] = Logarithm(values[k].Magnitude);
            logs[values.Length + k] = values[k].Phase;
        }

        logarithms[KeyOf(lattice, block)] = logs;
        return logs;
    }

    /// <summary>The logarithm of <see cref="Shape.Envelope"/>.</summary>
    public double LogEnvelope(double frequency) => Logarithm(shape.Envelope(stake * frequency));

    /// <summary>E[max(0, X − level)²].</summary>
    public double UpperSquare(double level) => stake * stake * shape.UpperSquare(level / stake);

    private static double Logarithm(double size) => Math.Clamp(Math.Log(size), LeastLogarithm, 0);

    // An exponent has at most 11 bits and a sign.
    private static int KeyOf(Lattice lattice, int block) => (block << 12) + lattice.Exponent;

    private int ExponentOf(double depth) => (int)Math.Ceiling(Math.Log2(depth / stake));

    private HoldingPart Held(ShapePart part) => new(part.Mass, stake * part.Shift, new(part.Shape, stake));

    private Complex[] Compute(Lattice lattice, int block, bool atomsOnly)
    {
        var values = new Complex[Lattice.BlockSize];
        shape.Transform(values, stake * lattice.Point(block * values.Length), stake * lattice.Step, atomsOnly);
        return values;
    }
}
