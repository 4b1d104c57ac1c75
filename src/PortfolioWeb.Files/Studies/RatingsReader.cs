using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Studies;

internal static class RatingsReader
{
    // A share above this, written with no % sign, is far likelier to be meant in per cent.
    private const double LargestBareShare = 3;
    private const double LargestShare = 100;

    /// <summary>Null when the table has no rows. A share that was refused is NaN.</summary>
    public static List<Rating>? Read(Table table)
    {
        table.RefuseOtherColumns(TableKind.Ratings);
        var rows = new Dictionary<string, int>(Names.Comparer);
        var ratings = new List<Rating>();
        foreach (var line in table.Lines)
        {
            if (line.Text(table["rating"]) is not { } name)
            {
                table.Problem(
                    line.Row,
                    table["rating"],
                    "The row has no rating. Name it, such as High, or delete the row."
                );
            }
            else if (!rows.TryAdd(name, line.Row))
            {
                table.Problem(
                    line.Row,
                    table["rating"],
                    $"\"{name}\" is already in row {rows[name]}. Keep one of the two."
                );
            }
            else
            {
                var shares = Array.ConvertAll(Vocabulary.ColumnsOf(TableKind.Ratings)[1..], key =>
                    Share(table, line, key)
                );
                ratings.Add(new(name, shares[0], shares[1], shares[2], shares[3]));
            }
        }

        return ratings.Count == 0 ? null : ratings;
    }

    private static double Share(Table table, Line line, string key)
    {
        var column = table[key];
        var share = table.Fraction(line, column) ?? 0;
        if (double.IsNaN(share))
            return share;
        var isBare = !line[column].Text.Contains('%') && column?.Header.Contains('%') != true;
        var most =
            isBare && table.Audience != Audience.Editor && line[column].Stored is null
                ? LargestBareShare
                : LargestShare;
        var isLow = key.EndsWith("low", StringComparison.Ordinal);
        if (isLow ? share is >= -1 and <= 0 : share >= 0 && share <= most)
            return share;
        table.Problem(
            line.Row,
            column,
            isLow
                ? "Give how far it may fall below the estimate, from -100% to 0, such as -10%."
                : "Give how far it may rise above the estimate, as 0 or more with its % sign, such as 25%."
        );
        return double.NaN;
    }
}
