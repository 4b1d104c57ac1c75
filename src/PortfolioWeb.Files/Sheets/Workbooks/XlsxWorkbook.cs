using PortfolioWeb.Files.Recognisers.Workbooks;

namespace PortfolioWeb.Files.Sheets.Workbooks;

/// <summary>An .xlsx or .xlsm workbook. What its sheets share is read once, and their rows are streamed.</summary>
internal sealed class XlsxWorkbook
{
    // More than are ever looked at to guess what a sheet is, where damage would only get the sheet left out.
    private const int RowsChecked = 64;

    private readonly InputFile file;
    private readonly List<Tab> tabs;
    private readonly XlsxValues values;

    // Null when a spreadsheet calculated the workbook. It takes a pass over every sheet, so it waits until needed.
    private readonly Lazy<PlaceholderResults>? placeholders;

    private XlsxWorkbook(InputFile file)
    {
        this.file = file;
        using var package = new XlsxPackage(file);
        var elements = XlsxPackage.Elements(package.Workbook).ToList();
        tabs =
        [
            .. elements
                .Where(element => element is { Section: "sheets", Name: "sheet" })
                .Select(sheet => new Tab(sheet["id"] ?? "", EscapedText.Read(sheet["name"] ?? ""), sheet["state"]))
                .Where(tab => package.IsWorksheet(tab.Id)),
        ];
        var properties = elements.Find(element => element.Name == "workbookPr");
        values = new(package.Workbook, SheetXml.IsTrue(properties?["date1904"]));

        var calculation = elements.Find(element => element.Name == "calcPr");
        var awaitsCalculation = SheetXml.IsTrue(calculation?["fullCalcOnLoad"]);
        if (awaitsCalculation || calculation?["calcId"] is null or "0")
            placeholders = new(() => new([.. tabs.Select(Cells)], awaitsCalculation));
    }

    /// <summary>Without charts, and without sheets that have no cells.</summary>
    public static List<Worksheet> SheetsOf(InputFile file) => new XlsxWorkbook(XlsxPackage.Readable(file)).Sheets();

    private List<Worksheet> Sheets()
    {
        var sheets = new List<Worksheet>();
        foreach (var (index, tab) in tabs.Index())
        {
            var rows = Rows(index);
            var checkedRows = rows.Take(RowsChecked).Count();
            if (checkedRows > 0)
                sheets.Add(new(tab.Name, tab.State is "hidden" or "veryHidden", rows, Merges(tab)));
        }

        return sheets;
    }

    private List<CellRange> Merges(Tab tab)
    {
        using var package = new XlsxPackage(file);
        using (var bytes = package.Worksheet(tab.Id))
        {
            if (!SheetXml.MayHaveMerges(bytes))
                return [];
        }

        using var part = package.Worksheet(tab.Id);
        return SheetXml.Merges(part);
    }

    private IEnumerable<XmlCell> Cells(Tab tab)
    {
        using var package = new XlsxPackage(file);
        using var part = package.Worksheet(tab.Id);
        foreach (var cell in SheetXml.Cells(part))
            yield return cell;
    }

    private IEnumerable<WorkbookRow> Rows(int sheet)
    {
        var row = new WorkbookRow();
        foreach (var cell in Cells(tabs[sheet]))
        {
            if (cell.Row != row.Number)
            {
                if (row.Number > 0)
                    yield return row;
                row.Start(cell.Row, cell.IsRowHidden);
            }

            row[cell.Column] = IsUncalculated(sheet, cell) ? new(FaultyCells.Uncalculated) : values.Of(cell);
        }

        if (row.Number > 0)
            yield return row;
    }

    private bool IsUncalculated(int sheet, in XmlCell cell)
    {
        if (cell.Formula is null)
            return false;
        if (PlaceholderResults.LacksResult(cell))
            return true;
        return PlaceholderResults.IsZeroResult(cell) && placeholders?.Value.Includes(sheet, cell) == true;
    }

    private sealed record Tab(string Id, string Name, string? State);
}
