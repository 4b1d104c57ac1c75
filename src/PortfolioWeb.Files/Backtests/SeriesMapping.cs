using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Backtests;

/// <summary>What a mapping asks of a table of returns or prices, whose first column is its dates.</summary>
internal static class SeriesMapping
{
    /// <summary>Reports the entries that cannot apply. False if there is one.</summary>
    public static bool Check(Table table)
    {
        var mapping = table.Mapping;
        var hasIds = mapping.NumberRows == true || mapping.IdFrom is { Count: > 0 };
        if (hasIds)
        {
            table.Problem(
                null,
                null,
                "The rows of returns or prices go by their dates, and have no ids. "
                    + "Remove \"numberRows\" and \"idFrom\" from the mapping."
            );
        }

        List<string?> widened = mapping.Widen is { } widen ? [.. widen.Names.DefaultIfEmpty(), widen.Values] : [];
        var headers = table.AllColumns.ConvertAll(column => column.Header);
        var absent = mapping
            .Columns.Keys.Concat(widened.Select(header => header ?? ""))
            .Except(headers, Names.Comparer)
            .Concat((mapping.LeaveOut ?? []).Keys.Where(header => Find(table, header) is null))
            .ToList();
        absent.ForEach(header => ReportAbsent(table, header));
        return !hasIds && absent.Count == 0;
    }

    public static Column? Find(Table table, string header) =>
        table.AllColumns.Append(table.Columns[0]).FirstOrDefault(column => Names.Same(column.Header, header));

    public static void LeaveOutRows(Table table)
    {
        foreach (var (header, values) in table.Mapping.LeaveOut ?? [])
        {
            var column = Find(table, header);
            var unwanted = values.Select(Names.Key).ToHashSet();
            var count = table.Lines.RemoveAll(line => unwanted.Contains(Names.Key(line[column].Text)));
            table.Omit($"Left out as you asked, by \"{header}\": {count:N0} of the rows.");
        }
    }

    /// <summary>A factor goes by a column's header or by an asset's name.</summary>
    public static List<AssetFigures> Scaled(Table table, List<AssetFigures> assets)
    {
        foreach (var (header, factor) in table.Mapping.Scale ?? [])
        {
            if (!assets.Exists(Fits))
            {
                ReportAbsent(table, header);
                continue;
            }

            assets = assets.ConvertAll(asset => Fits(asset) ? Scaled(asset, factor) : asset);
            table.Note($"\"{header}\" was multiplied by {factor}, as you asked.");

            bool Fits(AssetFigures asset) => Names.Same(asset.Column.Header, header) || Names.Same(asset.Name, header);
        }

        return assets;
    }

    private static AssetFigures Scaled(AssetFigures asset, double factor)
    {
        var values = Array.ConvertAll(asset.Values, value => value * factor);
        var huge = Array.FindIndex(values, value => Math.Abs(value ?? 0) > SizeLimits.Magnitude);
        if (huge >= 0)
            asset.Problem(huge, $"Multiplied by {factor}, this is too large to work with. Correct the mapping.");
        return asset with { Values = values };
    }

    private static void ReportAbsent(Table table, string header) =>
        table.Problem(
            table.HeaderRow,
            null,
            $"The mapping names a column \"{header}\", which is not one of those read here. "
                + "Correct the mapping or the file."
        );
}
