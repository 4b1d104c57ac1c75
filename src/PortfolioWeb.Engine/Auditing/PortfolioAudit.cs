using MathNet.Numerics.Distributions;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Auditing;

/// <param name="Chance">Of meeting the end that is harder to meet. Null where nothing about the limit is uncertain.</param>
internal sealed record LimitUse(Limit Limit, double Used, bool IsMet, double? Chance = null)
{
    /// <summary>1 where the limit is just reached, and more where it is broken. Null for a limit of 0 or less.</summary>
    public double? Tightness() =>
        new[]
        {
            Limit.Max > 0 ? Used / Limit.Max : null,
            Limit.Min > 0 ? Limit.Min / Math.Max(Used, 1e-300) : null,
        }.Max();
}

/// <summary>
/// Holds a portfolio against the study's own limits and rules, in the user's units. It shares no model with
/// the solver on purpose: a fault in one is then caught by the other.
/// </summary>
internal sealed class PortfolioAudit(Study study)
{
    // 0.1 + 0.2 fits within 0.3, and one unit over a trillion does not.
    private const double Rounding = 1e-14;

    // A share is the solution of a linear program, and has fewer good digits.
    private const double ShareRounding = 1e-9;

    private readonly Dictionary<string, Project> projects = study.Projects.ToDictionary(project => project.Id);
    private readonly List<(Limit Limit, int[] Columns)> limits =
    [
        .. study.LimitsByPeriod().Select(limit => (limit, study.ColumnsOf(limit))),
    ];

    public Timetable Timetable { get; } = new(study);

    /// <summary>What the portfolio uses of each of <see cref="Study.Resources"/>.</summary>
    public double[] Totals(Plan plan)
    {
        var uses = UsesOf(plan);
        return [.. study.Resources.Select((_, column) => Sum(uses, [column]).Value)];
    }

    public List<LimitUse> Uses(Plan plan)
    {
        var uses = UsesOf(plan);
        return limits.ConvertAll(pair =>
        {
            var used = Sum(uses, pair.Columns);
            var room =
                Math.Min(pair.Limit.Max - used.Value ?? double.MaxValue, used.Value - pair.Limit.Min ?? double.MaxValue)
                + (RoundingOf(plan) * used.Size);
            var sd = Math.Sqrt(
                Math.Pow(pair.Limit.Sd ?? 0, 2)
                    + plan.Shares.Sum(share =>
                        share.Value
                        * share.Value
                        * Timetable.VarianceOf(projects[share.Key], plan.DelayOf(share.Key), pair.Columns)
                    )
            );
            var chance = sd > 0 ? Normal.CDF(0, sd, room) : (double?)null;
            return new LimitUse(pair.Limit, used.Value, room >= 0 && !(chance < study.Confidence - 1e-9), chance);
        });
    }

    /// <summary>Every limit and rule that the portfolio breaks, in words.</summary>
    public List<string> Breaches(Plan plan)
    {
        var funded = study.Projects.Where(project => plan.Funds(project.Id)).ToList();
        var needs = funded
            .SelectMany(p => p.Requires, (p, id) => (p.Id, Needed: id))
            .Concat(
                study
                    .Rules.Where(rule => rule.Kind == RuleKind.Requires && plan.Funds(rule.Projects[0]))
                    .SelectMany(rule => rule.Projects, (rule, id) => (Id: rule.Projects[0], Needed: id))
            )
            .Distinct()
            .ToList();
        return
        [
            .. Uses(plan).Where(use => !use.IsMet).Select(Describe),
            .. study
                .Projects.Where(p => p.Mandatory && !plan.Funds(p.Id))
                .Select(p => $"{p.Id} is mandatory, and is not funded"),
            .. funded
                .Where(p => plan.Shares[p.Id] < (p.Share?.Min ?? 1) || plan.Shares[p.Id] > (p.Share?.Max ?? 1))
                .Select(p => $"{p.Id} cannot have a share of {Figures.Rounded(plan.Shares[p.Id])}"),
            .. study
                .Rules.Where(rule => rule.Kind == RuleKind.TotalShare)
                .Select(rule => (Rule: rule, Sum: rule.Projects.Sum(plan.Shares.GetValueOrDefault)))
                .Where(one => Math.Abs(one.Sum - one.Rule.Total ?? 0) > ShareRounding * one.Sum)
                .Select(one => $"{one.Rule.Describe()}, not {Figures.Rounded(one.Sum)}"),
            .. plan
                .Delays.Where(late => !Timetable.DelaysOf(projects[late.Key]).Contains(late.Value))
                .Select(late => $"{late.Key} cannot start {Figures.Late(late.Value)}"),
            .. needs
                .Where(need => !plan.Funds(need.Needed))
                .Select(need => $"{need.Id} requires {need.Needed}, which is not funded"),
            .. needs
                .Where(need =>
                    plan.DelayOf(need.Needed) is > 0 and var delay
                    && delay > plan.DelayOf(need.Id) + Timetable.Lead(projects[need.Needed], projects[need.Id])
                )
                .Select(need => $"{need.Id} requires {need.Needed}, which starts after it"),
            .. funded
                .Where(p => p.ExclusiveGroup is not null)
                .GroupBy(p => p.ExclusiveGroup!, p => p.Id, Names.Comparer)
                .Where(group => group.Count() > 1)
                .Select(group =>
                    $"{Names.List([.. group])} are in exclusive group {group.Key}, and only one may be funded"
                ),
            .. study
                .Rules.Select(rule => (Rule: rule, Count: rule.Projects.Count(plan.Funds)))
                .Where(one => !Holds(one.Rule, one.Count))
                .Select(one =>
                    one.Rule.Selection == Rule.Forced
                        ? one.Rule.Describe()
                        : $"{one.Rule.Describe()} must be funded, not {one.Count}"
                ),
        ];
    }

    private static bool Holds(Rule rule, int funded) =>
        rule.Kind switch
        {
            RuleKind.Together => funded == 0 || funded == rule.Projects.Count,
            RuleKind.AtMost => funded <= rule.Count,
            RuleKind.AtLeast => funded >= rule.Count,
            RuleKind.Exactly => funded == rule.Count,
            _ => true,
        };

    private static double RoundingOf(Plan plan) =>
        plan.Shares.Values.All(share => share == 1) ? Rounding : ShareRounding;

    private static string Describe(LimitUse use) =>
        use.Chance >= 0.5 ? $"{use.Limit.Subject()} keeps its limit with a chance of only {use.Chance:0.0#%}"
        : use.Used > use.Limit.Max
            ? $"{use.Limit.Subject()} comes to {Figures.Exact(Figures.Tidy(use.Used))}, over its limit of {Figures.Exact(use.Limit.Max.Value)}"
        : $"{use.Limit.Subject()} comes to {Figures.Exact(Figures.Tidy(use.Used))}, under its floor of {Figures.Exact(use.Limit.Min ?? 0)}";

    private static ExactSum Sum(List<(double Share, IReadOnlyList<double> Use)> uses, int[] columns)
    {
        ExactSum used = default;
        foreach (var (share, use) in uses)
        {
            foreach (var column in columns)
                used.Add(share * use[column]);
        }

        return used;
    }

    // An impossible delay is a breach of its own, and its use is counted where it was planned.
    private List<(double Share, IReadOnlyList<double> Use)> UsesOf(Plan plan) =>
        [
            .. plan.Shares.Select(share =>
                (share.Value, Timetable.UseOf(projects[share.Key], plan.DelayOf(share.Key)) ?? projects[share.Key].Use)
            ),
        ];
}
