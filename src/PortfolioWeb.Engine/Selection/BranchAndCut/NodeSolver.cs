using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Engine.Selection.Relaxations;

namespace PortfolioWeb.Engine.Selection.BranchAndCut;

/// <summary>What is left of a node once it has been bounded.</summary>
internal enum Verdict
{
    Pruned,

    /// <summary>The relaxed solution is fractional: branch on <see cref="NodeSolver.Column"/>.</summary>
    Fractional,

    /// <summary>The relaxation has split it into <see cref="NodeSolver.Parts"/>.</summary>
    Split,

    /// <summary>The relaxation can do no more for it, or was interrupted.</summary>
    Unsettled,
}

/// <summary>
/// Bounds one node after another on any relaxation: it propagates, solves, cuts, proves, fixes by reduced cost, and
/// offers the whole solutions that turn up.
/// </summary>
internal sealed class NodeSolver(WorkerContext context, IRelaxation relaxation)
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;
    private const int MostPasses = 300;

    // A fractional solution may stay this far outside a convex constraint, in its unit. A whole one must keep it.
    private const double FractionalViolation = 3e-4;

    // Rounds of tangents before a solution is looked at. A whole one comes back for more, so it needs fewer at a time.
    private const int WholeTangentRounds = 4;
    private const int FractionalTangentRounds = 10;

    private readonly SearchModel model = context.Model;
    private Node? last;
    private bool hasNewTangents;

    public IRelaxation Relaxation => relaxation;

    public CutPool Pool { get; } = new(context.Model, relaxation, context.Effort);

    /// <summary>The variable to branch on at the last relaxed solution, or -1 if that is whole.</summary>
    public int Column { get; private set; }

    public Domain[] Parts { get; private set; } = [];

    /// <summary>Bounds every node, even one that is unlikely to be pruned, since bounds order a broad search.</summary>
    public bool ProvesEveryNode { get; set; }

    // Under a cap on risk, the target is only what would beat the best so far. Fixing variables by it would leave the
    // bound a whole gap from the best, and shares can be proven far closer than that.
    private double PropagationTarget =>
        model.IsDiscrete || context.Goal is LeastRisk ? context.Cutoffs.Target : double.NegativeInfinity;

    public void Begin(Checkpoint? ofTree)
    {
        relaxation.Begin(context.Goal, ofTree);
        last = null;
    }

    /// <summary>Goes to a node. False when propagation shows that it holds nothing of interest.</summary>
    [MethodImpl(Hot)]
    public bool Enter(Node node)
    {
        var isNear = last is not null && !node.HasWaited;
        Pool.Restore(node.Rows);
        var changed = isNear && node.Branching is { IsOnSet: false } branching ? branching.Column : -1;
        if (!Propagate(node, changed))
            return false;
        relaxation.Enter(node.Domain, Pool.Rows, node.Start, isNear ? last!.Depth - node.Depth : null, context.Cutoffs);
        last = node;
        return true;
    }

    /// <summary>A node that starts from the present rows and solution.</summary>
    public Node Resuming(Node node, Domain domain) =>
        new(domain, node.Bound, Pool.Rows.Rows) { Start = relaxation.SaveForChildren(), Depth = node.Depth };

    /// <summary>Bounds the node that was last entered.</summary>
    [MethodImpl(Hot)]
    public Verdict Solve(Node node, Diligence diligence)
    {
        if (Array.IndexOf(node.Domain.Fixings, Fixing.Free) < 0)
            return OfferOnly(node);

        node.Raise(relaxation.QuickBound(node.Domain, context.Cutoffs));
        if (context.TryPrune(node))
            return Verdict.Pruned;
        var verdict = Iterate(node, diligence);
        if (verdict != Verdict.Fractional)
            return verdict;
        if (
            context.Heuristics.SwitchOn(relaxation.Point) is { } whole
            && context.Offer(whole)
            && context.TryPrune(node)
        )
        {
            return Verdict.Pruned;
        }
        return relaxation.IsInformative ? verdict : Verdict.Unsettled;
    }

    /// <summary>
    /// Solves and refines for given cutoffs, raising the node's bound, with no covers and no fixing. Null when there is
    /// no solution.
    /// </summary>
    public Proof? Converge(Node node, Cutoffs cutoffs, Diligence diligence)
    {
        for (var pass = 0; ; pass++)
        {
            var status = Relax(node.Domain, cutoffs);
            if (status == ProgramStatus.Infeasible)
                node.Raise(ScoreIfInfeasible(cutoffs));
            if (status != ProgramStatus.Solved)
                return null;
            var proof = relaxation.Prove(node.Domain, cutoffs);
            node.Raise(proof.Bound);
            var isSettled = proof.Margin <= 0 || pass == MostPasses;
            if (isSettled || !relaxation.Refine(cutoffs, diligence, Column < 0, pass))
                return proof;
        }
    }

    /// <summary>
    /// Solves the relaxation, with the tangents of any convex constraints that it breaks, and sets the column.
    /// </summary>
    [MethodImpl(Hot)]
    public ProgramStatus Relax(Domain domain, Cutoffs cutoffs)
    {
        for (var round = 0; ; round++)
        {
            var status = relaxation.Solve(domain, cutoffs);
            if (status != ProgramStatus.Solved)
                return status;
            Column = context.PseudoCosts.Select(model, domain, relaxation);
            context.Effort.Scalar(model.Columns);
            hasNewTangents = round >= (Column < 0 ? WholeTangentRounds : FractionalTangentRounds);
            if (model.ConvexConstraints.Length == 0 || hasNewTangents)
                return status;
            if (!Pool.SeparateTangents(Column < 0 ? relaxation.Accuracy : FractionalViolation))
                return status;
        }
    }

    // The node is a single portfolio. Where ties are kept, it stays open unless it is worth less than the best.
    private Verdict OfferOnly(Node node)
    {
        var x = Array.ConvertAll(node.Domain.Fixings, fixing => (double)fixing);
        context.Offer(x);
        if (double.IsPositiveInfinity(context.Cutoffs.Tie))
            return Verdict.Pruned;
        node.Raise(Math.Max(context.Cutoffs.Tie, -model.ValueOf(x)));
        return Verdict.Unsettled;
    }

    [MethodImpl(Hot)]
    private Verdict Iterate(Node node, Diligence diligence)
    {
        var refinements = 0;
        for (var pass = 0; pass < MostPasses && !context.Cancel.IsCancellationRequested; pass++)
        {
            var cutoffs = context.Cutoffs;
            var status = pass == 0 ? RelaxWithCovers(node, cutoffs) : Relax(node.Domain, cutoffs);
            if (status == ProgramStatus.Stalled)
                return Verdict.Unsettled;
            if (status == ProgramStatus.Infeasible)
            {
                context.Discard(Math.Max(node.Bound, ScoreIfInfeasible(cutoffs)));
                return Verdict.Pruned;
            }

            var isWhole = Column < 0;
            if (!isWhole && diligence == Diligence.Quick && !ProvesEveryNode && !relaxation.IsWorthProving(cutoffs))
                return Verdict.Fractional;
            var proof = relaxation.Prove(node.Domain, cutoffs);
            node.Raise(proof.Bound);
            if (context.TryPrune(node))
                return Verdict.Pruned;

            Parts = relaxation.Disjunction(node.Domain, cutoffs);
            var hasImproved =
                isWhole && (Parts.Length == 0 || pass == 0) && context.Offer(relaxation.Point, proof.Risk);
            if (context.TryPrune(node))
                return Verdict.Pruned;
            if (Parts.Length > 1)
                return Verdict.Split;
            if (Parts is [var narrowed])
            {
                node.Domain = narrowed;
                relaxation.Enter(narrowed, Pool.Rows, null, 0, cutoffs);
                continue;
            }

            if (isWhole && IsUnderCap(proof, cutoffs))
                return Verdict.Unsettled;
            if (FixByReducedCost(node.Domain.Fixings, proof.Margin, cutoffs) && !Propagate(node, -1))
                return Verdict.Pruned;
            var isRefined = relaxation.Refine(cutoffs, diligence, isWhole, refinements) || (isWhole && hasNewTangents);
            refinements++;

            // Shares may be failing only because they stand just outside a curved constraint.
            if (isWhole && !hasImproved && !model.IsDiscrete && (refinements % 4 == 0 || !isRefined))
                new InteriorSearch(context, this).OfferNear(node, cutoffs);
            var hasMoved =
                context.Cutoffs.Score < cutoffs.Score || (!isWhole && node.Domain.Fixings[Column] != Fixing.Free);
            if (!isRefined && !hasMoved)
                return isWhole ? Verdict.Unsettled : Verdict.Fractional;
        }

        return Verdict.Unsettled;
    }

    // A solution that reaches the target with risk to spare is not the best of its projects, since its shares can grow.
    // Raising the target by one gap at a time would take long, so CapSearch takes over.
    private bool IsUnderCap(Proof proof, Cutoffs cutoffs) =>
        !model.IsDiscrete && !relaxation.HoldsCap && context.Goal is MostValueWithin && proof.Risk < cutoffs.Ceiling;

    [MethodImpl(Hot)]
    private ProgramStatus RelaxWithCovers(Node node, Cutoffs cutoffs)
    {
        var status = Relax(node.Domain, cutoffs);
        if (status != ProgramStatus.Solved)
            return status;
        Learn(node);
        var objectiveCeiling = context.Goal.UsesRisk && !relaxation.HoldsCap ? cutoffs.Ceiling : cutoffs.Threshold;
        var isOpen = Column >= 0 && relaxation.IsInformative && relaxation.Estimate < objectiveCeiling;
        return isOpen && Pool.SeparateCovers(node.Domain.Fixings) ? Relax(node.Domain, cutoffs) : status;
    }

    private void Learn(Node node)
    {
        if (node.Branching is not { Distance: > Tolerances.Integrality } branching)
            return;
        var gain = Math.Max(0, relaxation.Estimate - branching.ParentEstimate);
        context.PseudoCosts.Record(branching.Column, branching.Side, gain / branching.Distance);
    }

    // A relaxation that does not hold the cap asks for a value that beats the best. Its having no solution shows only
    // that nothing here does so, and not that the node is empty.
    private double ScoreIfInfeasible(Cutoffs cutoffs) =>
        context.Goal is MostValueWithin && !relaxation.HoldsCap ? cutoffs.Score : double.PositiveInfinity;

    private bool Propagate(Node node, int changed)
    {
        // Under a cap the target is the search's own, and what it shuts out is known only not to beat the cutoff.
        if (model.IsDiscrete && context.Goal is MostValueWithin)
            context.Discard(context.Cutoffs.Score);
        return context.Propagator.Run(Pool.Rows, PropagationTarget, node.Domain.Fixings, changed);
    }

    // A variable whose other side would lift the bound past the cutoff is fixed, and that other side is pruned.
    [MethodImpl(Hot)]
    private bool FixByReducedCost(Fixing[] fixings, double margin, Cutoffs cutoffs)
    {
        var costs = relaxation.ReducedCosts;
        var hasFixed = false;
        foreach (var i in model.WholeColumns)
        {
            if (fixings[i] != Fixing.Free || !(Math.Abs(costs[i]) > margin))
                continue;
            fixings[i] = costs[i] > 0 ? Fixing.Zero : Fixing.One;
            hasFixed = true;
        }

        if (hasFixed)
            context.Discard(cutoffs.Score);
        return hasFixed;
    }
}
