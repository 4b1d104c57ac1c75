using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;

namespace PortfolioWeb.Files.Export;

/// <summary>A study's correlations as a list of pairs, or as a matrix when the list would be too long.</summary>
internal static class CorrelationsTable
{
    private const string Name = "correlations";

    // With its header, a longer list is more than an import reads, and soon more than a sheet holds.
    private const int MostPairs = 999_999;

    public static MemoryTable Of(IReadOnlyList<Correlation> entries)
    {
        if (entries.Count > MostPairs)
            return Matrix(entries);
        var rows = entries.Select(object?[] (entry) => [entry.A, entry.B, entry.Value]);
        return new(Name, rows.Prepend(["a", "b", "correlation"]));
    }

    /// <summary>Each pair is given once, so half of the cells are blank.</summary>
    public static MemoryTable Matrix(IReadOnlyList<Correlation> entries)
    {
        List<string> sides = [.. entries.Select(entry => entry.B).Distinct()];
        var columns = sides.Index().ToDictionary(side => side.Item, side => side.Index + 1);
        var rows = entries.ToLookup(entry => entry.A).Select(Row);
        return new(Name, rows.Prepend([null, .. sides]));

        object?[] Row(IGrouping<string, Correlation> ofOneSide)
        {
            var cells = new object?[sides.Count + 1];
            cells[0] = ofOneSide.Key;
            foreach (var entry in ofOneSide)
                cells[columns[entry.B]] = entry.Value;
            return cells;
        }
    }
}
