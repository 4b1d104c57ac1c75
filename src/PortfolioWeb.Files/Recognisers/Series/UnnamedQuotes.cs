using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Backtests;

namespace PortfolioWeb.Files.Recognisers.Series;

/// <summary>
/// Open, high, low and volume under headers that mean nothing to us. Only the figures hint at them, so we ask.
/// </summary>
internal static class UnnamedQuotes
{
    private const int LeastRows = 20;
    private const int BarColumns = 4;
    private const int LongLag = 8;

    /// <summary>Without those that the user says are no assets.</summary>
    public static List<AssetFigures> Assets(List<AssetFigures> assets)
    {
        var kept = assets.ToList();
        for (var k = 0; k + BarColumns <= assets.Count; k++)
        {
            var bar = assets.GetRange(k, BarColumns);
            if (CloseOf(bar) is { } close && bar.TrueForAll(kept.Contains) && IsOneAsset(bar, close))
                kept.RemoveAll(asset => asset != close && bar.Contains(asset));
        }

        var counts = kept.FindAll(IsCount);
        if (counts.Count > 0 && counts.Count < kept.Count)
        {
            var usual = Median(kept.Except(counts).Select(asset => Step(asset, 1)));
            kept = [.. kept.Except(counts.Where(asset => Step(asset, 1) > 3 * usual).Where(IsVolume))];
        }

        return kept;
    }

    // On every row, two columns lie between a high and a low that are near each other, and they often change places.
    private static AssetFigures? CloseOf(List<AssetFigures> bar)
    {
        var rows = Enumerable
            .Range(0, bar[0].Values.Length)
            .Where(t => bar.TrueForAll(asset => asset.Values[t] > 0 && asset.Column.Role is null))
            .Take(10 * LeastRows)
            .ToList();
        var high = bar.Find(one => bar.TrueForAll(other => Above(other, one) == 0));
        var low = bar.Find(one => bar.TrueForAll(other => Above(one, other) == 0));
        if (
            rows.Count < LeastRows
            || bar.FindAll(asset => asset != high && asset != low) is not [var first, var second]
        )
        {
            return null;
        }
        var isNarrow = Median(rows.Select(t => (high!.Values[t] / low!.Values[t])!.Value)) < 1.2;
        if (!isNarrow || Crossings() < rows.Count / 5)
            return null;

        // The open is near the close of the row before.
        return Gap(first, second) < Gap(second, first) ? first : second;

        int Above(AssetFigures one, AssetFigures other) => rows.Count(t => one.Values[t] > other.Values[t]);

        int Crossings() => rows.Skip(1).Where((t, k) => Leads(t) != Leads(rows[k])).Count();

        bool Leads(int t) => first.Values[t] > second.Values[t];

        double Gap(AssetFigures close, AssetFigures open) =>
            rows.Skip(1).Select((t, k) => Math.Abs((open.Values[t] - close.Values[rows[k]])!.Value)).Sum();
    }

    // Large whole numbers that differ from the last row's nearly as much as from much older ones, as no price does.
    private static bool IsCount(AssetFigures asset) =>
        asset.Column.Role is null
        && Array.TrueForAll(asset.Values, value => value is not { } figure || double.IsInteger(figure))
        && asset.Values.Count(value => value >= 1_000) >= LeastRows
        && Step(asset, 1) > Math.Max(0.03, 0.6 * Step(asset, LongLag));

    /// <summary>The usual relative change over so many rows.</summary>
    private static double Step(AssetFigures asset, int lag)
    {
        double[] figures = [.. asset.Values.OfType<double>().Where(value => value > 0)];
        return Median(figures.Skip(lag).Select((figure, k) => Math.Abs(Math.Log(figure / figures[k]))));
    }

    private static double Median(IEnumerable<double> values)
    {
        List<double> sorted = [.. values.Order()];
        return sorted.ElementAtOrDefault(sorted.Count / 2);
    }

    private static bool IsOneAsset(List<AssetFigures> bar, AssetFigures close)
    {
        var names = Names.List(bar.ConvertAll(asset => asset.Name));
        var question = new ReadingQuestion(
            $"one asset: {names}",
            $"{names} move like the open, high, low and close of one asset. Are they?",
            new("one", "One asset", $"Only {close.Name} is read, as its closing price."),
            new("four", "Four assets", $"Money is shared among {names}.")
        )
        {
            Row = close.Table.HeaderRow,
            Column = bar[0].Column.Header,
        };
        return close.Table.Ask(question) == "one";
    }

    private static bool IsVolume(AssetFigures asset)
    {
        var at = Array.FindIndex(asset.Values, value => value > 0);
        var cell = $"{asset.TextAt(at)} in row {asset.RowAt(at)}";
        var question = new ReadingQuestion(
            $"volume: {asset.Name}",
            $"{asset.Name} jumps about like a volume of trade, and not like a price. Which is it?",
            new("volume", "A volume", $"{cell} is left out, with the rest of its column."),
            new("asset", "An asset", $"{cell} is the price of an asset.")
        )
        {
            Row = asset.Table.HeaderRow,
            Column = asset.Column.Header,
        };
        return asset.Table.Ask(question) == "volume";
    }
}
