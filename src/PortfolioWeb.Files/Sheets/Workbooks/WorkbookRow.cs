namespace PortfolioWeb.Files.Sheets.Workbooks;

/// <summary>
/// The cells of one row. A reader fills the same one again and again, since a sheet may be very large.
/// </summary>
internal sealed class WorkbookRow
{
    private WorkbookCell[] cells = new WorkbookCell[16];

    /// <summary>As a spreadsheet numbers it.</summary>
    public int Number { get; private set; }

    public bool IsHidden { get; private set; }

    /// <summary>Up to the last cell that holds something.</summary>
    public int Count { get; private set; }

    /// <summary>Blank past the end of the row.</summary>
    public WorkbookCell this[int column]
    {
        get => column < Count ? cells[column] : default;
        set
        {
            if (value.IsBlank && column >= Count)
                return;
            if (column >= cells.Length)
                Array.Resize(ref cells, 2 * column);
            cells[column] = value;
            Count = Math.Max(Count, column + 1);
        }
    }

    public void Start(int number, bool isHidden)
    {
        Array.Clear(cells, 0, Count);
        Count = 0;
        Number = number;
        IsHidden = isHidden;
    }
}
