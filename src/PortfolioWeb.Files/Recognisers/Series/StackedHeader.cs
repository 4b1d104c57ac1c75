using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Backtests;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Series;

/// <summary>A download's header of two rows, in either order: one of fields such as Close, and one of assets.</summary>
internal static class StackedHeader
{
    private const int MostRows = 5;

    /// <summary>One row of headers such as "OAK Close". Null when the header is not stacked.</summary>
    /// <param name="above">The rows before the first figures.</param>
    public static Line? Joined(List<Line> above, Layout layout)
    {
        List<Line> rows = [.. above.TakeLast(MostRows)];
        if (rows.Count < 2)
            return null;
        var width = rows.Max(row => Array.FindLastIndex(row.Cells, cell => cell.Text.Length > 0)) + 1;
        List<int> columns = [.. Enumerable.Range(0, width).Where(layout.IsAsset)];
        if (rows.FindLast(row => IsFieldRow(Spread(row, columns))) is not { } fieldRow)
            return null;

        var fields = Spread(fieldRow, columns);
        foreach (var row in rows.Where(row => row != fieldRow).OrderBy(row => Math.Abs(row.Row - fieldRow.Row)))
        {
            var names = Spread(row, columns);
            var corner = row.Cells.ElementAtOrDefault(layout.Dates).Text ?? "";
            if (!NameAssets(names, fields, corner))
                continue;

            var cells = Enumerable.Repeat(new Cell(""), Math.Max(width, layout.Dates + 1)).ToArray();
            foreach (var (k, column) in columns.Index())
                cells[column] = new($"{names[k]} {fields[k]}".Trim());
            return new(Math.Max(row.Row, fieldRow.Row), cells);
        }

        return null;
    }

    /// <summary>A label over several columns is often written only in the first of them.</summary>
    private static List<string> Spread(Line row, List<int> columns)
    {
        var texts = new List<string>();
        foreach (var column in columns)
        {
            var text = row.Cells.ElementAtOrDefault(column).Text;
            texts.Add(string.IsNullOrEmpty(text) ? texts.LastOrDefault("") : text);
        }

        return texts;
    }

    // With a single field, the row of assets is a header by itself.
    private static bool IsFieldRow(List<string> texts)
    {
        List<QuoteField?> fields = [.. texts.Distinct().Select(QuoteFields.Of)];
        var known = fields.OfType<QuoteField>().ToList();
        return known.Count > 1 && 2 * known.Count > fields.Count && known.Exists(field => field.CanStandForAsset());
    }

    // Every asset has each field once, which a row of units or currencies does not fit.
    private static bool NameAssets(List<string> names, List<string> fields, string corner)
    {
        var pairs = names.Zip(fields).Where(pair => QuoteFields.Of(pair.Second) is not null).ToList();
        var assets = pairs.Select(pair => pair.First).Distinct(Names.Comparer).Count();
        return pairs.TrueForAll(pair => pair.First.Length > 0)
            && (assets > 1 || LongPrices.IsNameHeader(corner))
            && pairs.Distinct().Count() == pairs.Count
            && assets * pairs.DistinctBy(pair => pair.Second).Count() == pairs.Count;
    }
}
