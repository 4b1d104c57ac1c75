using PortfolioWeb.Engine.Auditing;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Insight;

/// <summary>The best plan if every uncertain input were at its average, and how it fares under uncertainty.</summary>
/// <param name="Promised">Its NPV on those averages.</param>
/// <param name="Actual">Its expected NPV and its risk.</param>
/// <param name="LeastChance">
/// Of keeping the limit that it is likeliest to miss. Null where no limit is uncertain.
/// </param>
internal sealed record AveragePlan(double Promised, Portfolio Actual, double? LeastChance, bool IsProven)
{
    /// <summary>Null when none is found.</summary>
    /// <param name="question">For the greatest NPV, with or without a cap on risk.</param>
    public static AveragePlan? Of(
        SimulatedScenario scenario,
        Question question,
        SolveOptions options,
        CancellationToken cancel
    )
    {
        var study = scenario.Seen with { Confidence = null };
        var trials = scenario.Basis.Trials;
        var exposure = new Exposure(study);
        var averages = new Trials(
            [.. study.Projects.Select(project => project.Value.OnAverages() - exposure.ExpectedLoss(project))],
            trials.Deviations,
            trials.Weights
        );
        var basis = scenario.Basis with { Trials = averages };
        var solution = Solver.Solve(study, basis, question, options with { FindMaxNpv = false }, cancel);
        if (solution.Points is not [var best])
            return null;

        var actual = scenario.RiskValuation().Score(best.Plan(), scenario.Basis.Scoring);
        var leastChance = new PortfolioAudit(study).Uses(best.Plan()).Min(use => use.Chance);
        return new(best.ExpectedNpv, actual, leastChance, solution.Status == SolutionStatus.Optimal);
    }
}

/// <param name="Blind">With no thought of risk.</param>
/// <param name="Capped">Held to the tolerance, if there is one.</param>
/// <param name="Best">The best under uncertainty, which promises its expected NPV.</param>
internal sealed record AveragePlans(AveragePlan? Blind, AveragePlan? Capped, AveragePlan? Best)
{
    /// <summary>One answer, worked out when it is read.</summary>
    public static IEnumerable<AveragePlans> Of(Adviser adviser, double? tolerance, CancellationToken cancel)
    {
        var best = adviser.Unchanged(tolerance, cancel);
        var blind = adviser.OnAverages(null, cancel);
        var capped = tolerance is null ? null : adviser.OnAverages(tolerance, cancel);
        yield return new(blind, capped, UnderUncertainty(adviser, best));
    }

    private static AveragePlan? UnderUncertainty(Adviser adviser, Solution best)
    {
        if (best.Points is not [var one])
            return null;
        var leastChance = new PortfolioAudit(adviser.Scenario.Seen).Uses(one.Plan()).Min(use => use.Chance);
        return new(one.ExpectedNpv, one, leastChance, !best.Stopped);
    }
}
