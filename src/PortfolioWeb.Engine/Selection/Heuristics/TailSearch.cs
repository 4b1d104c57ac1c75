using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection.BranchAndCut;
using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection.Heuristics;

/// <summary>
/// Finds portfolios for a tree on value at risk. It starts from the least CVaR, and goes on by Babat's Algorithm A:
/// solve with only the best portfolio's tail, and the trials that bind it, free to fall in the tail; and repeat.
/// </summary>
internal sealed class TailSearch(Tree tree, TrialRisk risk, CancellationToken cancel) : ISideSearch
{
    // A step's tree grows exponentially with this, so the rest of a long tail stays where it is.
    private const int MostFreeTrials = 6;

    private const long FirstStepEffort = 300 * Effort.Millisecond;
    private const long LaterStepEffort = 50 * Effort.Millisecond;

    // How far it may run ahead of the tree that it serves. After that the two share the effort.
    private const long HeadStart = 20 * Effort.Millisecond;

    private readonly SearchModel model = tree.Model;
    private Scheduler? scheduler;
    private Tree? step;
    private Candidate? origin;
    private Candidate? found;
    private long earlierSteps;

    public long Spent => earlierSteps + (step?.Spent ?? 0);

    public IReadOnlyList<Job> Plan(int lanes, long budget)
    {
        found = null;
        step ??= FirstStep();
        if (IsStepDone() && tree.Best is { } best && !ReferenceEquals(best, origin))
            BeginStepAround(best);
        var isDue = lanes > 0 && !IsStepDone() && Spent <= tree.Spent - Spent + HeadStart;
        return isDue ? [_ => Advance(budget)] : [];
    }

    public IEnumerable<Candidate> Merge() => found is null ? [] : [found];

    private bool IsStepDone() => step!.IsFinished || step.Spent > (origin is null ? FirstStepEffort : LaterStepEffort);

    private void Advance(long budget)
    {
        var before = step!.Best;
        scheduler!.Run(step, step.Spent + budget);
        if (step.Best != before)
            found = model.Evaluate(step.Best!.X);
    }

    private Tree FirstStep()
    {
        scheduler = StandardHeuristics.NestedScheduler(model.WithRisk(risk.Under(risk.Measure.ConvexGuide())), cancel);
        return scheduler.NewTree(tree.Goal with { Gap = Math.Max(tree.Goal.Gap, 0.01) });
    }

    private void BeginStepAround(Candidate best)
    {
        var outcomes = risk.Payoffs.OutcomesOf(best.X);
        var tail = outcomes.Worst(risk.Measure.Alpha).Length - 1;

        // At a corner, as many trials bind as there are shares between their ends.
        var binding = 4 + best.X.Count(amount => amount is > 0 and < 1);
        var possible = Enumerable.Range(0, outcomes.Weights.Length).Where(j => outcomes.Weights[j] > 0);
        var worst = possible.OrderBy(j => outcomes.Deviations[j]).Take(tail + binding).ToArray();
        var givenUp = worst.Take(tail - MostFreeTrials).Select(trial => (trial, IsKept: false));
        var domain = tree.Domain with { TailCandidates = worst.ToHashSet(), Trials = [.. givenUp] };

        if (origin is null)
            scheduler = StandardHeuristics.NestedScheduler(model, cancel);
        earlierSteps = Spent;
        origin = best;
        step = scheduler!.NewTree(tree.Goal with { Gap = tree.Goal.Gap / 4 }, domain: domain);
        step.Offer(best);
    }
}
