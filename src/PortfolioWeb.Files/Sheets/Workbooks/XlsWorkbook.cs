using System.Globalization;
using ExcelDataReader;

namespace PortfolioWeb.Files.Sheets.Workbooks;

/// <summary>
/// A workbook in the old .xls format. An encrypted .xlsx has the same container, so it comes here too.
/// </summary>
internal static class XlsWorkbook
{
    private const string ErrorsUnseen =
        "In this workbook, which is protected or unusual, a formula error such as #REF! looks like a blank. "
        + "Save it as .xlsx, with no protection, to have those found.";

    /// <summary>Without the sheets that have no cells.</summary>
    public static List<Worksheet> SheetsOf(InputFile file)
    {
        using var stream = file.Open();
        using var reader = Open(stream);
        var records = XlsRecords.In(file) is { } found && found.Count == reader.ResultsCount ? found : null;
        var sheets = new List<Worksheet>();
        for (var index = 0; index < reader.ResultsCount; index++)
        {
            if (reader.RowCount > 0 && reader.FieldCount > 0)
            {
                var isHidden = reader.VisibleState is "hidden" or "veryhidden";
                var rows = Rows(file, index, records?[index]);
                sheets.Add(
                    new(reader.Name, isHidden, rows, Merges(reader))
                    {
                        Assumption = records is null ? ErrorsUnseen : null,
                    }
                );
            }

            reader.NextResult();
        }

        return sheets;
    }

    private static IExcelDataReader Open(Stream stream)
    {
        // Asked for first, because that registers the code pages that the reader's settings need.
        var legacy = TextEncoding.Western;
        return ExcelReaderFactory.CreateReader(stream, new() { FallbackEncoding = legacy });
    }

    private static List<CellRange> Merges(IExcelDataReader reader) =>
        [
            .. (reader.MergeCells ?? [])
                .Where(range => range is { FromRow: >= 0, FromColumn: >= 0, ToColumn: < CellRange.MostColumns })
                .Select(range => new CellRange(range.FromRow + 1, range.FromColumn, range.ToRow + 1, range.ToColumn)),
        ];

    private static IEnumerable<WorkbookRow> Rows(InputFile file, int sheet, XlsRecords? records)
    {
        using var stream = file.Open();
        using var reader = Open(stream);
        for (var k = 0; k < sheet; k++)
            reader.NextResult();

        var faults = records?.FaultsByRow();
        var formats = new Dictionary<int, NumberFormat>();
        var row = new WorkbookRow();
        while (reader.Read())
        {
            var number = row.Number + 1;
            row.Start(number, records?.HiddenRows.Contains(number) ?? reader.RowHeight == 0);
            for (var column = 0; column < reader.FieldCount; column++)
                row[column] = CellAt(column);
            foreach (var (column, fault) in faults?[number] ?? [])
                row[column] = new(fault);
            yield return row;
        }

        WorkbookCell CellAt(int column) =>
            reader.GetValue(column) switch
            {
                null => default,
                double number => new(number, FormatAt(column)),
                int number => new(number, FormatAt(column)),
                bool truth => WorkbookCell.Of(truth),
                DateTime time => WorkbookCell.Of(time),
                TimeSpan duration => WorkbookCell.Of(duration),
                var other => new(Convert.ToString(other, CultureInfo.InvariantCulture) ?? ""),
            };

        NumberFormat FormatAt(int column)
        {
            var id = reader.GetNumberFormatIndex(column);
            if (!formats.ContainsKey(id))
                formats[id] = NumberFormat.Parse(reader.GetNumberFormatString(column) ?? "");
            return formats[id];
        }
    }
}
