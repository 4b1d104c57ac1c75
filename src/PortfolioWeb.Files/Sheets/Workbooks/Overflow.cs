using System.Text.RegularExpressions;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Files.Sheets.Workbooks;

/// <summary>
/// Where our own workbooks put what Excel has no room for, and how that is put back when one is read. It is all in
/// ordinary cells and names, so it survives being saved again.
/// </summary>
internal static partial class Overflow
{
    /// <summary>
    /// A sheet with a row for each text that is too long for a cell: its number, then the rest in pieces.
    /// </summary>
    public const string TextsSheet = "long texts";

    public const string TextsHeader = "long text";

    /// <summary>Ends a cell whose text goes on in <see cref="TextsSheet"/>.</summary>
    public static string Pointer(int number) => $" [continued as long text {number}]";

    /// <summary>Ends the name of a sheet with more of a table's columns, after a copy of the first.</summary>
    /// <param name="part">From 2.</param>
    public static string ColumnsSuffix(int part) => $" (columns {part})";

    public static List<Worksheet> Rejoined(List<Worksheet> sheets, string source)
    {
        var whole = new List<Worksheet>(sheets);
        for (var k = 0; k < whole.Count; k++)
        {
            for (var part = 2; k + 1 < whole.Count && whole[k + 1].Name == whole[k].Name + ColumnsSuffix(part); part++)
            {
                whole[k] = whole[k] with { Rows = SideBySide(whole[k], whole[k + 1], part, source) };
                whole.RemoveAt(k + 1);
            }
        }

        var texts = whole.Find(sheet => sheet.Name == TextsSheet && sheet.Rows.First()[0].Text == TextsHeader);
        if (texts is null)
            return whole;
        whole.Remove(texts);
        var rests = new Dictionary<string, string>();
        foreach (var row in texts.Rows)
        {
            rests[row[0].Text] = string.Concat(
                Enumerable.Range(0, row.Count).Skip(1).Select(column => row[column].Text)
            );
        }
        return whole.ConvertAll(sheet => sheet with { Rows = Completed(sheet.Rows, rests) });
    }

    private static IEnumerable<WorkbookRow> SideBySide(Worksheet left, Worksheet right, int part, string source)
    {
        var offset = (part - 1) * (ExcelLimits.Columns - 1);
        using var others = right.Rows.Where(row => row.Count > 0).GetEnumerator();
        foreach (var row in left.Rows.Where(row => row.Count > 0))
        {
            if (!others.MoveNext() || others.Current[0].Text != row[0].Text)
                throw OutOfStep(row);
            for (var column = 1; column < others.Current.Count; column++)
                row[offset + column] = others.Current[column];
            yield return row;
        }

        if (others.MoveNext())
            throw OutOfStep(others.Current);

        BadInputException OutOfStep(WorkbookRow row)
        {
            var message =
                $"This sheet continues \"{left.Name}\", but their first columns differ. "
                + "Give both the same rows, in the same order.";
            return new([new(message, $"{source}, sheet {right.Name}", row.Number)]);
        }
    }

    private static IEnumerable<WorkbookRow> Completed(IEnumerable<WorkbookRow> rows, Dictionary<string, string> rests)
    {
        foreach (var row in rows)
        {
            for (var column = 0; column < row.Count; column++)
            {
                if (
                    row[column].Stored is not null
                    || PointerAtEnd().Match(row[column].Text) is not { Success: true } end
                )
                {
                    continue;
                }

                if (rests.TryGetValue(end.Groups[1].Value, out var rest))
                    row[column] = new(row[column].Text[..end.Index] + rest);
            }

            yield return row;
        }
    }

    [GeneratedRegex(@" \[continued as long text ([0-9]+)\]$", RegexOptions.RightToLeft)]
    private static partial Regex PointerAtEnd();
}
