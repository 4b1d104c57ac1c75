using PortfolioWeb.Engine.Auditing;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection.Frontier;
using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Selection;

/// <summary>The one gate between a search and the user. Every figure that leaves is worked out again here.</summary>
internal sealed class Auditor(Study study, Trials trials, SolveOptions options)
{
    private readonly Exposure exposure = new(study);
    private readonly PortfolioAudit audit = new(study);
    private readonly Valuation valuation = new(study, trials, options.Exact);

    private readonly Measure measure = new RiskBasis(trials, options.Measure, options.Exact, null).Scoring;

    /// <summary>The portfolio with a finding's bound, and the gap that this leaves.</summary>
    /// <exception cref="InvalidOperationException">
    /// The search is at fault, and its answer must not be shown.
    /// </exception>
    public static Portfolio WithBound(Portfolio portfolio, Finding finding, Scales scales)
    {
        if (finding.Bound is not { } bound)
            return portfolio;
        var figure = finding.BoundsValue ? portfolio.Value() : portfolio.SecondAxis();
        var rounding = finding.BoundsValue ? scales.Value.ProofTolerance(figure) : scales.Risk.ProofTolerance(figure);
        var open = finding.BoundsValue ? bound - figure : figure - bound;
        if (!finding.BoundsValue && figure == 0 && scales.Risk.IsSquared && portfolio.Other is null)
            open = 0;
        if (open < -rounding - (Tolerances.Negligible * Math.Abs(figure)))
        {
            throw new InvalidOperationException(
                $"The solver's bound {bound} is beaten by its own portfolio's {figure}."
            );
        }
        if (open <= rounding)
            return portfolio with { Bound = figure, Gap = 0 };
        return portfolio with { Bound = bound, Gap = figure == 0 ? null : open / Math.Abs(figure) };
    }

    /// <exception cref="InvalidOperationException">
    /// The search is at fault, and its answer must not be shown.
    /// </exception>
    public Portfolio Check(Plan plan)
    {
        ThrowIfBroken(plan);
        return Score(WithoutNeedlessDelays(plan));
    }

    /// <summary>The same for a plan whose starts must not move.</summary>
    public Portfolio CheckAsItIs(Plan plan)
    {
        ThrowIfBroken(plan);
        return Score(plan);
    }

    private void ThrowIfBroken(Plan plan)
    {
        if (audit.Breaches(plan) is [var breach, ..])
            throw new InvalidOperationException($"The solver's portfolio breaks the study: {breach}.");
    }

    private Portfolio Score(Plan plan) => options.Criteria.WithTotals(study, valuation.Score(plan, measure));

    // Where waiting changes no value, the search cannot tell one start from another.
    private Plan WithoutNeedlessDelays(Plan plan)
    {
        var indifferent = study
            .Projects.Where(project => plan.DelayOf(project.Id) > 0 && LosesNothingByWaiting(project))
            .ToList();
        Plan before;
        do
        {
            before = plan;
            foreach (var project in indifferent)
                plan = StartingSoonest(plan, project.Id);
        } while (!ReferenceEquals(before, plan));

        return plan;
    }

    // Totals other than NPV are not discounted.
    public bool LosesNothingByWaiting(Project project) =>
        options.Criteria is { Objective: not null, Against: not null }
        || project.Delay!.Rate == 0
        || (IsWorthNothing(project.Value) && exposure.ExpectedLoss(project) == 0);

    private static bool IsWorthNothing(ProjectValue value) =>
        value is CertainValue or YearlyValue or RatioValue && value.Mean() == 0;

    private Plan StartingSoonest(Plan plan, string id)
    {
        var sooner = Enumerable.Range(0, plan.DelayOf(id)).Select(delay => plan.WithDelay(id, delay));
        return sooner.FirstOrDefault(other => audit.Breaches(other).Count == 0) ?? plan;
    }
}
