using System.Text;
using nietras.SeparatedValues;
using PortfolioWeb.Files.Sheets;

namespace PortfolioWeb.Files.Export;

/// <summary>Writes a table as CSV, in UTF-8 with the mark that Excel needs to know it.</summary>
internal static class CsvWriter
{
    public static void Write(Stream stream, MemoryTable table)
    {
        using var text = new StreamWriter(stream, new UTF8Encoding(true), leaveOpen: true) { NewLine = "\r\n" };
        using var writer = Sep.New(',')
            .Writer(options => options with { WriteHeader = false, Escape = true })
            .To(text, leaveOpen: true);
        foreach (var cells in table.Rows)
        {
            using var row = writer.NewRow();
            for (var c = 0; c < cells.Count; c++)
                row[c].Set(cells[c] is string label ? FormulaText.Defused(label) : MemoryTable.TextOf(cells[c]));
        }
    }
}
