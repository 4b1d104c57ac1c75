namespace PortfolioWeb.Files.Studies;

/// <summary>Takes numbers row by row, without knowing how many rows will come, and gives them back by column.</summary>
/// <param name="expectedRows">A guess. When it is right, the numbers are never held twice.</param>
internal sealed class ColumnStore(int columns, int expectedRows = 0)
{
    private const int BlockRows = 256;

    // Rows wait in blocks until the columns have room for them.
    private readonly List<double[]> blocks = [];
    private readonly double[][] result = [.. Enumerable.Range(0, columns).Select(_ => Column(expectedRows))];
    private int rowsMoved;

    public int Rows { get; private set; }

    public Span<double> NextRow()
    {
        var isBlockFull = Rows % BlockRows == 0;
        if (isBlockFull && Rows > 0 && Rows <= expectedRows)
            MoveToColumns(blocks[0]);
        else if (isBlockFull)
            blocks.Add(GC.AllocateUninitializedArray<double>(BlockRows * columns));
        var start = Rows % BlockRows * columns;
        Rows++;
        return blocks[^1].AsSpan(start, columns);
    }

    public double[][] Finish()
    {
        for (var k = 0; Rows != expectedRows && k < columns; k++)
        {
            var fitted = Column(Rows);
            result[k].AsSpan(0, rowsMoved).CopyTo(fitted);
            result[k] = fitted;
        }

        blocks.ForEach(MoveToColumns);
        return result;
    }

    private static double[] Column(int rows) => GC.AllocateUninitializedArray<double>(rows);

    private void MoveToColumns(double[] block)
    {
        var count = Math.Min(BlockRows, Rows - rowsMoved);
        for (var k = 0; k < columns; k++)
        {
            var stretch = result[k].AsSpan(rowsMoved, count);
            for (var row = 0; row < stretch.Length; row++)
                stretch[row] = block[(row * columns) + k];
        }

        rowsMoved += count;
    }
}
