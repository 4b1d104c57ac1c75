namespace PortfolioWeb.Files.Sheets.Workbooks;

/// <summary>Follows a sheet's merged ranges down its rows. Only the first cell of a range holds its content.</summary>
internal sealed class MergedCells(IEnumerable<CellRange> ranges)
{
    private readonly Queue<CellRange> waiting = new(ranges.OrderBy(range => range.FirstRow));

    // By column, the last range that covered it. That range may have ended.
    private readonly List<Merge?> latest = [];
    private int row;

    /// <summary>Up to the last column that is merged in the present row.</summary>
    public int Width => latest.Count;

    /// <summary>Rows may be skipped, but must come in order.</summary>
    public void MoveTo(WorkbookRow next)
    {
        row = next.Number;
        while (waiting.TryPeek(out var range) && range.FirstRow <= row)
        {
            waiting.Dequeue();
            Cover(new(range, range.FirstRow == row ? next[range.FirstColumn] : default));
        }

        while (latest.Count > 0 && At(latest.Count - 1) is null)
            latest.RemoveAt(latest.Count - 1);
    }

    public bool IsDown(int column) =>
        At(column)?.Range is { } range && column == range.FirstColumn && row > range.FirstRow;

    public bool IsAcross(int column) => column > At(column)?.Range.FirstColumn;

    /// <summary>Blank unless the cell is merged with the one above it.</summary>
    public WorkbookCell Carried(int column) => IsDown(column) ? latest[column]!.Content : default;

    private Merge? At(int column) =>
        column < latest.Count && latest[column]?.Range.LastRow >= row ? latest[column] : null;

    // Ranges overlap only in a faulty file. The earlier one keeps its cells.
    private void Cover(Merge merge)
    {
        while (latest.Count <= merge.Range.LastColumn)
            latest.Add(null);
        for (var column = merge.Range.FirstColumn; column <= merge.Range.LastColumn && At(column) is null; column++)
            latest[column] = merge;
    }

    private sealed record Merge(CellRange Range, WorkbookCell Content);
}
