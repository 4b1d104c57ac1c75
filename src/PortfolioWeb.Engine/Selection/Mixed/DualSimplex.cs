using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection.Relaxation;

namespace PortfolioWeb.Engine.Selection.Mixed;

/// <summary>A row in one linear program.</summary>
internal sealed class Constraint(Row row)
{
    public Row Row => row;

    /// <summary>Scaled like the row. It may be moved between solves.</summary>
    public double Limit { get; set; } = row.Limit;

    public bool IsTight { get; set; }

    /// <summary>The solve in which it was last added or tight. Null for one that is never dropped.</summary>
    public long? LastUsed { get; set; }
}

/// <summary>
/// Minimises a linear cost over rows and a box. As every variable is boxed, the last basis is a valid start whatever
/// bounds and limits have moved. The tableau has a line only for each tight row, however many others there are.
/// Nothing here is trusted: <see cref="Bound"/> holds for any multipliers.
/// </summary>
internal sealed class DualSimplex
{
    private const double Feasible = 1e-11;
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    private readonly double[] costs;
    private readonly Effort effort;

    // Each slot holds a variable at one of its bounds, or a row at its limit. A basic variable is its line times the slots' values.
    private readonly Constraint?[] rowAt;
    private readonly int[] variableAt;
    private readonly int[] slotOf;
    private readonly double[]?[] lines;
    private readonly List<int> basics = [];
    private readonly double[] prices;
    private readonly double[] values;
    private readonly bool[] atUpper;
    private readonly double[] ratios;
    private readonly int[] candidates;
    private double[] line;
    private int pivots;
    private long solves;

    public DualSimplex(double[] costs, double[] lower, double[] upper, Effort effort)
    {
        var n = costs.Length;
        this.costs = costs;
        Lower = lower;
        Upper = upper;
        this.effort = effort;
        rowAt = new Constraint?[n];
        variableAt = new int[n];
        slotOf = new int[n];
        lines = new double[n][];
        candidates = new int[n];
        atUpper = new bool[n];
        prices = new double[n];
        values = new double[n];
        ratios = new double[n];
        line = new double[n];
        Point = new double[n];
        ReducedCosts = new double[n];
        Reset(0);
    }

    public double[] Lower { get; }

    public double[] Upper { get; }

    public double[] Point { get; }

    public List<Constraint> Rows { get; } = [];

    /// <summary>After <see cref="Bound"/>: what moving each variable from its better bound adds to it, per unit.</summary>
    public double[] ReducedCosts { get; }

    public void AddCut(Row row) => Rows.Add(new(row) { LastUsed = solves });

    public void DropIdleCuts(int idleFor) => Rows.RemoveAll(row => !row.IsTight && row.LastUsed < solves - idleFor);

    /// <summary>Infeasible only when that is proven.</summary>
    public Relaxed Solve(CancellationToken cancel)
    {
        solves++;
        var result = Attempt(cancel);

        // A tiny pivot can leave prices that prove far less than the point costs.
        if (
            result == Relaxed.Solved
            && pivots > 0
            && Kernels.Dot(costs, Point) is var cost
            && cost - Bound() > 1e-9 * (1e-2 + Math.Abs(cost))
        )
        {
            Refactor();
            result = Attempt(cancel);
        }

        // From nothing, with costs nudged apart so that ties cannot send it round in circles.
        for (
            var nudge = 1e-11;
            result == Relaxed.Stalled && nudge < 1e-5 && !cancel.IsCancellationRequested;
            nudge *= 300
        )
        {
            Reset(nudge);
            result = Attempt(cancel);
        }

        foreach (var row in rowAt)
            row?.LastUsed = row.LastUsed is null ? null : solves;
        return result;
    }

    /// <summary>Of the tight rows, as they were before they were scaled.</summary>
    public IEnumerable<(Constraint Row, double Multiplier)> Multipliers() =>
        rowAt
            .Index()
            .Where(slot => slot.Item is not null)
            .Select(slot => (slot.Item!, -prices[slot.Index] * slot.Item!.Row.Scale));

    /// <summary>A cost that nothing within the box and the rows goes below.</summary>
    public double Bound()
    {
        costs.CopyTo(ReducedCosts, 0);
        return Least(prices, -1, null);
    }

