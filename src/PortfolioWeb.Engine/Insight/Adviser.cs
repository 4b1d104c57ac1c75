using PortfolioWeb.Engine.Auditing;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Insight;

/// <summary>What a change does to a chosen portfolio.</summary>
/// <param name="To">
/// The most valuable portfolio within the tolerance, or else the least risky. Null when there is none at all.
/// </param>
internal sealed record Effect(Portfolio From, Portfolio? To, bool IsProven)
{
    /// <summary>No portfolio was found within the tolerance.</summary>
    public bool IsOverTolerance { get; init; }

    /// <summary>
    /// The least risky portfolio that keeps the chosen one's value, where the change would otherwise lower it.
    /// </summary>
    public Portfolio? SameValue { get; init; }

    /// <summary>
    /// The best with no change, which is what the change is measured from. A frontier's point is proven only to the
    /// run's gap, and what this has over it is not the change's doing.
    /// </summary>
    public Portfolio Baseline { get; init; } = From;

    public IReadOnlyList<string> Conflict { get; init; } = [];
}

/// <summary>
/// Answers questions about a solved scenario by solving variations of it. Each reuses the trials, starts from the
/// frontier's portfolios, and keeps the frontier's bounds if the variation only takes portfolios away.
/// A tolerance is a cap on <see cref="Portfolio.Level"/>; null is none.
/// </summary>
/// <param name="patience">The time allowed for each single answer.</param>
internal sealed class Adviser(SimulatedScenario scenario, IReadOnlyList<Portfolio> frontier, TimeSpan patience)
{
    /// <summary>
    /// Answers are differences between two optima, so each needs a much smaller gap than a frontier does.
    /// </summary>
    public const double Gap = 1e-4;

    private Answer? unchanged;

    public SimulatedScenario Scenario => scenario;

    /// <summary>The most valuable portfolio within the tolerance. Its bound is on the objective.</summary>
    public Solution Best(
        Scenario changed,
        double? tolerance,
        CancellationToken cancel,
        params IEnumerable<Portfolio> seeds
    ) => Solve(changed, MostWithin(tolerance), Quick(seeds), cancel);

    public AveragePlan? OnAverages(double? tolerance, CancellationToken cancel) =>
        AveragePlan.Of(scenario, MostWithin(tolerance), Quick(frontier), cancel);

    /// <summary>
    /// The same for the scenario as it is. Every question about one portfolio needs it, so the last is kept.
    /// </summary>
    public Solution Unchanged(double? tolerance, CancellationToken cancel)
    {
        if (unchanged is { } last && last.Tolerance == tolerance)
            return last.Solution;

        var solution = Best(scenario.Choices, tolerance, cancel);
        unchanged = new(tolerance, solution);
        return solution;
    }

    /// <param name="before">The tolerance under which <paramref name="from"/> was chosen.</param>
    public Effect EffectOf(Scenario changed, Portfolio from, double? before, double? after, CancellationToken cancel)
    {
        var best = Best(changed, after, cancel);
        var over = best.Points.Count == 0 && after is not null;
        var found = over ? Solve(changed, new TargetQuestion(double.MinValue), Quick([]), cancel) : best;
        if (found.Points is not [var to])
            return new(from, null, found.Status == SolutionStatus.Infeasible) { Conflict = found.Conflict };

        var keeping =
            to.Value() < from.Value() && after is not null
                ? Solve(changed, new TargetQuestion(from.Value()), Quick([to]) with { Gap = changed.Gap }, cancel)
                : null;
        var alwaysPossible = to.IsWithin(before) && new PortfolioAudit(scenario.Seen).Breaches(to.Plan()).Count == 0;
        var baseline = Unchanged(before, cancel)
            .Points.Prepend(from)
            .Append(alwaysPossible ? to : from)
            .MaxBy(point => point.Value())!;
        return new(from, to, !best.Stopped && !found.Stopped)
        {
            IsOverTolerance = over && !to.IsWithin(after),
            SameValue = keeping?.Points.SingleOrDefault(),
            Baseline = baseline,
        };
    }

    public Solution Frontier(
        Scenario changed,
        Effect effect,
        double? tolerance,
        Action<Progress>? onProgress,
        CancellationToken cancel
    ) =>
        Solve(
            changed,
            new FrontierQuestion(changed.Points),
            FrontierOptions(changed, effect, tolerance, onProgress),
            cancel
        );

    private SolveOptions FrontierOptions(
        Scenario changed,
        Effect effect,
        double? tolerance,
        Action<Progress>? onProgress
    ) =>
        new()
        {
            Gap = changed.Gap,
            RiskTolerance = (MostWithin(tolerance) as MaxRiskQuestion)?.Risk,
            TimeLimit = 5 * patience,
            OnProgress = onProgress,
            Seeds = [.. new[] { effect.To, effect.SameValue }.OfType<Portfolio>()],
        };

    private Question MostWithin(double? tolerance)
    {
        if (tolerance is not { } cap)
            return new MaxNpvQuestion();
        var choices = scenario.Choices;
        return new MaxRiskQuestion(choices.OtherAxis() is null ? choices.RiskMeasure().FromMoney(cap) : cap);
    }

    private SolveOptions Quick(IEnumerable<Portfolio> seeds) =>
        new()
        {
            Gap = Math.Min(Gap, scenario.Choices.Gap),
            TimeLimit = patience,
            FindMaxNpv = false,
            Seeds = [.. seeds],
        };

    private Solution Solve(Scenario changed, Question question, SolveOptions options, CancellationToken cancel)
    {
        // Lifting the one uncertain limit leaves a confidence with nothing to hold, which is no fault of the user's.
        var withoutConfidence = changed with { Confidence = null };
        var seen = withoutConfidence.ApplyTo(scenario.Study) with { Confidence = changed.Confidence };
        var seeded = options with
        {
            Criteria = Criteria.Of(changed, seen),
            Seeds = [.. options.Seeds, .. frontier],
            Proofs = KeepsProofs(changed, seen) ? frontier : [],
        };
        var solution = Solver.Solve(seen, scenario.Basis, question, seeded, cancel);
        cancel.ThrowIfCancellationRequested();
        return solution;
    }

    // The paper's methods prove only to a general solver's tolerances, so their bounds are not passed on.
    // Nor are those at a confidence, which may rest on the goal for NPV that a balanced one adds.
    private bool KeepsProofs(Scenario changed, Study seen) =>
        scenario.Choices.Method == Method.Auto
        && ReferenceEquals(changed.Criteria, scenario.Choices.Criteria)
        && seen.Confidence is null
        && scenario.Seen.Confidence is null
        && !scenario.Choices.ForceIn.Except(changed.ForceIn, Names.Comparer).Any()
        && !scenario.Choices.ForceOut.Except(changed.ForceOut, Names.Comparer).Any()
        && IsNoLooser(seen, scenario.Seen);

    private static bool IsNoLooser(Study changed, Study before)
    {
        var limits = LimitScope.AllOf(changed);
        return LimitScope.AllOf(before).TrueForAll(old => limits.Exists(limit => limit.Implies(old)));
    }

    // A class, so that threads which share the adviser replace both parts at once.
    private sealed record Answer(double? Tolerance, Solution Solution);
}
