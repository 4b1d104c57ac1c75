using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;
using DocumentFormat.OpenXml.Spreadsheet;
using PortfolioWeb.Files.Sheets;

namespace PortfolioWeb.Files.Export;

/// <summary>
/// Streams tables into an .xlsx workbook. Text is always stored as text, never as a formula, and numbers keep every
/// digit. What Excel has no room for goes on in further sheets.
/// </summary>
internal static class WorkbookWriter
{
    private const uint HeaderStyle = 1;

    // Keeps text that looks like a formula as text even after the cell is edited.
    private const uint QuotedStyle = 2;

    /// <param name="stream">Readable and seekable, as the package format needs.</param>
    public static void Write(Stream stream, IEnumerable<MemoryTable> tables)
    {
        using var document = SpreadsheetDocument.Create(stream, SpreadsheetDocumentType.Workbook);
        var workbook = document.AddWorkbookPart();
        var sheets = new DocumentFormat.OpenXml.Spreadsheet.Sheets();
        workbook.AddNewPart<WorkbookStylesPart>().Stylesheet = new(
            new Fonts(new Font(), new Font(new Bold())),
            new Fills(
                new Fill(new PatternFill { PatternType = PatternValues.None }),
                new Fill(new PatternFill { PatternType = PatternValues.Gray125 })
            ),
            new Borders(new Border()),
            new CellFormats(
                new CellFormat(),
                new CellFormat { FontId = 1, ApplyFont = true },
                new CellFormat { QuotePrefix = true }
            )
        );
        foreach (var (number, table) in SheetFitter.Fit(tables).Index())
        {
            var part = workbook.AddNewPart<WorksheetPart>();
            WriteSheet(part, table);
            sheets.Append(
                new DocumentFormat.OpenXml.Spreadsheet.Sheet
                {
                    Name = table.Name,
                    SheetId = (uint)number + 1,
                    Id = workbook.GetIdOfPart(part),
                }
            );
        }

        workbook.Workbook = new(sheets);
    }

    private static void WriteSheet(WorksheetPart part, MemoryTable table)
    {
        var head = table.Rows.Take(40).ToList();
        using var writer = OpenXmlWriter.Create(part);
        writer.WriteStartElement(new Worksheet());
        var frozenHeader = new Pane
        {
            VerticalSplit = 1,
            TopLeftCell = "A2",
            ActivePane = PaneValues.BottomLeft,
            State = PaneStateValues.Frozen,
        };
        writer.WriteElement(new SheetViews(new SheetView(frozenHeader) { WorkbookViewId = 0 }));
        if (head is [{ Count: > 0 } header, ..])
            writer.WriteElement(new Columns(header.Select((_, k) => FittedColumn(head, k))));
        writer.WriteStartElement(new SheetData());
        foreach (var (r, row) in table.Rows.Index())
        {
            var cells = row.Index()
                .Where(cell => cell.Item is not null)
                .Select(cell => CellOf(cell.Item!, $"{Tables.Table.Letter(cell.Index)}{r + 1}", isHeader: r == 0));
            writer.WriteElement(new Row(cells) { RowIndex = (uint)r + 1 });
        }

        writer.WriteEndElement();
        writer.WriteEndElement();
    }

    private static Column FittedColumn(List<IReadOnlyList<object?>> head, int index)
    {
        var longest = head.Max(row => (row.ElementAtOrDefault(index) as string)?.Length ?? 0);
        return new()
        {
            Min = (uint)index + 1,
            Max = (uint)index + 1,
            Width = 3 + Math.Clamp(longest, 7, 110),
            CustomWidth = true,
        };
    }

    private static Cell CellOf(object value, string reference, bool isHeader)
    {
        // Excel has no number for infinity, so that is written as a word.
        var text = MemoryTable.TextOf(value);
        if (value is double number && double.IsFinite(number))
            return new(new CellValue(text)) { CellReference = reference };

        var escaped = EscapedText.Of(text);
        var style = isHeader ? HeaderStyle : 0;
        return new(new InlineString(new Text(escaped) { Space = SpaceProcessingModeValues.Preserve }))
        {
            CellReference = reference,
            DataType = CellValues.InlineString,
            StyleIndex = FormulaText.LooksLikeOne(text) ? QuotedStyle : style,
        };
    }
}
