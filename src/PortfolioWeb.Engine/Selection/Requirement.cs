using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection.Relaxation;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Selection;

/// <summary>One thing that the user asked for, in their words and as linear rows over the <see cref="Options"/>.</summary>
internal sealed record Requirement(string Description, IReadOnlyList<Row> Rows)
{
    public static List<Requirement> Of(Study study, Options? options = null)
    {
        options ??= new(study);
        var at = options.Positions;
        var all = new List<Requirement>();
        var useOf = options.Starts.ConvertAll(start => options.Timetable.UseOf(study.Projects[start.Project], start.Delay)!);
        foreach (var limit in study.LimitsByPeriod())
        {
            var columns = study.ColumnsOf(limit);
            var uses = useOf.Select(use => Total(use, columns)).ToArray();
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
                all.Add(new($"{project.Id} is mandatory", [AtLeast([project.Id], 1)]));
            all.AddRange(project.Requires.Select(id => new Requirement($"{project.Id} requires {id}", [.. Follows(at[project.Id], at[id])])));
        }

        foreach (var group in study.Projects.Where(p => p.ExclusiveGroup is not null).GroupBy(p => p.ExclusiveGroup!, p => p.Id, Names.Comparer))
            all.Add(new($"only one of exclusive group {group.Key} ({Names.List([.. group])})", [AtMost(group, 1)]));

        all.AddRange(study.Rules.Where(rule => rule.Kind != RuleKind.Synergy).Select(rule => new Requirement(rule.Describe(), rule.Kind switch
        {
            RuleKind.Requires => [.. rule.Projects.SelectMany(id => Follows(at[rule.Projects[0]], at[id]))],
            RuleKind.Together => [.. rule.Projects.SelectMany((id, k) => Needs(at[id], at[rule.Projects[(k + 1) % rule.Projects.Count]]))],
            RuleKind.AtMost => [AtMost(rule.Projects, rule.Count)],
            RuleKind.AtLeast => [AtLeast(rule.Projects, rule.Count)],
            _ => [AtMost(rule.Projects, rule.Count), AtLeast(rule.Projects, rule.Count)],
        })));
        return all;

        Row[] Needs(int project, int needed) => project == needed ? [] : [Options.Difference(options.Of(project), options.Of(needed), 0)];

        // Whenever the project has started, so has its prerequisite.
        IEnumerable<Row> Follows(int project, int needed)
        {
            if (project == needed || study.Projects[needed].Delay is null)
                return Needs(project, needed);
            var lead = options.Timetable.Lead(study.Projects[needed], study.Projects[project]);
            return options.DelaysOf(project).Select(delay => Options.Difference(options.Of(project, delay), options.Of(needed, delay + lead), 0));
        }

        Row AtMost(IEnumerable<string> ids, int count) => Options.Difference(ids.SelectMany(id => options.Of(at[id])), [], count);

        Row AtLeast(IEnumerable<string> ids, int count) => Options.Difference([], ids.SelectMany(id => options.Of(at[id])), -count);
    }

    private static ExactSum Total(IReadOnlyList<double> use, int[] columns)
    {
        ExactSum total = default;
        foreach (var column in columns)
            total.Add(use[column]);
        return total;
    }
}
