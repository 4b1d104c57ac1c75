using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Selection.Relaxation;

internal enum Relaxed
{
    Solved,

    /// <summary>Appears to have no solution; <see cref="QuadraticProgram.Multipliers"/> holds the evidence to check.</summary>
    Infeasible,
    Stalled,
}

/// <summary>A place to start from: the rows, a point, and the working set at that point.</summary>
internal sealed record WarmStart(RowSet Rows, double[] Point, int[] Members);

/// <summary>
/// Minimises a quadratic model of the objective over the rows, with shares from 0 to 1, by a dual active-set
/// method that starts from the last solution. Nothing here is trusted: <see cref="Certificate"/> proves bounds.
/// </summary>
internal sealed class QuadraticProgram(int projects, Effort effort)
{
    private const double Feasible = 1e-9;
    private const int None = int.MinValue;
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    private readonly WorkingSet set = new(projects, effort);
    private readonly double[] reduced = new double[projects];
    private readonly double[] reducedStep = new double[projects];
    private readonly double[] gradientStep = new double[projects];
    private readonly double[] step = new double[(2 * projects) + 1];
    private readonly double[] residual = new double[(2 * projects) + 1];
    private readonly int[] picks = new int[projects];
    private readonly double[] factors = new double[projects];
    private double[] activity = [];
    private double[] ray = [];
    private Choice[] choices = [];
    private Curvature curvature = null!;
    private Tangent aim = null!;
    private bool rayShown;

    public RowSet Rows { get; private set; } = null!;

    public double[] Limits { get; private set; } = [];

    public double[] Point { get; } = new double[projects];

    /// <summary>The model's gradient at <see cref="Point"/>.</summary>
    public double[] Gradient { get; } = new double[projects];

    public ReadOnlySpan<double> Multipliers => rayShown ? ray : Prices;

    public WorkingSet Set => set;

    private double[] Prices { get; set; } = [];

    public WarmStart Save() => new(Rows, [.. Point], set.Members.ToArray());

    /// <summary>Call <see cref="Aim"/> before solving.</summary>
    public void Load(WarmStart start, Curvature newCurvature, double target)
    {
        (curvature, aim, Prices) = (newCurvature, null!, []);
        start.Point.CopyTo(Point, 0);
        set.Reset(start.Rows, curvature);
        Extend(start.Rows, target);
        foreach (var member in start.Members)
        {
            if (member >= 0 && !set.TryAdd(member))
                Point[member] = Math.Round(Point[member]);
        }

        foreach (var member in start.Members)
        {
            if (member < 0 && double.IsFinite(Limits[~member]))
                set.TryAdd(member);
        }

        for (var i = 0; i < projects; i++)
            Point[i] = set.SlotOf(i) >= 0 ? Point[i] : Math.Clamp(Math.Round(Point[i]), 0, 1);
        MeasureRows();
    }

    /// <summary>Takes a set that begins with the present rows.</summary>
    public void Extend(RowSet rows, double target)
    {
        var prices = Prices;
        Array.Resize(ref prices, rows.Rows.Length);
        (Rows, Limits, Prices, activity, ray) = (rows, rows.Limits(target), prices, new double[prices.Length], new double[prices.Length]);
        set.Extend(rows);
        MeasureRows();
    }

    public void SetTarget(double target) => Limits[RowSet.Target] = -target * Rows.Rows[RowSet.Target].Scale;

    /// <summary>Centres the model on a tangent.</summary>
    [MethodImpl(Hot)]
    public void Aim(Tangent tangent)
    {
        if (ReferenceEquals(aim, tangent))
            return;
        aim = tangent;
        tangent.Gradient.CopyTo(Gradient, 0);
        var count = 0;
        for (var i = 0; i < projects; i++)
        {
            if (Point[i] != tangent.Point[i])
                (picks[count], factors[count++]) = (i, Point[i] - tangent.Point[i]);
        }

        AddCurvature(Gradient, count);
    }

