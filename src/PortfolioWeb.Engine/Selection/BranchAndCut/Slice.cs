using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Engine.Selection.Relaxations;

namespace PortfolioWeb.Engine.Selection.BranchAndCut;

/// <param name="PrunedBound">The least bound of all that was pruned.</param>
/// <param name="Learnt">What the slice added to the tree's pseudo-costs.</param>
/// <param name="Root">Only from a tree's first slice.</param>
internal sealed record SliceResult(
    Candidate? Best,
    double PrunedBound,
    List<Node> Open,
    PseudoCosts Learnt,
    RootSolution? Root,
    Checkpoint? Checkpoint,
    long Spent
);

/// <summary>
/// One job's work on a tree: it dives from some of its nodes, until all are pruned or the budget is spent.
/// </summary>
internal sealed class Slice(WorkerContext context, Tree tree)
{
    // A broad search leaves a node for later once it is this many levels below the one that the dive began at.
    private const int BroadDepth = 3;

    private readonly SearchModel model = context.Model;
    private readonly NodeSolver solver = context.Begin(tree);
    private readonly List<Node> stack = [];
    private readonly List<Node> left = [];
    private NodeSolver? fallback;

    public SliceResult Run(List<Node> nodes, long budget)
    {
        solver.ProvesEveryNode = tree.SearchesBroadly;
        stack.AddRange(Enumerable.Reverse(nodes));
        var root = tree.Root is null ? SolveRoot() : null;

        // Where rounding has found nothing, the first dive runs to its end.
        Explore(context.Effort.Spent + budget, finishesDive: root is not null && context.Found is null);
        left.AddRange(Enumerable.Reverse(stack));
        foreach (var node in left.Where(node => !node.HasWaited))
        {
            node.HasWaited = true;
            node.Start?.Compact();
        }

        context.PseudoCosts.Add(tree.PseudoCosts, -1);
        var checkpoint = solver.Relaxation.SaveForTree();
        return new(
            context.Found,
            context.PrunedBound,
            left,
            context.PseudoCosts,
            root,
            checkpoint,
            context.Effort.Spent
        );
    }

