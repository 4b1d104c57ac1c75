using PortfolioWeb.Engine.Auditing;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Insight;

/// <summary>
/// Lets a ranking keep limits on shares. The first project funded has all of the total, so no list could be started
/// under them. A planner turns each share into an amount of what will be spent, and tries again if less is spent.
/// </summary>
internal static class ShareAllowances
{
    private const int MostRounds = 30;

    /// <param name="rank">Funds down the list in a study that has no shares, and in which nothing starts late.</param>
    public static Plan Keep(Study study, Func<Study, Plan> rank)
    {
        if (!study.Limits.Any(limit => limit.HasShare()))
            return rank(study);

        var amounts = study.Limits.Where(limit => limit.HasAmount());
        var plain = study with
        {
            Confidence = null,
            Projects = [.. study.Projects.Select(project => project with { UseSd = null })],
            Limits = [.. amounts.Select(limit => limit with { MinShare = null, MaxShare = null })],
        };
        var shares = study.Limits.Where(limit => limit.HasShare());
        var onlyShares = plain with
        {
            Limits = [.. shares.Select(limit => limit with { Min = null, Max = null, Sd = null, CarryOver = null })],
        };
        var scopes = LimitScope.AllOf(onlyShares);
        var audit = new PortfolioAudit(onlyShares);
        var totals = scopes.ConvertAll(_ => double.MaxValue);
        var plan = rank(plain);
        for (var round = 0; round < MostRounds; round++)
        {
            var uses = audit.Uses(plan);
            if (uses.TrueForAll(use => use.IsMet))
                break;
            totals = [.. totals.Zip(uses, (total, use) => Math.Min(total, use.UsedByAll ?? 0))];
            plan = rank(scopes.Zip(totals).Aggregate(plain, (held, one) => Held(held, one.First, one.Second)));
        }

        return plan;
    }

    // A least share for some projects is a ceiling on the others.
    private static Study Held(Study study, LimitScope scope, double total)
    {
        if (scope.Limit.MaxShare is { } most)
            study = WithCeiling(study, scope.Columns, scope.Covers, most * total);
        if (scope.Limit.MinShare is { } least)
            study = WithCeiling(study, scope.Columns, id => !scope.Covers(id), (1 - least) * total);
        return study;
    }

    // The allowance is one more resource, which only those projects use. No header can have its name.
    private static Study WithCeiling(Study study, int[] columns, Func<string, bool> counts, double ceiling)
    {
        var name = $"\0allowance {study.Resources.Count}";
        return study with
        {
            Resources = [.. study.Resources, new(name)],
            Projects = [.. study.Projects.Select(project => project with { Use = [.. project.Use, UseOf(project)] })],
            Limits = [.. study.Limits, new(name, null, null, ceiling)],
        };

        double UseOf(Project project) => counts(project.Id) ? columns.Sum(column => project.Use[column]) : 0;
    }
}
