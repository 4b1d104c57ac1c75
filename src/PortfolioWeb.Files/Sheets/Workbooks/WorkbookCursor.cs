namespace PortfolioWeb.Files.Sheets.Workbooks;

/// <summary>
/// One worksheet, with the values that its formulas had when it was saved. Rows with nothing of their own are skipped.
/// </summary>
internal sealed class WorkbookCursor(Worksheet sheet) : RowCursor
{
    private readonly IEnumerator<WorkbookRow> rows = sheet.Rows.GetEnumerator();
    private readonly MergedCells merged = new(sheet.Merges);
    private WorkbookRow row = new();

    // A row is never shorter than those above it, as on the screen.
    private int widest;

    public override int Count => Math.Max(widest, merged.Width);

    public override string? Assumption => sheet.Assumption;

    public override bool IsHidden => row.IsHidden;

    public override bool MoveNext()
    {
        do
        {
            if (!Damage.Caught(rows.MoveNext))
                return false;
            row = rows.Current;
        } while (row.Count == 0);

        Row = row.Number;
        widest = Math.Max(widest, row.Count);
        merged.MoveTo(row);
        return true;
    }

    // A merge can cover a cell that still has a value. Formulas go on using that value, and so does this.
    public override bool IsMergedDown(int column) => row[column].IsBlank && merged.IsDown(column);

    public override bool IsMergedAcross(int column) => row[column].IsBlank && merged.IsAcross(column);

    public override ReadOnlySpan<char> Text(int column) => At(column).Text.AsSpan().Trim();

    public override double? Stored(int column) => At(column).Stored;

    public override void Dispose() => rows.Dispose();

    private WorkbookCell At(int column) => row[column] is { IsBlank: false } own ? own : merged.Carried(column);
}
