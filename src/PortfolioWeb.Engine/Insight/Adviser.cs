using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Insight;

/// <summary>What a change does to a chosen portfolio.</summary>
/// <param name="To">The most valuable portfolio within the tolerance, or else the least risky. Null when there is none at all.</param>
internal sealed record Effect(Portfolio From, Portfolio? To, bool IsProven)
{
    /// <summary>No portfolio was found within the tolerance.</summary>
    public bool IsOverTolerance { get; init; }

    /// <summary>The least risky portfolio that keeps the chosen one's expected NPV, where the change would otherwise lower it.</summary>
    public Portfolio? SameValue { get; init; }

    /// <summary>NPV that was there to be had without the change, between the frontier's points or inside its gap.</summary>
    public double Unclaimed { get; init; }

    public IReadOnlyList<string> Conflict { get; init; } = [];
}

/// <summary>
/// Answers questions about a solved scenario by solving variations of it. Each reuses the trials, starts from the
/// frontier's portfolios, and keeps the frontier's bounds if the variation only takes portfolios away.
/// Tolerances are in money; null is none.
/// </summary>
/// <param name="patience">The time allowed for each single answer.</param>
internal sealed class Adviser(SimulatedScenario scenario, IReadOnlyList<Portfolio> frontier, TimeSpan patience)
{
    /// <summary>Answers are differences between two optima, so each needs a much smaller gap than a frontier does.</summary>
    public const double Gap = 1e-4;

    public SimulatedScenario Scenario => scenario;

    /// <summary>The most valuable portfolio within the tolerance. Its bound is on NPV.</summary>
    public Solution Best(Scenario changed, double? tolerance, CancellationToken cancel, params IEnumerable<Portfolio> seeds) =>
        Solve(changed, tolerance is { } cap ? new MaxRiskQuestion(cap * cap) : new MaxNpvQuestion(), Quick(seeds), cancel);

    /// <param name="before">The tolerance under which <paramref name="from"/> was chosen.</param>
    public Effect EffectOf(Scenario changed, Portfolio from, double? before, double? after, CancellationToken cancel)
    {
        var best = Best(changed, after, cancel);
        var over = best.Points.Count == 0 && after is not null;
        var found = over ? Solve(changed, new TargetQuestion(double.MinValue), Quick([]), cancel) : best;
        if (found.Points is not [var to])
            return new(from, null, found.Status == SolutionStatus.Infeasible) { Conflict = found.Conflict };

        var keeping = to.ExpectedNpv < from.ExpectedNpv && after is not null ? Solve(changed, new TargetQuestion(from.ExpectedNpv), Quick([to]), cancel) : null;
        var unchanged = Best(scenario.Choices, before, cancel, to).Points;
        return new(from, to, !best.Stopped && !found.Stopped)
        {
            IsOverTolerance = over && to.Deviation() > after,
            SameValue = keeping?.Points.SingleOrDefault(),
            Unclaimed = Math.Max(0, unchanged.Select(point => point.ExpectedNpv - from.ExpectedNpv).FirstOrDefault()),
        };
    }

    public Solution Frontier(Scenario changed, Effect effect, double? tolerance, Action<Progress>? onProgress, CancellationToken cancel) => Solve(
        changed,
        new FrontierQuestion(changed.Points),
        new() { Gap = changed.Gap, RiskTolerance = tolerance * tolerance, TimeLimit = 5 * patience, OnProgress = onProgress, Seeds = [.. new[] { effect.To, effect.SameValue }.OfType<Portfolio>()] },
        cancel);

    private SolveOptions Quick(IEnumerable<Portfolio> seeds) => new() { Gap = Math.Min(Gap, scenario.Choices.Gap), TimeLimit = patience, FindMaxNpv = false, Seeds = [.. seeds] };

    private Solution Solve(Scenario changed, Question question, SolveOptions options, CancellationToken cancel)
    {
        var seen = changed.ApplyTo(scenario.Study);
        var solution = Solver.Solve(seen, scenario.RiskTrials, question, options with { Seeds = [.. options.Seeds, .. frontier], Proofs = KeepsProofs(changed, seen) ? frontier : [] }, cancel);
        cancel.ThrowIfCancellationRequested();
        return solution;
    }

    // The paper's methods prove only to a general solver's tolerances, so their bounds are not passed on.
    private bool KeepsProofs(Scenario changed, Study seen) =>
        scenario.Choices.Method == Method.Auto
        && !scenario.Choices.ForceIn.Except(changed.ForceIn, Names.Comparer).Any()
        && !scenario.Choices.ForceOut.Except(changed.ForceOut, Names.Comparer).Any()
        && scenario.Seen.Limits.All(old => seen.Limits.Any(limit => limit.Implies(old)));
}
