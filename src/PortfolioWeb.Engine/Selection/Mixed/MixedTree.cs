using PortfolioWeb.Engine.Selection.Relaxation;

namespace PortfolioWeb.Engine.Selection.Mixed;

/// <summary>
/// Pursues an aim by branch and cut, a slice of effort at a time. Every portfolio is in an open node or a closed
/// one, so the least of their bounds is proven at every moment.
/// </summary>
internal sealed class MixedTree
{
    // Beyond this many bytes of open nodes it goes depth first, which needs next to none.
    private const long Memory = 16 << 20;

    private readonly PriorityQueue<Node, (double Bound, long Order)> open = new();
    private readonly Stack<Node> path = new();
    private readonly Effort effort = new();
    private readonly CancellationToken cancel;
    private Func<Node, Node[]>? solver;
    private double closed = double.PositiveInfinity;
    private long order;

    /// <param name="givenUp">Trials that are in the tail from the start.</param>
    public MixedTree(Aim aim, CancellationToken cancel, params int[] givenUp)
    {
        Aim = aim;
        this.cancel = cancel;
        path.Push(
            new([.. aim.Model.All.Select(_ => Choice.Open)], aim.Floor)
            {
                Trials = [.. givenUp.Select(trial => (trial, false))],
            }
        );
    }

    public Aim Aim { get; }

    public Blend? Best { get; private set; }

    /// <summary>Every portfolio that was the best for a time, until someone takes them.</summary>
    public List<Blend> Found { get; } = [];

    public long Spent => effort.Spent;

    public double Cutoff { get; private set; } = double.PositiveInfinity;

    /// <summary>A score that no portfolio beats. Infinite when none is possible.</summary>
    public double Bound => Math.Min(Math.Min(closed, Unsettled), Aim.Score(Best));

    /// <summary>Nothing is left to look at. Its bound may still fall short of a proof.</summary>
    public bool IsFinished => Unsettled >= Cutoff;

    private double Unsettled =>
        path.Select(node => node.Bound)
            .Append(open.TryPeek(out var first, out _) ? first.Bound : double.PositiveInfinity)
            .Min();

    /// <summary>A score that has been reached elsewhere.</summary>
    public void Assume(double score) => Cutoff = Math.Min(Cutoff, Aim.Cutoff(score));

    public void Offer(Blend? blend)
    {
        if (Aim.Score(blend) >= Aim.Score(Best))
            return;
        (Best, Cutoff) = (blend, Math.Min(Cutoff, Aim.Cutoff(Aim.Score(blend))));
        Found.Add(blend!);
    }

    public bool TryClose(double bound)
    {
        if (bound >= Cutoff)
            Abandon(bound);
        return bound >= Cutoff;
    }

    public void Abandon(double bound) => closed = Math.Min(closed, bound);

    public void Advance(long budget)
    {
        for (
            var end = Spent + budget;
            Spent < end
                && !cancel.IsCancellationRequested
                && (path.TryPop(out var node) || open.TryDequeue(out node, out _));

        )
        {
            effort.Scalar(300 + (10 * node.Choices.Length));
            solver ??=
                Aim.UsesRisk && Aim.Model.BowlOf(cancel) is { } bowl
                    ? new BowlSolver(this, bowl, effort, cancel).Explore
                    : new NodeSolver(this, effort, cancel).Explore;
            var parts = solver(node);
            foreach (var (k, part) in parts.Index())
            {
                if (k == parts.Length - 1 || double.IsInfinity(Cutoff) || open.Count * node.Bytes > Memory)
                    path.Push(part);
                else
                    open.Enqueue(part, (part.Bound, order++));
            }

            // The way to the first portfolio is depth first; after that, each dive starts from the lowest bound.
            while (
                parts.Length == 0
                && double.IsFinite(Cutoff)
                && open.Count * node.Bytes < Memory / 2
                && path.TryPop(out var waiting)
            )
            {
                open.Enqueue(waiting, (waiting.Bound, order++));
            }
        }

        solver = IsFinished ? null : solver;
    }
}
