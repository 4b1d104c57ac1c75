using PortfolioWeb.Engine.Auditing;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Selection;

/// <summary>The one gate between a search and the user. Every figure that leaves is worked out again here.</summary>
/// <param name="measure">On these trials.</param>
internal sealed class Auditor(Study study, Trials trials, Measure measure)
{
    private readonly PortfolioAudit audit = new(study);
    private readonly Valuation valuation = new(study, trials);

    /// <param name="rounding">A bound this close to the figure is the figure.</param>
    /// <exception cref="InvalidOperationException">The search is at fault, and its answer must not be shown.</exception>
    public static Portfolio WithBound(Portfolio portfolio, double bound, bool boundsNpv, double rounding)
    {
        var value = boundsNpv ? portfolio.ExpectedNpv : portfolio.Risk;
        var open =
            boundsNpv ? bound - value
            : value == 0 && portfolio.IsSquared ? 0
            : value - bound;
        if (open < -rounding - (1e-6 * Math.Abs(value)))
        {
            throw new InvalidOperationException(
                $"The solver's bound {bound} is beaten by its own portfolio's {value}."
            );
        }

        return open <= rounding
            ? portfolio with
            {
                Bound = value,
                Gap = 0,
            }
            : portfolio with
            {
                Bound = bound,
                Gap = value == 0 ? null : open / Math.Abs(value),
            };
    }

    /// <exception cref="InvalidOperationException">The search is at fault, and its answer must not be shown.</exception>
    public Portfolio Check(Plan plan)
    {
        if (audit.Breaches(plan) is [var breach, ..])
            throw new InvalidOperationException($"The solver's portfolio breaks the study: {breach}.");

        return valuation.Score(WithoutNeedlessDelays(plan), measure);
    }

    // Where waiting changes no value, the search cannot tell one start from another.
    private Plan WithoutNeedlessDelays(Plan plan)
    {
        var free = study
            .Projects.Where(project =>
                plan.DelayOf(project.Id) > 0 && (project.Delay!.Rate == 0 || project.Value is CertainValue { Npv: 0 })
            )
            .ToList();
        for (Plan? before = null; !ReferenceEquals(before, plan); )
        {
            before = plan;
            foreach (var project in free)
            {
                plan = Enumerable
                    .Range(0, plan.DelayOf(project.Id))
                    .Select(delay => plan.WithDelay(project.Id, delay))
                    .FirstOrDefault(sooner => audit.Breaches(sooner).Count == 0)
                    ?? plan;
            }
        }

        return plan;
    }
}
