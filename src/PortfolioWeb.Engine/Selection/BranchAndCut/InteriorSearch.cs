using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Engine.Selection.Relaxations;

namespace PortfolioWeb.Engine.Selection.BranchAndCut;

/// <summary>
/// Planes close in on a curved constraint from outside, so shares found with them break it a little. With the whole
/// variables fixed and the constraint pulled in by a margin, they reach a real portfolio instead. It proves nothing.
/// </summary>
internal sealed class InteriorSearch(WorkerContext context, NodeSolver solver)
{
    private const int MostTries = 6;

    private readonly SearchModel model = context.Model;
    private readonly IRelaxation relaxation = solver.Relaxation;

    /// <summary>
    /// Starts from the node's relaxed solution, which is whole, and leaves the solver ready to go on with it.
    /// </summary>
    public void OfferNear(Node node, Cutoffs cutoffs)
    {
        var point = model.Snap(relaxation.Point);
        var violation = Math.Max(solver.Pool.Violation(point), CapViolation(point));
        if (violation <= 0)
            return;

        // A cap that least shares meet exactly leaves no room to pull it in.
        context.Offer([.. point.Select((amount, i) => model.IsWhole[i] ? amount : 0)]);
        Offer(node, point, cutoffs, Math.Max(2 * violation, 10 * relaxation.Accuracy));
    }

    /// <summary>Looks for the best shares of the projects that a point funds.</summary>
    /// <param name="margin">In each constraint's unit.</param>
    public void Offer(Node node, double[] point, Cutoffs cutoffs, double margin)
    {
        var resumed = solver.Resuming(node, node.Domain);
        var domain = node.Domain.RoundedAt(point, model);

        var scale = model.Scales.Risk;
        if (relaxation.HoldsCap && double.IsFinite(cutoffs.Cap))
            cutoffs = cutoffs with { Cap = scale.RiskOf(scale.LevelOf(cutoffs.Cap) - (margin * scale.Unit)) };
        for (var tries = 0; tries < MostTries && relaxation.Solve(domain, cutoffs) == ProgramStatus.Solved; tries++)
        {
            if (context.Offer(relaxation.Point))
                break;
            var isRefined = relaxation.HoldsCap && relaxation.Refine(cutoffs, Diligence.Quick, isWhole: true, tries);
            if (!solver.Pool.SeparateTangents(0, margin) && !isRefined)
                break;
        }

        // The planes that were pulled in shut out real portfolios, so they must not stay.
        solver.Pool.Restore(resumed.Rows);
        relaxation.Enter(node.Domain, solver.Pool.Rows, resumed.Start, null, context.Cutoffs);
    }

    private double CapViolation(double[] point)
    {
        if (context.Goal is not MostValueWithin within || !relaxation.HoldsCap)
            return 0;
        var scale = model.Scales.Risk;
        context.Effort.Scalar(model.Risk.Work / 2);
        var risk = model.Risk.Of(point);
        return risk <= within.Allowed ? 0 : (scale.LevelOf(risk) - scale.LevelOf(within.Cap)) / scale.Unit;
    }
}
