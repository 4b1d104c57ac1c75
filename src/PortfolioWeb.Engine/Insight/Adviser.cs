using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Insight;

/// <summary>
/// Answers questions about a solved scenario by solving variations of it. Each reuses the trials unless it is a
/// stress, starts from the frontier's portfolios, and keeps the frontier's bounds if the variation only takes
/// portfolios away. A tolerance is a cap on <see cref="Portfolio.Level"/>; null is none.
/// </summary>
/// <param name="patience">The time allowed for each single answer.</param>
internal sealed class Adviser(SimulatedScenario scenario, IReadOnlyList<Portfolio> frontier, TimeSpan patience)
{
    /// <summary>
    /// Answers are differences between two optima, so each needs a much smaller gap than a frontier does.
    /// </summary>
    public const double Gap = 1e-4;

    private Answer? unchanged;
    private SimulatedScenario? stressed;

    public SimulatedScenario Scenario => scenario;

    /// <summary>The gap of a single answer.</summary>
    public double Precision { get; init; } = Math.Min(Gap, scenario.Choices.Gap);

    /// <summary>A plan's figures in a variation, and the limits and rules that it breaks there.</summary>
    public (Portfolio Figures, List<string> Breaches) Assess(Scenario changed, Plan plan, CancellationToken cancel)
    {
        var analyst = new PortfolioAnalyst(
            Simulated(changed, cancel) with
            {
                Choices = changed,
                Seen = SeenBy(changed),
            }
        );
        return (analyst.Score(plan), analyst.Audit.Breaches(plan));
    }

    /// <summary>Whether a variation has any portfolio within the tolerance. Null if time runs out first.</summary>
    public bool? IsPossible(Scenario changed, double? tolerance, CancellationToken cancel)
    {
        var any = Solve(changed, MostWithin(tolerance), Quick([]) with { StopsAtFirst = true, Gap = 0.5 }, cancel);
        return any.Status == SolutionStatus.Unknown ? null : any.Points.Count > 0;
    }

    /// <summary>The most valuable portfolio within the tolerance. Its bound is on the objective.</summary>
    public Solution Best(
        Scenario changed,
        double? tolerance,
        CancellationToken cancel,
        params IEnumerable<Portfolio> seeds
    ) => Solve(changed, MostWithin(tolerance), Quick(seeds), cancel);

    /// <summary>The same for an answer that is shown as a plan, so that of ties it is the cheapest.</summary>
    /// <param name="further">Rules on top of the variation's own.</param>
    public Solution Cheapest(
        Scenario changed,
        double? tolerance,
        CancellationToken cancel,
        params IReadOnlyList<Rule> further
    )
    {
        var options = Quick([]) with { Investment = ProjectTotal.TieBreakerOf(changed, SeenBy(changed)) };
        return Solve(changed, MostWithin(tolerance), options, cancel, further);
    }

    public AveragePlan? OnAverages(double? tolerance, CancellationToken cancel) =>
        AveragePlan.Of(scenario, MostWithin(tolerance), Quick(frontier), cancel);

    /// <summary>
    /// The same for the scenario as it is. Every question about one portfolio needs it, so the last is kept.
    /// </summary>
    public Solution Unchanged(double? tolerance, CancellationToken cancel)
    {
        if (unchanged is { } last && last.Tolerance == tolerance)
            return last.Solution;

        var solution = Cheapest(scenario.Choices, tolerance, cancel);
        unchanged = new(tolerance, solution);
        return solution;
    }