    private RootSolution SolveRoot()
    {
        var root = Pop();
        if (!solver.Enter(root))
            return new(model.Rows.Rows, null, [], [], context.Effort.Spent);
        var solution = new RootSolver(context, solver, root).Solve();
        stack.AddRange(new CountSplit(context, solver).Of(solver.Resuming(root, root.Domain)));
        return solution;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Explore(long end, bool finishesDive)
    {
        var deepest = int.MaxValue;
        while (
            stack.Count > 0 && !context.Cancel.IsCancellationRequested && (finishesDive || context.Effort.Spent < end)
        )
        {
            var node = Pop();
            var waiting = stack.Count;
            if (node.HasWaited && tree.SearchesBroadly)
                deepest = node.Depth + BroadDepth;
            if (!context.TryPrune(node))
            {
                if (node.Depth > deepest || node.Bound >= context.Cutoffs.Tie)
                    left.Add(node);
                else
                    Process(node);
            }

            if (stack.Count > waiting)
                continue;
            finishesDive = false;
            if (solver.Relaxation.JumpsFreely && tree.HasRoom && double.IsFinite(context.Cutoffs.Score))
                BringLowestBoundToTop();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Process(Node node)
    {
        if (!solver.Enter(node))
            return;
        var before = node.Bound;
        var diligence = node.HasWaited ? Diligence.Thorough : Diligence.Quick;
        var verdict = solver.Solve(node, node.Depth == 0 ? Diligence.Root : diligence);
        var column = solver.Column;
        if (verdict == Verdict.Unsettled && !model.IsDiscrete && !solver.Relaxation.HoldsCap)
            (verdict, column) = SettleShares(node);
        if (verdict == Verdict.Pruned || context.TryPrune(node))
            return;
        if (verdict == Verdict.Split)
            stack.AddRange(solver.Parts.Select(part => Child(node, part, null)));
        else if (context.Cancel.IsCancellationRequested)
            stack.Add(solver.Resuming(node, node.Domain));
        else
            Branch(node, verdict == Verdict.Fractional ? column : -1, hasRisen: node.Bound > before);
    }

    // The quadratic relaxation has ended with every whole variable at 0 or 1, but has not proven the shares best. Under
    // a cap they may only need a higher target. Failing that, the linear program takes over the node.
    private (Verdict Verdict, int Column) SettleShares(Node node)
    {
        var needsCorner = false;
        if (context.Goal is MostValueWithin within)
        {
            var search = new CapSearch(context, solver, within);
            var proof = search.SolveAt(node, search.Climb(node));
            needsCorner = search.EndedAtACorner && context.Found is not null;
            if (proof is not null && solver.Column >= 0 && node.Bound < context.Cutoffs.Score)
                return (Verdict.Fractional, solver.Column);
        }

        if (!needsCorner && context.TryPrune(node))
            return (Verdict.Pruned, -1);
        if (fallback is null)
        {
            fallback = new(context, new OuterApproximation(model, context.OfferPoint, context.Effort, context.Cancel));
            fallback.Begin(null);
        }

        var copy = new Node(node.Domain, node.Bound, solver.Pool.Rows.Rows) { HasWaited = true };
        if (!fallback.Enter(copy))
            return (Verdict.Pruned, -1);
        ((OuterApproximation)fallback.Relaxation).Seed(model.Snap(solver.Relaxation.Point));

        // Where the cap does not bind, the best shares are a corner, which halving never quite reaches.
        if (needsCorner)
            new InteriorSearch(context, fallback).Offer(copy, context.Found!.X, context.Cutoffs, 0);
        var verdict = fallback.Solve(copy, Diligence.Thorough);
        node.Raise(copy.Bound);
        return (verdict, fallback.Column);
    }

    /// <param name="column">-1 when the relaxed solution suggests none.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Branch(Node node, int column, bool hasRisen)
    {
        var fixings = node.Domain.Fixings;
        if (column < 0 || fixings[column] != Fixing.Free)
            column = LargestFree(fixings);
        if (column < 0)
        {
            // With nothing to branch on, the node gets another go while its bound is still rising, though not for ever.
            // Otherwise its bound stays in the tree's, and shows as a gap.
            if (model.IsDiscrete || (hasRisen && node.Depth < 4 * (model.Columns + 10)))
                stack.Add(Child(node, node.Domain, solver.Relaxation.SaveForChildren()));
            else
                context.Discard(node.Bound);
            return;
        }

        var point = solver.Relaxation.Point;
        var split = Dichotomy.At(model, node.Domain, point, column);
        var leaning =
            !split.IsOnSet && model.ShareOf(column) is { } share ? share.At(point) / share.Least : split.Amount;
        var nearer = leaning > 0.5 ? Fixing.One : Fixing.Zero;
        var start = solver.Relaxation.SaveForChildren();
        Push(node.Domain.Copy(), nearer == Fixing.One ? Fixing.Zero : Fixing.One);
        Push(node.Domain, nearer);
        context.Effort.Scalar(200);

        void Push(Domain domain, Fixing side)
        {
            var rows = split.Narrow(domain, solver.Pool.Rows.Rows, side);
            var distance = Math.Abs((int)side - split.Amount);
            var branching = new Branching(column, side, distance, solver.Relaxation.Estimate, split.IsOnSet);
            stack.Add(
                new(domain, node.Bound, rows)
                {
                    Start = start,
                    Depth = node.Depth + 1,
                    Branching = branching,
                }
            );
        }
    }

    private Node Child(Node parent, Domain domain, Checkpoint? start) =>
        new(domain, parent.Bound, solver.Pool.Rows.Rows) { Start = start, Depth = parent.Depth + 1 };

    private int LargestFree(Fixing[] fixings)
    {
        var chosen = -1;
        foreach (var i in model.WholeColumns)
        {
            if (fixings[i] == Fixing.Free && (chosen < 0 || RankOf(i).CompareTo(RankOf(chosen)) > 0))
                chosen = i;
        }

        return chosen;

        // Leaving out a project that the solution funds changes it, and most others would be left out anyway.
        (bool IsFunded, double Size) RankOf(int column) =>
            (solver.Relaxation.IsInformative && solver.Relaxation.Point[column] > 0.5, model.SizeOf(column));
    }

    private Node Pop()
    {
        var node = stack[^1];
        stack.RemoveAt(stack.Count - 1);
        return node;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BringLowestBoundToTop()
    {
        var top = stack.Count - 1;
        var lowest = top;
        for (var k = top - 1; k >= 0; k--)
        {
            if (stack[k].Bound < stack[lowest].Bound)
                lowest = k;
        }

        context.Effort.Scalar(2 * stack.Count);
        if (lowest != top)
            (stack[lowest], stack[top]) = (stack[top], stack[lowest]);
    }
}
