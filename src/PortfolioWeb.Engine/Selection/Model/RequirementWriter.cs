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
            .. LimitScope.AllOf(study).SelectMany(OfLimit),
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
            RuleKind.MaxChanges => [Changes(ids, rule.Count, 1)],
            RuleKind.MinChanges => [Changes(ids, rule.Count, -1)],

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

    private IEnumerable<Requirement> OfLimit(LimitScope scope)
    {
        var limit = scope.Limit;
        var subject = limit.Subject() + (limit.Period is null && scope.Columns.Length > 1 ? " in total" : "");
        var unit = study.Resources[scope.Columns[0]].Unit is { } given ? $" ({given})" : "";
        if (limit.Max is { } max)
        {
            // With a carry-over, the use of all the periods so far is within the sum of their ceilings.
            var chain = scope.Chain();
            ExactSum ceiling = default;
            chain.ForEach(link => ceiling.Add(link.Limit.Max ?? 0));
            var carried = chain.Count > 1 ? $" plus what is unused since {chain[0].Limit.Period}" : "";
            var end = new LimitEnd(1, ceiling.Value, chain.Sum(link => link.Limit.Sd * link.Limit.Sd ?? 0));
            int[] columns = [.. chain.SelectMany(link => link.Columns)];
            yield return OfEnd($"{subject} is at most {Figures.Exact(max)}{unit}{carried}", scope, columns, end);
        }
        if (limit.Min is { } min)
        {
            var end = new LimitEnd(-1, min, limit.Sd * limit.Sd ?? 0);
            yield return OfEnd($"{subject} is at least {Figures.Exact(min)}{unit}", scope, scope.Columns, end);
        }
        if (limit.MaxShare is { } most)
            yield return OfShare("at most", 1, most);
        if (limit.MinShare is { } least)
            yield return OfShare("at least", -1, least);

        Requirement OfShare(string side, int sign, double share)
        {
            var words = $"{subject} is {side} {Figures.Percent(share)} of all {limit.Resource}";
            return OfEnd(words, scope, scope.Columns, new(sign, 0, 0, share));
        }
    }

    private Requirement OfEnd(string words, LimitScope scope, int[] columns, LimitEnd end)
    {
        var confidence = study.Confidence ?? 0.5;
        var uses = variables.Starts.ConvertAll(UseOf);
        var row = RowOf(start => uses[start.Column], end.Sign, end.Amount);
        var variances = variables.Starts.ConvertAll(start =>
            confidence > 0.5 ? Math.Pow(WeightOf(start), 2) * VarianceOf(start, columns) : 0
        );
        if (confidence <= 0.5 || end.Variance + variances.Sum() == 0)
            return new(words, [row]);

        var terms = variables
            .Starts.Where(start => uses[start.Column].Size != 0 || variances[start.Column] != 0)
            .Select(start => new UncertainUse(
                start.Share,
                end.Sign * uses[start.Column].Value,
                variances[start.Column]
            ));
        return new(
            $"{words}, with a chance of {Figures.Exact(Math.Round(100 * confidence, 2))}%",
            [row],
            new ChanceConstraint([.. terms], end.Sign * end.Amount, end.Variance, Normal.InvCDF(0, 1, confidence))
        );

        bool IsCovered(Start start) => scope.Covers(study.Projects[start.Project].Id);

        double WeightOf(Start start) => (IsCovered(start) ? 1 : 0) - end.Share;

        // The two terms are added apart, so that the sum's size shows how much rounding their difference can hide.
        ExactSum UseOf(Start start)
        {
            if (WeightOf(start) == 0)
                return default;
            var use = useByStart[start.Column];
            var total = IsCovered(start) ? Total(use, columns) : default;
            foreach (var column in end.Share > 0 ? columns : [])
                total.Add(-end.Share * use[column]);
            return total;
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

    // sign × (those added + the plan's size − those kept) ≤ sign × count.
    private Row Changes(IReadOnlyList<string> plan, int count, int sign)
    {
        var added = study.Projects.Select(project => project.Id).Except(plan).SelectMany(Funded);
        var kept = plan.SelectMany(Funded);
        return sign > 0
            ? Row.Difference(added, kept, count - plan.Count)
            : Row.Difference(kept, added, plan.Count - count);
    }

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

    /// <summary>Sign × (the covered projects' use − Share × all projects' use) ≤ Sign × Amount.</summary>
    /// <param name="Variance">That of the amount.</param>
    private sealed record LimitEnd(int Sign, double Amount, double Variance, double Share = 0);
}