    /// <summary>The model's value at <see cref="Point"/>.</summary>
    [MethodImpl(Hot)]
    public double Value()
    {
        var change = 0.0;
        for (var i = 0; i < projects; i++)
            change += (aim.Gradient[i] + Gradient[i]) * (Point[i] - aim.Point[i]);
        return aim.Value + (change / 2);
    }

    public Relaxed Solve(Choice[] decided, CancellationToken cancel)
    {
        choices = decided;
        var result = Attempt(cancel);
        if (result != Relaxed.Stalled || cancel.IsCancellationRequested)
            return result;
        Restart();
        return Attempt(cancel);
    }

    /// <summary>Drops the working set, and with it any error that has built up in its inverse.</summary>
    public void Restart()
    {
        var (tangent, limits) = (aim, Limits);
        Load(new(Rows, Array.ConvertAll(Point, share => share > 0.5 ? 1.0 : 0), []), curvature, 0);
        Limits = limits;
        Aim(tangent);
    }

    [MethodImpl(Hot)]
    private Relaxed Attempt(CancellationToken cancel)
    {
        rayShown = false;
        var count = 0;
        for (var i = 0; i < projects; i++)
        {
            if (choices[i] != Choice.Open && Point[i] != (int)choices[i] && set.SlotOf(i) < 0)
                (picks[count], factors[count++]) = (i, (int)choices[i] - Point[i]);
        }

        Move(count);
        Settle();
        for (var round = 0; round < 2 && FlipWrongBounds(); round++)
            Settle();

        var pivotsLeft = 200 + (20 * (projects + Limits.Length));
        for (var check = 0; check < 4; check++)
        {
            for (int wrong; (wrong = MostWronglyHeld()) != None; Settle())
            {
                if (!Release(wrong) || cancel.IsCancellationRequested)
                    return Relaxed.Stalled;
            }

            for (int broken; (broken = MostBroken()) != None;)
            {
                if (Enforce(broken, ref pivotsLeft, cancel) is not Relaxed.Solved and var failure)
                    return failure;
            }

            if (IsSettled())
                return Relaxed.Solved;
            Settle();
        }

        return Relaxed.Stalled;
    }

    // One Newton step to the best point for the working set. It also wipes out the error of earlier steps.
    [MethodImpl(Hot)]
    private void Settle()
    {
        Gradient.CopyTo(reduced, 0);
        var members = set.Members;
        foreach (var member in members)
        {
            if (member < 0)
                AddRow(reduced, ~member, Prices[~member]);
        }

        for (var slot = 0; slot < members.Length; slot++)
            residual[slot] = members[slot] >= 0 ? -reduced[members[slot]] : Limits[~members[slot]] - activity[~members[slot]];
        effort.Vector(set.Inverse.Multiply(residual, step), members.Length);
        Direct(moves: true);
        Advance(1, moves: true);
    }

    [MethodImpl(Hot)]
    private bool IsSettled()
    {
        foreach (var member in set.Members)
        {
            var error = member >= 0
                ? reduced[member] / (curvature.Diagonal[member] + Math.Abs(Gradient[member]))
                : Limits[~member] - activity[~member];
            if (!(Math.Abs(error) < 1e-7))
                return false;
        }

        return true;
    }

    // Where the pull outweighs the curvature, the project would cross to its other bound anyway.
    [MethodImpl(Hot)]
    private bool FlipWrongBounds()
    {
        var count = 0;
        for (var i = 0; i < projects; i++)
        {
            if (choices[i] == Choice.Open && (Point[i] == 0 ? -reduced[i] : reduced[i]) > 2 * curvature.Diagonal[i] && set.SlotOf(i) < 0)
                (picks[count], factors[count++]) = (i, 1 - (2 * Point[i]));
        }

        if (count > 0)
            Move(count);
        return count > 0;
    }

