using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Engine.Selection.Relaxations;

namespace PortfolioWeb.Engine.Selection.BranchAndCut;

/// <summary>
/// The relaxed solution before any branching. Its rows hold everywhere, so other trees may start from it.
/// </summary>
/// <param name="Effort">What it took to find.</param>
internal sealed record RootSolution(Row[] Rows, Checkpoint? Start, float[] Point, float[] ReducedCosts, long Effort)
{
    /// <summary>Null where the root has closed the gap, or its relaxation has none.</summary>
    public Tradeoff? Tradeoff { get; init; }
}

/// <summary>
/// Everything that comes before branching: the relaxation, a first portfolio, and cuts if those leave a gap.
/// </summary>
internal sealed class RootSolver(WorkerContext context, NodeSolver solver, Node root)
{
    private const int MostCutRounds = 12;

    private readonly IRelaxation relaxation = solver.Relaxation;

    private bool IsClosed => root.Bound >= context.Cutoffs.Score;

    /// <summary>The solver must have entered the root.</summary>
    public RootSolution Solve()
    {
        relaxation.PrepareRoot(root.Domain, context.Cutoffs);
        if (context.Goal is MostValueWithin within && !relaxation.HoldsCap)
        {
            var search = new CapSearch(context, solver, within);
            search.SolveAt(root, context.Cutoffs.Target);
            search.Dive(root, search.Climb(root));
        }

        ConvergeAndRound();
        var rounds = 0;
        while (rounds < MostCutRounds && !IsClosed && Relax() && solver.Pool.SeparateCovers([]))
            rounds++;
        if (rounds > 0)
            ConvergeAndRound();

        var start = relaxation.SaveForChildren();
        start?.Compact();
        var point = ToSingle(relaxation.Point);
        return new(solver.Pool.Rows.Rows, start, point, ToSingle(relaxation.ReducedCosts), context.Effort.Spent)
        {
            Tradeoff = IsClosed ? null : relaxation.SaveTradeoff(),
        };
    }

    private static float[] ToSingle(double[] values) => Array.ConvertAll(values, value => (float)value);

    private bool Relax() =>
        relaxation.IsInformative && solver.Relax(root.Domain, context.Cutoffs) == ProgramStatus.Solved;

    private void ConvergeAndRound()
    {
        if (IsClosed)
            return;

        // With no whole variables there is nothing to round, and the node solver refines only until the gap is closed.
        if (context.Model.WholeColumns.Length == 0)
            return;
        solver.Converge(root, context.Cutoffs, Diligence.Root);
        if (!IsClosed && context.Heuristics.Round(relaxation.Point, root.Domain) is { } rounded)
            context.Improve(rounded);
    }
}
