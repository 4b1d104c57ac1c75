using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Distributions;

/// <summary>
/// A sum of independent holdings, whose quantiles are found by searching its chances. One instance serves one thread.
/// </summary>
internal abstract class InvertedDeviation : Deviation
{
    // A chance must be passed by this much to count as passed, as the outcomes below a gap may hold exactly that
    // chance.
    private const double SameChance = 1e-10;
    private const double SameChanceInSeries = 1e-6;

    // As a share of the sd: how far below a quantile to look for such a gap.
    private const double LeastGap = 1e-3;

    private readonly bool mayHaveGaps;

    protected InvertedDeviation(Holding[] holdings)
    {
        foreach (var holding in holdings)
        {
            Variance += holding.Variance;
            Lowest -= holding.LeftExtent;
            Highest += holding.RightExtent;
            mayHaveGaps |= holding.Shape.Atoms.Length > 0;
        }

        Sd = Math.Sqrt(Variance);
    }

    public sealed override double Variance { get; }

    protected double Sd { get; }

    protected double Lowest { get; }

    protected double Highest { get; }

    protected virtual bool HasSeries => true;

    public sealed override double Quantile(double chance)
    {
        // Cantelli's inequality brackets it.
        var low = Math.Max(Lowest, -Sd * Math.Sqrt((1 - chance) / chance)) - (Tolerances.Negligible * Sd);
        var high = Math.Min(Highest + (Tolerances.Negligible * Sd), 1.01 * Sd * Math.Sqrt(chance / (1 - chance)));
        var chanceBelow = ChancesUpTo(high);
        var precision = Tolerances.Rounding * (high - low);
        var isNoisy = HasSeries && mayHaveGaps;
        var margin = Math.Min(isNoisy ? SameChanceInSeries : SameChance, 0.01 * Math.Min(chance, 1 - chance));
        var root = Roots.OfRising(level => chanceBelow(level) - chance - margin, low, high, precision);

        // With no gap just below, the margin is only a bias.
        var nearby = root - (LeastGap * Sd);
        if (isNoisy && chanceBelow(nearby) < chance - margin)
            root = Roots.OfRising(level => chanceBelow(level) - chance, nearby, root, precision);
        return Math.Clamp(AtomNear(root, precision) ?? root, Lowest, Highest);
    }

    /// <summary>The chance of falling below each level up to this one.</summary>
    protected virtual Func<double, double> ChancesUpTo(double highest) => level => LowerMoment(level, 0);
}
