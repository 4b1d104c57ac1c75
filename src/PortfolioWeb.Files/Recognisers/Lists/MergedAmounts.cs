using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>One cost or value merged down over several projects. It may be each one's, or that of them all.</summary>
internal static class MergedAmounts
{
    public static void Apply(RequestList list)
    {
        var table = list.Table;
        foreach (var column in list.Money)
        {
            var first = table.Lines.FindIndex(line => IsCarried(line, column));
            if (first < 1 || table.Ask(Question(list, column, table.Lines[first - 1], table.Lines[first])) == "each")
                continue;
            Tie(list, column);
            table.Rewrite(column, line => IsCarried(line, column) ? TableEdits.CellOf(0) : line[column]);
        }
    }

    /// <summary>
    /// A ceiling or floor merged over several limits cannot be shared between them, so it is never assumed.
    /// </summary>
    public static void InLimits(Table limits)
    {
        foreach (var column in limits.Columns.Where(column => column.Key is "min" or "max"))
        {
            if (limits.Lines.Find(line => IsCarried(line, column)) is not { } line)
                continue;
            var question = new ReadingQuestion(
                $"merged {column.Header}",
                $"One amount, {line[column].Text}, is merged over several limits. If it is for all of them together, "
                    + "write one limit with a blank period instead. Is it for each?",
                new Answer("each", "Yes, for each", $"Row {line.Row} has a limit of {line[column].Text} of its own.")
            );
            limits.Ask(question with { Row = line.Row, Column = column.Header });
        }
    }

    private static bool IsCarried(Line line, Column column) =>
        line[column] is { IsMergedDown: true, Stored: not (null or 0) };

    private static ReadingQuestion Question(RequestList list, Column column, Line upper, Line lower)
    {
        var both = $"{list.NameOf(upper)} and {list.NameOf(lower)}";
        var amount = lower[column].Text;
        return new(
            $"merged {column.Header}",
            $"One \"{column.Header}\" is merged over {both}. Is it for them together, or for each?",
            new Answer(
                "together",
                "Together",
                $"{both} are funded together or not at all, with {amount} between them."
            ),
            new Answer("each", "For each", $"{both} have {amount} each.")
        )
        {
            Row = lower.Row,
            Column = column.Header,
        };
    }

    // Projects that require each other are funded together.
    private static void Tie(RequestList list, Column column)
    {
        var table = list.Table;
        var needs = new List<(int Row, string Id)>();
        foreach (
            var (upper, lower) in table.Lines.Zip(table.Lines.Skip(1)).Where(pair => IsCarried(pair.Second, column))
        )
        {
            needs.Add((upper.Row, lower[list.Id].Text));
            needs.Add((lower.Row, upper[list.Id].Text));
        }

        var byRow = needs.ToLookup(need => need.Row, need => need.Id);
        var requires = table["requires"] ?? table.Add("requires", null, _ => new(""));
        table.Rewrite(requires, line =>
            new(string.Join("; ", byRow[line.Row].Prepend(line.Text(requires)).OfType<string>()))
        );
    }
}
