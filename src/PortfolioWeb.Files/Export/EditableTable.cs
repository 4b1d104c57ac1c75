using System.Text;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Export;

/// <summary>
/// A table as text that can be typed and pasted into. Row 0 is the header, and numbers have a decimal point.
/// </summary>
internal sealed class EditableTable(MemoryTable table)
{
    public string Name => table.Name;

    /// <summary>All of one length.</summary>
    public List<List<string>> Rows { get; } = [.. table.Rows.Select(row => row.Select(MemoryTable.TextOf).ToList())];

    public int Width => Rows[0].Count;

    public MemoryTable Snapshot() => new(Name, Rows.ConvertAll(IReadOnlyList<object?> (row) => [.. row]));

    public void AddRow() => Rows.Add([.. Enumerable.Repeat("", Width)]);

    public void AddColumn() => Rows.ForEach(row => row.Add(""));

    public void RemoveColumn(int column) => Rows.ForEach(row => row.RemoveAt(column));

    /// <summary>
    /// Writes what a spreadsheet put on the clipboard over the cells from one on, growing the table as needed.
    /// </summary>
    /// <returns>What had to be assumed about its numbers, if anything.</returns>
    public string? Paste(int row, int column, string clipboard)
    {
        var block = new List<string[]>();
        var pasted = InputFile.Of("What was pasted", Encoding.UTF8.GetBytes(clipboard));
        using (var cursor = new CsvCursor(pasted, new() { Separator = '\t' }))
        {
            while (cursor.MoveNext())
                block.Add(Array.ConvertAll(Line.At(cursor).Cells, cell => cell.Text));
        }

        var numbers = new List<(int Row, int Column)>();
        foreach (var (r, cells) in block.Index())
        {
            while (Rows.Count <= row + r)
                AddRow();
            foreach (var (c, text) in cells.Index())
            {
                while (Width <= column + c)
                    AddColumn();
                Rows[row + r][column + c] = text;
                var holdsNames = row + r == 0 || Vocabulary.IsLabel(Vocabulary.Bare(Rows[0][column + c]));
                if (!holdsNames && text.AsSpan().ContainsAny('.', ',') && Table.IsNumber(new(text)))
                    numbers.Add((row + r, column + c));
            }
        }

        var marks = numbers.Select(cell => NumberText.Shows(Rows[cell.Row][cell.Column])).ToList();
        if (numbers.Count == 0 || marks.Contains(DecimalMark.Point))
            return null;
        if (!marks.Contains(DecimalMark.Comma))
        {
            var doubtful = Rows[numbers[0].Row][numbers[0].Column];
            var read = NumberText.Parse(doubtful, DecimalMark.Point);
            return $"\"{doubtful}\" will be read as {read}, with a point as the decimal mark. "
                + "If that is wrong, retype it.";
        }

        foreach (var (r, c) in numbers)
            Rows[r][c] = MemoryTable.TextOf(NumberText.Parse(Rows[r][c], DecimalMark.Comma));
        return "The pasted numbers had decimal commas, and were rewritten with points.";
    }
}
