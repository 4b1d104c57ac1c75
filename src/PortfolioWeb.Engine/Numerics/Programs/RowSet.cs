using System.Runtime.CompilerServices;

namespace PortfolioWeb.Engine.Numerics.Programs;

/// <summary>
/// Rows with an index by column. Immutable. The first row says that the objective reaches a target, written as
/// −objective ≤ −target, and its limit is given anew for each solve.
/// </summary>
internal sealed class RowSet
{
    public const int Target = 0;

    // Compressed sparse columns: column i's entries run from starts[i] to starts[i + 1].
    private readonly int[] starts;
    private readonly (int Row, double Value)[] entries;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RowSet(int columns, Row[] rows)
    {
        Rows = rows;
        starts = new int[columns + 2];
        foreach (var row in rows)
        {
            foreach (var i in row.Columns)
                starts[i + 2]++;
        }

        for (var i = 2; i < starts.Length; i++)
            starts[i] += starts[i - 1];
        entries = new (int, double)[starts[^1]];
        for (var r = 0; r < rows.Length; r++)
        {
            var row = rows[r];
            for (var k = 0; k < row.Columns.Length; k++)
            {
                ref var next = ref starts[row.Columns[k] + 1];
                entries[next] = (r, row.Values[k]);
                next++;
            }
        }
    }

    public Row[] Rows { get; }

    public int Entries => entries.Length;

    public ReadOnlySpan<(int Row, double Value)> Of(int column) =>
        entries.AsSpan(starts[column], starts[column + 1] - starts[column]);

    /// <summary>The first row's limit for a target.</summary>
    public double LimitFor(double target) => -target * Rows[Target].Scale;

    /// <summary>Every row's limit, for one target.</summary>
    public double[] Limits(double target)
    {
        var limits = Array.ConvertAll(Rows, row => row.Limit);
        limits[Target] = LimitFor(target);
        return limits;
    }

    /// <summary>By row: how much more of it a step in the variables uses.</summary>
    public Dictionary<int, double> Rises(IEnumerable<(int Column, double Change)> step)
    {
        var rises = new Dictionary<int, double>();
        foreach (var (column, change) in step)
        {
            foreach (var (row, value) in Of(column))
                rises[row] = rises.GetValueOrDefault(row) + (change * value);
        }

        return rises;
    }
}