    [MethodImpl(Hot)]
    private double Least(double[] bySlot, int sign, Constraint? extra)
    {
        var least = 0.0;
        var size = 0.0;
        for (var slot = -1; slot < bySlot.Length; slot++)
        {
            if (
                (slot < 0 ? extra : rowAt[slot]) is not { } row
                || (slot < 0 ? 1 : sign * bySlot[slot]) is not (> 0 and var multiplier)
            )
            {
                continue;
            }
            effort.Scalar(row.Row.AddTo(ReducedCosts, multiplier));
            least -= multiplier * (row.Limit + (2 * row.Row.Slack));
            size += multiplier * Math.Abs(row.Limit);
        }

        for (var i = 0; i < costs.Length; i++)
        {
            var term = ReducedCosts[i] * (ReducedCosts[i] > 0 ? Lower[i] : Upper[i]);
            least = least + term;
            size = size + Math.Abs(term);
        }

        least -= 1.2e-16 * (costs.Length + basics.Count) * size;
        return double.IsFinite(least) ? least : double.NegativeInfinity;
    }

    private void Reset(double nudge)
    {
        for (var i = 0; i < costs.Length; i++)
        {
            rowAt[i]?.IsTight = false;
            rowAt[i] = null;
            variableAt[i] = i;
            slotOf[i] = i;
            lines[i] = null;
            prices[i] = costs[i] + (nudge * (1 + (i * 0.6180339887498949 % 1)));
        }

        basics.Clear();
        pivots = 0;
    }

    // Works the same basis out afresh, which wipes out the error of many pivots.
    private void Refactor()
    {
        var tight = rowAt.OfType<Constraint>().ToList();
        var wanted = basics.ToHashSet();
        var wereUpper = slotOf.Select(slot => slot >= 0 && atUpper[slot]).ToArray();
        Reset(0);
        wereUpper.CopyTo(atUpper, 0);
        foreach (var row in tight)
        {
            Express(row);
            var variable = wanted.MaxBy(i => Math.Abs(line[slotOf[i]]));
            if (Math.Abs(line[slotOf[variable]]) > 1e-12 && wanted.Remove(variable))
                Pivot(-1, row, slotOf[variable], upper: true);
        }

        pivots = 0;
        if (rowAt.Where((row, slot) => row is not null && prices[slot] > 1e-7).Any())
            Reset(0);
    }

    [MethodImpl(Hot)]
    private Relaxed Attempt(CancellationToken cancel)
    {
        for (var left = 500 + (30 * costs.Length); left > 0 && !cancel.IsCancellationRequested; left--)
        {
            if (pivots > 60 + (3 * basics.Count))
                Refactor();
            var (variable, row, excess) = MostBroken();
            if (excess == 0)
            {
                if (pivots == 0 || IsAccurate())
                    return Relaxed.Solved;
                Refactor();
                continue;
            }

            if (row is null)
                lines[variable]!.CopyTo(line, 0);
            else
                Express(row);

            var slot = Entering(excess);
            if (slot >= 0)
            {
                Pivot(variable, row, slot, upper: excess > 0);
                continue;
            }

            Array.Clear(ReducedCosts);
            if (Least(line, excess > 0 ? -1 : 1, row) > 0)
                return Relaxed.Infeasible;
            if (pivots == 0)
                break;
            Refactor();
        }

        return Relaxed.Stalled;
    }

    private bool IsAccurate() =>
        Array.TrueForAll(rowAt, row =>
            row is null || Math.Abs(row.Row.Dot(Point) - row.Limit) <= Feasible * (1 + Math.Abs(row.Limit))
        );

