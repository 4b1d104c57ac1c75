using System.Text.RegularExpressions;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Sheets.Workbooks;

namespace PortfolioWeb.Files.Export;

/// <summary>Turns tables into sheets that Excel has room for, and loses nothing. See <see cref="Overflow"/>.</summary>
internal sealed partial class SheetFitter
{
    // Leaves room for the pointer to the rest.
    private const int PieceLength = ExcelLimits.CellLength - 67;

    // Excel keeps "History" for itself.
    private readonly HashSet<string> names = new(["History"], StringComparer.OrdinalIgnoreCase);
    private readonly OrderedDictionary<string, List<string>> longTexts = [];

    public static IEnumerable<MemoryTable> Fit(IEnumerable<MemoryTable> tables)
    {
        var fitter = new SheetFitter();
        var sheets = tables.SelectMany(fitter.Parts).ToList();
        if (fitter.longTexts.Count > 0)
            sheets.AddRange(fitter.Parts(fitter.TextsTable()));
        return sheets;
    }

    // Some programs that read workbooks count the characters as they are written.
    private static bool IsTooLong(object? cell) =>
        cell is string text && EscapedText.Of(text).Length > ExcelLimits.CellLength;

    /// <summary>The first cell, which names the row, and then that part's share of the others.</summary>
    private static IReadOnlyList<object?> Columns(IReadOnlyList<object?> row, int part) =>
        [.. row.Take(1), .. row.Skip(1 + (part * (ExcelLimits.Columns - 1))).Take(ExcelLimits.Columns - 1)];

    /// <summary>The header, and then that part's share of the other rows.</summary>
    private static IEnumerable<IReadOnlyList<object?>> Rows(MemoryTable table, int part) =>
        table.Rows.Take(1).Concat(table.Rows.Skip(1 + (part * (ExcelLimits.Rows - 1))).Take(ExcelLimits.Rows - 1));

    /// <summary>How many parts hold so many rows or columns, when each part repeats the first.</summary>
    private static int PartsFor(int count, int most) => 1 + (Math.Max(0, count - 2) / (most - 1));

    /// <summary>At most so many characters, and never half of a pair.</summary>
    private static string Start(ReadOnlySpan<char> text, int most)
    {
        if (text.Length <= most)
            return text.ToString();
        return text[..(char.IsHighSurrogate(text[most - 1]) ? most - 1 : most)].ToString();
    }

    private static List<string> Pieces(string text)
    {
        var most = EscapedText.Of(text) == text ? PieceLength : PieceLength / EscapedText.EscapeLength;
        var pieces = new List<string>();
        for (var at = 0; at < text.Length; at += pieces[^1].Length)
            pieces.Add(Start(text.AsSpan(at), most));
        return pieces;
    }

    private IEnumerable<MemoryTable> Parts(MemoryTable table)
    {
        var height = 0;
        var width = 0;
        foreach (var row in table.Rows)
        {
            height++;
            width = Math.Max(width, row.Count);
            foreach (var text in row.Where(IsTooLong).Cast<string>())
                longTexts.TryAdd(text, Pieces(text));
        }

        for (var down = 0; down < PartsFor(height, ExcelLimits.Rows); down++)
        {
            for (var across = 0; across < PartsFor(width, ExcelLimits.Columns); across++)
                yield return Part(table, down, across);
        }
    }

    private MemoryTable Part(MemoryTable table, int down, int across)
    {
        var rowsSuffix = down == 0 ? "" : $" (rows {down + 1})";
        var columnsSuffix = across == 0 ? "" : Overflow.ColumnsSuffix(across + 1);
        var rows = Rows(table, down).Select(row => Shortened(Columns(row, across)));
        return new(FreeName(table.Name, rowsSuffix + columnsSuffix), rows);
    }

    private IReadOnlyList<object?> Shortened(IReadOnlyList<object?> row) =>
        longTexts.Count == 0 ? row : [.. row.Select(cell => IsTooLong(cell) ? Shortened((string)cell!) : cell)];

    private string Shortened(string text) => longTexts[text][0] + Overflow.Pointer(longTexts.IndexOf(text) + 1);

    private MemoryTable TextsTable()
    {
        var rows = longTexts.Values.Select(object?[] (pieces, k) => [k + 1.0, .. pieces.Skip(1)]);
        return new(
            Overflow.TextsSheet,
            [
                [Overflow.TextsHeader, "the rest of it"],
                .. rows,
            ]
        );
    }

    private string FreeName(string wanted, string suffix)
    {
        var allowed = Forbidden().Replace(wanted, " ").Trim(' ', '\'');
        for (var copy = 1; ; copy++)
        {
            var ending = copy == 1 ? suffix : $"{suffix} {copy}";
            var room = Math.Max(1, ExcelLimits.SheetNameLength - ending.Length);
            var start = Start(allowed, room).TrimEnd(' ', '\'');
            var name = (start.Length == 0 ? "sheet" : start) + ending;
            if (names.Add(name))
                return name;
        }
    }

    [GeneratedRegex(@"[\\/?*:\[\]\p{Cc}\uFFFE\uFFFF]")]
    private static partial Regex Forbidden();
}