    [MethodImpl(Hot)]
    private int MostWronglyHeld()
    {
        var (wrong, worst) = (None, 0.0);
        foreach (var member in set.Members)
        {
            if (member < 0 && Prices[~member] < worst)
                (wrong, worst) = (member, Prices[~member]);
        }

        if (wrong != None)
            return wrong;
        for (var i = 0; i < projects; i++)
        {
            var pull = Point[i] == 0 ? reduced[i] : -reduced[i];
            if (pull < worst && choices[i] == Choice.Open && set.SlotOf(i) < 0 && -pull > 1e-11 * (curvature.Diagonal[i] + Math.Abs(Gradient[i])))
                (wrong, worst) = (i, pull);
        }

        return wrong;
    }

    [MethodImpl(Hot)]
    private int MostBroken()
    {
        var (broken, worst) = (None, Feasible);
        foreach (var member in set.Members)
        {
            if (member >= 0 && Math.Abs(Excess(member)) is var excess && excess > worst)
                (broken, worst) = (member, excess);
        }

        var rows = Rows.Rows;
        for (var r = 0; r < rows.Length; r++)
        {
            if (activity[r] - Limits[r] is var excess && excess > worst && excess > worst * rows[r].Length && set.SlotOf(~r) < 0)
                (broken, worst) = (~r, excess / rows[r].Length);
        }

        effort.Scalar(rows.Length + (2 * set.Inverse.Size));
        return broken;
    }

    private double Excess(int project) => Point[project] - Nearest(project);

    private double Nearest(int project) => choices[project] == Choice.Open ? Math.Clamp(Point[project], 0, 1) : (int)choices[project];

    // Raises the broken constraint's multiplier until it holds, letting go of whatever multiplier falls to zero on the way.
    [MethodImpl(Hot)]
    private Relaxed Enforce(int broken, ref int pivotsLeft, CancellationToken cancel)
    {
        var (bound, sign) = broken >= 0 ? (Nearest(broken), Math.Sign(Excess(broken))) : (Limits[~broken], 1);
        while (--pivotsLeft > 0 && !cancel.IsCancellationRequested)
        {
            double give = 0;
            var solved = broken >= 0 ? set.Inverse[set.SlotOf(broken)] : set.Solve(broken, out give);
            give = broken >= 0 ? solved[set.SlotOf(broken)] : give;
            var moves = !set.IsVertex && give > 1e-10 * set.Reach(broken);
            for (var slot = 0; slot < solved.Length; slot++)
                step[slot] = -sign * solved[slot];
            Direct(moves);
            if (broken < 0)
                AddRow(reducedStep, ~broken, 1);

            var full = moves ? sign * ((broken >= 0 ? Point[broken] : activity[~broken]) - bound) / give : double.PositiveInfinity;
            var (blocker, length) = FirstToVanish(Math.Max(0, full), moves);
            if (double.IsPositiveInfinity(length))
                return ShowRay(broken);
            Advance(length, moves);
            if (broken < 0)
                Prices[~broken] += length;

            if (blocker != None)
            {
                if (!Release(blocker))
                    break;
                continue;
            }

            if (broken < 0)
            {
                set.Add(broken, solved, -give);
                return Relaxed.Solved;
            }

            set.Remove(broken);
            (picks[0], factors[0]) = (broken, bound - Point[broken]);
            Move(1);
            Point[broken] = bound;
            return Relaxed.Solved;
        }

        if (broken < 0)
            Prices[~broken] = 0;
        return Relaxed.Stalled;
    }

