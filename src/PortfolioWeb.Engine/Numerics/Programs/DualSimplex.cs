using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PortfolioWeb.Engine.Numerics.Programs;

/// <summary>A basis, apart from any one program.</summary>
/// <param name="Tight">The rows held at their limits.</param>
/// <param name="Basic">As many variables, which those rows determine.</param>
/// <param name="AtUpper">By variable, for the others.</param>
internal sealed record SimplexBasis(Row[] Tight, int[] Basic, bool[] AtUpper);

/// <summary>
/// Minimises a linear cost over rows and a box, by the dual simplex method with a bound-flipping ratio test. As every
/// variable is boxed, the last basis is a valid start whatever bounds and limits have moved. The tableau has a line
/// only for each tight row, however many others there are. Nothing here is trusted: <see cref="Bound"/> holds for any
/// multipliers.
/// </summary>
internal sealed class DualSimplex
{
    /// <summary>How far a solution may stand outside a row. It is well inside what a row forgives a fraction.</summary>
    public const double Feasibility = 1e-11;

    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    // A price or a tableau entry this small is taken for 0. Costs and rows are scaled to about 1.
    private const double Zero = 1e-10;

    // After a stall, costs are perturbed by ever more, from the first of these up to the last.
    private const double FirstPerturbation = 1e-11;
    private const double LastPerturbation = 1e-5;

    // Its multiples, modulo 1, are spread evenly and never repeat.
    private const double GoldenRatio = 0.6180339887498949;

    private readonly double[] costs;
    private readonly Effort effort;

    // Each slot holds a variable at one of its bounds, or a row at its limit.
    // A basic variable has no slot, and is its line of the tableau times the slots' values.
    private readonly Constraint?[] rowAt;
    private readonly int[] variableAt;
    private readonly int[] slotOf;
    private readonly double[]?[] lines;
    private readonly List<int> basics = [];
    private readonly double[] prices;
    private readonly double[] values;
    private readonly bool[] atUpper;

    // For the ratio test.
    private readonly double[] ratios;
    private readonly int[] candidates;

    // The line of the variable or row that is to take a slot.
    private double[] line;
    private int pivots;
    private long solves;

    public DualSimplex(double[] costs, double[] lower, double[] upper, Effort effort)
    {
        var n = costs.Length;
        this.costs = costs;
        this.effort = effort;
        Lower = lower;
        Upper = upper;
        Point = new double[n];
        ReducedCosts = new double[n];
        rowAt = new Constraint?[n];
        variableAt = new int[n];
        slotOf = new int[n];
        lines = new double[n][];
        prices = new double[n];
        values = new double[n];
        atUpper = new bool[n];
        ratios = new double[n];
        candidates = new int[n];
        line = new double[n];
        Reset(0);
    }

    public double[] Lower { get; }

    public double[] Upper { get; }

    public double[] Point { get; }

    public List<Constraint> Rows { get; } = [];

    /// <summary>
    /// After <see cref="Bound"/>: what moving each variable from its better bound adds to it, per unit.
    /// </summary>
    public double[] ReducedCosts { get; }

    /// <summary>Adds a row that may be dropped once it has been idle for long.</summary>
    public Constraint AddCut(Row row)
    {
        Rows.Add(new(row) { LastUsed = solves });
        return Rows[^1];
    }

    /// <summary>Drops the retired rows, and the cuts that have not been tight for so many solves.</summary>
    public void DropIdleRows(int idleFor) =>
        Rows.RemoveAll(row => !row.IsTight && (row.IsRetired || row.LastUsed < solves - idleFor));

    /// <summary>Infeasible only when that is proven.</summary>
    public ProgramStatus Solve(CancellationToken cancel)
    {
        solves++;
        var status = Attempt(cancel);
        if (status == ProgramStatus.Solved && pivots > 0 && HasDualityGap())
        {
            Refactor();
            status = Attempt(cancel);
        }

        // Starts afresh with the costs moved apart, so that ties cannot send it round in circles.
        for (var perturbation = FirstPerturbation; perturbation < LastPerturbation; perturbation *= 300)
        {
            if (status != ProgramStatus.Stalled || cancel.IsCancellationRequested)
                break;
            Reset(perturbation);
            status = Attempt(cancel);
        }

        foreach (var row in rowAt)
        {
            if (row?.LastUsed is not null)
                row.LastUsed = solves;
        }

        return status;
    }

