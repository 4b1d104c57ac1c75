using PortfolioWeb.Engine.Selection.Relaxation;

namespace PortfolioWeb.Engine.Selection.Search;

/// <summary>The relaxed solution before any branching.</summary>
/// <param name="Effort">What it took to find.</param>
internal sealed record RootSolution(WarmStart Start, float[] ReducedCosts, long Effort);

internal sealed record SliceResult(
    Candidate? Best,
    double ClosedBound,
    List<Branch> Open,
    BranchingHistory Learnt,
    RootSolution? Root,
    long Spent
);

/// <summary>
/// Pursues a goal by branch and cut, in slices, and by searching neighbourhoods of its best portfolio. Every
/// portfolio is in an open branch or in a closed one, so the least of their bounds is proven at every moment.
/// </summary>
internal sealed class Tree : Inquiry
{
    private readonly Model model;
    private readonly PriorityQueue<Branch, (double Bound, long Order)> open = new();
    private double closedBound = double.PositiveInfinity;
    private long order;
    private SliceResult[] slices = [];
    private NeighbourhoodResult[] trials = [];
    private int trialsRun;
    private int trialSize = 30;
    private long trialsSpent;
    private long lastImproved;

    /// <param name="choices">What is decided from the outset, or null for nothing.</param>
    /// <param name="neighbour">A search for a similar goal, whose cuts and relaxed solution save work.</param>
    public Tree(Model model, Goal goal, Choice[]? choices = null, Inquiry? neighbour = null)
        : base(goal)
    {
        this.model = model;
        Choices = choices ?? [.. Enumerable.Repeat(Choice.Open, model.Projects)];
        History = new(model.Projects);
        Open(new([.. Choices], goal.Floor) { Start = (neighbour as Tree)?.Root?.Start });
    }

    public Choice[] Choices { get; }

    public BranchingHistory History { get; }

    /// <summary>Null until the first slice has run.</summary>
    public RootSolution? Root { get; private set; }

    public bool SearchesNeighbourhoods { get; init; } = true;

    /// <summary>While a proof is far off, short dives from the lowest bounds narrow the gap fastest, as long as memory lasts.</summary>
    public bool SearchesBroadly { get; private set; }

    protected override double Proven => Math.Min(closedBound, Unsettled);

    protected override double Unsettled => open.TryPeek(out var first, out _) ? first.Bound : double.PositiveInfinity;

    /// <summary>Takes the branches with the lowest bounds, and some neighbourhoods.</summary>
    public override IEnumerable<Job> Plan(int lanes, long budget, long memory)
    {
        // A slice starts by rebuilding its working set, so a costly tree needs long ones.
        budget = Math.Max(budget, Math.Min((Root?.Effort ?? 0) / 4, 30 * Effort.Millisecond));
        SearchesBroadly =
            Goal is LeastRisk
            && Root is not null
            && Best is not null
            && Spent > 100 * Effort.Millisecond
            && Bound < 0.99 * Bar.Cutoff
            && open.Count * (250L + (5 * model.Projects) + (12 * Root.Start.Rows.Length)) < memory;
        var neighbourhoods = 0;
        while (neighbourhoods < lanes && IsDueANeighbourhood(neighbourhoods * budget))
            neighbourhoods++;

        // Many branches close at once, so each slice gets several to be sure of using its budget.
        List<List<Branch>> hands = [];
        for (var dealt = 0; dealt < 12 * (lanes - neighbourhoods) && Unsettled < Bar.Cutoff; dealt++)
        {
            if (hands.Count < lanes - neighbourhoods)
                hands.Add([]);
            hands[dealt % hands.Count].Add(open.Dequeue());
        }

        slices = new SliceResult[hands.Count];
        trials = new NeighbourhoodResult[neighbourhoods];
        trialsRun = trialsRun + neighbourhoods;
        return
        [
            .. Enumerable
                .Range(0, neighbourhoods)
                .Select(
                    Job (k) =>
                        explorer =>
                            trials[k] = Neighbourhood.Search(
                                model,
                                this,
                                trialSize,
                                trialsRun - k,
                                budget,
                                explorer.Value.Cancel
                            )
                ),
            .. hands.Select(Job (hand, k) => explorer => slices[k] = explorer.Value.Run(this, hand, budget)),
        ];
    }

    public override List<Candidate?> Merge()
    {
        foreach (var slice in slices)
        {
            (Spent, Root, closedBound) = (
                Spent + slice.Spent,
                Root ?? slice.Root,
                Math.Min(closedBound, slice.ClosedBound)
            );
            slice.Open.ForEach(Open);
            History.Add(slice.Learnt, 1);
        }

        foreach (var trial in trials)
        {
            (Spent, trialsSpent) = (Spent + trial.Spent, trialsSpent + trial.Spent);
            trialSize = Math.Clamp(trialSize + (trial.Exhausted ? 3 : -3), 12, 150);
        }

        var before = Best;
        List<Candidate?> found = [.. slices.Select(slice => slice.Best), .. trials.Select(trial => trial.Best)];
        found.ForEach(Offer);
        lastImproved = Best == before ? lastImproved : Spent;
        return found;
    }

    private void Open(Branch branch) => open.Enqueue(branch, (branch.Bound, order++));

    // They get half of the effort while the best portfolio keeps improving, and ever less once it has stopped.
    private bool IsDueANeighbourhood(long planned) =>
        SearchesNeighbourhoods
        && Root is not null
        && Best is not null
        && model.Projects > 50
        && trialsSpent + planned < (0.5 * Math.Min(Spent, 1.5 * lastImproved)) + (0.04 * Spent) - (0.3 * Root.Effort);
}
