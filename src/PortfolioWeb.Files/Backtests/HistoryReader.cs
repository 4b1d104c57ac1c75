using PortfolioWeb.Files.Analyses;
using PortfolioWeb.Files.Recognisers.Series;
using PortfolioWeb.Files.Tables;
using PortfolioWeb.Files.TimeSeries;

namespace PortfolioWeb.Files.Backtests;

/// <summary>Reads the dates and figures of one table.</summary>
internal static class HistoryReader
{
    /// <summary>Null, with problems reported, when it cannot be read.</summary>
    public static AssetHistory? Read(DatedBlock block, BlockTable found, NamedTables tables)
    {
        var table = found.Table;
        var isLong = found.NameColumns.Count > 0;
        var dates = block.IsUndated
            ? UndatedRows.Dates(table, areNumbered: block.Layout.Dates == 0)
            : Timeline.Dates(table, table.Columns[0], tables);
        if (dates is null || !(isLong || IsOrdered(table, dates)))
            return null;

        var signals = Timeline.Signals(table, found.Assets.ConvertAll(asset => asset.Column));
        if (!tables.IsSound)
            return null;
        Line?[] lines = [.. table.Lines];
        List<AssetFigures> assets =
        [
            .. found.Assets.Zip(signals, (asset, signal) =>
                new AssetFigures(asset.Name, table, asset.Column, signal.Values, lines) { Titles = block.Titles }
            ),
        ];
        var history = isLong
            ? AssetHistory.Joined(LongPrices.Split(dates, found.NameColumns, assets[0]))
            : new(dates, UnnamedQuotes.Assets(assets));
        return history is null ? null : history with { Assets = SeriesMapping.Scaled(table, history.Assets) };
    }

    // One date out of line is more likely mistyped, or has day and month swapped, than a row to be sorted into place.
    private static bool IsOrdered(Table table, DateTime[] dates)
    {
        var rising = 2 * dates.Skip(1).Where((date, t) => date < dates[t]).Count() < dates.Length;
        var odd = Enumerable
            .Range(1, dates.Length - 1)
            .Where(t => dates[t] == dates[t - 1] || dates[t] > dates[t - 1] != rising)
            .Take(5)
            .ToList();
        var whenRepeated = table["month"] is null
            ? "Keep one row for each date, with a column for each asset, or use \"widen\" in the mapping."
            : "Join the year and the month in one column, like 2025-12.";
        foreach (var t in odd)
        {
            table.Problem(
                table.Lines[t].Row,
                table.Columns[0],
                dates[t] == dates[t - 1]
                    ? $"Row {table.Lines[t - 1].Row} has the same date. {whenRepeated}"
                    : $"{dates[t]:d MMMM yyyy} follows {dates[t - 1]:d MMMM yyyy}, "
                        + "against the order of the other rows. Correct the date, or sort the rows by date."
            );
        }

        if (!rising && odd.Count == 0)
        {
            table.Note("The newest row comes first, so the rows were read from the bottom up.");
            table.Lines.Reverse();
            Array.Reverse(dates);
        }

        return odd.Count == 0;
    }
}
