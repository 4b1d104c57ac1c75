using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection.BranchAndCut;
using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection.Frontier;

/// <summary>
/// Helps to bound the risk at the top of a frontier. Hardly any portfolio reaches that target, so a tree that is
/// steered by risk spends its time on showing that nodes fall short, and starts again whenever it finds more value. A
/// tree that is steered by value shows that sooner, and leaves only the nodes that may tie with the best.
/// </summary>
/// <param name="most">The search for the greatest value, to the frontier's gap.</param>
internal sealed class TopSearch(Searches searches, Tree most)
{
    // Most probes finish before this, and would only be held up.
    private const long HeadStart = 5 * Effort.Millisecond;

    // The tree that looks the easier gets this many times the other's effort.
    private const int Favour = 8;

    private readonly Scheduler scheduler = searches.Scheduler;
    private Tree? byValue;
    private GoalSearch? lastProbe;
    private long spentByEarlierProbes;
    private bool hasHandedOver;

    /// <summary>What is to run in the next round, for a probe at the highest value yet that has not finished.</summary>
    public GoalSearch Next(GoalSearch probe)
    {
        if (probe != lastProbe)
            spentByEarlierProbes += lastProbe?.Spent ?? 0;
        lastProbe = probe;
        var byRisk = spentByEarlierProbes + probe.Spent;
        var isWorthHelping = !hasHandedOver && byRisk >= HeadStart && searches.Model.IsDiscrete;
        if (!isWorthHelping || probe is not Tree { Root: not null } tree)
            return probe;

        var due = IsValueCloser(tree) ? Favour * byRisk : byRisk / Favour;
        if (byValue?.Spent >= due)
            return probe;
        byValue ??= scheduler.NewTree(new MostValueWithTies(searches.Scales), most);
        scheduler.Share(byValue);
        return byValue;
    }

    /// <summary>Once the greatest value is proven: a probe of just the nodes that may tie with it. Else null.</summary>
    public Tree? HandOver()
    {
        if (hasHandedOver || byValue is not { IsFinished: true, Best: { } best })
            return null;
        hasHandedOver = true;
        most.AssumeBound(byValue.Bound);
        var probe = scheduler.NewTree(new LeastRisk(searches.Scales, searches.Gap, best.Value));
        probe.KeepOnly(byValue.OpenDomains);
        probe.AssumeBound(lastProbe!.Bound);
        scheduler.Share(probe);
        return probe;
    }

    // Compares what each tree has to close, with value turned into risk at the frontier's slope.
    private bool IsValueCloser(Tree probe)
    {
        var valueGap = -most.Bound - scheduler.Pool.All[^1].Value;
        return valueGap * probe.Root!.Tradeoff?.Price < probe.Cutoffs.Score - probe.Bound;
    }
}
