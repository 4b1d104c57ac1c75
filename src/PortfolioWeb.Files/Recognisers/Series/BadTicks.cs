using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Backtests;

namespace PortfolioWeb.Files.Recognisers.Series;

/// <summary>A price far from those on both sides of it, as when a decimal mark has slipped.</summary>
internal static class BadTicks
{
    public const string Question = "odd prices";

    private const string Missing = "missing";
    private const int Window = 7;
    private const double SteadyFactor = 1.5;
    private const double OddFactor = 5;

    // Near either end nothing shows that the price came back, so it may be a real crash.
    private const double OddFactorAtEnds = 8;

    /// <summary>Their positions. None unless the other figures move as little as prices do.</summary>
    public static List<int> In(double?[] values)
    {
        // Returns are often losses, which settles it after a few rows.
        if (values.Where(value => value < 0).Skip(MostTicks(values.Length)).Any())
            return [];
        int[] known = [.. Enumerable.Range(0, values.Length).Where(t => values[t] is not null)];
        var figures = Array.ConvertAll(known, t => values[t]!.Value);
        var jumps = figures.Skip(1).Where((figure, k) => !IsWithin(SteadyFactor, figure, figures[k])).Count();
        if (figures.Length <= Window || jumps == 0 || jumps > Math.Max(2, figures.Length / 5))
            return [];

        var odd = new List<int>();
        Span<double> around = stackalloc double[Window];
        for (var k = 0; k < figures.Length; k++)
        {
            var start = Math.Clamp(k - (Window / 2), 0, figures.Length - Window);
            figures.AsSpan(start, Window).CopyTo(around);
            around.Sort();
            var factor = start == k - (Window / 2) ? OddFactor : OddFactorAtEnds;
            if (!IsWithin(factor, figures[k], around[Window / 2]))
                odd.Add(known[k]);
        }

        return odd.Count <= MostTicks(figures.Length) ? odd : [];
    }

    public static double?[] Without(double?[] values, List<int> ticks)
    {
        var kept = (double?[])values.Clone();
        ticks.ForEach(t => kept[t] = null);
        return kept;
    }

    /// <summary>Asks what to do with them. A price of 0 or less is left in, since it is refused anyway.</summary>
    public static List<AssetFigures> Settled(List<AssetFigures> prices)
    {
        var ticks = prices.ConvertAll(asset => In(asset.Values).FindAll(t => asset.Values[t] > 0));
        var cells = prices.Zip(ticks).SelectMany(pair => pair.Second.Select(t => (Asset: pair.First, At: t))).ToList();
        if (cells is not [var (first, at), ..])
            return prices;

        var places = cells.ConvertAll(cell =>
            $"{cell.Asset.TextAt(cell.At)} for {cell.Asset.Name} in row {cell.Asset.RowAt(cell.At)}"
        );
        var question = new ReadingQuestion(
            Question,
            $"A price is far from those around it: {Names.List(places)}. Unless you correct it, how is it to be read?",
            new(Missing, "As missing", $"{first.Name} has no price in row {first.RowAt(at)}."),
            new("real", "As a real price", $"{first.Name} moves to {first.TextAt(at)} in row {first.RowAt(at)}.")
        )
        {
            Row = first.RowAt(at),
            Column = first.Column.Header,
        };
        if (first.Table.Ask(question) != Missing)
            return prices;
        first.Table.Omit($"Taken as missing, being far from the prices around: {Names.List(places)}.");
        return [.. prices.Zip(ticks, (asset, odd) => asset with { Values = Without(asset.Values, odd) })];
    }

    private static int MostTicks(int figures) => Math.Max(3, figures / 50);

    private static bool IsWithin(double factor, double one, double other) =>
        one > 0 && other > 0 && one < factor * other && other < factor * one;
}
