using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>Remarks such as "Needs CP-031" and "Either this or CP-026", which are rules in all but form.</summary>
internal static class RemarkedLinks
{
    private const string Rule = "rule";
    private const string Remark = "remark";

    private static readonly WordList Headers = new("note;notes;comment;comments;remark;remarks");
    private static readonly WordList Needs = new("needs;requires;depends on;dependent on;only after;only with");
    private static readonly WordList Rivalry = new("either;instead of;alternative to;mutually exclusive");
    private static readonly WordList Doubts = new("not;no;never;may;might;if;unless");
    private static readonly WordList Choices = new("or;either");

    public static void Apply(RequestList list)
    {
        var table = list.Table;
        foreach (var column in list.Free.Where(column => !column.IsChosen && Headers.Has(column.Key)))
        {
            var links = LinksIn(list, column);
            var needs = links.FindAll(link => Needs.OccursIn(link.Text) && !Choices.OccursIn(link.Text));
            if (IsRule(list, column, needs, "needs", "They are prerequisites", "is funded only with"))
                Require(table, needs);

            var rivals = links.FindAll(link => Rivalry.OccursIn(link.Text) && !Needs.OccursIn(link.Text));
            if (IsRule(list, column, rivals, "alternatives", "They are alternatives", "is never funded with"))
                list.Rivals.AddRange(rivals.SelectMany(link => link.Ids, (link, id) => (link.Own, id)));
        }
    }

    // An id that is a plain word or a plain number would be found in remarks that do not mean it.
    private static List<Link> LinksIn(RequestList list, Column column)
    {
        var idColumn = RequestNumbers.CodeIn(list) ?? list.Id;
        var ids = list
            .Table.Lines.Select(line => line[idColumn].Text)
            .Where(id => id.Any(char.IsLetter) && id.Any(char.IsDigit))
            .ToHashSet(Names.Comparer);
        var links = list.Table.Lines.Select(line =>
        {
            var words = line[column].Text.Split([' ', ',', ';', '(', ')', '\n']).Select(word => word.TrimEnd('.'));
            var others = words.Where(word => ids.Contains(word) && !Names.Same(word, line[idColumn].Text));
            return new Link(line, line[idColumn].Text, line[column].Text, [.. others]);
        });
        return [.. links.Where(link => link.Ids.Count > 0 && !Doubts.OccursIn(link.Text))];
    }

    private static bool IsRule(
        RequestList list,
        Column column,
        List<Link> links,
        string kind,
        string label,
        string effect
    )
    {
        // Scripts have always read remarks as remarks, and are asked nothing unless their mapping has the answer.
        var table = list.Table;
        var key = $"{kind} in {column.Header}";
        if (links is not [var first, ..] || (table.Audience != Audience.Preview && table.Mapping.AnswerTo(key) is null))
            return false;

        var name = list.NameOf(first.Line);
        var quoted = Names.List([.. links.Select(link => $"{list.NameOf(link.Line)}: \"{link.Text}\"")]);
        var question = new ReadingQuestion(
            key,
            $"\"{column.Header}\" names other projects. {quoted}. Must every portfolio keep to that?",
            new Answer(Rule, label, $"{name} {effect} {Names.List(first.Ids)}."),
            new Answer(Remark, "They are only remarks", $"{name} is chosen by itself.")
        )
        {
            Row = first.Line.Row,
            Column = column.Header,
            Default = Remark,
        };
        if (table.Ask(question) != Rule)
            return false;
        table.ChosenBy.Add(column.Key);
        return true;
    }

    private static void Require(Table table, List<Link> links)
    {
        var needed = links.ToDictionary(link => link.Line.Row, link => link.Ids);
        var column = table["requires"] ?? table.Add("requires", null, _ => new(""));
        table.Rewrite(column, line =>
            needed.TryGetValue(line.Row, out var ids)
                ? new(string.Join("; ", ids.Prepend(line.Text(column)).OfType<string>()))
                : line[column]
        );
    }

    /// <param name="Own">The row's id.</param>
    /// <param name="Ids">The other projects that a row's remark names.</param>
    private sealed record Link(Line Line, string Own, string Text, List<string> Ids);
}
