namespace PortfolioWeb.Files.Studies;

/// <summary>Takes numbers row by row, without knowing how many rows will come, and gives them back by column.</summary>
internal sealed class ColumnStore(int columns)
{
    private const int BlockRows = 256;

    private readonly List<double[]> blocks = [];

    public int Rows { get; private set; }

    public Span<double> NextRow()
    {
        if (Rows % BlockRows == 0)
            blocks.Add(GC.AllocateUninitializedArray<double>(BlockRows * columns));
        var start = Rows % BlockRows * columns;
        Rows++;
        return blocks[^1].AsSpan(start, columns);
    }

    public double[][] Finish()
    {
        var result = Enumerable.Range(0, columns).Select(_ => GC.AllocateUninitializedArray<double>(Rows)).ToArray();
        foreach (var (number, block) in blocks.Index())
        {
            for (var k = 0; k < columns; k++)
            {
                var stretch = result[k].AsSpan(number * BlockRows, Math.Min(BlockRows, Rows - (number * BlockRows)));
                for (var row = 0; row < stretch.Length; row++)
                    stretch[row] = block[(row * columns) + k];
            }
        }

        return result;
    }
}
