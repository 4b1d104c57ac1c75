using System.Globalization;
using ExcelDataReader;

namespace PortfolioWeb.Files.Sheets;

/// <summary>One worksheet, with the values that its formulas had when it was saved.</summary>
internal sealed class WorkbookCursor : RowCursor
{
    private readonly IExcelDataReader reader;
    private readonly Dictionary<(int Row, int Column), string>? faults;
    private readonly ILookup<int, CellRange> mergedFrom;
    private readonly Dictionary<int, (string Text, int LastRow)> carried = [];

    public WorkbookCursor(InputFile file, int sheet)
    {
        reader = Open(file);
        for (var k = 0; k < sheet; k++)
            Damageable(reader.NextResult);
        faults = FaultyCells.In(file, reader.Name);
        mergedFrom = (reader.MergeCells ?? [])
            .Where(range => range.ToRow > range.FromRow)
            .ToLookup(range => range.FromRow + 1);
    }

    public override int Count => reader.FieldCount;

    public override string? Assumption =>
        faults is null
            ? "In an .xls file, a formula error such as #REF! looks like a blank. Save it as .xlsx to have those found."
            : null;

    public static IExcelDataReader Open(InputFile file)
    {
        // Asked for first, because that registers the code pages that the reader's settings need.
        var legacy = TextEncoding.Western;
        var stream = file.Open();
        try
        {
            return Damageable(() => ExcelReaderFactory.CreateReader(stream, new() { FallbackEncoding = legacy }));
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    /// <summary>The library throws all sorts of exceptions on a damaged workbook. This turns them into one.</summary>
    public static T Damageable<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (SystemException failure) when (failure is not (IOException or OutOfMemoryException))
        {
            throw new InvalidDataException(failure.Message, failure);
        }
    }

    public override bool MoveNext()
    {
        Row++;
        if (!Damageable(reader.Read))
            return false;

        // A label merged down several rows belongs to each of them, though only the first holds it.
        foreach (var range in mergedFrom[Row])
        {
            if (range.FromColumn < Count && reader.GetValue(range.FromColumn) is string label)
                carried[range.FromColumn] = (label, range.ToRow + 1);
        }

        return true;
    }

    public override ReadOnlySpan<char> Text(int column)
    {
        if (faults is { Count: > 0 } && faults.TryGetValue((Row, column), out var fault))
            return fault;
        if (column >= Count)
            return [];
        return reader.GetValue(column) switch
        {
            string text => text.AsSpan().Trim(),
            double number => Shown(number, column),
            bool flag => flag ? "TRUE" : "FALSE",
            DateTime { Year: 1899 } clock => clock.ToString("HH:mm:ss", CultureInfo.InvariantCulture),
            DateTime date => TimeSeries.DateText.Write(date),
            null => MergedLabel(column),
            var other => Convert.ToString(other, CultureInfo.InvariantCulture),
        };
    }

    public override double? Stored(int column)
    {
        if (column >= Count)
            return null;
        return reader.GetValue(column) switch
        {
            double number => number,
            int number => number,
            _ => null,
        };
    }

    public override void Dispose() => reader.Dispose();

    private string Shown(double number, int column)
    {
        if (reader.GetNumberFormatString(column)?.Contains('%') == true)
            return (100 * number).ToString("G13", CultureInfo.InvariantCulture) + "%";
        return number.ToString("G15", CultureInfo.InvariantCulture);
    }

    private ReadOnlySpan<char> MergedLabel(int column) =>
        carried.TryGetValue(column, out var merged) && Row <= merged.LastRow ? merged.Text.AsSpan().Trim() : [];
}
