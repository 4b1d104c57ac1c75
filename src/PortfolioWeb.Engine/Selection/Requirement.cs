using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection.Relaxation;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Selection;

/// <summary>One thing that the user asked for, in their words and as linear rows.</summary>
internal sealed record Requirement(string Description, IReadOnlyList<Row> Rows)
{
    public static List<Requirement> Of(Study study)
    {
        var at = study.Positions();
        var all = new List<Requirement>();
        foreach (var limit in study.LimitsByPeriod())
        {
            var columns = study.ColumnsOf(limit);
            var uses = study.Projects.Select(project => Total(project, columns)).ToArray();
            var subject = limit.Subject() + (limit.Period is null && columns.Length > 1 ? " in total" : "");
            var unit = study.Resources[columns[0]].Unit is { } given ? $" ({given})" : "";
            if (limit.Max is { } max)
                all.Add(new($"{subject} is at most {Figures.Exact(max)}{unit}", [Row.Of(uses, 1, max)]));
            if (limit.Min is { } min)
                all.Add(new($"{subject} is at least {Figures.Exact(min)}{unit}", [Row.Of(uses, -1, min)]));
        }

        foreach (var project in study.Projects)
        {
            if (project.Mandatory)
                all.Add(new($"{project.Id} is mandatory", [Count([project.Id], -1, 1)]));
            all.AddRange(project.Requires.Select(id => new Requirement($"{project.Id} requires {id}", [.. Needs(project.Id, id)])));
        }

        foreach (var group in study.Projects.Where(p => p.ExclusiveGroup is not null).GroupBy(p => p.ExclusiveGroup!, p => p.Id, Names.Comparer))
            all.Add(new($"only one of exclusive group {group.Key} ({Names.List([.. group])})", [Count([.. group], 1, 1)]));

        all.AddRange(study.Rules.Select(rule => new Requirement(rule.Describe(), rule.Kind switch
        {
            RuleKind.Requires => [.. rule.Projects.SelectMany(id => Needs(rule.Projects[0], id))],
            RuleKind.Together => [.. rule.Projects.SelectMany((id, k) => Needs(id, rule.Projects[(k + 1) % rule.Projects.Count]))],
            RuleKind.AtMost => [Count(rule.Projects, 1, rule.Count)],
            RuleKind.AtLeast => [Count(rule.Projects, -1, rule.Count)],
            _ => [Count(rule.Projects, 1, rule.Count), Count(rule.Projects, -1, rule.Count)],
        })));
        return all;

        Row[] Needs(string id, string needed) => at[id] == at[needed] ? [] : [new Row([at[id], at[needed]], [1, -1], 0)];

        Row Count(IReadOnlyList<string> ids, int sign, int count) => new([.. ids.Select(id => at[id])], [.. ids.Select(_ => (double)sign)], sign * count);
    }

    private static ExactSum Total(Project project, int[] columns)
    {
        ExactSum total = default;
        foreach (var column in columns)
            total.Add(project.Use[column]);
        return total;
    }
}