    /// <summary>Of the tight rows, as they were before they were scaled.</summary>
    public IEnumerable<(Constraint Row, double Multiplier)> Multipliers()
    {
        for (var slot = 0; slot < rowAt.Length; slot++)
        {
            if (rowAt[slot] is { } row)
                yield return (row, -prices[slot] * row.Row.Scale);
        }
    }

    /// <summary>A cost that nothing within the box and the rows goes below.</summary>
    public double Bound()
    {
        costs.CopyTo(ReducedCosts, 0);
        return LagrangianBound(prices, -1, null);
    }

    public SimplexBasis SaveBasis()
    {
        Row[] tight = [.. rowAt.OfType<Constraint>().Select(row => row.Row)];
        return new(tight, [.. basics], Array.ConvertAll(slotOf, slot => slot >= 0 && atUpper[slot]));
    }

    /// <summary>Starts from no basis instead, if these costs do not suit that one.</summary>
    /// <param name="tight">This program's constraints for the basis' rows.</param>
    public void LoadBasis(SimplexBasis basis, IEnumerable<Constraint> tight)
    {
        Reset(0);
        basis.AtUpper.CopyTo(atUpper, 0);
        List<int> waiting = [.. basis.Basic];
        foreach (var row in tight)
        {
            Express(row);
            var variable = waiting.MaxBy(i => Math.Abs(line[slotOf[i]]));
            if (Math.Abs(line[slotOf[variable]]) > Tolerances.Rounding && waiting.Remove(variable))
                Pivot(-1, row, slotOf[variable], upper: true);
        }

        pivots = 0;
        if (rowAt.Where((row, slot) => row is not null && prices[slot] > Tolerances.Optimality).Any())
            Reset(0);
    }

    // A tiny pivot can leave prices that prove far less than the point costs.
    private bool HasDualityGap()
    {
        var cost = Kernels.Dot(costs, Point);
        return cost - Bound() > Tolerances.SameFigure * (0.01 + Math.Abs(cost));
    }

    // The least of ReducedCosts · x + Σ multiplier × (row · x − limit) over the box, less its rounding.
    [MethodImpl(Hot)]
    private double LagrangianBound(double[] bySlot, int sign, Constraint? extra)
    {
        var least = 0.0;
        var size = 0.0;
        if (extra is not null)
            AddRow(extra, 1);
        for (var slot = 0; slot < bySlot.Length; slot++)
        {
            if (rowAt[slot] is { } row && sign * bySlot[slot] > 0)
                AddRow(row, sign * bySlot[slot]);
        }

        for (var i = 0; i < costs.Length; i++)
        {
            var term = ReducedCosts[i] * (ReducedCosts[i] > 0 ? Lower[i] : Upper[i]);
            least += term;
            size += Math.Abs(term);
        }

        effort.Scalar(3 * costs.Length);
        least -= Tolerances.UnitRoundoff * (costs.Length + basics.Count) * size;
        return double.IsFinite(least) ? least : double.NegativeInfinity;

        void AddRow(Constraint row, double multiplier)
        {
            effort.Scalar(row.Row.AddTo(ReducedCosts, multiplier));
            least -= multiplier * (row.Limit + (2 * row.Row.Slack));
            size += multiplier * Math.Abs(row.Limit);
        }
    }

    private void Reset(double perturbation)
    {
        for (var i = 0; i < costs.Length; i++)
        {
            rowAt[i]?.IsTight = false;
            rowAt[i] = null;
            variableAt[i] = i;
            slotOf[i] = i;
            lines[i] = null;
            prices[i] = costs[i] + (perturbation * (1 + (i * GoldenRatio % 1)));
        }

        basics.Clear();
        pivots = 0;
    }

