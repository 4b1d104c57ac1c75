using PortfolioWeb.Engine.Selection.Relaxation;

namespace PortfolioWeb.Engine.Selection.Search;

/// <summary>A stretch of work on one tree, which depends on nothing but its own fields.</summary>
/// <param name="IsTrial">Only looks for a better portfolio near the best; its branches are not part of the proof.</param>
internal sealed record Slice(Tree Tree, List<Branch> Branches, long Budget, bool IsTrial = false);

internal sealed record SliceResult(
    Candidate? Best, double ClosedBound, List<Branch> Open, BranchingHistory History, WarmStart? Root, long Spent, long Branches);

/// <summary>
/// The state of one branch-and-cut search between slices. Every portfolio is in an open branch or in a closed one,
/// so the least of their bounds is proven at every moment.
/// </summary>
internal sealed class Tree
{
    private readonly PriorityQueue<Branch, (double Bound, long Order)> open = new();
    private double closedBound = double.PositiveInfinity;
    private double assumed = double.NegativeInfinity;
    private long order;
    private int slices;

    /// <param name="choices">What is decided from the outset, or null for nothing.</param>
    /// <param name="neighbour">A tree for a similar goal, whose cuts and relaxed solution save work.</param>
    public Tree(Model model, Goal goal, Choice[]? choices = null, Tree? neighbour = null)
    {
        Goal = goal;
        Choices = choices ?? [.. Enumerable.Repeat(Choice.Open, model.Projects)];
        History = new(model.Projects);
        Open(new Branch([.. Choices], goal.Floor) { Start = neighbour?.Root });
    }

    public Goal Goal { get; }

    public Choice[] Choices { get; }

    public Candidate? Best { get; private set; }

    public BranchingHistory History { get; private set; }

    /// <summary>The relaxed solution before any branching, once the first slice has run.</summary>
    public WarmStart? Root { get; private set; }

    public long Spent { get; private set; }

    public long Branches { get; private set; }

    /// <summary>A score that no portfolio beats. Infinite when none is possible.</summary>
    public double Bound => Math.Min(Math.Max(assumed, Math.Min(closedBound, OpenBound)), Goal.Score(Best));

    public bool IsFinished => Math.Max(assumed, OpenBound) >= Goal.BarFor(Goal.Score(Best)).Cutoff;

    private double OpenBound => open.TryPeek(out var first, out _) ? first.Bound : double.PositiveInfinity;

    /// <summary>Takes a bound that was proven elsewhere.</summary>
    public void Assume(double bound) => assumed = Math.Max(assumed, bound);

    public void Offer(Candidate? candidate)
    {
        if (Goal.Score(candidate) < Goal.Score(Best))
            Best = candidate;
    }

    /// <summary>Takes the branches with the lowest bounds, for up to <paramref name="lanes"/> threads.</summary>
    public List<Slice> Plan(int lanes, long budget)
    {
        var planned = new List<Slice>();
        var cutoff = Goal.BarFor(Goal.Score(Best)).Cutoff;
        while (planned.Count < lanes && open.TryPeek(out var first, out _) && first.Bound < cutoff)
        {
            if (Root is not null && Best is not null && ++slices % 6 == 1)
                planned.Add(new(this, [Neighbourhood.Around(Best, this, slices)], budget, IsTrial: true));
            else
                planned.Add(new(this, [open.Dequeue()], budget));
        }

        return planned;
    }

    /// <summary>Takes in the results of the slices of one plan, in the plan's order.</summary>
    public void Merge(IEnumerable<(Slice Slice, SliceResult Result)> results)
    {
        var history = History.Copy();
        foreach (var (slice, result) in results)
        {
            Offer(result.Best);
            (Spent, Branches, Root) = (Spent + result.Spent, Branches + result.Branches, Root ?? result.Root);
            if (slice.IsTrial)
                continue;
            closedBound = Math.Min(closedBound, result.ClosedBound);
            result.Open.ForEach(Open);
            history.Add(result.History, 1);
            history.Add(History, -1);
        }

        History = history;
    }

    private void Open(Branch branch) => open.Enqueue(branch, (branch.Bound, order++));
}
