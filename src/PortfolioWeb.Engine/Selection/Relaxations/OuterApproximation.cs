using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection.Relaxations;

/// <summary>
/// A linear program over the model's variables and one more for the level of risk, which tangent planes hold up from
/// below (Kelley's cutting planes). It serves any convex measure. The planes hold everywhere, so the tree keeps them.
/// </summary>
/// <param name="offer">Takes points that may be good portfolios.</param>
internal class OuterApproximation(SearchModel model, Action<double[]> offer, Effort effort, CancellationToken cancel)
    : IRelaxation
{
    // A fractional solution is refined while its risk is over the cap by more than this many units, or its score is
    // relatively further than this from the bound.
    private const double CapPrecision = 1e-4;
    private const double ScorePrecision = 1e-3;

    private readonly double valueUnit = Math.Max(model.Objective.Max(Math.Abs), Tolerances.Tiny);
    private readonly double riskUnit = model.Scales.Risk.Unit;
    private Constraint[] modelRows = [];
    private LocalRows cuts = null!;
    private RowSet rows = null!;
    private double mostRisk;
    private double unreachable;
    private double bound;
    private double[]? average;

    public double[] Point => Program.Point;

    public double Estimate { get; private set; }

    public double[] ReducedCosts => Program.ReducedCosts;

    public double Accuracy => 3 * DualSimplex.Feasibility;

    public bool HoldsCap => true;

    public bool JumpsFreely => true;

    public virtual bool IsInformative => true;

    protected DualSimplex Program { get; private set; } = null!;

    protected Goal Goal { get; private set; } = null!;

    /// <summary>The level of risk that the solution claims.</summary>
    protected double RelaxedLevel => Point[RiskColumn] * riskUnit;

    private int RiskColumn => model.Columns;

    private RiskScale RiskScale => model.Scales.Risk;

    public virtual void Begin(Goal goal, Checkpoint? ofTree)
    {
        Goal = goal;
        var minimisesRisk = goal is LeastRisk;
        double[] costs =
        [
            .. model.Objective.Select(value => minimisesRisk ? 0 : -value / valueUnit),
            minimisesRisk ? 1 : 0,
        ];
        mostRisk = goal.UsesRisk ? model.Risk.Reach / riskUnit : 0;
        var leastRisk = goal.UsesRisk ? RiskScale.LevelOf(RiskScale.Floor) / riskUnit : 0;
        Program = new(costs, new double[costs.Length], new double[costs.Length], effort);
        Program.Lower[RiskColumn] = Math.Max(leastRisk, -mostRisk);

        // A row's values are scaled to under 2.
        unreachable = 2 * (model.Columns + mostRisk + 1);
        modelRows = Array.ConvertAll(model.Rows.Rows, row => new Constraint(row));
        Program.Rows.AddRange(modelRows);
        cuts = NewLocalRows();
        rows = model.Rows;
        effort.Scalar(30L * (costs.Length + modelRows.Length));
        if (ofTree is Planes planes && planes.UsesRisk == goal.UsesRisk)
            Restore(planes);
    }

    public Checkpoint SaveForTree()
    {
        var planes = Program.Rows.Where(row => row.LastUsed is not null).OrderBy(row => row.LastUsed);
        return new Planes(
            [.. planes.TakeLast(60 + model.Columns).Select(row => row.Row)],
            Program.SaveBasis(),
            Goal.UsesRisk
        );
    }

    // Any basis is a valid start, and the last one is usually the nearest.
    public Checkpoint? SaveForChildren() => null;

    public virtual void Enter(Domain domain, RowSet newRows, Checkpoint? ofParent, int? stepsBack, Cutoffs cutoffs)
    {
        if (newRows.Rows != rows.Rows)
            ReplaceRows(newRows, []);
        Program.DropIdleRows(30 + model.Columns);
        average = null;
        effort.Scalar(300 + (5L * Program.Rows.Count));
    }

    public bool IsWithin(int row, double room)
    {
        var constraint = row < modelRows.Length ? modelRows[row] : cuts[rows.Rows[row]];
        return constraint.IsTight || constraint.Row.Dot(Point) > constraint.Limit - room;
    }

    public void ReplaceRows(RowSet newRows, int[] kept)
    {
        rows = newRows;
        cuts.ReplaceWith(rows.Rows.Skip(modelRows.Length));
        effort.Scalar(60L * (rows.Rows.Length - modelRows.Length));
    }

    public virtual double QuickBound(Domain domain, Cutoffs cutoffs) => double.NegativeInfinity;

    public ProgramStatus Solve(Domain domain, Cutoffs cutoffs)
    {
        var fixings = domain.Fixings;
        for (var i = 0; i < fixings.Length; i++)
        {
            Program.Lower[i] = fixings[i] == Fixing.One ? 1 : 0;
            Program.Upper[i] = fixings[i] == Fixing.Zero ? 0 : 1;
        }

        Program.Upper[RiskColumn] = Math.Min(mostRisk, RiskScale.LevelOf(cutoffs.Cap) / riskUnit);
        if (Program.Upper[RiskColumn] < Program.Lower[RiskColumn])
            return ProgramStatus.Infeasible;
        var targetLimit = Goal is LeastRisk ? rows.LimitFor(cutoffs.Target) : unreachable;
        modelRows[RowSet.Target].Limit = Math.Min(targetLimit, unreachable);
        var status = Program.Solve(cancel);
        if (status == ProgramStatus.Infeasible && Goal is LeastRisk && !model.IsDiscrete)
        {
            // A target may lie a rounding above the greatest value, which still counts as reaching it.
            var eased = cutoffs.Target - (0.9 * model.Scales.Value.Tolerance(cutoffs.Target));
            modelRows[RowSet.Target].Limit = Math.Min(rows.LimitFor(eased), unreachable);
            status = Program.Solve(cancel);
        }

        Estimate = Goal is LeastRisk ? RelaxedLevel : -Kernels.Dot(model.Objective, Point.AsSpan(0, model.Columns));
        return status;
    }

    public Proof Prove(Domain domain, Cutoffs cutoffs)
    {
        var cost = Program.Bound();
        var threshold = cutoffs.Threshold / valueUnit;
        if (Goal is MostValue most)
        {
            bound = most.ScoreOf(-cost * valueUnit);
        }
        else
        {
            bound = RiskScale.RiskOf(cost * riskUnit);
            threshold = RiskScale.LevelOf(cutoffs.Threshold) / riskUnit;
        }

        if (cost >= threshold)
            bound = Math.Max(bound, cutoffs.Score);
        return new(bound, threshold - cost, double.NegativeInfinity);
    }

    public virtual bool Refine(Cutoffs cutoffs, Diligence diligence, bool isWhole, int pass)
    {
        if (!Goal.UsesRisk)
            return false;
        if (isWhole)
            return RefineWhole();
        if (pass >= (diligence == Diligence.Root ? 60 : 12))
            return false;
        var point = Point[..model.Columns];
        var plane = PlaneAt(point);
        if (!TryAdd(plane, Math.Max(Goal.Gap / 20, Tolerances.Negligible)))
            return false;
        if (Goal is not LeastRisk)
            return plane.At(point) - RiskScale.LevelOf(cutoffs.Cap) > CapPrecision * riskUnit;

        // A node that cannot be pruned gets more planes only while they may take it a good part of the way.
        var risk = RiskScale.RiskOf(plane.At(point));
        var worthwhile = ScorePrecision * Math.Abs(risk);
        if (risk < cutoffs.Score && diligence != Diligence.Root)
            worthwhile = Math.Max(worthwhile, 0.4 * Math.Min(cutoffs.Score - bound, Math.Abs(risk)));
        return risk - bound > worthwhile;
    }

    public virtual Domain[] Disjunction(Domain domain, Cutoffs cutoffs) => [];

    public double BranchingGuess(int column) => BranchingGuesses.BySpread(model, column, Estimate);

    /// <summary>Starts from the plane at a point that is likely to be the node's best.</summary>
    public void Seed(double[] point)
    {
        if (Goal.UsesRisk)
            Program.AddCut(LevelAtLeast(PlaneAt(point)));
    }

    protected LocalRows NewLocalRows() => new(Program, unreachable);

    /// <summary>The row that holds the level of risk at or above a plane.</summary>
    protected Row LevelAtLeast(Plane plane) =>
        new([.. Enumerable.Range(0, RiskColumn + 1)], [.. plane.Slopes, -riskUnit], plane.Error() - plane.Constant);

    private bool RefineWhole()
    {
        var point = Point[..model.Columns];
        var added = false;
        if (!model.IsDiscrete && average is not null)
        {
            // Solutions of the program leap about, and a plane at their running average is worth more.
            for (var i = 0; i < point.Length; i++)
                average[i] = model.IsWhole[i] ? point[i] : (0.3 * point[i]) + (0.7 * average[i]);
            offer(average);
            added = TryAdd(PlaneAt(average), 0);
        }

        average ??= point;
        return TryAdd(PlaneAt(point), 0) || added;
    }

    private Plane PlaneAt(double[] point)
    {
        effort.Scalar(model.Risk.PlaneWork);
        return model.Risk.PlaneAt(point);
    }

    // Keeps a plane if the solution lies below it by more than a relative tolerance.
    private bool TryAdd(Plane plane, double tolerance)
    {
        var height = plane.At(Point) / riskUnit;
        if (height - Point[RiskColumn] <= Accuracy + (tolerance * Math.Abs(height)))
            return false;
        Program.AddCut(LevelAtLeast(plane));
        return true;
    }

    private void Restore(Planes planes)
    {
        var known = modelRows.ToDictionary(constraint => constraint.Row);
        foreach (var plane in planes.Rows)
            known[plane] = Program.AddCut(plane);

        // The basis may also rest on rows that held only where it was saved.
        var tight = new List<Constraint>();
        foreach (var row in planes.Basis.Tight)
        {
            if (!known.Remove(row, out var constraint))
            {
                constraint = new(row);
                cuts.Retire(constraint);
                Program.Rows.Add(constraint);
            }

            tight.Add(constraint);
        }

        Program.LoadBasis(planes.Basis, tight);
    }

    private sealed class Planes(Row[] rows, SimplexBasis basis, bool usesRisk) : Checkpoint
    {
        public Row[] Rows => rows;

        public SimplexBasis Basis => basis;

        public bool UsesRisk => usesRisk;
    }
}
