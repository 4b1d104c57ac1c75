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

/// <summary>A place to start from: the rows, a rough point, and the working set at that point.</summary>
internal sealed record WarmStart(Row[] Rows, float[] Point, int[] Members)
{
    public static WarmStart At(RowSet rows, IEnumerable<bool> funded) =>
        new(rows.Rows, [.. funded.Select(isIn => isIn ? 1f : 0)], []);
}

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

    // 1 for an open project held at 0, -1 for one held at 1, and 0 for the rest.
    private readonly double[] sides = new double[projects];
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

    [MethodImpl(Hot)]
    public WarmStart Save()
    {
        var point = new float[projects];
        for (var i = 0; i < projects; i++)
            point[i] = (float)Point[i];
        effort.Scalar(50 + projects);
        return new(Rows.Rows, point, set.Members.ToArray());
    }

    /// <summary>Call <see cref="Aim"/> before solving.</summary>
    [MethodImpl(Hot)]
    public void Load(WarmStart start, Choice[] decided, Curvature newCurvature, double target)
    {
        curvature = newCurvature;
        aim = null!;

        // A decided project keeps its old entry in the next tangent, and it must not be another slice's.
        Array.Clear(Gradient);
        for (var i = 0; i < projects; i++)
            Point[i] = start.Point[i];
        Use(Rows?.Rows == start.Rows ? Rows : new(projects, start.Rows), target);
        set.Reset(Rows!, curvature);
        foreach (var member in start.Members)
        {
            // A project that is decided, and already where it must be, would only be ballast.
            if (
                member >= 0
                && (decided[member] == Choice.Open || Math.Abs(Point[member] - (int)decided[member]) > 1e-6)
            )
            {
                set.TryAdd(member);
            }
        }

        foreach (var member in start.Members)
        {
            if (member < 0 && double.IsFinite(Limits[~member]))
                set.TryAdd(member);
        }

        for (var i = 0; i < projects; i++)
            Point[i] = set.SlotOf(i) >= 0 ? Point[i] : Math.Clamp(Math.Round(Point[i]), 0, 1);
        MeasureRows();
        effort.Scalar(4 * Rows!.Entries);
    }

    /// <summary>Adds cuts, and drops those after the first <paramref name="permanent"/> rows that are far from binding.</summary>
    [MethodImpl(Hot)]
    public void ReplaceCuts(int permanent, List<Row> cuts)
    {
        var kept = new List<int>(Limits.Length);
        var rows = new List<Row>(Limits.Length + cuts.Count);
        for (var r = 0; r < Limits.Length; r++)
        {
            if (r >= permanent && set.SlotOf(~r) < 0 && activity[r] <= Limits[r] - 0.3)
                continue;
            kept.Add(r);
            rows.Add(Rows.Rows[r]);
        }

        var prices = Prices;
        var target = Limits[RowSet.Target];
        Use(new(projects, [.. rows, .. cuts]), 0);
        set.Renumber(Rows, [.. kept]);
        Limits[RowSet.Target] = target;
        for (var r = 0; r < kept.Count; r++)
            Prices[r] = prices[kept[r]];
        effort.Scalar((6 * Rows.Entries) + (20 * kept.Count));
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
        var tangent = aim;
        var limits = Limits;
        Load(WarmStart.At(Rows, Point.Select(share => share > 0.5)), choices, curvature, 0);
        Limits = limits;
        Aim(tangent);
    }

    private void Use(RowSet rows, double target)
    {
        var count = rows.Rows.Length;
        Rows = rows;
        Limits = rows.Limits(target);
        Prices = new double[count];
        activity = new double[count];
        ray = new double[count];
        MeasureRows();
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
        for (var i = 0; i < projects; i++)
            sides[i] = choices[i] == Choice.Open && set.SlotOf(i) < 0 ? 1 - (2 * Point[i]) : 0;

        var pivotsLeft = 200 + (20 * (projects + Limits.Length));
        var releases = 0;
        var patience = 4;
        var lowest = double.PositiveInfinity;
        for (var unsettled = 0; unsettled < 4 && --pivotsLeft > 0 && !cancel.IsCancellationRequested; )
        {
            // Letting go of one project at a time, and restoring the bounds between, keeps the working set small.
            // Should that go round in circles, all are let go before any bound is restored, which always ends.
            var wrong = MostWronglyHeld();
            if (wrong == None || (wrong >= 0 && patience > 0))
            {
                for (int broken; (broken = MostBroken()) != None; )
                {
                    if (Enforce(broken, ref pivotsLeft, cancel) is not Relaxed.Solved and var failure)
                        return failure;
                }

                wrong = MostWronglyHeld();
                if (wrong != None && ++releases > 8 && Value() is var value)
                {
                    (patience, lowest) =
                        value < lowest - (1e-12 * Math.Abs(value)) ? (patience, value) : (patience - 1, lowest);
                }
            }

            if (wrong == None && IsSettled())
                return Relaxed.Solved;
            if (wrong == None)
                unsettled++;
            else if (!Release(wrong))
                break;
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
        {
            residual[slot] =
                members[slot] >= 0 ? -reduced[members[slot]] : Limits[~members[slot]] - activity[~members[slot]];
        }
        effort.Vector(set.Inverse.Multiply(residual, step), members.Length);
        Direct(moves: true);
        Advance(1, moves: true);
    }

    [MethodImpl(Hot)]
    private bool IsSettled()
    {
        foreach (var member in set.Members)
        {
            var error =
                member >= 0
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
            if (
                choices[i] == Choice.Open
                && (Point[i] == 0 ? -reduced[i] : reduced[i]) > 2 * curvature.Diagonal[i]
                && set.SlotOf(i) < 0
            )
            {
                (picks[count], factors[count++]) = (i, 1 - (2 * Point[i]));
            }
        }

        if (count > 0)
            Move(count);
        return count > 0;
    }

    [MethodImpl(Hot)]
    private int MostWronglyHeld()
    {
        var wrong = None;
        var worst = 0.0;
        foreach (var member in set.Members)
        {
            if (member < 0 && Prices[~member] < worst)
                (wrong, worst) = (member, Prices[~member]);
        }

        if (wrong != None)
            return wrong;
        for (var i = 0; (i = Kernels.NextBelow(sides, reduced, reducedStep, 0, worst, i)) >= 0; i++)
        {
            if (IsPulledAway(i, sides[i] * reduced[i]))
            {
                wrong = i;
                worst = sides[i] * reduced[i];
            }
        }

        effort.Vector(2, projects);
        return wrong;
    }

    [MethodImpl(Hot)]
    private int MostBroken()
    {
        var broken = None;
        var worst = Feasible;
        foreach (var member in set.Members)
        {
            if (member >= 0 && Math.Abs(Excess(member)) is var excess && excess > worst)
            {
                broken = member;
                worst = excess;
            }
        }

        var rows = Rows.Rows;
        for (var r = 0; r < rows.Length; r++)
        {
            if (
                activity[r] - Limits[r] is var excess
                && excess > worst
                && excess > worst * rows[r].Length
                && set.SlotOf(~r) < 0
            )
            {
                broken = ~r;
                worst = excess / rows[r].Length;
            }
        }

        effort.Scalar(rows.Length + (2 * set.Inverse.Size));
        return broken;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Excess(int project) => Point[project] - Nearest(project);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Nearest(int project) =>
        choices[project] == Choice.Open
            ? double.MinNative(1, double.MaxNative(0, Point[project]))
            : (int)choices[project];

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

            var full = moves
                ? sign * ((broken >= 0 ? Point[broken] : activity[~broken]) - bound) / give
                : double.PositiveInfinity;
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
            sides[broken] = choices[broken] == Choice.Open ? 1 - (2 * bound) : 0;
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
            if (
                members[slot] < 0
                && step[slot] < -noise
                && Math.Max(0, Prices[~members[slot]]) / -step[slot] is var ratio
                && ratio < length
            )
            {
                blocker = members[slot];
                length = ratio;
            }
        }

        // A project that is already held against its pull stays held, unless nothing else can give.
        var lastResort = None;
        var fastest = noise;
        for (var i = 0; (i = Kernels.NextBelow(sides, reduced, reducedStep, Math.Min(length, 1e100), 0, i)) >= 0; i++)
        {
            var room = sides[i] * reduced[i];
            var rate = -sides[i] * reducedStep[i];
            if (rate > noise && !IsPulledAway(i, room))
            {
                blocker = i;
                length = Math.Max(0, room) / rate;
            }
            else if (rate > fastest)
            {
                lastResort = i;
                fastest = rate;
            }
        }

        effort.Vector(6, projects);
        return double.IsPositiveInfinity(length) && lastResort != None ? (lastResort, 0) : (blocker, length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsPulledAway(int project, double room) =>
        -room > 1e-11 * (curvature.Diagonal[project] + Math.Abs(Gradient[project]));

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
        {
            ray[~broken] = 1;
            Prices[~broken] = 0;
        }
        rayShown = true;
        return Relaxed.Infeasible;
    }

    private bool Release(int held)
    {
        if (held >= 0)
        {
            sides[held] = 0;
            return set.TryAdd(held);
        }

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
            {
                picks[count] = members[slot];
                factors[count++] = step[slot];
            }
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