    [MethodImpl(Hot)]
    private (int Blocker, double Length) FirstToVanish(double length, bool moves)
    {
        var blocker = None;
        var noise = moves ? 1e-13 : 1e-9;
        var members = set.Members;
        for (var slot = 0; slot < members.Length; slot++)
        {
            if (members[slot] < 0 && step[slot] < -noise && Math.Max(0, Prices[~members[slot]]) / -step[slot] is var ratio && ratio < length)
                (blocker, length) = (members[slot], ratio);
        }

        for (var i = 0; i < projects; i++)
        {
            if (choices[i] != Choice.Open)
                continue;
            var side = 1 - (2 * Point[i]);
            var (room, rate) = (side * reduced[i], -side * reducedStep[i]);
            if (room < length * rate && rate > noise && set.SlotOf(i) < 0)
                (blocker, length) = (i, Math.Max(0, room) / rate);
        }

        effort.Scalar(2 * projects);
        return (blocker, length);
    }

    private Relaxed ShowRay(int broken)
    {
        Array.Clear(ray);
        var members = set.Members;
        for (var slot = 0; slot < members.Length; slot++)
        {
            if (members[slot] < 0)
                ray[~members[slot]] = step[slot];
        }

        if (broken < 0)
            (ray[~broken], Prices[~broken]) = (1, 0);
        rayShown = true;
        return Relaxed.Infeasible;
    }

    private bool Release(int held)
    {
        if (held >= 0)
            return set.TryAdd(held);
        if (!(set.Inverse[set.SlotOf(held)][set.SlotOf(held)] < 0))
            return false;
        set.Remove(held);
        Prices[~held] = 0;
        return true;
    }

    // From a step in the members, works out how the gradient and the reduced costs change.
    [MethodImpl(Hot)]
    private void Direct(bool moves)
    {
        var members = set.Members;
        var count = 0;
        for (var slot = 0; moves && slot < members.Length; slot++)
        {
            if (members[slot] >= 0 && step[slot] != 0)
                (picks[count], factors[count++]) = (members[slot], step[slot]);
        }

        Array.Clear(gradientStep);
        AddCurvature(gradientStep, count);
        gradientStep.CopyTo(reducedStep, 0);
        for (var slot = 0; slot < members.Length; slot++)
        {
            if (members[slot] < 0 && step[slot] != 0)
                AddRow(reducedStep, ~members[slot], step[slot]);
        }
    }

    [MethodImpl(Hot)]
    private void Advance(double length, bool moves)
    {
        var members = set.Members;
        for (var slot = 0; slot < members.Length; slot++)
        {
            if (members[slot] < 0)
                Prices[~members[slot]] += length * step[slot];
            else if (moves && step[slot] != 0)
                Shift(members[slot], length * step[slot]);
        }

        if (moves)
            Kernels.AddScaled(Gradient, length, gradientStep);
        Kernels.AddScaled(reduced, length, reducedStep);
        effort.Vector(4, projects);
    }

    [MethodImpl(Hot)]
    private void Move(int count)
    {
        for (var k = 0; k < count; k++)
            Shift(picks[k], factors[k]);
        AddCurvature(Gradient, count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Shift(int project, double change)
    {
        Point[project] += change;
        var entries = Rows.Of(project);
        foreach (var (r, value) in entries)
            activity[r] += change * value;
        effort.Scalar(3 + entries.Length);
    }

    [MethodImpl(Hot)]
    private void AddCurvature(double[] sum, int count)
    {
        if (curvature.Rows is { } rows)
        {
            Kernels.AddColumns(sum, rows, picks.AsSpan(0, count), factors);
            effort.Vector(count, projects);
            return;
        }

        for (var k = 0; k < count; k++)
            sum[picks[k]] += factors[k] * curvature.Diagonal[picks[k]];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddRow(double[] sum, int r, double factor) => effort.Scalar(Rows.Rows[r].AddTo(sum, factor));

    [MethodImpl(Hot)]
    private void MeasureRows()
    {
        Array.Clear(activity);
        for (var i = 0; i < projects; i++)
        {
            foreach (var (r, value) in Point[i] == 0 ? [] : Rows.Of(i))
                activity[r] += Point[i] * value;
        }

        effort.Scalar(Rows.Entries);
    }
}
