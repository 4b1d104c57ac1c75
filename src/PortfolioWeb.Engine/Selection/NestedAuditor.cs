using PortfolioWeb.Engine.Auditing;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Selection;

/// <summary>Audits each tier against its own budget, and against the tier before it.</summary>
/// <param name="studies">By tier. They differ only in their limits.</param>
internal sealed class NestedAuditor(IReadOnlyList<Study> studies, Trials trials, SolveOptions options)
{
    private readonly List<Auditor> auditors = [.. studies.Select(study => new Auditor(study, trials, options))];
    private readonly List<PortfolioAudit> audits = [.. studies.Select(study => new PortfolioAudit(study))];

    /// <exception cref="InvalidOperationException">
    /// The search is at fault, and its answer must not be shown.
    /// </exception>
    public List<Portfolio> Check(List<Plan> found)
    {
        var plans = WithoutNeedlessDelays(WithoutWorthlessProjects(found));
        foreach (var (smaller, larger) in plans.Zip(plans.Skip(1)))
        {
            var lost = smaller.Shares.Keys.FirstOrDefault(id =>
                larger.Shares.GetValueOrDefault(id) < smaller.Shares[id] || larger.DelayOf(id) != smaller.DelayOf(id)
            );
            if (lost is not null)
                throw new InvalidOperationException($"The solver's tiers are not nested: {lost} is cut or moved.");
        }

        return [.. plans.Select(CheckAlone)];
    }

    public Portfolio CheckAlone(Plan plan, int tier) => auditors[tier].CheckAsItIs(plan);

    // The search cannot tell a list with a project of no value from one without it. Such a project leaves the tiers,
    // from the smallest up, until one needs it.
    private List<Plan> WithoutWorthlessProjects(List<Plan> found)
    {
        var study = studies[0];
        var values = options.Criteria.Objective?.Amounts ?? trials.Means;
        var inSynergies = study.Rules.Where(rule => rule.Kind == RuleKind.Synergy).SelectMany(rule => rule.Projects);
        var worthless = study
            .Projects.Where((_, i) => values[i] == 0)
            .Select(project => project.Id)
            .Except(inSynergies);
        List<Plan> plans = [.. found];
        foreach (var id in worthless)
        {
            foreach (var tier in Enumerable.Range(0, plans.Count).Where(tier => plans[tier].Funds(id)))
            {
                var without = plans[tier].WithShare(study, id, 0);
                if (audits[tier].Breaches(without).Count > 0)
                    break;
                plans[tier] = without;
            }
        }

        return plans;
    }

    // A start moves in every tier or in none.
    private List<Plan> WithoutNeedlessDelays(List<Plan> plans)
    {
        var indifferent = studies[0]
            .Projects.Where(project => plans[^1].DelayOf(project.Id) > 0)
            .Where(project => options.Criteria.Objective is not null || auditors[0].LosesNothingByWaiting(project))
            .ToList();
        List<Plan> before;
        do
        {
            before = plans;
            foreach (var project in indifferent)
                plans = StartingSoonest(plans, project.Id);
        } while (!ReferenceEquals(before, plans));

        return plans;
    }

    private List<Plan> StartingSoonest(List<Plan> plans, string id)
    {
        var sooner = Enumerable
            .Range(0, plans[^1].DelayOf(id))
            .Select(delay => plans.ConvertAll(plan => plan.WithDelay(id, delay)));
        return sooner.FirstOrDefault(moved => audits.Zip(moved).All(Fits)) ?? plans;

        static bool Fits((PortfolioAudit Audit, Plan Plan) tier) => tier.Audit.Breaches(tier.Plan).Count == 0;
    }
}
