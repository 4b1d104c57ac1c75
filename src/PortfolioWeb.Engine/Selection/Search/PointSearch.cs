using PortfolioWeb.Engine.Selection.Relaxation;

namespace PortfolioWeb.Engine.Selection.Search;

/// <summary>Answers the questions that have one portfolio as their answer.</summary>
internal sealed class PointSearch(Model model, Scheduler scheduler, double gap, Action<Func<Findings>> report)
{
    private Tree? most;

    /// <summary>The tree for the greatest expected NPV, as far as it has been searched.</summary>
    public Tree Most => most ??= new(model, new MostNpv(gap, model.Npv));

    public Findings LeastRisk(double target)
    {
        var tree = scheduler.Begin(
            new LeastRisk(Math.Clamp(target, -model.Npv.Total, 2 * (model.Npv.Total + 1)), gap, model.Npv)
        );
        var reach = default(Tree);
        for (; !tree.IsFinished && !scheduler.IsStopped; report(() => Found(tree, false)))
        {
            // Near the top, a search for NPV alone settles far sooner whether the target can be reached.
            if (tree is { Best: null, Spent: > 0 } && !scheduler.Approximates)
                reach ??= new(model, new MostNpv(0, model.Npv));
            if (tree.Best is null && reach is not null && -reach.Bound < target - model.Npv.Step)
                return new([], Complete: true);
            scheduler.Round(tree.Best is null && reach is not null ? [tree, reach] : [tree]);
        }

        var ties = new TieBreaker(model, scheduler, gap);
        if (!scheduler.Approximates && scheduler.Archive.BestFor(tree.Goal) is { } best)
            ties.Break([best]);
        return Found(tree, tree.IsFinished);
    }

    public Findings MostNpv(double? maxRisk)
    {
        if (maxRisk is not { } cap)
            return Settle(scheduler.Run(Most, afterRound: () => report(() => Found(Most, false))));

        // While the most valuable portfolio known is within the cap, the search without risk is the quicker proof.
        var tree = scheduler.Begin(new MostNpvWithin(cap, gap, model.Npv));
        while (
            !Most.IsFinished
            && !scheduler.IsStopped
            && (Most.Best is null || double.IsFinite(tree.Goal.Score(Most.Best)))
        )
        {
            scheduler.Round([Most]);
        }
        if (Most.IsFinished && Most.Best is null)
            return new([], Complete: true);
        tree.Assume(Most.Bound);
        return Settle(scheduler.Run(tree, afterRound: () => report(() => Found(tree, false))));
    }

    // Looks for the same NPV at less risk. That is not what was asked, so it gets a bounded effort.
    private Findings Settle(Inquiry tree)
    {
        if (tree.Best is { Risk: > 0 } best)
        {
            var effort =
                gap == 0 ? (2_000 * Effort.Millisecond) + (4 * tree.Spent) : (10 * Effort.Millisecond) + tree.Spent;
            scheduler.Run(new Tree(model, new LeastRisk(best.Npv, gap, model.Npv), neighbour: tree), effort);
        }

        return Found(tree, tree.IsFinished);
    }

    private Findings Found(Inquiry tree, bool complete) =>
        new(
            (scheduler.Archive.BestFor(tree.Goal) ?? tree.Best) is not { } best ? []
                : tree.Goal is LeastRisk ? [new(best, scheduler.Approximates ? null : tree.Bound * tree.Bound)]
                : [new(best, -tree.Bound, BoundsNpv: true)],
            complete
        );
}
