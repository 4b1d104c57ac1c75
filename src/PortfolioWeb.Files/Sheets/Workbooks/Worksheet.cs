namespace PortfolioWeb.Files.Sheets.Workbooks;

/// <summary>A sheet of a workbook in either format.</summary>
/// <param name="Rows">
/// Read from the file each time that they are enumerated, from the top down. Rows may be missing, and each is valid
/// only until the next is asked for.
/// </param>
internal sealed record Worksheet(
    string Name,
    bool IsHidden,
    IEnumerable<WorkbookRow> Rows,
    IReadOnlyList<CellRange> Merges
)
{
    /// <summary>See <see cref="RowCursor.Assumption"/>.</summary>
    public string? Assumption { get; init; }
}
