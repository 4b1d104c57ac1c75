using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Engine.Selection.Relaxations;

namespace PortfolioWeb.Engine.Selection.BranchAndCut;

/// <summary>
/// For a relaxation that does not hold a cap on risk: finds the target at which its least risk meets the cap. Each
/// proof bounds that target from above, and trying just under the bound is Newton's method. Where that stalls, it
/// halves.
/// </summary>
internal sealed class CapSearch(WorkerContext context, NodeSolver solver, MostValueWithin goal)
{
    private const int MostSteps = 20;

    // How far under the bound to try, relatively. A solution with no fractional switch is an answer, and worth many
    // digits.
    private const double WholePrecision = 1e-8;
    private const double FractionalPrecision = 1e-3;

    private readonly SearchModel model = context.Model;

    /// <summary>Whether the last climb ended at the highest value that the rows allow, short of the cap.</summary>
    public bool EndedAtACorner { get; private set; }

    /// <summary>
    /// Raises the node's bound and offers whole solutions. Returns the highest target found within the cap.
    /// </summary>
    public double Climb(Node node)
    {
        var low = context.Cutoffs.Target;
        var isWhole = solver.Column < 0 && !model.IsDiscrete;
        var halves = false;
        for (var step = 0; step < MostSteps && (isWhole || node.Bound < context.Cutoffs.Score); step++)
        {
            var high = -node.Bound;
            var size = Math.Abs(high) + (model.Scales.Value.Total / model.Columns);
            var hair = (isWhole ? WholePrecision : FractionalPrecision) * size;
            if (!(high - low > 3 * hair))
                break;
            var target = halves ? (low + high) / 2 : high - hair;
            var proof = SolveAt(node, target);
            if (proof?.Risk < context.Cutoffs.Ceiling)
                low = target;
            if (proof is not null)
                isWhole = solver.Column < 0 && !model.IsDiscrete;
            halves = proof is null || -node.Bound > high - (2 * hair);
        }

        EndedAtACorner = halves;
        return Math.Max(low, context.Cutoffs.Target);
    }

    /// <summary>Null when there is no solution.</summary>
    public Proof? SolveAt(Node node, double target)
    {
        var proof = solver.Converge(node, goal.CutoffsAt(target), Diligence.Thorough);
        if (proof is not { } proven || solver.Column >= 0 || context.Offer(solver.Relaxation.Point, proven.Risk))
            return proof;
        if (model.ConvexConstraints.Length > 0 && !model.IsDiscrete && proven.Risk < context.Cutoffs.Ceiling)
            new InteriorSearch(context, solver).OfferNear(node, goal.CutoffsAt(target));
        return proof;
    }

    /// <summary>
    /// Dives for a portfolio at ever lower targets. Without a good first one, the search's target would creep up from
    /// the bottom one portfolio at a time.
    /// </summary>
    public void Dive(Node root, double highest)
    {
        for (var margin = 0.002; margin < 1 && context.Found is null; margin *= 3)
        {
            var domain = root.Domain.Copy();
            var cutoffs = goal.CutoffsAt(highest - (margin * Math.Abs(highest)));
            while (solver.Relax(domain, cutoffs) == ProgramStatus.Solved)
            {
                var point = solver.Relaxation.Point;
                if (solver.Column < 0)
                {
                    context.Offer(point);
                    break;
                }

                domain.Fixings[solver.Column] = point[solver.Column] > 0.5 ? Fixing.One : Fixing.Zero;
            }
        }
    }
}
