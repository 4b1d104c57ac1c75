using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Selection.Search;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Selection;

/// <summary>The one gate between a search and the user. Every figure that leaves is worked out again here.</summary>
internal sealed class Auditor(Study study, Trials trials, Options options, Bundles bundles)
{
    private readonly PortfolioAudit audit = new(study);
    private readonly Valuation valuation = new(study, trials);
    private readonly Dictionary<Candidate, Portfolio> passed = [];

    /// <exception cref="InvalidOperationException">The search is at fault, and its answer must not be shown.</exception>
    public Portfolio Pass(Finding finding)
    {
        if (!passed.TryGetValue(finding.Candidate, out var portfolio))
            passed[finding.Candidate] = portfolio = Check(finding.Candidate);
        if (finding.Bound is not { } bound)
            return portfolio;

        var value = finding.BoundsNpv ? portfolio.ExpectedNpv : portfolio.Risk;
        var open = finding.BoundsNpv ? bound - value : value == 0 ? 0 : value - bound;
        var rounding = finding.BoundsNpv ? bundles.Model.Npv.Blur : Goal.Exact * value;
        if (open < -rounding - (1e-6 * Math.Abs(value)))
            throw new InvalidOperationException($"The solver's bound {bound} is beaten by its own portfolio's {value}.");

        return open <= rounding ? portfolio with { Bound = value, Gap = 0 } : portfolio with { Bound = bound, Gap = value == 0 ? null : open / Math.Abs(value) };
    }

    private Portfolio Check(Candidate candidate)
    {
        var plan = options.PlanOf(bundles.Unpack(candidate.Funded));
        if (audit.Breaches(plan) is [var breach, ..])
            throw new InvalidOperationException($"The solver's portfolio breaks the study: {breach}.");

        plan = WithoutNeedlessDelays(plan);
        var outcomes = valuation.Of(plan);
        return new(plan.Shares, outcomes.Mean, outcomes.Semivariance(), null, null) { Delays = plan.Delays };
    }

    // Where waiting changes no value, the search cannot tell one start from another.
    private Plan WithoutNeedlessDelays(Plan plan)
    {
        var free = study.Projects.Where(project => plan.DelayOf(project.Id) > 0 && (project.Delay!.Rate == 0 || project.Value is CertainValue { Npv: 0 })).ToList();
        for (Plan? before = null; !ReferenceEquals(before, plan);)
        {
            before = plan;
            foreach (var project in free)
                plan = Enumerable.Range(0, plan.DelayOf(project.Id)).Select(delay => plan.WithDelay(project.Id, delay)).FirstOrDefault(sooner => audit.Breaches(sooner).Count == 0) ?? plan;
        }

        return plan;
    }
}
