using PortfolioWeb.Files.Tables;
using PortfolioWeb.Files.TimeSeries;

namespace PortfolioWeb.Files.Backtests;

/// <summary>One asset's figures as its file gives them, and the cell that each came from.</summary>
/// <param name="Lines">For each value, its row. Null on a date that only other assets have.</param>
internal sealed record AssetFigures(string Name, Table Table, Column Column, double?[] Values, Line?[] Lines)
{
    public const int Absent = -1;

    /// <summary>What its file says of the table as a whole.</summary>
    public IReadOnlyList<string> Titles { get; init; } = [];

    public bool IsLogarithm { get; init; }

    public int? RowAt(int t) => Lines[t]?.Row;

    public string TextAt(int t) => Lines[t]?[Column].Text ?? "";

    public void Problem(int t, string message) => Table.Problem(RowAt(t), Column, message);

    /// <summary>The figures at these positions, with a gap for each that is <see cref="Absent"/>.</summary>
    public AssetFigures At(int[] positions) =>
        this with
        {
            Values = Array.ConvertAll(positions, t => t == Absent ? null : Values[t]),
            Lines = Array.ConvertAll(positions, t => t == Absent ? null : Lines[t]),
        };
}

/// <summary>Some assets' figures, on dates that rise.</summary>
internal sealed record AssetHistory(DateTime[] Dates, List<AssetFigures> Assets)
{
    /// <summary>
    /// Side by side, on every date that any has. Null, with a problem reported, when that is too much.
    /// </summary>
    public static AssetHistory? Joined(List<AssetHistory> parts)
    {
        if (parts is [var only])
            return only;
        DateTime[] dates = [.. parts.SelectMany(part => part.Dates).Distinct().Order()];
        if ((long)dates.Length * parts.Sum(part => part.Assets.Count) > Timeline.MostCells)
        {
            parts[0].Assets[0].Table.Problem(null, null, Timeline.TooManyFigures);
            return null;
        }

        var assets = new List<AssetFigures>();
        foreach (var part in parts)
        {
            var positions = Array.ConvertAll(dates, date =>
                Math.Max(AssetFigures.Absent, Array.BinarySearch(part.Dates, date))
            );
            assets.AddRange(part.Assets.Select(asset => asset.At(positions)));
        }

        return new(dates, assets);
    }
}
