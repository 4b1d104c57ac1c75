using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Insight;

/// <param name="Fitted">The deviation on the trials that the portfolio was chosen on.</param>
/// <param name="Size">
/// What a change in risk is measured against: the risk, or for a loss, its distance from the expected NPV.
/// </param>
internal sealed record Rescore(double Fitted, Estimate Fresh, double Size)
{
    /// <summary>Its risk is over 5% higher on fresh trials, and their own sampling error cannot explain that.</summary>
    public bool IsFittedToNoise => Fresh.Value > Fitted + (0.05 * Size) && Fresh.Low > Fitted;
}

/// <summary>
/// Trials that the search has not seen. A search favours portfolios that were lucky in its own trials, so their
/// risk there is too low, and more so the fewer trials there are for each project.
/// </summary>
internal sealed class FreshTrials(Valuation valuation, Measure risk)
{
    public int Count => valuation.Trials.Count;

    /// <summary>How many to ask for; 0 where the risk depends on no generated trials.</summary>
    public static int CountFor(SimulatedScenario scenario) =>
        scenario.HasExactRisk || !IsDrawn(scenario.Seen)
            ? 0
            : Math.Max(scenario.Trials.Count, Math.Min(20_000, 5_000_000 / scenario.Seen.Projects.Count));

    /// <summary>Null where there can be none.</summary>
    public static FreshTrials? For(SimulatedScenario scenario)
    {
        var study = scenario.Seen;
        var count = CountFor(scenario);
        if (count == 0)
            return null;

        var reseeded = study with { Settings = study.Settings with { Seed = ~study.Settings.Seed, Trials = count } };
        var trials = Simulator.Run(reseeded, scenario.Choices.RepairCorrelations).Trials;
        return new(new Valuation(study, trials), scenario.Choices.RiskMeasure());
    }

    public Rescore Score(Portfolio portfolio) =>
        new(
            portfolio.Deviation(),
            new Sampling(valuation.Of(portfolio.Plan()), new double[Count]).Of(risk),
            Math.Abs(portfolio.Deviation() + (risk.CanBeNegative ? portfolio.ExpectedNpv : 0))
        );

    private static bool IsDrawn(Study study) =>
        Simulator.Generates(study) || study.Projects.Any(study.Correlations.Govern);
}
