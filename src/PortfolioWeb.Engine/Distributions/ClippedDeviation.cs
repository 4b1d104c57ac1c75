using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Distributions;

/// <summary>
/// A sum with losses so remote that no series could span them and still resolve the rest. When one of them happens,
/// the sum is below the level whatever else does. So a moment is that of the whole distribution, less the part above
/// the level when none happens, and that takes only the bodies of the distributions.
/// </summary>
internal sealed class ClippedDeviation(Holding[] holdings, int mostGiants) : InvertedDeviation(holdings)
{
    /// <summary>A remote loss is this many of the sum's sds below the mean, and four times the level.</summary>
    public const double Remote = 12;

    private readonly Holding[] holdings = holdings;
    private readonly Dictionary<int, (double Mass, double Shift, Deviation Sum)> bodies = [];

    public static bool Suits(Holding[] holdings)
    {
        var depth = DepthFor(Math.Sqrt(holdings.Sum(holding => holding.Variance)), 0);
        return Array.Exists(holdings, holding => holding.ReachesBeyond(2 * depth));
    }

    public override double LowerMoment(double level, int power)
    {
        var (mass, shift, rest) = BodyFor(level);
        var itsLevel = level - shift - (power == 0 ? Tolerances.Rounding * Sd : 0);
        var above = rest.WholeMoment(itsLevel, power) - rest.LowerMoment(itsLevel, power);
        return Math.Max(0, WholeMoment(level, power) - (mass * above));
    }

    public override double? AtomNear(double level, double distance)
    {
        var (_, shift, rest) = BodyFor(level);
        return shift + rest.AtomNear(level - shift, distance + (2 * Tolerances.Rounding * Sd));
    }

    private static double DepthFor(double sd, int doublings) => Math.ScaleB(Remote * sd, doublings);

    // A level far below the mean needs more of the tails.
    private (double Mass, double Shift, Deviation Sum) BodyFor(double level)
    {
        var doublings = (int)Math.Ceiling(Math.Log2(Math.Max(1, -4 * level / (Remote * Sd))));
        if (bodies.TryGetValue(doublings, out var known))
            return known;
        var parts = Array.ConvertAll(holdings, holding => holding.Body(DepthFor(Sd, doublings)));
        Holding[] kept = [.. parts.Select(part => part.Holding).Where(holding => holding.Variance > 0)];
        var isWhole = kept.SequenceEqual(holdings);
        var mass = parts.Aggregate(1.0, (product, part) => product * part.Mass);
        var rest = isWhole ? new SumDeviation(kept) : Sums.Of(kept, mostGiants);
        bodies[doublings] = (mass, parts.Sum(part => part.Shift), rest);
        return bodies[doublings];
    }
}
