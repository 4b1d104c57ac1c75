using PortfolioWeb.Engine.Selection.Relaxation;

namespace PortfolioWeb.Engine.Selection.Mixed;

/// <summary>
/// Finds portfolios for a value-at-risk tree, and proves nothing. It starts from the least CVaR, and goes on by Babat's
/// Algorithm A: solve with only the best portfolio's tail and the trials that bind it free to fall in the tail, and repeat.
/// </summary>
/// <param name="convex">The same study under CVaR.</param>
internal sealed class TailGuide(MixedTree tree, MixedModel convex, CancellationToken cancel)
{
    // A step's tree grows exponentially with this, so the rest of a long tail stays where it is.
    private const int MostFree = 6;

    private MixedTree step = new(tree.Aim with { Model = convex, Gap = Math.Max(tree.Aim.Gap, 0.01) }, cancel);
    private Blend? from;
    private long spent;

    /// <summary>The tree to advance next: its own step, for at most about half the effort, or else the one that it guides.</summary>
    public MixedTree Next()
    {
        var isDone = step.IsFinished || step.Spent > (from is null ? 300 : 50) * Effort.Millisecond;
        if (isDone && tree.Best is { } best && !ReferenceEquals(best, from))
            (spent, step, from, isDone) = (spent + step.Spent, Around(best), best, false);
        return isDone || spent + step.Spent > tree.Spent + (20 * Effort.Millisecond) ? tree : step;
    }

    private MixedTree Around(Blend best)
    {
        var model = tree.Aim.Model;
        var alpha = tree.Aim.Model.Measure.Alpha;
        var outcomes = model.OutcomesOf(best.X);
        var tail = outcomes.Worst(alpha).Length - 1;

        // At a corner, as many trials bind as there are shares between their ends.
        var binding = 4 + model.All.Count(i => best.X[i] > model.LeastOf(i) && best.X[i] < model.Upper[i]);
        var worst = Enumerable
            .Range(0, outcomes.Weights.Length)
            .Where(j => outcomes.Weights[j] > 0)
            .OrderBy(j => outcomes.Deviations[j])
            .Take(tail + binding)
            .ToArray();
        var next = new MixedTree(
            tree.Aim with
            {
                Gap = tree.Aim.Gap / 4,
                Candidates = worst.ToHashSet(),
            },
            cancel,
            worst[..Math.Max(0, tail - MostFree)]
        );
        next.Offer(best);
        return next;
    }
}
