namespace PortfolioWeb.Engine.Selection.Relaxation;

/// <summary>Rows with an index by project. Immutable. Row 0 is always "expected NPV reaches the target".</summary>
internal sealed class RowSet
{
    public const int Target = 0;

    private readonly int[] starts;
    private readonly (int Row, double Value)[] entries;

    public RowSet(int projects, Row[] rows)
    {
        Rows = rows;
        starts = new int[projects + 2];
        foreach (var row in rows)
        {
            foreach (var i in row.Projects)
                starts[i + 2]++;
        }

        for (var i = 2; i < starts.Length; i++)
            starts[i] += starts[i - 1];
        entries = new (int, double)[starts[^1]];
        for (var r = 0; r < rows.Length; r++)
        {
            for (var k = 0; k < rows[r].Projects.Length; k++)
                entries[starts[rows[r].Projects[k] + 1]++] = (r, rows[r].Values[k]);
        }
    }

    public Row[] Rows { get; }

    public int Entries => entries.Length;

    public ReadOnlySpan<(int Row, double Value)> Of(int project) =>
        entries.AsSpan(starts[project], starts[project + 1] - starts[project]);

    /// <summary>Every row's limit, for one target.</summary>
    public double[] Limits(double target)
    {
        var limits = Array.ConvertAll(Rows, row => row.Limit);
        limits[Target] = -target * Rows[Target].Scale;
        return limits;
    }
}
