using System.Globalization;

namespace PortfolioWeb.Files.Sheets;

/// <summary>A table that is already in memory. Each cell is a string, a double or null.</summary>
internal sealed record MemoryTable(string Name, IEnumerable<IReadOnlyList<object?>> Rows)
{
    public Sheet AsSheet(string? source = null) =>
        new(Name, source ?? Name, _ => new MemoryCursor(Rows.GetEnumerator()));

    /// <summary>A header, then the columns side by side. A short column ends in blanks.</summary>
    public static MemoryTable OfColumns(
        string name,
        IReadOnlyList<(string Header, ReadOnlyMemory<double> Values)> columns
    )
    {
        var rows = Enumerable.Range(0, columns.Max(column => column.Values.Length)).Select(RowAt);
        return new(name, rows.Prepend([.. columns.Select(column => column.Header)]));

        IReadOnlyList<object?> RowAt(int j) =>
            [.. columns.Select(column => j < column.Values.Length ? (object)column.Values.Span[j] : null)];
    }

    public static string TextOf(object? cell) =>
        cell is double number ? number.ToString("R", CultureInfo.InvariantCulture) : (string?)cell ?? "";
}

internal sealed class MemoryCursor(IEnumerator<IReadOnlyList<object?>> rows) : RowCursor
{
    public override int Count => rows.Current.Count;

    public override DecimalMark? FixedMark => DecimalMark.Point;

    public override bool MoveNext()
    {
        Row++;
        return rows.MoveNext();
    }

    public override ReadOnlySpan<char> Text(int column) =>
        column < Count ? MemoryTable.TextOf(rows.Current[column]).AsSpan().Trim() : [];

    public override double? Stored(int column) => column < Count ? rows.Current[column] as double? : null;

    public override void Dispose() => rows.Dispose();
}
