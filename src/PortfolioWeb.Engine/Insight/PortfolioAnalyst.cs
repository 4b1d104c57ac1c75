using PortfolioWeb.Engine.Auditing;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Insight;

/// <param name="P10">The low case: one trial in ten is worse.</param>
internal sealed record PortfolioProfile(
    Estimate ExpectedNpv,
    Estimate Deviation,
    Estimate P10,
    Estimate P50,
    Estimate P90,
    Estimate ChanceOfLoss,
    IReadOnlyList<HistogramBar> Histogram,
    IReadOnlyList<LimitUse> Uses
)
{
    /// <summary>The use of a limit; for one on each period or each label's value, where it comes nearest.</summary>
    public LimitUse Nearest(Limit limit) =>
        Uses.Where(use => use.Source == limit).MinBy(use => (use.Chance ?? 1, use.Slack()))!;
}

/// <summary>
/// A funded project's part of a portfolio's figures. A negative deviation means that it offsets the others.
/// </summary>
internal sealed record Contribution(Project Project, int Delay, double Npv, double Deviation);

/// <summary>Describes portfolios of one scenario for people. Safe to share between threads.</summary>
internal sealed class PortfolioAnalyst
{
    private readonly Valuation values;
    private readonly Valuation risks;
    private readonly Criteria criteria;
    private readonly Lazy<FreshTrials?> fresh;

    public PortfolioAnalyst(SimulatedScenario scenario)
    {
        Scenario = scenario;
        Audit = new(scenario.Seen);
        values = new(Study, scenario.Trials, scenario.Distributions);
        risks = scenario.RiskValuation();
        criteria = Criteria.Of(scenario.Choices, Study);
        fresh = new(() => FreshTrials.For(scenario));
    }

    public SimulatedScenario Scenario { get; }

    /// <summary>As the scenario sees it.</summary>
    public Study Study => Scenario.Seen;

    public PortfolioAudit Audit { get; }

    public int TrialCount => values.Trials.Count;

    /// <summary>Null where no trials are generated. Slow the first time.</summary>
    public FreshTrials? Fresh => fresh.Value;

    /// <summary>For charts: the trials, or a fine grid on the exact distribution.</summary>
    public Outcomes Outcomes(Plan plan) => ExactOf(plan)?.OnGrid() ?? values.Of(plan);

    public IEnumerable<Rule> Synergies(Plan plan) => values.Synergies(plan);

    /// <summary>The figures of any plan, whether or not it keeps the rules.</summary>
    public Portfolio Score(Plan plan) => criteria.WithTotals(Study, risks.Score(plan, Scenario.Basis.Scoring));

    /// <summary>
    /// By every measure, the scenario's own first. The others take its tail and threshold, or else the usual tail and
    /// 0.
    /// </summary>
    public List<(string Name, Measure Measure, double Risk)> Risks(Plan plan)
    {
        var choices = Scenario.Choices;
        var own = choices.RiskMeasure();
        List<(string Name, Measure Measure, double Risk)> figures = [(choices.Risk, own, Score(plan).Risk)];
        foreach (var name in Measure.Names)
        {
            var plain = Measure.Named(name)!;
            var measure = plain with
            {
                Alpha = plain.TakesAlpha ? own.Alpha : Measure.DefaultAlpha,
                Threshold = plain.TakesThreshold == true ? choices.Threshold ?? 0 : null,
            };

            if (measure != own)
                figures.Add((name, measure, values.Score(plan, measure).Risk));
        }

        return figures;
    }

    /// <summary>The same as <see cref="Score(Plan)"/>, by any measure.</summary>
    public Portfolio Score(Plan plan, Measure measure) =>
        measure == Scenario.Choices.RiskMeasure()
            ? Score(plan)
            : criteria.WithTotals(Study, values.Score(plan, measure));

    public PortfolioProfile Profile(Plan plan)
    {
        if (ExactOf(plan) is { } exact)
            return exact.Profile(Score(plan).Deviation(), Audit.Uses(plan));
        var outcomes = values.Of(plan);
        var sampling = SamplingOf(plan, outcomes);
        var percentiles = sampling.Percentiles(0.1, 0.5, 0.9);
        var deviation = Scenario.HasExactRisk
            ? Estimate.Exact(Score(plan).Deviation())
            : sampling.Of(Scenario.Choices.RiskMeasure());
        return new(
            sampling.Mean(),
            deviation,
            percentiles[0],
            percentiles[1],
            percentiles[2],
            sampling.ChanceOf(outcomes.ChanceBelow(0)),
            Histogram.Of(outcomes),
            Audit.Uses(plan)
        );
    }

    /// <summary>The chance of an NPV of at least the goal.</summary>
    public Estimate ChanceOfReaching(Plan plan, double goal)
    {
        if (ExactOf(plan) is { } exact)
            return Estimate.Exact(1 - exact.ChanceBelow(goal));
        var outcomes = values.Of(plan);
        return new Sampling(outcomes, []).ChanceOf(Math.Round(1 - outcomes.ChanceBelow(goal), 10));
    }

    /// <summary>
    /// Each project's stake times how fast the risk rises with it (Euler's allocation). For a measure about the mean
    /// they add up to the portfolio's; for the others, a threshold and synergies make up the rest.
    /// </summary>
    public List<Contribution> Contributions(Plan plan)
    {
        var stakes = risks.Stakes(plan);
        var means = risks.Trials.Means;
        var slopes = risks.Slopes(plan, Scenario.Basis.Scoring);
        var contributions = new List<Contribution>();
        foreach (var (i, project) in Study.Projects.Index())
        {
            if (!plan.Funds(project.Id))
                continue;
            contributions.Add(new(project, plan.DelayOf(project.Id), stakes[i] * means[i], stakes[i] * slopes[i]));
        }

        return contributions;
    }

    private ExactNpv? ExactOf(Plan plan) =>
        Scenario.Distributions is { } exact ? new(values.MeanOf(plan), exact.Of(values.Stakes(plan))) : null;

    // Generated trials have their description's exact mean, so only uploaded ones leave the mean in doubt.
    private Sampling SamplingOf(Plan plan, Outcomes outcomes)
    {
        var uploadedStakes = values
            .Stakes(plan)
            .Select((stake, i) => Study.Projects[i].Value is UploadedValue ? stake : 0);
        var uploaded = Risk.Outcomes.Of(values.Trials, [.. uploadedStakes]);
        return new(outcomes, uploaded.Deviations);
    }
}
