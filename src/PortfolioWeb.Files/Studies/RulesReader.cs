using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Studies;

internal static class RulesReader
{
    public const string Everything = "the projects";

    private static readonly Dictionary<string, RuleKind> Kinds = Enum.GetValues<RuleKind>()
        .ToDictionary(kind => RuleSyntax.Of(kind).Word);

    public static List<Rule> Read(Table table, Study study, ProjectIds ids)
    {
        var projects = study.Projects;
        var selector = new ProjectSelector(projects);
        var rules = new List<Rule>();
        DropMetNeeds(table, ids);
        foreach (var line in table.Lines)
        {
            var word = Names.Key(line[table["rule"]].Text);
            var selection = line.Text(table["projects"]);
            if (!Kinds.TryGetValue(word, out var kind))
            {
                table.Problem(
                    line.Row,
                    table["rule"],
                    $"\"{word}\" is not a rule.{Names.Suggestion(word, Kinds.Keys)} The rules are "
                        + $"{Names.List([.. Kinds.Keys])}."
                );
                continue;
            }

            var syntax = RuleSyntax.Of(kind);
            var counts = syntax.Value == RuleValue.Count;
            var mayBeEach = counts && selection is not null && selector.Problem(selection, allowsEach: true) is null;
            var each = mayBeEach ? selector.EachOf(selection!) : null;
            var members = each is null
                ? ids.FindAll(table, line, table["projects"], typed => Expand(typed, line, counts))
                : [];
            var value = table.Number(line, table["value"]);
            var parts = (selection ?? "").Split(
                [';', ',', '\n'],
                StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries
            );
            var hasSet = parts.Any(IsSet);
            var namesNone = selection is null || Names.Key(selection) is "-" or "none" or "n/a" || parts.Length == 0;
            if (namesNone || (syntax.NeedsTwo && !hasSet && parts.Length < 2))
            {
                var needed = counts ? "projects" : "at least two projects";
                table.Problem(
                    line.Row,
                    table["projects"] ?? new(-1, "projects"),
                    $"The rule needs {needed}: ids separated by \";\", group:NAME, or * for all."
                );
            }
            else if (syntax.FirstIsSingle && IsSet(parts[0]))
            {
                table.Problem(
                    line.Row,
                    table["projects"],
                    $"A {syntax.Word} rule starts with the one project that needs the rest. "
                        + "Write a rule for each project."
                );
            }
            else if (WhyNot(syntax, value) is { } wrong)
            {
                table.Problem(line.Row, table["value"] ?? new(-1, "value"), wrong);
            }
            else if (each is not null)
            {
                Add(
                    line,
                    each.ConvertAll(one => syntax.WithValue(new(kind, selector.Ids(one), Selection: one), value))
                );
            }
            else if (members.Count > 0)
            {
                var shown = selection == "*" ? Everything : selection;
                Add(line, [syntax.WithValue(new(kind, members, Selection: hasSet ? shown : null), value)]);
            }
        }

        return rules;

        void Add(Line line, List<Rule> ofLine)
        {
            rules.AddRange(ofLine);
            CountsLikeMoney.Question(table, line, ofLine, study);
        }

        // An id may hold a colon too.
        bool IsSet(string part) => part == ProjectSelector.All || (part.Contains(':') && ids.Find(part) is null);

        // Null leaves the part to be read as ids.
        IEnumerable<string>? Expand(string typed, Line line, bool counts)
        {
            if (!IsSet(typed) || typed.Split(',').All(part => ids.Find(part) is not null))
                return null;

            // COLUMN:each is wrong beside other parts, so it is judged with its whole cell.
            var judged = selector.EachOf(typed) is null ? typed : line[table["projects"]].Text;
            if (
                Correlation.GroupOf(typed) is { } group
                && !Names.Same(group, ProjectSelector.Each)
                && selector.Ids(typed).Count == 0
            )
            {
                var groups = projects.Select(project => project.Group).OfType<string>();
                table.Problem(
                    line.Row,
                    table["projects"],
                    $"No project is in group \"{group}\".{Names.Suggestion(group, groups)} Use a "
                        + "name from the projects' group column."
                );
            }
            else if (selector.Problem(judged, allowsEach: counts) is { } problem)
            {
                table.Problem(line.Row, table["projects"], problem);
            }
            return selector.Ids(typed);
        }
    }

    // A finished project holds nothing back, and waits for nothing.
    private static void DropMetNeeds(Table table, ProjectIds ids)
    {
        if (table["projects"] is not { } column)
            return;
        var met = new HashSet<int>();
        table.Rewrite(column, line =>
        {
            var parts = line[column].Text.Split([';', ',', '\n'], StringSplitOptions.TrimEntries);
            var finished = parts.Where(ids.Finished.Contains).ToList();
            if (finished.Count == 0 || !Names.Same(line[table["rule"]].Text, RuleSyntax.Of(RuleKind.Requires).Word))
                return line[column];

            table.Note($"The rule in row {line.Row} is met as far as {Names.List(finished)} goes, which is finished.");
            var open = parts.Except(finished).Where(part => part.Length > 0).ToList();
            if (finished.Contains(parts[0]) || open.Count < 2)
                met.Add(line.Row);
            return new(string.Join("; ", open));
        });
        table.Lines.RemoveAll(line => met.Contains(line.Row));
    }

    /// <summary>What is wrong with a rule's value, or null. A value of NaN has been reported already.</summary>
    private static string? WhyNot(RuleSyntax syntax, double? value)
    {
        if (value is double.NaN)
            return null;

        var isCount = value is >= 0 and <= int.MaxValue && value == Math.Floor(value.Value);
        return syntax.Value switch
        {
            RuleValue.None => value is null
                ? null
                : $"A {syntax.Word} rule takes no value. Clear the cell, or use at most, at least or exactly.",
            RuleValue.Count => isCount
                ? null
                : $"\"{syntax.Word}\" counts projects. Give a whole number, 0 or more. "
                    + "An amount belongs in the limits table.",
            RuleValue.Total => value >= 0
                ? null
                : "Give what the shares must add up to, 0 or more: 1 is one project's worth.",
            RuleValue.Npv => value is not null
                ? null
                : "A synergy needs the NPV that is added when all its projects are funded. "
                    + "Give it, with a minus sign for a loss.",
        };
    }
}
