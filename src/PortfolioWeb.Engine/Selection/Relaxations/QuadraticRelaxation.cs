using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection.Relaxations;

/// <summary>
/// Minimises a smooth convex function over a node by Newton steps, each of which is a quadratic program. The bound
/// comes from the function's true tangent at the solution, with the program's multipliers (see
/// <see cref="Certificate"/>).
/// </summary>
/// <param name="shared">The risk, or minus the objective for a goal that does not use risk.</param>
internal class QuadraticRelaxation(SearchModel model, IQuadraticModel shared, Effort effort, CancellationToken cancel)
    : IRelaxation
{
    // Newton steps stop when the bound is relatively this close to the function's value at the solution.
    private const double RootPrecision = 3e-4;
    private const double ThoroughPrecision = 1e-3;
    private const double PruningPrecision = 1e-5;

    // A tangent that has served for this many branchings is renewed, even where it cannot prune.
    private const int OldestTangent = 8;

    // Each new choice of pivots costs a matrix, so larger models keep their first.
    private const int MostColumnsToRepivot = 600;

    private readonly QuadraticProgram program = new(model.Columns, effort);
    private readonly Certificate certificate = new(model.Columns, effort);

    private Tangent tangent = null!;
    private int age;

    public double[] Point => program.Point;

    public double Estimate { get; private set; }

    public double[] ReducedCosts => certificate.ReducedCosts;

    public double Accuracy => 10 * Tolerances.Feasibility;

    public bool HoldsCap => false;

    public bool JumpsFreely => false;

    protected IQuadraticModel Function { get; set; } = null!;

    protected Goal Goal { get; private set; } = null!;

    /// <summary>The level that the last proof showed the function not to go below.</summary>
    protected double ProvenLevel { get; private set; }

    public void Begin(Goal newGoal, Checkpoint? ofTree)
    {
        Goal = newGoal;
        Function = ofTree is Pivots pivots && Goal.UsesRisk ? new VarianceFunction(pivots.Form, effort) : shared;
        Function.Reset();
        Array.Clear(ReducedCosts);
    }

    public Checkpoint? SaveForTree() =>
        Function != shared && Function is VarianceFunction variance ? new Pivots(variance.Form) : null;

    public Tradeoff SaveTradeoff() =>
        new([.. program.Gradient], program.Multipliers[RowSet.Target] * program.Rows.Rows[RowSet.Target].Scale);

    public virtual Checkpoint SaveForChildren() => new Parent(program.Save(), age + 1) { Tangent = tangent };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public virtual void Enter(Domain domain, RowSet rows, Checkpoint? ofParent, int? stepsBack, Cutoffs cutoffs)
    {
        var parent = ofParent as Parent;
        var start = parent?.Start ?? WarmStart.AtOrigin(model.Columns);

        // After a leap or a long step back, the working set is quicker rebuilt than mended.
        var isNear = stepsBack is { } steps && 3 * steps <= 10 + start.Members.Length;
        if (!isNear || !Extends(rows.Rows, program.Rows.Rows))
            program.Load(rows, start, domain.Fixings, Function.Curvature, cutoffs.Target);
        else if (rows.Rows != program.Rows.Rows)
            program.ReplaceRows(rows, [.. Enumerable.Range(0, program.Rows.Rows.Length)]);
        tangent = parent?.Tangent ?? TangentHere(domain);
        age = parent?.Age ?? 0;
        program.CentreOn(tangent);
    }

    public void PrepareRoot(Domain domain, Cutoffs cutoffs)
    {
        if (Goal is LeastRisk)
            ApproachTarget(domain, cutoffs);
        if (model.Shares.Length > 0 && model.Columns <= MostColumnsToRepivot)
            ChoosePivots(domain, cutoffs);
    }

    public bool IsWithin(int row, double room) => program.IsWithin(row, room);

    public void ReplaceRows(RowSet rows, int[] kept) => program.ReplaceRows(rows, kept);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public virtual ProgramStatus Solve(Domain domain, Cutoffs cutoffs)
    {
        program.SetTarget(cutoffs.Target);
        var status = program.Solve(domain.Fixings, cancel);
        if (status == ProgramStatus.Solved)
        {
            Estimate = program.Value();
            return status;
        }

        if (status == ProgramStatus.Infeasible && certificate.ProvesInfeasible(program, domain.Fixings))
            return status;
        program.Restart();
        return ProgramStatus.Stalled;
    }

    // The model is seldom wrong by more than a few parts in a thousand.
    public bool IsWorthProving(Cutoffs cutoffs) =>
        !Function.IsCostly || age >= OldestTangent || 1.003 * Estimate >= cutoffs.Ceiling;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public virtual Proof Prove(Domain domain, Cutoffs cutoffs)
    {
        tangent = TangentHere(domain);
        age = 0;
        Estimate = tangent.Value;
        ProvenLevel = certificate.Bound(tangent, program, domain.Fixings);
        program.CentreOn(tangent);
        var margin = CeilingLevel(cutoffs) - ProvenLevel;
        var bound = ScoreBound(margin, cutoffs);
        var risk = Goal.UsesRisk ? Function.ValueOf(tangent.Level - tangent.Error) : double.NegativeInfinity;
        return new(margin <= 0 ? Math.Max(bound, cutoffs.Score) : bound, margin, risk);
    }

    // The proof has already centred the model on the solution, so solving again is the next Newton step.
    public virtual bool Refine(Cutoffs cutoffs, Diligence diligence, bool isWhole, int pass)
    {
        var unproven = tangent.Level - tangent.Error - ProvenLevel;
        var size = Math.Abs(tangent.Level);
        if (isWhole)
            return pass < (model.IsDiscrete ? 5 : 30) && unproven > Tolerances.SameFigure * size;
        var precision = diligence switch
        {
            Diligence.Quick => double.PositiveInfinity,
            Diligence.Thorough => ThoroughPrecision,
            Diligence.Root => RootPrecision,
        };
        if (tangent.Level >= CeilingLevel(cutoffs))
            precision = PruningPrecision;
        return pass < (diligence == Diligence.Quick ? 5 : 7) && unproven > precision * size;
    }

    public virtual double BranchingGuess(int column)
    {
        if (!model.IsDiscrete)
            return BranchingGuesses.BySpread(model, column, Estimate);
        var slope = Math.Abs(program.Gradient[column]);
        if (Function is LinearFunction)
            return 0.2 * slope;

        // The curvature is about the project's variance, unless that has been moved into the linear term.
        var spread = model.Risk.Spreads[column];
        return (Math.Max(Function.Curvature.Diagonal[column], spread * spread) / 8) + (0.05 * slope);
    }

    /// <summary>Goes on from the present solution after the function has changed.</summary>
    protected void Reload(Domain domain, Cutoffs cutoffs)
    {
        program.Load(program.Rows, program.Save(), domain.Fixings, Function.Curvature, cutoffs.Target);
        tangent = TangentHere(domain);
        program.CentreOn(tangent);
    }

    // Whether the rows are the old ones, with perhaps more after them.
    private static bool Extends(Row[] rows, Row[] old) => rows == old || rows.AsSpan().StartsWith(old);

    private double CeilingLevel(Cutoffs cutoffs) =>
        Goal.UsesRisk ? Function.LevelOf(cutoffs.Ceiling) : cutoffs.Threshold;

    private double ScoreBound(double margin, Cutoffs cutoffs)
    {
        if (Goal is not MostValue most)
            return Function.ValueOf(ProvenLevel);
        if (!Goal.UsesRisk)
            return most.ScoreOf(-ProvenLevel);

        // The certificate reads: level ≥ proven + price × (value − target). So the value is bounded where that meets
        // the cap.
        var price = certificate.TargetPrice;
        if (price > 0 && double.IsFinite(margin))
            return most.ScoreOf(cutoffs.Target + (margin / price) + model.Scales.Value.Rounding);
        return margin <= 0 ? double.PositiveInfinity : double.NegativeInfinity;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Tangent TangentHere(Domain domain)
    {
        var fixings = domain.Fixings;
        var point = new double[fixings.Length];
        for (var i = 0; i < point.Length; i++)
            point[i] = fixings[i] == Fixing.Free ? program.Point[i] : (int)fixings[i];
        effort.Scalar(100 + (3 * point.Length));
        return Function.TangentAt(point, fixings, [.. program.Gradient]);
    }

    // In one leap nearly every variable would be fractional on the way, and each pivot costs the square of their
    // number.
    private void ApproachTarget(Domain domain, Cutoffs cutoffs)
    {
        var from = Kernels.Dot(program.Point, model.Objective);
        var distance = cutoffs.Target - from;
        var steps = (int)(model.Columns * Math.Min(1, distance / -model.Scales.Value.Lowest) / 20);
        for (var step = 1; step < steps; step++)
        {
            if (Solve(domain, cutoffs with { Target = from + (distance * step / steps) }) != ProgramStatus.Solved)
                break;
        }
    }

    // The best pivots depend on the multipliers and those on the pivots, so the two are settled in turns.
    private void ChoosePivots(Domain domain, Cutoffs cutoffs)
    {
        for (var turn = 0; turn < 8 && Function is VarianceFunction variance; turn++)
        {
            if (
                Solve(domain, cutoffs) != ProgramStatus.Solved
                || variance.Form.Repivoted(SwitchPrices()) is not { } form
            )
            {
                return;
            }
            Function = new VarianceFunction(form, effort);
            effort.Scalar(2L * model.Columns * model.Columns);
            Reload(domain, cutoffs);
        }
    }

    // What the rules on whole variables charge for funding each project.
    private double[] SwitchPrices()
    {
        var prices = new double[model.Columns];
        var rows = program.Rows.Rows;
        for (var r = RowSet.Target + 1; r < rows.Length; r++)
        {
            if (program.Multipliers[r] > 0 && Array.TrueForAll(rows[r].Columns, i => model.IsWhole[i]))
                rows[r].AddTo(prices, program.Multipliers[r]);
        }

        return prices;
    }

    /// <param name="age">Branchings since the tangent was taken.</param>
    private sealed class Parent(WarmStart start, int age) : Checkpoint
    {
        public WarmStart Start => start;

        public int Age => age;

        public Tangent? Tangent { get; set; }

        public override void Compact() => Tangent = null;
    }

    private sealed class Pivots(PerspectiveVariance form) : Checkpoint
    {
        public PerspectiveVariance Form => form;
    }
}
