using PortfolioWeb.Engine.Backtests;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Backtests;

/// <summary>Takes out the rows on which markets were closed, which would otherwise count as gaps in every window.</summary>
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
            table.Note(
                $"There are no figures at weekends for {Names.List([.. resting.Select(asset => asset.Name)])}, so the others' weekend returns were compounded into the next weekday."
            );
        }
        List<int> kept = [.. filled.Except(resting.SelectMany(asset => asset.Rows))];
        return (
            [.. kept.Select(t => dates[t])],
            assets.ConvertAll(asset =>
                asset with
                {
                    Values =
                    [
                        .. kept.Select(
                            (t, k) => Compounded(asset.Values.AsSpan((k == 0 ? 0 : kept[k - 1] + 1)..(t + 1)))
                        ),
                    ],
                }
            )
        );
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
            whole = whole + one + (whole * one) ?? whole ?? one;
        return whole;
    }
}