    /// <param name="before">The tolerance under which <paramref name="from"/> was chosen.</param>
    public Effect EffectOf(Scenario changed, Portfolio from, double? before, double? after, CancellationToken cancel)
    {
        var best = Cheapest(changed, after, cancel);
        var over = best.Points.Count == 0 && after is not null;
        var found = over ? Solve(changed, new TargetQuestion(double.MinValue), Quick([]), cancel) : best;
        var (kept, breaches) = Assess(changed, from.Plan(), cancel);
        var effect = new Effect(from, null, found.Status == SolutionStatus.Infeasible)
        {
            Conflict = found.Conflict,
            Kept = kept,
            Breaches = breaches,
            Remarks = [.. Simulated(changed, cancel).Warnings.Except(scenario.Warnings)],
        };
        if (found.Points is not [var to])
            return effect;

        var keeping =
            to.Value() < from.Value() && after is not null
                ? Solve(changed, new TargetQuestion(from.Value()), Quick([to]) with { Gap = changed.Gap }, cancel)
                : null;
        var (unmoved, broken) = Assess(scenario.Choices, to.Plan(), cancel);
        var alwaysPossible = unmoved.IsWithin(before) && broken.Count == 0;
        var baseline = Unchanged(before, cancel)
            .Points.Prepend(from)
            .Append(alwaysPossible ? unmoved : from)
            .MaxBy(point => point.Value())!;
        return effect with
        {
            To = to,
            IsProven = !best.Stopped && !found.Stopped,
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
            Gap = Precision,
            TimeLimit = patience,
            FindMaxNpv = false,
            Seeds = [.. seeds],
        };

    private Solution Solve(
        Scenario changed,
        Question question,
        SolveOptions options,
        CancellationToken cancel,
        params IReadOnlyList<Rule> further
    )
    {
        var seen = SeenBy(changed);
        seen = seen with { Rules = [.. seen.Rules, .. further] };
        var seeded = options with
        {
            Criteria = Criteria.Of(changed, seen),
            Seeds = [.. options.Seeds, .. frontier],
            Proofs = KeepsProofs(changed, seen) ? frontier : [],
        };
        var solution = Solver.Solve(seen, Simulated(changed, cancel).Basis, question, seeded, cancel);
        cancel.ThrowIfCancellationRequested();
        return solution;
    }

    // Lifting the one uncertain limit leaves a confidence with nothing to hold, which is no fault of the user's.
    private Study SeenBy(Scenario changed) =>
        (changed with { Confidence = null }).ApplyTo(scenario.Study) with
        {
            Confidence = changed.Confidence,
        };

    // Only a stress needs trials of its own. One question takes several searches, so the last of those are kept.
    private SimulatedScenario Simulated(Scenario changed, CancellationToken cancel)
    {
        if (HasStressesOf(changed, scenario))
            return scenario;
        if (stressed is { } last && HasStressesOf(changed, last))
            return last;

        var fresh = SimulatedScenario.Of(scenario.Study, scenario.Choices with { Stresses = changed.Stresses }, cancel);
        stressed = fresh;
        return fresh;
    }

    private static bool HasStressesOf(Scenario changed, SimulatedScenario simulated) =>
        (changed.Stresses ?? []).SequenceEqual(simulated.Choices.Stresses ?? []);

    // The paper's methods prove only to a general solver's tolerances, so their bounds are not passed on.
    // Nor are those at a confidence, which may rest on the goal for NPV that a balanced one adds.
    private bool KeepsProofs(Scenario changed, Study seen) =>
        scenario.Choices.Method == Method.Auto
        && ReferenceEquals(changed.Criteria, scenario.Choices.Criteria)
        && HasStressesOf(changed, scenario)
        && changed.Baseline == scenario.Choices.Baseline
        && ReferenceEquals(changed.Released, scenario.Choices.Released)
        && !ReleasesAny(changed)
        && seen.Confidence is null
        && scenario.Seen.Confidence is null
        && !scenario.Choices.ForceIn.Except(changed.ForceIn, Names.Comparer).Any()
        && !scenario.Choices.ForceOut.Except(changed.ForceOut, Names.Comparer).Any()
        && IsNoLooser(seen, scenario.Seen);

    // Forcing a started project out also releases it, which allows portfolios that the frontier did not.
    private bool ReleasesAny(Scenario changed) =>
        scenario.Study.Projects.Any(project =>
            project.IsStarted == true
            && changed.ForceOut.Except(scenario.Choices.ForceOut).Contains(project.Id, Names.Comparer)
        );

    private static bool IsNoLooser(Study changed, Study before)
    {
        var limits = LimitScope.AllOf(changed);
        return LimitScope.AllOf(before).TrueForAll(old => limits.Exists(limit => limit.Implies(old)));
    }

    // A class, so that threads which share the adviser replace both parts at once.
    private sealed record Answer(double? Tolerance, Solution Solution);
}
