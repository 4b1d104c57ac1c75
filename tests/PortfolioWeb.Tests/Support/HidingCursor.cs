using PortfolioWeb.Files.Sheets;

namespace PortfolioWeb.Tests.Support;

/// <summary>Rows of cells between commas, one of which is hidden.</summary>
internal sealed class HidingCursor(string[] lines, int hiddenRow) : RowCursor
{
    public override int Count => Cells.Length;

    public override bool IsHidden => Row == hiddenRow;

    public override DecimalMark? FixedMark => DecimalMark.Point;

    private string[] Cells => lines[Row - 1].Split(',');

    public static Sheet Sheet(string name, string[] lines, int hiddenRow) =>
        new(name, name, _ => new HidingCursor(lines, hiddenRow));

    public override bool MoveNext()
    {
        Row++;
        return Row <= lines.Length;
    }

    public override ReadOnlySpan<char> Text(int column) => Cells.ElementAtOrDefault(column);

    public override void Dispose() { }
}
