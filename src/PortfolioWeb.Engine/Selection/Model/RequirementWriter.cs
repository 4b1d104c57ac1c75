using MathNet.Numerics.Distributions;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Selection.Model;

/// <summary>
/// The one place where limits and rules become rows. <see cref="Auditing.PortfolioAudit"/> is the one place where they
/// are checked, and shares nothing with this.
/// </summary>
internal sealed class RequirementWriter(Study study, DecisionVariables variables)
{
    private readonly List<IReadOnlyList<double>> useByStart = variables.Starts.ConvertAll(start =>
        variables.Timetable.UseOf(study.Projects[start.Project], start.Delay)!
    );

    public List<Requirement> All() =>
        [
            .. study.LimitsByPeriod().SelectMany(OfLimit),
            .. study.Projects.SelectMany(OfProject),
            .. OfExclusiveGroups(),
            .. study.Rules.Select(OfRule).OfType<Requirement>(),
        ];

    private Requirement? OfRule(Rule rule)
    {
        var ids = rule.Projects;
        IEnumerable<Row>? rows = rule.Kind switch
        {
            RuleKind.Requires => ids.SelectMany(id => Follows(ids[0], id)),
            RuleKind.Together => ids.SelectMany((id, k) => Needs(id, ids[(k + 1) % ids.Count])),
            RuleKind.AtMost => [AtMost(ids, rule.Count)],
            RuleKind.AtLeast => [AtLeast(ids, rule.Count)],
            RuleKind.Exactly => [AtMost(ids, rule.Count), AtLeast(ids, rule.Count)],
            RuleKind.TotalShare => [TotalShare(rule, 1), TotalShare(rule, -1)],

            // A synergy restricts nothing. It is a variable of its own, which DecisionVariables defines.
            RuleKind.Synergy => null,
        };
        return rows is null ? null : new(rule.Describe(), [.. rows]);
    }

    private IEnumerable<Requirement> OfProject(Project project)
    {
        if (project.Mandatory)
            yield return new($"{project.Id} is mandatory", [AtLeast([project.Id], 1)]);
        foreach (var needed in project.Requires)
            yield return new($"{project.Id} requires {needed}", [.. Follows(project.Id, needed)]);
    }

    private IEnumerable<Requirement> OfExclusiveGroups()
    {
        var members = study.Projects.Where(project => project.ExclusiveGroup is not null);
        foreach (var group in members.GroupBy(member => member.ExclusiveGroup!, member => member.Id, Names.Comparer))
            yield return new($"only one of exclusive group {group.Key} ({Names.List([.. group])})", [AtMost(group, 1)]);
    }

    private IEnumerable<Requirement> OfLimit(Limit limit)
    {
        var columns = study.ColumnsOf(limit);
        var uses = useByStart.ConvertAll(use => Total(use, columns));
        var confidence = study.Confidence ?? 0.5;
        var variances = variables.Starts.ConvertAll(start => confidence > 0.5 ? VarianceOf(start, columns) : 0);
        var isUncertain = confidence > 0.5 && (limit.Sd > 0 || variances.Sum() > 0);
        var subject = limit.Subject() + (limit.Period is null && columns.Length > 1 ? " in total" : "");
        var unit = study.Resources[columns[0]].Unit is { } given ? $" ({given})" : "";
        var chance = isUncertain ? $", with a chance of {Figures.Exact(Math.Round(100 * confidence, 2))}%" : "";
        if (limit.Max is { } max)
            yield return End("at most", 1, max);
        if (limit.Min is { } min)
            yield return End("at least", -1, min);

        Requirement End(string side, int sign, double end) =>
            new(
                $"{subject} is {side} {Figures.Exact(end)}{unit}{chance}",
                [RowOf(start => uses[start.Column], sign, end)],
                isUncertain ? HeldAtConfidence(sign, end) : null
            );

        ChanceConstraint HeldAtConfidence(int sign, double end)
        {
            var terms = variables
                .Starts.Where(start => uses[start.Column].Size != 0 || variances[start.Column] != 0)
                .Select(start => new UncertainUse(
                    start.Share,
                    sign * uses[start.Column].Value,
                    variances[start.Column]
                ));
            var ownVariance = limit.Sd * limit.Sd ?? 0;
            return new([.. terms], sign * end, ownVariance, Normal.InvCDF(0, 1, confidence));
        }
    }

    private double VarianceOf(Start start, int[] columns) =>
        variables.Timetable.VarianceOf(study.Projects[start.Project], start.Delay, columns);

    private Row TotalShare(Rule rule, int sign)
    {
        var members = rule.Projects.Select(id => variables.Positions[id]).ToHashSet();
        ExactSum one = default;
        one.Add(1);
        return RowOf(start => members.Contains(start.Project) ? one : default, sign, rule.Total ?? 0);
    }

    // sign × Σ share × use ≤ sign × limit.
    private Row RowOf(Func<Start, ExactSum> use, int sign, double limit)
    {
        var values = variables.Linear(start => sign * use(start).Value);
        var sizes = variables.Linear(start => use(start).Size);
        int[] used = [.. Enumerable.Range(0, variables.Count).Where(column => sizes[column] != 0)];
        return new(used, Array.ConvertAll(used, i => values[i]), sign * limit, Array.ConvertAll(used, i => sizes[i]));
    }

    private Row AtMost(IEnumerable<string> ids, int count) => Row.Difference(ids.SelectMany(Funded), [], count);

    private Row AtLeast(IEnumerable<string> ids, int count) => Row.Difference([], ids.SelectMany(Funded), -count);

    private Row[] Needs(string id, string neededId) =>
        variables.Positions[id] == variables.Positions[neededId]
            ? []
            : [Row.Difference(Funded(id), Funded(neededId), 0)];

    // Whenever the project has started, so has its prerequisite.
    private IEnumerable<Row> Follows(string id, string neededId)
    {
        var project = variables.Positions[id];
        var needed = variables.Positions[neededId];
        if (project == needed || study.Projects[needed].Delay is null)
            return Needs(id, neededId);
        var lead = variables.Timetable.Lead(study.Projects[needed], study.Projects[project]);
        return variables
            .DelaysOf(project)
            .Select(delay => Row.Difference(variables.Of(project, delay), variables.Of(needed, delay + lead), 0));
    }

    private IEnumerable<int> Funded(string id) => variables.Of(variables.Positions[id]);

    private static ExactSum Total(IReadOnlyList<double> use, int[] columns)
    {
        ExactSum total = default;
        foreach (var column in columns)
            total.Add(use[column]);
        return total;
    }
}
