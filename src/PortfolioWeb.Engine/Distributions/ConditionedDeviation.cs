using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Distributions;

/// <summary>
/// A sum that is ruled by whether a few giant projects succeed. One series would blur the small spreads beside those
/// jumps, so each outcome of the largest gets a sum of its own, at its own scale.
/// </summary>
internal sealed class ConditionedDeviation : InvertedDeviation
{
    /// <summary>Each giant doubles the work.</summary>
    public const int MostGiants = 5;

    // A giant's jump has this many times the variance of all that is left, or twenty times its sd.
    private const double GiantVariance = 400;

    private readonly (double Mass, double Shift, Deviation Sum)[] cases;
    private readonly double resolution;

    private ConditionedDeviation(Holding[] holdings, int giant, int mostGiants)
        : base(holdings)
    {
        Holding[] others = [.. holdings[..giant], .. holdings[(giant + 1)..]];
        cases = Array.ConvertAll(holdings[giant].Cases, part =>
            (part.Mass, part.Shift, Sums.Of(part.Holding.Variance > 0 ? [.. others, part.Holding] : others, mostGiants))
        );
        resolution = Tolerances.Rounding * cases.Max(one => Math.Abs(one.Shift));
    }

    /// <summary>Null unless so few giants rule the sum.</summary>
    public static ConditionedDeviation? Of(Holding[] holdings, int mostGiants)
    {
        var left = holdings.Sum(holding => holding.Variance);
        var jumping = holdings.Where(holding => holding.JumpVariance > 0).OrderByDescending(one => one.JumpVariance);
        foreach (var holding in jumping.Take(mostGiants))
        {
            left -= holding.JumpVariance;
            if (holding.JumpVariance > GiantVariance * left)
                return new(holdings, Array.IndexOf(holdings, jumping.First()), mostGiants - 1);
        }

        return null;
    }

    public override double LowerMoment(double level, int power)
    {
        var justBelow = power == 0 ? level - resolution : level;
        return cases.Sum(one => one.Mass * one.Sum.LowerMoment(justBelow - one.Shift, power));
    }

    public override double? AtomNear(double level, double distance) =>
        cases
            .Select(one => one.Shift + one.Sum.AtomNear(level - one.Shift, distance + (2 * resolution)))
            .FirstOrDefault(atom => atom is not null);
}