    // Works the same basis out afresh, which wipes out the error of many pivots.
    private void Refactor() => LoadBasis(SaveBasis(), [.. rowAt.OfType<Constraint>()]);

    [MethodImpl(Hot)]
    private ProgramStatus Attempt(CancellationToken cancel)
    {
        for (var left = 500 + (30 * costs.Length); left > 0 && !cancel.IsCancellationRequested; left--)
        {
            if (pivots > 60 + (3 * basics.Count))
                Refactor();
            UpdatePoint();

            // Bounds come first: they cost nothing to look at, and rows are many.
            var (variable, excess) = MostBrokenBound();
            var row = variable < 0 ? MostBrokenRow(out excess) : null;
            if (variable < 0 && row is null)
            {
                if (pivots == 0 || IsAccurate())
                    return ProgramStatus.Solved;
                Refactor();
                continue;
            }

            if (row is null)
                lines[variable]!.CopyTo(line, 0);
            else
                Express(row);
            var slot = RatioTest(excess);
            if (slot >= 0)
            {
                Pivot(variable, row, slot, upper: excess > 0);
                continue;
            }

            // Nothing can mend it, so its line is a Farkas ray, unless rounding has spoilt the tableau.
            Array.Clear(ReducedCosts);
            if (LagrangianBound(line, excess > 0 ? -1 : 1, row) > 0)
                return ProgramStatus.Infeasible;
            if (pivots == 0)
                break;
            Refactor();
        }

        return ProgramStatus.Stalled;
    }

