using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Studies;

internal static class RulesReader
{
    public const string Everything = "the projects";

    public static readonly Dictionary<string, RuleKind> Kinds = new()
    {
        ["requires"] = RuleKind.Requires,
        ["together"] = RuleKind.Together,
        ["at most"] = RuleKind.AtMost,
        ["at least"] = RuleKind.AtLeast,
        ["exactly"] = RuleKind.Exactly,
        ["synergy"] = RuleKind.Synergy,
        ["total share"] = RuleKind.TotalShare,
    };

    public static List<Rule> Read(Table table, IReadOnlyList<Project> projects, ProjectIds ids)
    {
        table.RefuseOtherColumns(TableKind.Rules);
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
                    $"\"{word}\" is not a rule.{Names.Suggestion(word, Kinds.Keys)} The rules are {Names.List([.. Kinds.Keys])}."
                );
                continue;
            }

            var counts = kind is RuleKind.AtMost or RuleKind.AtLeast or RuleKind.Exactly;
            var value = table.Number(line, table["value"]);
            var parts = (selection ?? "").Split(
                [';', ',', '\n'],
                StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries
            );
            var hasSet = parts.Any(IsSet);
            if (
                selection is null
                || Names.Key(selection) is "-" or "none" or "n/a"
                || parts.Length == 0
                || (!counts && kind != RuleKind.TotalShare && !hasSet && parts.Length < 2)
            )
            {
                table.Problem(
                    line.Row,
                    table["projects"] ?? new(-1, "projects"),
                    $"The rule needs {(counts ? "projects" : "at least two projects")}: ids separated by \";\", group:NAME, or * for all."
                );
            }
            else if (kind == RuleKind.Requires && IsSet(parts[0]))
            {
                table.Problem(
                    line.Row,
                    table["projects"],
                    "A requires rule starts with the one project that needs the rest. Write a rule for each project."
                );
            }
            else if (
                counts
                && value is not double.NaN
                && !(value is >= 0 and <= int.MaxValue && value == Math.Floor(value.Value))
            )
            {
                table.Problem(
                    line.Row,
                    table["value"] ?? new(-1, "value"),
                    $"\"{word}\" counts projects. Give a whole number, 0 or more."
                );
            }
            else if (kind == RuleKind.TotalShare && value is null or < 0)
            {
                table.Problem(
                    line.Row,
                    table["value"] ?? new(-1, "value"),
                    "Give what the shares must add up to, 0 or more: 1 is one project's worth."
                );
            }
            else if (kind == RuleKind.Synergy && value is null)
            {
                table.Problem(
                    line.Row,
                    table["value"] ?? new(-1, "value"),
                    "A synergy needs the NPV that is added when all its projects are funded. Give it, with a minus sign for a loss."
                );
            }
            else if (kind is RuleKind.Requires or RuleKind.Together && value is not (null or double.NaN))
            {
                table.Problem(
                    line.Row,
                    table["value"],
                    $"A {word} rule takes no value. Clear the cell, or use at most, at least or exactly."
                );
            }
            else if (members.Count > 0)
            {
                rules.Add(
                    new(
                        kind,
                        members,
                        counts ? (int)(value ?? 0) : 0,
                        !hasSet ? null
                            : selection == "*" ? Everything
                            : selection,
                        kind == RuleKind.Synergy ? value : null,
                        kind == RuleKind.TotalShare ? value : null
                    )
                );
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
                    $"No project is in group \"{group}\".{Names.Suggestion(group, groups.Select(g => g.Key))} Use a name from the projects' group column."
                );
            }
            return groups[group];
        }
    }

    private static bool IsSet(string part) => part == "*" || Correlation.GroupOf(part) is not null;
}
