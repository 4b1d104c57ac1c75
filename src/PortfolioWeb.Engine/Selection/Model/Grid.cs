using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Selection.Model;

/// <summary>
/// A step that some amounts are all multiples of, such as a cent, ten thousand, or a third of a point. Every total of
/// whole projects is then a multiple too, so there is nothing to look for between two multiples.
/// </summary>
/// <param name="Step">0 when there is none.</param>
/// <param name="Rounding">A total is never further than this from its multiple.</param>
internal readonly record struct Grid(double Step, double Rounding)
{
    private const int MostDecimals = 6;

    // Weighted scores have steps that are no decimals, but the least of them is a modest number of steps.
    private const int MostStepsInLeast = 2_000;

    // An amount may be the sum of a few others, each with its own rounding.
    private const double AmountError = 16 * Tolerances.UnitRoundoff;

    public static Grid Of(double[] amounts)
    {
        double[] sizes = [.. amounts.Select(Math.Abs).Where(size => size > 0)];
        if (sizes.Length == 0)
            return new(1, Tolerances.Sum);
        var rounding = Tolerances.Sum * sizes.Sum();
        var least = sizes.Min();
        var decimals = Enumerable.Range(0, MostDecimals + 1).Select(places => Math.Pow(10, -places));
        var fractions = Enumerable.Range(1, MostStepsInLeast).Select(steps => least / steps);
        var unit = decimals.Concat(fractions).FirstOrDefault(one => one > 4 * rounding && DividesAll(one));
        if (unit == 0)
            return default;
        var common = sizes.Select(size => (long)Math.Round(size / unit)).Aggregate(GreatestCommonDivisor);
        return new(common * unit, rounding);

        bool DividesAll(double step) =>
            Array.TrueForAll(sizes, size => Math.Abs(size - (Math.Round(size / step) * step)) <= AmountError * size);
    }

    /// <summary>The greatest total that does not exceed the bound.</summary>
    public double Floor(double bound) =>
        Step > 0 ? Math.Min(bound, Math.Floor((bound + Rounding) / Step) * Step) : bound;

    /// <summary>The least total that is not short of the bound by more than rounding.</summary>
    public double Ceiling(double bound) =>
        Step > 0 ? Math.Max(bound, Math.Ceiling((bound - (2 * Rounding)) / Step) * Step) : bound;

    /// <summary>As low a level as can be, such that a total which reaches it also reaches the given one.</summary>
    public double Implying(double level) =>
        Step > 0 ? Math.Min(level, (Math.Floor((level + Rounding) / Step) * Step) + (2 * Rounding)) : level;

    private static long GreatestCommonDivisor(long a, long b) => b == 0 ? a : GreatestCommonDivisor(b, a % b);
}
