using PortfolioWeb.Engine.Backtests;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Backtests;

/// <summary>
/// Takes out the rows on which markets were closed, which would otherwise count as gaps in every window.
/// </summary>
internal static class TradingDays
{
    private const int LeastRests = 6;

    public static (DateTime[] Dates, List<Signal> Assets) Of(Table table, DateTime[] dates, List<Signal> assets)
    {
        var filled = Enumerable
            .Range(0, dates.Length)
            .Where(t => assets.Exists(asset => asset.Values[t] is not null))
            .ToList();
        if (filled.Count < dates.Length && filled.Count > 0)
            table.Note($"Left out, having no return for any asset: {dates.Length - filled.Count:N0} of the rows.");
        var weekends = filled.FindAll(t => dates[t].DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday);
        var resting = assets
            .Select(asset => (asset.Name, Rows: Rests(asset.Values, weekends)))
            .Where(asset => asset.Rows.Count >= LeastRests && BacktestStudy.RowsPerYear(dates) > 150)
            .ToList();
        if (resting.Count > 0)
        {
            var names = Names.List([.. resting.Select(asset => asset.Name)]);
            table.Note(
                $"There are no figures at weekends for {names}, so the others' weekend returns were compounded "
                    + "into the next weekday."
            );
        }
        List<int> kept = [.. filled.Except(resting.SelectMany(asset => asset.Rows))];
        DateTime[] keptDates = [.. kept.Select(t => dates[t])];
        return (keptDates, assets.ConvertAll(asset => asset with { Values = OnRows(asset.Values, kept) }));
    }

    /// <summary>The returns on the kept rows, each compounded with those of the rows dropped just before it.</summary>
    private static double?[] OnRows(double?[] values, List<int> kept)
    {
        var returns = new double?[kept.Count];
        var from = 0;
        foreach (var (k, row) in kept.Index())
        {
            returns[k] = Compounded(values.AsSpan(from..(row + 1)));
            from = row + 1;
        }

        return returns;
    }

    /// <summary>The weekend rows in an asset's life and straight after it, if it has a figure on none.</summary>
    private static List<int> Rests(double?[] values, List<int> weekends)
    {
        var first = Array.FindIndex(values, value => value is not null);
        var last = Array.FindLastIndex(values, value => value is not null);
        return weekends.Exists(t => values[t] is not null)
            ? []
            : weekends.FindAll(t => t >= first - 3 && t <= last + 2);
    }

    private static double? Compounded(ReadOnlySpan<double?> returns)
    {
        double? whole = null;
        foreach (var one in returns)
        {
            if (whole is null)
                whole = one;
            else if (one is not null)
                whole = whole + one + (whole * one);
        }

        return whole;
    }
}
