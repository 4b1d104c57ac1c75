using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Engine.Selection.Relaxations;

namespace PortfolioWeb.Engine.Selection.BranchAndCut;

/// <summary>
/// Pursues a goal by branch and cut, a few slices in each round. Every portfolio is in an open node or a pruned one, so
/// the least of their bounds is proven at every moment.
/// </summary>
internal sealed class Tree : GoalSearch
{
    // Many nodes are pruned at once, so each slice gets several to be sure of using its budget.
    private const int NodesPerSlice = 12;

    // What a neighbour has learnt about branching on sets counts this much, beside what the tree learns itself.
    private const double InheritedWeight = 0.5;

    private readonly PriorityQueue<Node, (double Bound, long Order)> open = new();
    private readonly List<ISideSearch> sideSearches;
    private double prunedBound = double.PositiveInfinity;
    private long order;
    private long slicesSpent;
    private SliceResult[] slices = [];

    /// <param name="neighbour">A tree for a similar goal, whose cuts and relaxed solution save work.</param>
    public Tree(
        SearchModel model,
        Goal goal,
        Domain domain,
        Tree? neighbour,
        Func<Tree, IEnumerable<ISideSearch>> beside
    )
        : base(goal)
    {
        Model = model;
        Domain = domain;
        PseudoCosts = new(model.Columns);
        if (model.OrderedSets.Any && neighbour?.Goal.GetType() == goal.GetType())
            PseudoCosts.Add(neighbour.PseudoCosts, InheritedWeight);
        Checkpoint = neighbour?.Checkpoint;
        var rows = neighbour?.Root?.Rows ?? model.Rows.Rows;
        Open(new(domain.Copy(), goal.Floor, rows) { Start = neighbour?.Root?.Start, HasWaited = true });
        sideSearches = [.. beside(this)];
    }

    public SearchModel Model { get; }

    /// <summary>What is decided from the outset.</summary>
    public Domain Domain { get; }

    public PseudoCosts PseudoCosts { get; }

    /// <summary>Null until the first slice has run.</summary>
    public RootSolution? Root { get; private set; }

    /// <summary>What its relaxation has learnt that holds at every node.</summary>
    public Checkpoint? Checkpoint { get; private set; }

    /// <summary>The effort that had been spent when the best portfolio was found.</summary>
    public long LastImproved { get; private set; }

    /// <summary>
    /// Whether memory allows more open nodes. Without room the slices go depth first, which needs next to none.
    /// </summary>
    public bool HasRoom { get; private set; }

    /// <summary>While a proof is far off, short dives from the lowest bounds narrow the gap fastest.</summary>
    public bool SearchesBroadly { get; private set; }

    /// <summary>Those of the nodes that are open and not yet due to be pruned.</summary>
    public IEnumerable<Domain> OpenDomains =>
        open
            .UnorderedItems.Where(item => item.Priority.Bound < Cutoffs.Score)
            .OrderBy(item => item.Priority)
            .Select(item => item.Element.Domain);

    protected override double Proven => Math.Min(prunedBound, Unsettled);

    protected override double Unsettled => open.TryPeek(out var first, out _) ? first.Bound : double.PositiveInfinity;

    /// <summary>Before the first round: takes it as proven that all portfolios of interest are in these.</summary>
    public void KeepOnly(IEnumerable<Domain> domains)
    {
        open.Clear();
        foreach (var domain in domains)
            Open(new(domain.Copy(), Goal.Floor, Model.Rows.Rows) { HasWaited = true });
    }

    /// <summary>Gives the side searches their due, and deals the nodes of lowest bound among the other lanes.</summary>
    public override IEnumerable<Job> Plan(int lanes, long budget, long memory)
    {
        // A slice starts by rebuilding its relaxation, so a costly tree needs long ones.
        budget = Math.Max(budget, Math.Min((Root?.Effort ?? 0) / 4, 30 * Effort.Millisecond));
        var nodeBytes = 250L + (5 * Model.Columns) + (12 * (Root?.Rows.Length ?? 0));
        HasRoom = open.Count * nodeBytes < memory;
        var cutoff = Cutoffs.Settled;
        var isFarOff = Goal is LeastRisk && Best is not null && cutoff - Bound > 0.02 * Math.Abs(cutoff);
        SearchesBroadly = isFarOff && HasRoom && Root?.Start is not null && Spent > 100 * Effort.Millisecond;

        List<Job> jobs = [];
        foreach (var side in sideSearches)
            jobs.AddRange(side.Plan(lanes - jobs.Count, budget));
        var hands = Deal(lanes - jobs.Count, cutoff);
        slices = new SliceResult[hands.Count];
        foreach (var (k, hand) in hands.Index())
            jobs.Add(worker => slices[k] = new Slice(worker.Value, this).Run(hand, budget));
        return jobs;
    }

    public override List<Candidate> Merge()
    {
        foreach (var slice in slices)
        {
            slicesSpent += slice.Spent;
            Root ??= slice.Root;
            prunedBound = Math.Min(prunedBound, slice.PrunedBound);
            slice.Open.ForEach(Open);
            PseudoCosts.Add(slice.Learnt, 1);
        }

        if (slices.Length > 0)
            Checkpoint = slices[0].Checkpoint;
        List<Candidate> found = [.. slices.Select(slice => slice.Best).OfType<Candidate>()];
        found.AddRange(sideSearches.SelectMany(side => side.Merge()));
        slices = [];
        Spent = slicesSpent + sideSearches.Sum(side => side.Spent);
        var before = Best;
        found.ForEach(Offer);
        if (Best != before)
            LastImproved = Spent;
        return found;
    }

    private List<List<Node>> Deal(int lanes, double cutoff)
    {
        List<List<Node>> hands = [];
        for (var dealt = 0; dealt < NodesPerSlice * lanes && Unsettled < cutoff; dealt++)
        {
            if (hands.Count < lanes)
                hands.Add([]);
            hands[dealt % hands.Count].Add(open.Dequeue());
        }

        return hands;
    }

    private void Open(Node node)
    {
        open.Enqueue(node, (node.Bound, order));
        order++;
    }
}