    // Also works out the point. The excess is negative for a variable under its lower bound.
    [MethodImpl(Hot)]
    private (int Variable, Constraint? Row, double Excess) MostBroken()
    {
        for (var slot = 0; slot < values.Length; slot++)
        {
            var i = variableAt[slot];
            atUpper[slot] = i < 0 || prices[slot] < -1e-10 || (atUpper[slot] && prices[slot] <= 1e-10);
            values[slot] = i < 0 ? rowAt[slot]!.Limit : Point[i] = atUpper[slot] ? Upper[i] : Lower[i];
        }

        var found = (-1, default(Constraint), 0.0);
        var worst = 0.0;
        foreach (var i in basics)
        {
            var value = Point[i] = Kernels.Dot(lines[i]!, values);
            var excess = value > Upper[i] ? value - Upper[i] : double.MinNative(0, value - Lower[i]);
            if (
                Math.Abs(excess) > Feasible * (1 + Math.Abs(value))
                && Math.Abs(excess) / Math.Sqrt(Kernels.Dot(lines[i]!, lines[i]!)) is var score
                && score > worst
            )
            {
                found = (i, null, excess);
                worst = score;
            }
        }

        // Bounds come first: they cost nothing to look at, and rows are many.
        foreach (var row in worst > 0 ? [] : System.Runtime.InteropServices.CollectionsMarshal.AsSpan(Rows))
        {
            if (
                !row.IsTight
                && row.Row.Dot(Point) - row.Limit is var excess
                && excess > Feasible * (1 + Math.Abs(row.Limit))
                && excess / row.Row.Length > worst
            )
            {
                found = (-1, row, excess);
                worst = excess / row.Row.Length;
            }
            effort.Scalar(4 + (row.Row.Projects.Length / 8));
        }

        effort.Vector(basics.Count + 30, values.Length);
        return found;
    }

    [MethodImpl(Hot)]
    private void Express(Constraint row)
    {
        Array.Clear(line);
        var variables = row.Row.Projects;
        var weights = row.Row.Values;
        for (var k = 0; k < variables.Length; k++)
        {
            if (slotOf[variables[k]] >= 0)
                line[slotOf[variables[k]]] += weights[k];
            else if (weights[k] != 0)
                Kernels.AddScaled(line, weights[k], lines[variables[k]]!);
        }
    }

    // In order of price, slots that cannot mend the excess by themselves cross to their other bound. Of near ties, the steadiest pivot wins.
    [MethodImpl(Hot)]
    private int Entering(double excess)
    {
        var count = 0;
        for (var slot = 0; slot < line.Length; slot++)
        {
            var rate = (excess > 0 == atUpper[slot] ? 1 : -1) * line[slot];
            if (rate > 1e-10 && (variableAt[slot] is var i && (i < 0 || Lower[i] < Upper[i])))
            {
                ratios[count] = double.MaxNative(0, atUpper[slot] ? -prices[slot] : prices[slot]) / rate;
                candidates[count++] = slot;
            }
        }

        effort.Scalar(3 * line.Length + (20 * count));
        ratios.AsSpan(0, count).Sort(candidates.AsSpan(0, count));
        var first = 0;
        var left = Math.Abs(excess);
        while (
            first < count
            && variableAt[candidates[first]] is >= 0 and var i
            && (left -= Math.Abs(line[candidates[first]]) * (Upper[i] - Lower[i])) > Feasible / 2
        )
        {
            first++;
        }
        if (first == count)
            return -1;

        // A step of nothing gains nothing by crossing.
        first = ratios[first] <= 1e-12 ? 0 : first;
        var chosen = candidates[first];
        var reach = double.PositiveInfinity;
        for (var k = first; k < count && ratios[k] <= reach; k++)
        {
            reach = double.MinNative(reach, ratios[k] + (1e-12 / Math.Abs(line[candidates[k]])));
            chosen = Math.Abs(line[candidates[k]]) > Math.Abs(line[chosen]) ? candidates[k] : chosen;
        }

        foreach (var slot in candidates.AsSpan(0, first))
            atUpper[slot] = !atUpper[slot];
        return chosen;
    }

    // The broken variable or row, whose line is at hand, takes the slot.
    [MethodImpl(Hot)]
    private void Pivot(int variable, Constraint? row, int slot, bool upper)
    {
        var spare = row is null ? lines[variable] : null;
        if (row is null)
        {
            slotOf[variable] = slot;
            lines[variable] = null;
            _ = basics.Remove(variable);
        }

        var inverse = 1 / line[slot];
        for (var k = 0; k < line.Length; k++)
            line[k] *= -inverse;
        line[slot] = inverse;
        Substitute(prices, slot);
        foreach (var i in basics)
            Substitute(lines[i]!, slot);
        effort.Vector(2 * basics.Count, line.Length);

        if (variableAt[slot] is >= 0 and var freed)
        {
            slotOf[freed] = -1;
            lines[freed] = line;
            line = spare ?? new double[line.Length];
            basics.Add(freed);
        }

        rowAt[slot]?.IsTight = false;
        row?.IsTight = true;
        rowAt[slot] = row;
        variableAt[slot] = variable;
        atUpper[slot] = upper;
        pivots = pivots + 1;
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
