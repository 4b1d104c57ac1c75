using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>A header in two rows, such as a resource's name above its years.</summary>
internal static class TwoRowHeader
{
    /// <summary>The header with its other row joined in, and that other row. Null when it has none.</summary>
    /// <param name="isKept">Tells a name that the mapping or a limit refers to as it stands.</param>
    public static (Line Header, Line Other)? Join(List<Line> lines, Line header, Func<string, bool> isKept)
    {
        var place = lines.IndexOf(header);
        var below = lines.ElementAtOrDefault(place + 1);
        if (below?.Row == header.Row + 1 && IsLowerRow(header, below))
            return (Joined(header, below, (_, _) => true) with { Row = header.Row }, below);

        var above = place > 0 ? lines[place - 1] : null;
        var isTitle =
            above is null || above.Row != header.Row - 1 || above.Cells.Skip(1).All(cell => cell.Text.Length == 0);
        if (isTitle)
            return null;

        // A word such as "Financials" over complete names adds nothing to them.
        var joined = Joined(above!, header, NeedsItsUpper);
        var hasChanged = header
            .Cells.Index()
            .Any(cell => cell.Item.Text.Length > 0 && cell.Item.Text != joined.Cells[cell.Index].Text);
        return hasChanged ? (joined, above!) : null;

        bool NeedsItsUpper(string upper, string lower)
        {
            var isComplete = Vocabulary.IsColumn(lower) || Synonyms.Of(TableKind.Projects, lower) is not null;
            if (isKept(lower) || (Table.IsFigure(new(upper)) && !BareYears.IsPeriod(upper)))
                return false;
            return BareYears.IsPeriod(lower) == BareYears.IsPeriod(upper) ? IsRepeated(lower) : !isComplete;
        }

        bool IsRepeated(string text) => header.Cells.Count(cell => Names.Same(cell.Text, text)) > 1;
    }

    private static bool IsLowerRow(Line header, Line below)
    {
        var first = Array.FindIndex(header.Cells, cell => cell.Text.Length > 0);
        var own = below.Cells.Index().Where(cell => IsOwn(cell.Item, TextAt(header, cell.Index))).ToList();
        if (
            own.Count < 2
            || own[0].Index <= first
            || own.Exists(cell => Table.IsFigure(cell.Item) && !IsPeriod(cell.Item))
        )
        {
            return false;
        }
        var isUnderASpan = own.Exists(cell =>
            TextAt(header, cell.Index).Length == 0 || TextAt(header, cell.Index) == TextAt(header, cell.Index - 1)
        );
        return isUnderASpan;
    }

    private static bool IsPeriod(Cell cell) =>
        BareYears.IsPeriod(Vocabulary.PlainYear(cell.Text)) || Periods.Number(cell.Text) < 100;

    private static bool IsOwn(Cell lower, string upper) =>
        lower.Text.Length > 0 && !lower.IsMergedDown && lower.Text != upper;

    private static string TextAt(Line line, int index) => line.Cells.ElementAtOrDefault(index).Text ?? "";

    private static Line Joined(Line upper, Line lower, Func<string, string, bool> joins)
    {
        var hasMerges = upper.Cells.Any(cell => cell.IsMergedAcross);
        var cells = new Cell[Math.Max(upper.Cells.Length, lower.Cells.Length)];
        var spanning = "";
        for (var k = 0; k < cells.Length; k++)
        {
            var below = Vocabulary.PlainYear(TextAt(lower, k));
            var goesOn = hasMerges
                ? upper.Cells.ElementAtOrDefault(k).IsMergedAcross
                : below.Length > 0
                    && BareYears.IsPeriod(below) == BareYears.IsPeriod(Vocabulary.PlainYear(TextAt(lower, k - 1)));
            if (TextAt(upper, k).Length > 0 || !goesOn)
                spanning = TextAt(upper, k);
            cells[k] = new(NameOf(spanning, below, TextAt(upper, k), joins));
        }

        return lower with
        {
            Cells = cells,
        };
    }

    private static string NameOf(string spanning, string below, string above, Func<string, string, bool> joins)
    {
        if (below.Length == 0)
            return above;
        if (spanning.Length == 0 || spanning == below || !joins(spanning, below))
            return below;
        if (Sheets.MoneyUnit.Of(below) is not null || below == "%")
            return $"{spanning} ({below})";
        return BareYears.IsPeriod(spanning) ? $"{below} {spanning}" : $"{spanning} {below}";
    }
}