    [MethodImpl(Hot)]
    private bool IsAccurate()
    {
        foreach (var row in rowAt)
        {
            if (row is not null && !(Math.Abs(row.Row.Dot(Point) - row.Limit) <= ToleranceAt(row.Limit)))
                return false;
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double ToleranceAt(double value) => Feasibility * (1 + Math.Abs(value));

    // Each variable in a slot goes to the bound that its price favours.
    [MethodImpl(Hot)]
    private void UpdatePoint()
    {
        for (var slot = 0; slot < values.Length; slot++)
        {
            var i = variableAt[slot];
            atUpper[slot] = i < 0 || prices[slot] < -Zero || (atUpper[slot] && prices[slot] <= Zero);
            if (i < 0)
            {
                values[slot] = rowAt[slot]!.Limit;
                continue;
            }

            Point[i] = atUpper[slot] ? Upper[i] : Lower[i];
            values[slot] = Point[i];
        }

        foreach (var i in basics)
            Point[i] = Kernels.Dot(lines[i]!, values);
        effort.Vector(basics.Count + 30, values.Length);
    }

    // By steepest edge. The variable is -1 when none is broken, and the excess is negative under a lower bound.
    [MethodImpl(Hot)]
    private (int Variable, double Excess) MostBrokenBound()
    {
        var found = (Variable: -1, Excess: 0.0);
        var worst = 0.0;
        foreach (var i in basics)
        {
            var value = Point[i];
            var excess = value > Upper[i] ? value - Upper[i] : double.MinNative(0, value - Lower[i]);
            if (!(Math.Abs(excess) > ToleranceAt(value)))
                continue;
            var steepness = Math.Abs(excess) / Math.Sqrt(Kernels.Dot(lines[i]!, lines[i]!));
            if (steepness > worst)
            {
                found = (i, excess);
                worst = steepness;
            }
        }

        return found;
    }

    [MethodImpl(Hot)]
    private Constraint? MostBrokenRow(out double itsExcess)
    {
        Constraint? found = null;
        itsExcess = 0;
        var worst = 0.0;
        foreach (var row in CollectionsMarshal.AsSpan(Rows))
        {
            if (row.IsTight || row.IsRetired)
                continue;
            effort.Scalar(4 + (row.Row.Columns.Length / 8));
            var excess = row.Row.Dot(Point) - row.Limit;
            if (excess > ToleranceAt(row.Limit) && excess / row.Row.Length > worst)
            {
                found = row;
                itsExcess = excess;
                worst = excess / row.Row.Length;
            }
        }

        return found;
    }

    // Writes a row in terms of the slots.
    [MethodImpl(Hot)]
    private void Express(Constraint row)
    {
        Array.Clear(line);
        var variables = row.Row.Columns;
        var weights = row.Row.Values;
        for (var k = 0; k < variables.Length; k++)
        {
            if (slotOf[variables[k]] >= 0)
                line[slotOf[variables[k]]] += weights[k];
            else if (weights[k] != 0)
                Kernels.AddScaled(line, weights[k], lines[variables[k]]!);
        }
    }

    // The slot to give up, or -1. In order of price, slots that cannot mend the excess by themselves cross to their
    // other bound. Of near ties the largest pivot wins, as in Harris' test.
    [MethodImpl(Hot)]
    private int RatioTest(double excess)
    {
        var count = SortCandidates(excess);
        var first = 0;
        var left = Math.Abs(excess);
        for (; first < count && variableAt[candidates[first]] >= 0; first++)
        {
            var i = variableAt[candidates[first]];
            left -= Math.Abs(line[candidates[first]]) * (Upper[i] - Lower[i]);
            if (!(left > Feasibility / 2))
                break;
        }

        if (first == count)
            return -1;

        // A step of nothing gains nothing by crossing.
        if (ratios[first] <= Tolerances.Rounding)
            first = 0;
        var chosen = candidates[first];
        var reach = double.PositiveInfinity;
        for (var k = first; k < count && ratios[k] <= reach; k++)
        {
            var pivot = Math.Abs(line[candidates[k]]);
            reach = double.MinNative(reach, ratios[k] + (Tolerances.Rounding / pivot));
            if (pivot > Math.Abs(line[chosen]))
                chosen = candidates[k];
        }

        foreach (var slot in candidates.AsSpan(0, first))
            atUpper[slot] = !atUpper[slot];
        return chosen;
    }

    // Lists the slots that can lessen the excess, by the cost of each unit of it. Returns how many there are.
    [MethodImpl(Hot)]
    private int SortCandidates(double excess)
    {
        var count = 0;
        for (var slot = 0; slot < line.Length; slot++)
        {
            var rate = excess > 0 == atUpper[slot] ? line[slot] : -line[slot];
            var i = variableAt[slot];
            if (!(rate > Zero) || (i >= 0 && Lower[i] >= Upper[i]))
                continue;
            ratios[count] = double.MaxNative(0, atUpper[slot] ? -prices[slot] : prices[slot]) / rate;
            candidates[count] = slot;
            count++;
        }

        effort.Scalar((3 * line.Length) + (20 * count));
        ratios.AsSpan(0, count).Sort(candidates.AsSpan(0, count));
        return count;
    }

    // The broken variable or row, whose line is at hand, takes the slot.
    [MethodImpl(Hot)]
    private void Pivot(int variable, Constraint? row, int slot, bool upper)
    {
        double[]? spareLine = null;
        if (row is null)
        {
            spareLine = lines[variable];
            lines[variable] = null;
            slotOf[variable] = slot;
            basics.Remove(variable);
        }

        var inverse = 1 / line[slot];
        for (var k = 0; k < line.Length; k++)
            line[k] *= -inverse;
        line[slot] = inverse;
        Substitute(prices, slot);
        foreach (var i in basics)
            Substitute(lines[i]!, slot);
        effort.Vector(2 * basics.Count, line.Length);

        var freed = variableAt[slot];
        if (freed >= 0)
        {
            slotOf[freed] = -1;
            lines[freed] = line;
            line = spareLine ?? new double[line.Length];
            basics.Add(freed);
        }

        rowAt[slot]?.IsTight = false;
        row?.IsTight = true;
        rowAt[slot] = row;
        variableAt[slot] = variable;
        atUpper[slot] = upper;
        pivots++;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Substitute(double[] target, int slot)
    {
        var factor = target[slot];
        target[slot] = 0;
        if (factor != 0)
            Kernels.AddScaled(target, factor, line);
    }
}
