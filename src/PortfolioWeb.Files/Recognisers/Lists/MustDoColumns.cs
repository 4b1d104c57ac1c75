using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>A yes-or-no column such as "Statutory?", which may say what must be funded or only describe it.</summary>
internal static class MustDoColumns
{
    public const string Role = "mandatory";

    private const string Label = "label";

    private static readonly WordList Words = new(
        "must;mandatory;mandated;mandate;compulsory;obligatory;required;statutory;regulatory;compliance;legal;legally;"
            + "committed;contractual;essential;critical;non discretionary;nondiscretionary;unavoidable"
    );

    // "Permit required" and "not essential" say something else.
    private static readonly WordList OtherMatters = new("not;permit;approval;review;shutdown;outage;training;path");

    public static void Apply(RequestList list)
    {
        var table = list.Table;
        if (table[Role] is not null)
            return;
        foreach (var column in list.Free.Where(column => MayMeanMandatory(list, column)))
        {
            var lines = table.Lines.FindAll(line => Table.IsYes(line[column].Text));
            if (table.Ask(Question(list, column, lines)) != Role)
                continue;
            if (table[Role] is null)
                table.SetRole(column, Role);
            else
                table.Tick(Role, lines);
        }
    }

    /// <summary>Every cell is a yes, a no or blank, and at least one is a yes.</summary>
    public static bool IsYesOrNo(Table table, Column column) =>
        table.Lines.TrueForAll(line => Table.IsYes(line[column].Text) || Table.IsNo(line[column].Text))
        && table.Lines.Exists(line => Table.IsYes(line[column].Text));

    private static bool MayMeanMandatory(RequestList list, Column column)
    {
        var isUsed =
            column.IsChosen
            || list.IsLimited(column.Key)
            || list.IsCounted(list.AmountOf(column))
            || list.Table.ChosenBy.Contains(column.Key);
        var hasTheWords = Words.OccursIn(column.Header) && !OtherMatters.OccursIn(column.Header);
        return !isUsed && hasTheWords && IsYesOrNo(list.Table, column);
    }

    private static ReadingQuestion Question(RequestList list, Column column, List<Line> lines)
    {
        var name = list.NameOf(lines[0]);
        return new(
            $"must do {column.Header}",
            $"\"{column.Header}\" says yes for {list.Table.Name(lines)}. Must those be funded?",
            new Answer(Role, "They must be funded", $"{name} is in every portfolio, whatever it brings."),
            new Answer(Label, "They compete", $"{name} is a request like any other.")
        )
        {
            Row = lines[0].Row,
            Column = column.Header,

            // Scripts that have always read such a column as a label go on working, with a warning.
            Default = list.Table.Audience == Audience.Preview ? null : Label,
        };
    }
}
