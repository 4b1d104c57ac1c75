using MathNet.Numerics.Distributions;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection.Relaxation;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Selection;

/// <summary>One thing that the user asked for, in their words and as linear rows over the <see cref="Options"/>.</summary>
/// <param name="Chance">For a limit held at a confidence, on top of its row for the means.</param>
internal sealed record Requirement(string Description, IReadOnlyList<Row> Rows, Mixed.ChanceRow? Chance = null)
{
    public static List<Requirement> Of(Study study, Options? options = null)
    {
        options ??= new(study);
        var at = options.Positions;
        var all = new List<Requirement>();
        var useOf = options.Starts.ConvertAll(start =>
            options.Timetable.UseOf(study.Projects[start.Project], start.Delay)!
        );
        foreach (var limit in study.LimitsByPeriod())
        {
            var columns = study.ColumnsOf(limit);
            var uses = options.ByColumn(start => Total(useOf[start.Option], columns), default);
            var variances = options.ByColumn(
                start =>
                    study.Confidence > 0.5
                        ? options.Timetable.VarianceOf(study.Projects[start.Project], start.Delay, columns)
                        : 0,
                0
            );
            var chance =
                study.Confidence > 0.5 && (limit.Sd > 0 || variances.Sum() > 0)
                    ? $", with a chance of {Figures.Exact(Math.Round(100 * study.Confidence.Value, 2))}%"
                    : "";
            var subject = limit.Subject() + (limit.Period is null && columns.Length > 1 ? " in total" : "");
            var unit = study.Resources[columns[0]].Unit is { } given ? $" ({given})" : "";
            if (limit.Max is { } max)
            {
                all.Add(
                    new(
                        $"{subject} is at most {Figures.Exact(max)}{unit}{chance}",
                        [Row.Of(uses, 1, max)],
                        Held(1, max)
                    )
                );
            }
            if (limit.Min is { } min)
            {
                all.Add(
                    new(
                        $"{subject} is at least {Figures.Exact(min)}{unit}{chance}",
                        [Row.Of(uses, -1, min)],
                        Held(-1, min)
                    )
                );
            }

            Mixed.ChanceRow? Held(int sign, double end) =>
                chance.Length > 0
                && Enumerable.Range(0, uses.Length).Where(i => uses[i].Size != 0 || variances[i] != 0).ToArray()
                    is var used
                    ? new(
                        used,
                        Array.ConvertAll(used, i => sign * uses[i].Value),
                        Array.ConvertAll(used, i => variances[i]),
                        sign * end,
                        limit.Sd * limit.Sd ?? 0,
                        Normal.InvCDF(0, 1, study.Confidence!.Value)
                    )
                    : null;
        }

        foreach (var project in study.Projects)
        {
            if (project.Mandatory)
                all.Add(new($"{project.Id} is mandatory", [AtLeast([project.Id], 1)]));
            all.AddRange(
                project.Requires.Select(id => new Requirement(
                    $"{project.Id} requires {id}",
                    [.. Follows(at[project.Id], at[id])]
                ))
            );
        }

        foreach (
            var group in study
                .Projects.Where(p => p.ExclusiveGroup is not null)
                .GroupBy(p => p.ExclusiveGroup!, p => p.Id, Names.Comparer)
        )
        {
            all.Add(new($"only one of exclusive group {group.Key} ({Names.List([.. group])})", [AtMost(group, 1)]));
        }

        all.AddRange(
            study
                .Rules.Where(rule => rule.Kind != RuleKind.Synergy)
                .Select(rule => new Requirement(
                    rule.Describe(),
                    rule.Kind switch
                    {
                        RuleKind.Requires => [.. rule.Projects.SelectMany(id => Follows(at[rule.Projects[0]], at[id]))],
                        RuleKind.Together =>
                        [
                            .. rule.Projects.SelectMany(
                                (id, k) => Needs(at[id], at[rule.Projects[(k + 1) % rule.Projects.Count]])
                            ),
                        ],
                        RuleKind.TotalShare => [.. ((int[])[1, -1]).Select(sign => Shares(rule, sign))],
                        RuleKind.AtMost => [AtMost(rule.Projects, rule.Count)],
                        RuleKind.AtLeast => [AtLeast(rule.Projects, rule.Count)],
                        _ => [AtMost(rule.Projects, rule.Count), AtLeast(rule.Projects, rule.Count)],
                    }
                ))
        );
        return all;

        Row[] Needs(int project, int needed) =>
            project == needed ? [] : [Options.Difference(options.Of(project), options.Of(needed), 0)];

        // Whenever the project has started, so has its prerequisite.
        IEnumerable<Row> Follows(int project, int needed)
        {
            if (project == needed || study.Projects[needed].Delay is null)
                return Needs(project, needed);
            var lead = options.Timetable.Lead(study.Projects[needed], study.Projects[project]);
            return options
                .DelaysOf(project)
                .Select(delay => Options.Difference(options.Of(project, delay), options.Of(needed, delay + lead), 0));
        }

        Row Shares(Rule rule, int sign)
        {
            int[] columns =
            [
                .. rule
                    .Projects.SelectMany(id => options.Of(at[id]))
                    .Select(option => options.AmountOf(options.Starts[option])),
            ];
            return new(columns, Array.ConvertAll(columns, _ => (double)sign), sign * (rule.Total ?? 0));
        }

        Row AtMost(IEnumerable<string> ids, int count) =>
            Options.Difference(ids.SelectMany(id => options.Of(at[id])), [], count);

        Row AtLeast(IEnumerable<string> ids, int count) =>
            Options.Difference([], ids.SelectMany(id => options.Of(at[id])), -count);
    }

    private static ExactSum Total(IReadOnlyList<double> use, int[] columns)
    {
        ExactSum total = default;
        foreach (var column in columns)
            total.Add(use[column]);
        return total;
    }
}
