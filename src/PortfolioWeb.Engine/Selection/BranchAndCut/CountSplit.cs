using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Selection.Relaxations;

namespace PortfolioWeb.Engine.Selection.BranchAndCut;

/// <summary>
/// Divides the root by how many projects are funded. Where many are alike, a relaxation that wants 8.4 of them replaces
/// any one that is ruled out by the next, so branching on single projects hardly moves its bound. "At most 8, or at
/// least 9" moves it at once.
/// </summary>
internal sealed class CountSplit(WorkerContext context, NodeSolver solver)
{
    // The added row slows every node below, so both sides must close this share of the gap.
    private const double LeastShareOfGap = 0.15;

    /// <summary>The two sides, the more promising last, or the root alone if dividing it gains too little.</summary>
    /// <param name="root">It resumes from the solver's present solution.</param>
    public Node[] Of(Node root)
    {
        var columns = context.Model.WholeColumns;
        var count = columns.Sum(i => solver.Relaxation.Point[i]);
        var gap = context.Cutoffs.Score - root.Bound;
        var isFractional = Math.Abs(count - Math.Round(count)) > Tolerances.Integrality;
        if (!context.Model.IsDiscrete || !isFractional || !(gap > 0) || !solver.Relaxation.IsInformative)
            return [root];

        var enough = root.Bound + (LeastShareOfGap * gap);
        var fewer = Side(root, Row.Difference(columns, [], (int)count));
        if (!(fewer.Bound >= enough))
            return [root];
        var more = Side(root, Row.Difference([], columns, -(int)count - 1));
        if (!(more.Bound >= enough))
            return [root];
        return fewer.Bound < more.Bound ? [more, fewer] : [fewer, more];
    }

    private Node Side(Node root, Row row)
    {
        var side = new Node(root.Domain.Copy(), root.Bound, [.. root.Rows, row])
        {
            Start = root.Start,
            HasWaited = true,
        };
        if (solver.Enter(side))
            solver.Converge(side, context.Cutoffs, Diligence.Thorough);
        else
            side.Raise(context.Cutoffs.Score);
        return side;
    }
}
