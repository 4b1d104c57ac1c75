using MathNet.Numerics.Distributions;

namespace PortfolioWeb.Engine.Distributions;

/// <summary>
/// The distribution of a portfolio's NPV about its mean, worked out from the descriptions with no sampling.
/// </summary>
internal abstract class Deviation
{
    public abstract double Variance { get; }

    /// <summary>The chance of falling below a level.</summary>
    public double ChanceBelow(double level) => Math.Min(1, LowerMoment(level, 0));

    /// <summary>
    /// The mean of (level − deviation) to a power of 0, 1 or 2, counting only deviations below the level.
    /// </summary>
    public abstract double LowerMoment(double level, int power);

    /// <summary>The least deviation with more than this chance at or below it.</summary>
    public abstract double Quantile(double chance);

    /// <summary>What <see cref="LowerMoment"/> would be if every deviation counted.</summary>
    public double WholeMoment(double level, int power) =>
        power == 2 ? (level * level) + Variance : Math.Pow(level, power);

    /// <summary>An outcome with a chance of its own within a distance of the level, if there is one.</summary>
    public abstract double? AtomNear(double level, double distance);
}

internal sealed class NormalDeviation(double variance) : Deviation
{
    private readonly double sd = Math.Sqrt(variance);

    public override double Variance => variance;

    /// <summary>With z = level / sd, the three are Φ(z), sd × (zΦ + φ) and sd² × ((z² + 1)Φ + zφ).</summary>
    public override double LowerMoment(double level, int power)
    {
        if (sd == 0)
            return level > 0 ? Math.Pow(level, power) : 0;
        var z = level / sd;
        var below = Normal.CDF(0, 1, z);
        var density = Normal.PDF(0, 1, z);
        var moment = power switch
        {
            0 => below,
            1 => sd * ((z * below) + density),
            _ => variance * ((((z * z) + 1) * below) + (z * density)),
        };
        return Math.Max(0, moment);
    }

    public override double Quantile(double chance) => sd == 0 ? 0 : sd * Normal.InvCDF(0, 1, chance);

    public override double? AtomNear(double level, double distance) =>
        sd == 0 && Math.Abs(level) <= distance ? 0 : null;
}
