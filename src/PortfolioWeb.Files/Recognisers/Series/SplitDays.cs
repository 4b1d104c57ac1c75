using PortfolioWeb.Files.Backtests;

namespace PortfolioWeb.Files.Recognisers.Series;

/// <summary>
/// Daily figures from several exchanges carry different clock times, so a day has a row for each exchange. Figures
/// taken through the day are another matter: there, an asset has several on one day.
/// </summary>
internal static class SplitDays
{
    /// <param name="history">Its dates rise.</param>
    public static AssetHistory Joined(AssetHistory history)
    {
        var (dates, assets) = history;
        List<int[]> days =
        [
            .. Enumerable.Range(0, dates.Length).GroupBy(t => dates[t].Date).Select(day => day.ToArray()),
        ];
        var split = days.FindAll(day => day.Length > 1);
        var crowded = split.FindAll(day => assets.Exists(asset => Filled(asset, day).Count > 1));
        if (2 * crowded.Count >= split.Count)
            return history;

        foreach (var day in crowded)
        {
            var asset = assets.First(asset => Filled(asset, day).Count > 1);
            var rows = Filled(asset, day);
            asset.Problem(
                rows[1],
                $"Row {asset.RowAt(rows[0])} has a figure for the same day, and other days have only one. "
                    + "Keep one of the two."
            );
        }

        assets[0].Table.Note($"Rows of one day with different clock times were joined, on {split.Count:N0} days.");
        return new([.. days.Select(day => dates[day[0]].Date)], assets.ConvertAll(ByDay));

        AssetFigures ByDay(AssetFigures asset) =>
            asset.At([.. days.Select(day => Filled(asset, day).FirstOrDefault(day[0]))]);
    }

    private static List<int> Filled(AssetFigures asset, int[] day) => [.. day.Where(t => asset.Values[t] is not null)];
}
