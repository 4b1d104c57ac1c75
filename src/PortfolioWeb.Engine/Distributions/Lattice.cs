using System.Numerics;

namespace PortfolioWeb.Engine.Distributions;

/// <summary>
/// The points s = damping + i (k + ½) × step, for k from 0, at which a transform E[exp(−s Z)] is taken. A Fourier
/// series on them repeats after <see cref="Period"/>, which is a power of two so that portfolios of like size share
/// their tables.
/// </summary>
/// <param name="IsDamped">False for the characteristic function itself.</param>
internal readonly record struct Lattice(int Exponent, bool IsDamped)
{
    /// <summary>Transforms are worked out, and kept, for so many points at a time.</summary>
    public const int BlockSize = 16;

    /// <summary>A damped series weighs what lies one period away by e to minus this.</summary>
    public const double DampingPerPeriod = 18;

    public double Period => Math.ScaleB(1, Exponent);

    public double Step => 2 * Math.PI / Period;

    public double Damping => IsDamped ? DampingPerPeriod / Period : 0;

    public static Lattice Covering(double period, bool isDamped) => new((int)Math.Ceiling(Math.Log2(period)), isDamped);

    public Complex Point(int k) => new(Damping, (k + 0.5) * Step);
}
