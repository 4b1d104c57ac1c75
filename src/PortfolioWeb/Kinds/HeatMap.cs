namespace PortfolioWeb.Kinds;

/// <summary>A square of correlations, with the same names across and down.</summary>
public sealed record HeatMap(IReadOnlyList<string> Names, double[][] Values)
{
    private const int MostCells = 50;

    /// <summary>With more names than can be read, neighbours share a cell, which shows their mean.</summary>
    internal static HeatMap Of(IReadOnlyList<string> names, Func<int, int, double> correlation)
    {
        var namesPerCell = 1 + ((names.Count - 1) / MostCells);
        var groups = Enumerable.Range(0, names.Count).Chunk(namesPerCell).ToArray();
        return new(Array.ConvertAll(groups, Label), Array.ConvertAll(groups, Row));

        string Label(int[] group) => names[group[0]] + (group.Length > 1 ? $" +{group.Length - 1}" : "");

        double[] Row(int[] down) => Array.ConvertAll(groups, across => Mean(down, across));

        double Mean(int[] down, int[] across) => down.Average(i => across.Average(j => correlation(i, j)));
    }
}
