using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection.Relaxation;

namespace PortfolioWeb.Engine.Selection.Search;

/// <summary>
/// Advances trees in rounds. A round's slices are fixed before it starts and merged in order after it ends, so
/// the result is the same with any number of threads.
/// </summary>
internal sealed class Scheduler(Model model, Cores cores, CancellationToken cancel)
{
    private readonly Explorer?[] explorers = new Explorer?[cores.Count];
    private Curvature? curvature;

    /// <summary>Every efficient portfolio that any tree has found.</summary>
    public Archive Archive { get; } = new(model.Npv);

    public bool IsStopped => cancel.IsCancellationRequested;

    public void Round(IReadOnlyList<Tree> trees)
    {
        var active = trees.Where(tree => !tree.IsFinished).ToList();
        if (active.Count == 0 || IsStopped || (active.Exists(tree => tree.Goal.UsesRisk) && !TryPrepareRisk()))
            return;

        // Young trees get short slices, since most finish within them; old ones get long slices and more threads.
        var spent = active.Sum(tree => tree.Spent);
        var lanes = spent < 50 * Effort.Millisecond ? 2 : spent < 2_000 * Effort.Millisecond ? 4 : 8;
        var each = Math.Max(1, lanes / active.Count);
        var budget = Math.Clamp(spent / (8 * each * active.Count), Effort.Millisecond, 30 * Effort.Millisecond);
        var slices = active.SelectMany(tree => tree.Plan(each, budget)).ToList();
        var results = new SliceResult[slices.Count];
        cores.For(slices.Count, (k, thread) => results[k] = (explorers[thread] ??= new(model, () => curvature!, cancel)).Run(slices[k]));

        foreach (var ofTree in slices.Zip(results).GroupBy(pair => pair.First.Tree))
            ofTree.Key.Merge(ofTree);
        foreach (var result in results)
            Archive.Add(result.Best);
        foreach (var tree in trees)
            Share(tree);
    }

    /// <summary>Runs until the tree is finished, the search is stopped, or the tree has had the effort.</summary>
    public Tree Run(Tree tree, long effort = long.MaxValue, Action? afterRound = null)
    {
        Share(tree);
        while (!tree.IsFinished && !IsStopped && tree.Spent < effort)
        {
            Round([tree]);
            afterRound?.Invoke();
        }

        return tree;
    }

    public void Share(Tree tree) => tree.Offer(Archive.BestFor(tree.Goal));

    private bool TryPrepareRisk()
    {
        try
        {
            curvature ??= Curvature.OfSemivariance(model.Trials, cores, cancel);
            return true;
        }
        catch (OperationCanceledException)
        {
            return false;
        }
    }
}
