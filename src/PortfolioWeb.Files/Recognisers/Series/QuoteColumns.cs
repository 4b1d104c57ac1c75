using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Series;

internal sealed record AssetColumn(string Name, Column Column);

/// <summary>
/// A download gives an asset's open, high, low, close and volume. Only one of them stands for the asset. A word alone
/// proves little, since LOW is a share and "High" may be a portfolio, so its neighbours and its figures count too.
/// </summary>
internal static class QuoteColumns
{
    private sealed record Quote(Column Column, string Asset, QuoteField Field);

    /// <param name="loneName">For an asset that no header names.</param>
    public static List<AssetColumn> Assets(Table table, List<Column> columns, string loneName)
    {
        // A column that the mapping names is an asset, whatever its header.
        var free = columns.FindAll(column => column.Role is null);
        if (free.Count == columns.Count && OfOneAsset(table, columns) is { } only)
            return [new(loneName, only)];

        var names = columns.ToDictionary(column => column, column => column.Name);
        var byHeader = columns.ToLookup(column => column.Header, Names.Comparer);
        var known = Quotes(free);
        List<Column> unknown = [.. free.Except(known.Select(quote => quote.Column))];
        foreach (var group in known.GroupBy(quote => quote.Asset, Names.Comparer))
        {
            List<Quote> quotes = [.. group];
            var plain = byHeader[group.Key].FirstOrDefault();
            if (plain is not null && AreBesidePrice(quotes))
                quotes.Add(new(plain, group.Key, QuoteField.Price));
            if (quotes.Count < 2 || Best(table, quotes) is not { } best)
                continue;
            quotes.ForEach(quote => names.Remove(quote.Column));
            names[best] = best.Role ?? group.Key;

            // Beside a whole quote, "OAK RSI" is one more figure of OAK.
            if (quotes.Count > 2)
                unknown.FindAll(column => IsOf(column, group.Key)).ForEach(column => names.Remove(column));
        }

        var kept = columns.Where(column => names.ContainsKey(column) && !IsLoneVolume(table, column));
        return [.. kept.Select(column => new AssetColumn(names[column], column))];
    }

    /// <summary>The column that stands for the asset, if the headers are bare fields such as Open and Close.</summary>
    public static Column? OfOneAsset(Table table, List<Column> columns)
    {
        var quotes = new List<Quote>();
        foreach (var column in columns)
        {
            if (QuoteFields.Of(column.Header) is { } field)
                quotes.Add(new(column, "", field));
        }

        var isDownload = quotes.Count == columns.Count || (quotes.Count > 1 && 2 * quotes.Count >= columns.Count);
        return isDownload && quotes.Count > 0 ? Best(table, quotes) : null;
    }

    private static bool IsOf(Column column, string asset) =>
        column.Header.StartsWith(asset, StringComparison.Ordinal) && column.Header[asset.Length..] is [' ' or '_', ..];

    // One table has the fields on the same side throughout, which settles "Close LOW".
    private static List<Quote> Quotes(List<Column> columns)
    {
        var last = Split(fieldIsLast: true);
        var first = Split(fieldIsLast: false);
        return first.Count > last.Count ? first : last;

        List<Quote> Split(bool fieldIsLast)
        {
            var quotes = new List<Quote>();
            foreach (var column in columns)
            {
                if (QuoteFields.Split(column.Header, fieldIsLast) is { } parts)
                    quotes.Add(new(column, parts.Asset, parts.Field));
            }

            return quotes;
        }
    }

    // "World Dividend" beside "World" is another index, but "World Volume" is not.
    private static bool AreBesidePrice(List<Quote> quotes) =>
        quotes.Exists(quote => quote.Field == QuoteField.Volume)
        || quotes.Count(quote => quote.Field is QuoteField.High or QuoteField.Low) > 1;

    private static Column? Best(Table table, List<Quote> quotes)
    {
        var best = quotes.Min(quote => quote.Field);
        var neverNegative = quotes.Where(quote => quote.Field is >= QuoteField.Open and <= QuoteField.Volume);
        if (!best.CanStandForAsset() || neverNegative.Any(quote => Figures(table, quote.Column).Any(one => one < 0)))
            return null;
        return quotes.FindAll(quote => quote.Field == best) is [var only] ? only.Column : null;
    }

    private static bool IsLoneVolume(Table table, Column column)
    {
        var header = column.Header;
        var isBare = QuoteFields.Of(header) == QuoteField.Volume;
        var isPart =
            QuoteFields.Split(header, fieldIsLast: true)?.Field == QuoteField.Volume
            || QuoteFields.Split(header, fieldIsLast: false)?.Field == QuoteField.Volume;
        if (column.Role is not null || !(isBare || isPart))
            return false;

        // "Vol" and "Low Vol" may be funds, which their fractions show.
        var isPlain = isBare && FoldedWords.Key(header) != "vol";
        return Figures(table, column).All(figure => figure >= 0 && (isPlain || double.IsInteger(figure)));
    }

    private static IEnumerable<double> Figures(Table table, Column column) =>
        table
            .Lines.Select(line => line[column].Stored ?? table.Read(line[column].Text))
            .OfType<double>()
            .Where(figure => !TimeSeries.Timeline.StandsForMissing(figure));
}
