using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Risk;

/// <summary>What a plan is worth in each trial, from the study's own terms.</summary>
internal sealed class Valuation(Study study, Trials trials)
{
    public Trials Trials => trials;

    /// <summary>How much of each project's value the plan gets, in the study's order.</summary>
    public double[] Stakes(Plan plan) =>
        [
            .. study.Projects.Select(project =>
                plan.Shares.GetValueOrDefault(project.Id) * project.Discount(plan.DelayOf(project.Id))
            ),
        ];

    /// <summary>The synergies that the plan brings about.</summary>
    public IEnumerable<Rule> Synergies(Plan plan) =>
        study.Rules.Where(rule => rule.Kind == RuleKind.Synergy && rule.Projects.All(plan.Funds));

    /// <summary>With no bound, and whether or not it keeps the rules.</summary>
    public Portfolio Score(Plan plan, Measure measure)
    {
        var outcomes = Of(plan);
        return new(plan.Shares, outcomes.Mean, measure.Of(outcomes) + 0.0, null, null)
        {
            Delays = plan.Delays,
            IsSquared = measure.IsSquared,
        };
    }

    public Outcomes Of(Plan plan) =>
        Outcomes.Of(trials, Stakes(plan), [.. Synergies(plan).Select(rule => rule.Npv ?? 0)]);
}
