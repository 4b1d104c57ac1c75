using PortfolioWeb.Engine.Distributions;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Risk;

/// <summary>What a plan is worth, from the study's own terms.</summary>
/// <param name="exact">Takes the place of the trials, except for their means. Null to use the trials.</param>
internal sealed class Valuation(Study study, Trials trials, ExactValues? exact = null)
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
        var mean = MeanOf(plan);
        var risk =
            exact is not null && measure.HasExactForm
                ? measure.Exactly(mean, exact.Of(Stakes(plan)))
                : measure.Of(Of(plan));

        // Adding 0 turns a negative zero into a plain one.
        return new(plan.Shares, mean, risk + 0.0, null, null) { Delays = plan.Delays, IsSquared = measure.IsSquared };
    }

    /// <summary>On the trials.</summary>
    public Outcomes Of(Plan plan) => Outcomes.Of(trials, Stakes(plan), SynergyNpvs(plan));

    public double MeanOf(Plan plan)
    {
        ExactSum mean = default;
        foreach (var npv in SynergyNpvs(plan))
            mean.Add(npv);
        foreach (var (i, stake) in Stakes(plan).Index().Where(pair => pair.Item != 0))
            mean.Add(stake * trials.Means[i]);
        return mean.Value;
    }

    /// <summary>By project: how fast the measure, in money, rises with its stake.</summary>
    public double[] Slopes(Plan plan, Measure measure)
    {
        if (exact is not null && measure.HasExactForm)
        {
            return ExactSlopes(exact, plan, measure);
        }

        var byTrial = new double[trials.Count];
        var perMean = measure.At(Of(plan), byTrial).PerMean;
        return [.. trials.Means.Select((mean, i) => (perMean * mean) + Kernels.Dot(trials.Deviations[i], byTrial))];
    }

    // By Euler's theorem, the stakes times their slopes add up to what the deviation adds to the figure. Scaling them
    // so that they do takes the noise of the finite differences out of the total.
    private double[] ExactSlopes(ExactValues values, Plan plan, Measure measure)
    {
        var mean = MeanOf(plan);
        var stakes = Stakes(plan);
        var slope = ExactSlope.Of(values, measure, mean, stakes);
        var byStake = slope.ByStake.ByProject;
        var wanted = slope.Level - (slope.PerMean * (mean - (measure.Threshold ?? 0)));
        var total = Kernels.Dot(stakes, byStake);
        var correction = Math.Abs(total - wanted) < 0.01 * Math.Abs(wanted) ? wanted / total : 1;
        return [.. trials.Means.Select((itsMean, i) => (slope.PerMean * itsMean) + (correction * byStake[i]))];
    }

    private double[] SynergyNpvs(Plan plan) => [.. Synergies(plan).Select(rule => rule.Npv ?? 0)];
}
