using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Auditing;

/// <summary>
/// The one place where a portfolio is held against a study's limits and rules, in the user's units. It shares no model
/// with the solver on purpose: a fault in one is then caught by the other.
/// </summary>
internal sealed class PortfolioAudit(Study study)
{
    private readonly Dictionary<string, Project> projects = study.Projects.ToDictionary(project => project.Id);
    private readonly List<LimitScope> limits = LimitScope.AllOf(study);

    public Timetable Timetable { get; } = new(study);

    /// <summary>What the portfolio uses of each of <see cref="Study.Resources"/>.</summary>
    public double[] Totals(Plan plan)
    {
        var audit = new LimitAudit(study, Timetable, projects, plan);
        return [.. study.Resources.Select((_, column) => audit.Total(column))];
    }

    public List<LimitUse> Uses(Plan plan) => limits.ConvertAll(new LimitAudit(study, Timetable, projects, plan).UseOf);

    /// <summary>Every limit and rule that the portfolio breaks, in words.</summary>
    public List<string> Breaches(Plan plan)
    {
        var funded = study.Projects.Where(project => plan.Funds(project.Id)).ToList();
        IEnumerable<string> breaches =
        [
            .. Uses(plan).Where(use => !use.IsMet).Select(LimitAudit.Describe),
            .. study.Projects.SelectMany(project => BreachesOf(project, plan)),
            .. funded.SelectMany(project => BreachesOfPrerequisites(project.Id, project.Requires, plan)),
            .. BreachesOfExclusiveGroups(funded),
            .. study.Rules.SelectMany(rule => BreachesOf(rule, plan)),
        ];
        return [.. breaches.Distinct()];
    }

    private IEnumerable<string> BreachesOf(Rule rule, Plan plan)
    {
        var count = rule.Projects.Count(plan.Funds);
        return rule.Kind switch
        {
            RuleKind.Requires => BreachesOfPrerequisites(rule.Projects[0], rule.Projects, plan),
            RuleKind.Together => Unless(count == 0 || count == rule.Projects.Count),
            RuleKind.AtMost => Unless(count <= rule.Count),
            RuleKind.AtLeast => Unless(count >= rule.Count),
            RuleKind.Exactly => Unless(count == rule.Count),
            RuleKind.TotalShare => BreachesOfTotalShare(rule, plan),
            RuleKind.MaxChanges or RuleKind.MinChanges => BreachesOfChanges(rule, plan),

            // A synergy changes the NPV, and cannot be broken.
            RuleKind.Synergy => [],
        };

        string[] Unless(bool holds)
        {
            if (holds)
                return [];
            var isOfOne = rule.Selection is Rule.Forced or Rule.Started;
            return [isOfOne ? rule.Describe() : $"{rule.Describe()} must be funded, not {count}"];
        }
    }

    private IEnumerable<string> BreachesOf(Project project, Plan plan)
    {
        if (!plan.Shares.TryGetValue(project.Id, out var share))
        {
            if (project.Mandatory)
                yield return $"{project.Id} is mandatory, and is not funded";
        }
        else if (share < (project.Share?.Min ?? 1) || share > (project.Share?.Max ?? 1))
        {
            yield return $"{project.Id} cannot have a share of {Figures.Rounded(share)}";
        }

        var delay = plan.DelayOf(project.Id);
        if (delay != 0 && !Timetable.DelaysOf(project).Contains(delay))
            yield return $"{project.Id} cannot start {Figures.Late(delay)}";
    }

    private IEnumerable<string> BreachesOfPrerequisites(string id, IEnumerable<string> prerequisites, Plan plan)
    {
        if (!plan.Funds(id))
            yield break;
        foreach (var needed in prerequisites)
        {
            var delay = plan.DelayOf(needed);
            if (!plan.Funds(needed))
                yield return $"{id} requires {needed}, which is not funded";
            else if (delay > 0 && delay > plan.DelayOf(id) + Timetable.Lead(projects[needed], projects[id]))
                yield return $"{id} requires {needed}, which starts after it";
        }
    }

    private static IEnumerable<string> BreachesOfExclusiveGroups(List<Project> funded) =>
        funded
            .Where(project => project.ExclusiveGroup is not null)
            .GroupBy(project => project.ExclusiveGroup!, project => project.Id, Names.Comparer)
            .Where(group => group.Count() > 1)
            .Select(group =>
                $"{Names.List([.. group])} are in exclusive group {group.Key}, and only one may be funded"
            );

    private static string[] BreachesOfChanges(Rule rule, Plan plan)
    {
        var change = Plan.Of(rule.Projects).To(plan);
        var count = change.Added.Count + change.Dropped.Count;
        var holds = rule.Kind == RuleKind.MaxChanges ? count <= rule.Count : count >= rule.Count;
        return holds ? [] : [$"{rule.Describe()}, not {count}"];
    }

    private static string[] BreachesOfTotalShare(Rule rule, Plan plan)
    {
        var sum = rule.Projects.Sum(plan.Shares.GetValueOrDefault);
        var holds = Math.Abs(sum - rule.Total ?? 0) <= Tolerances.Feasibility * sum;
        return holds ? [] : [$"{rule.Describe()}, not {Figures.Rounded(sum)}"];
    }
}
