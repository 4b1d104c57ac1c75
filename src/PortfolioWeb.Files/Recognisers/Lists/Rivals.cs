using System.Text.RegularExpressions;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>
/// A column about exclusion that does not hold the names of groups: it says yes or no, or it names the rival project.
/// </summary>
internal static partial class Rivals
{
    private const string Group = "exclusive group";

    private static readonly WordList Headers = new(
        "mutually exclusive;exclusive with;cannot be done with;cannot be combined with;not "
            + "with;excludes;conflicts with;alternative to;"
            + "incompatible with;instead of;competes with;schliesst aus;alternative zu;alternativ zu;exclut;"
            + "exclusif avec;incompatible avec;excluye;excluyente con;incompatible con;sluit uit"
    );

    private static readonly WordList Alone = new(
        "standalone;stand alone;independent;not exclusive;not applicable;keine;aucun"
    );

    public static void Apply(RequestList list)
    {
        var table = list.Table;
        var others = list.Free.FindAll(column => !column.IsChosen && Headers.OccursIn(column.Header));
        var ids = new ProjectIds([
            .. table
                .Lines.Concat(table.LeftOut.Select(left => left.Line))
                .Select(line => line.Text(list.Id))
                .OfType<string>(),
        ]);
        foreach (var column in others.Prepend(table[Group]).OfType<Column>())
        {
            // The manual promises that any label under "exclusive group" is a group.
            var isOwnForm = column.Key == Group && (column.Role is null || column.IsChosen);
            ClearNoes(list, column, isOwnForm);
            var filled = table.Lines.FindAll(line => ProjectsReader.IsLabel(line.Text(column)));
            if (filled.Count == 0)
                continue;
            if (NamesRivals(list, column, filled, ids, isOwnForm))
                AddRivals(list, column, filled, ids);
            else if (!isOwnForm)
                ReadAsGroups(list, column, filled);
        }
    }

    private static bool IsNo(string text) => Table.IsNo(text) || Alone.Has(text);

    private static void ClearNoes(RequestList list, Column column, bool isOwnForm)
    {
        var table = list.Table;
        var noes = table.Lines.FindAll(line => ProjectsReader.IsLabel(line.Text(column)) && IsNo(line[column].Text));
        if (noes.Count == 0)
            return;
        var word = noes[0][column].Text;
        var both = Names.List([.. noes.Take(2).Select(list.NameOf)]);
        var question = new ReadingQuestion(
            $"no in {column.Header}",
            $"Is \"{word}\" in \"{column.Header}\" the name of a group?",
            new Answer("no group", "No, it means none", $"{both} can be funded with anything."),
            new Answer("group", "Yes, it is a group", $"Only one of {both} and the like can be funded.")
        );
        if (!isOwnForm)
        {
            table.Note($"\"{word}\" in \"{column.Header}\" was read as no group.");
        }
        else if (
            noes.Count < 2
            || table.Ask(question with { Row = noes[0].Row, Column = column.Header, Default = "group" }) == "group"
        )
        {
            return;
        }
        table.Rewrite(column, line => IsNo(line[column].Text) ? new("") : line[column]);
    }

    private static bool NamesRivals(RequestList list, Column column, List<Line> filled, ProjectIds ids, bool isOwnForm)
    {
        var named = filled.ToDictionary(line => line.Row, line => RivalsOf(list, line[column].Text, ids));
        var isGroupNamedAfterAMember = filled.Exists(line => named[line.Row].Contains(line[list.Id].Text));
        var known = named.Values.Count(rivals => !rivals.Contains(null));
        if (isGroupNamedAfterAMember || 2 * known <= filled.Count)
            return false;

        // A label that two rows share works as a group, and one that a row has alone can only mean a rival.
        var isShared = filled.CountBy(line => line[column].Text, Names.Comparer).All(label => label.Value > 1);
        if (!isShared && !isOwnForm)
            return true;
        var line = filled[0];
        var name = list.NameOf(line);
        var label = line[column].Text;
        var question = new ReadingQuestion(
            $"rivals in {column.Header}",
            $"\"{column.Header}\" holds the ids of projects. Does each name a rival, or a group?",
            new Answer("rivals", "A rival", $"{name} is never funded together with {label}."),
            new Answer("groups", "A group", $"{name} excludes only the other rows that say \"{label}\".")
        )
        {
            Row = line.Row,
            Column = column.Header,
            Default = isOwnForm || (column.Key == Group && Table.IsNumber(line[column])) ? "groups" : null,
        };
        return list.Table.Ask(question) == "rivals";
    }

    // A rival goes by its id or its name. One that is neither is null.
    private static List<string?> RivalsOf(RequestList list, string text, ProjectIds ids)
    {
        text = Find(text) is null ? Preamble().Replace(text, "").TrimEnd(')') : text;
        string[] parts = Find(text) is null
            ? text.Split(
                [';', ',', '\n', '/', '&'],
                StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries
            )
            : [text];
        return [.. parts.Select(Find)];

        string? Find(string typed) => ids.Find(typed) ?? list.IdsByName().GetValueOrDefault(typed);
    }

    private static void AddRivals(RequestList list, Column column, List<Line> filled, ProjectIds ids)
    {
        var table = list.Table;
        foreach (var line in filled.Where(line => line.Text(list.Id) is not null))
        {
            var rivals = RivalsOf(list, line[column].Text, ids);
            if (rivals.Contains(null))
            {
                table.Problem(
                    line.Row,
                    column,
                    $"{ids.Unknown(line[column].Text)} Name the rival projects, separated by \";\"."
                );
            }
            list.Rivals.AddRange(rivals.OfType<string>().Select(rival => (line[list.Id].Text, rival)));
        }

        table.Drop(column);
        table.Note($"\"{column.Header}\" names rivals: a project is never funded together with one that it names.");
    }

    private static void ReadAsGroups(RequestList list, Column column, List<Line> filled)
    {
        var table = list.Table;
        if (column.Key != Group && (table[Group] is not null || !column.Key.Contains("mutually")))
        {
            table.Warn(
                $"\"{column.Header}\" names no project, so it excludes nothing. To exclude one, write its id there."
            );
            return;
        }

        if (column.Key != Group)
            table.SetRole(column, Group);
        if (filled.Count > 3 && filled.TrueForAll(line => Table.IsYes(line[column].Text)))
        {
            table.Warn(
                $"All {filled.Count} projects marked in \"{column.Header}\" were read as one group, of which "
                    + "only one is "
                    + "funded. If they are several sets of alternatives, give each set a name of its own there."
            );
        }
    }

    // As in "Yes, with Bridge".
    [GeneratedRegex(
        @"^(?:(?:yes|ja|oui|s[ií])\b[\s,:(–-]*)?(?:(?:with|vs\.?|versus|or|mit|avec|con)\s+)?(?=\S)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Preamble();
}
