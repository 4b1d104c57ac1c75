using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Studies;

internal static class RulesReader
{
    public const string Everything = "the projects";

    private static readonly Dictionary<string, RuleKind> Kinds = Enum.GetValues<RuleKind>()
        .ToDictionary(kind => RuleSyntax.Of(kind).Word);

    public static List<Rule> Read(Table table, IReadOnlyList<Project> projects, ProjectIds ids)
    {
        var groups = projects.Where(p => p.Group is not null).ToLookup(p => p.Group!, p => p.Id, Names.Comparer);
        var rules = new List<Rule>();
        foreach (var line in table.Lines)
        {
            var word = Names.Key(line[table["rule"]].Text);
            var selection = line.Text(table["projects"]);
            var members = ids.FindAll(table, line, table["projects"], typed => Expand(typed, line));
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
            var value = table.Number(line, table["value"]);
            var parts = (selection ?? "").Split(
                [';', ',', '\n'],
                StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries
            );
            var hasSet = parts.Any(IsSet);
            var namesNone = selection is null || Names.Key(selection) is "-" or "none" or "n/a" || parts.Length == 0;
            if (namesNone || (syntax.NeedsTwo && !hasSet && parts.Length < 2))
            {
                var needed = syntax.Value == RuleValue.Count ? "projects" : "at least two projects";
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
            else if (members.Count > 0)
            {
                var shown = selection == "*" ? Everything : selection;
                rules.Add(syntax.WithValue(new(kind, members, Selection: hasSet ? shown : null), value));
            }
        }

        return rules;

        IEnumerable<string>? Expand(string typed, Line line)
        {
            if (Correlation.GroupOf(typed) is not { } group)
                return typed == "*" ? projects.Select(p => p.Id) : null;
            if (!groups.Contains(group))
            {
                table.Problem(
                    line.Row,
                    table["projects"],
                    $"No project is in group \"{group}\".{Names.Suggestion(group, groups.Select(g => g.Key))} Use a "
                        + "name from the projects' group column."
                );
            }
            return groups[group];
        }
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
            RuleValue.Count => isCount ? null : $"\"{syntax.Word}\" counts projects. Give a whole number, 0 or more.",
            RuleValue.Total => value >= 0
                ? null
                : "Give what the shares must add up to, 0 or more: 1 is one project's worth.",
            RuleValue.Npv => value is not null
                ? null
                : "A synergy needs the NPV that is added when all its projects are funded. "
                    + "Give it, with a minus sign for a loss.",
        };
    }

    private static bool IsSet(string part) => part == "*" || Correlation.GroupOf(part) is not null;
}
