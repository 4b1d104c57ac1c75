using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>A project with no cost yet. A blank counts as 0, so it would be funded first, as free.</summary>
internal static class Unpriced
{
    private static readonly WordList Pending = new(
        "awaiting;not yet;no estimate;"
            + "tbd;tbc;tba;to be determined;to be confirmed;unknown;pending;n a;na;not known;not "
            + "priced;offen;unbekannt;k a;"
            + "a definir;a determiner;inconnu;por definir;pendiente;n d;nb"
    );

    public static void Apply(RequestList list)
    {
        var amounts = list.Amounts;
        var costs = amounts.FindAll(amount => list.IsLimited(amount) && RequestList.IsCost(amount.Resource));
        if (costs.Count == 0)
            costs = amounts.FindAll(list.Limits.Count > 0 ? list.IsLimited : list.IsSpending);
        var columns = costs.ConvertAll(amount => amount.Column);
        if (columns.Count == 0)
            return;

        var pending = list.Table.Lines.FindAll(line => columns.Exists(column => IsPending(line[column])));
        if (pending.Count > 0 && Ask(list, "costs to be determined", pending, columns, isBlank: false))
        {
            foreach (var column in columns)
                list.Table.Rewrite(column, line => IsPending(line[column]) ? TableEdits.CellOf(0) : line[column]);
        }

        // A project that uses some other limited resource has been looked at, and is not free.
        var limited = columns.Union(amounts.Where(list.IsLimited).Select(amount => amount.Column)).ToList();
        var blank = list.Table.Lines.FindAll(line =>
            limited.TrueForAll(column => line.Text(column) is null && !line[column].IsMergedDown)
        );
        if (blank.Count > 0 && blank.Count < list.Table.Lines.Count)
            Ask(list, "blank costs", blank, columns, isBlank: true);
    }

    private static bool IsPending(Cell cell) =>
        cell.Text.Trim('?').Length == 0
            ? cell.Text.Length > 0
            : !Table.IsError(cell.Text) && !cell.Text.Any(char.IsDigit) && Pending.OccursIn(cell.Text);

    // True if the rows stay.
    private static bool Ask(RequestList list, string key, List<Line> lines, List<Column> costs, bool isBlank)
    {
        var name = list.NameOf(lines[0]);
        var column = costs.Find(cost => IsPending(lines[0][cost])) ?? costs[0];
        var found = isBlank ? "have no cost at all" : $"have a cost such as \"{lines[0][column].Text}\"";
        var question = new ReadingQuestion(
            key,
            $"Some projects {found}, and may not be priced yet: {list.Table.Name(lines)}. What becomes of them?",
            new Answer("leave out", "Leave them out", $"{name} waits until it has a cost."),
            new Answer("free", "Count it as 0", $"{name} is charged nothing there, so it may be funded as free.")
        )
        {
            Row = lines[0].Row,
            Column = column.Header,
            Default = isBlank ? "free" : null,
        };
        if (list.Table.Ask(question) == "free")
            return true;
        list.Table.LeaveOut(lines, "they are not priced yet");
        return false;
    }
}
