using System.Runtime.CompilerServices;

namespace PortfolioWeb.Engine.Numerics.Programs;

/// <summary>A place for a quadratic program to start from: a rough point, and the working set at that point.</summary>
internal sealed record WarmStart(float[] Point, int[] Members)
{
    public static WarmStart AtOrigin(int columns) => new(new float[columns], []);
}

/// <summary>
/// Minimises g · (x − c) + ½ (x − c)' H (x − c) over rows, with every variable from 0 to 1. The centre c and gradient g
/// come from a <see cref="Tangent"/>, and H is a <see cref="Curvature"/>. It is a dual active-set method after Goldfarb
/// and Idnani (1983), which starts from the last solution: it enforces one broken constraint at a time, and releases
/// those whose multipliers fall to zero on the way. A constraint is a variable's number, or the complement (~) of a
/// row's. Nothing here is trusted: <see cref="Certificate"/> proves bounds.
/// </summary>
internal sealed class QuadraticProgram(int columns, Effort effort)
{
    private const int None = int.MinValue;
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    // A pivot this small beside its natural scale means that the constraint depends on the working set.
    private const double DependentPivot = 1e-10;

    // A multiplier's rate of change is noise below this. At a vertex the rates come from a less accurate solve.
    private const double MovingRateNoise = 1e-13;
    private const double VertexRateNoise = 1e-9;

    // Stands in for an endless step, so that 0 times it is still 0.
    private const double LongestStep = 1e100;

    private readonly WorkingSet set = new(columns, effort);
    private readonly SparseVector moves = new(columns);

    // The gradient of the Lagrangian, and how it and the objective's gradient change along the present step.
    private readonly double[] reduced = new double[columns];
    private readonly double[] reducedStep = new double[columns];
    private readonly double[] gradientStep = new double[columns];

    // 1 for a free variable that rests at 0, -1 for one that rests at 1, and 0 for the others.
    private readonly double[] sides = new double[columns];

    // By slot of the working set: a change of a variable, or of a row's multiplier.
    private readonly double[] step = new double[(2 * columns) + 1];
    private readonly double[] residual = new double[(2 * columns) + 1];
    private double[] activity = [];
    private double[] prices = [];
    private double[] ray = [];
    private Fixing[] fixings = [];
    private Curvature curvature = null!;
    private Tangent? centre;
    private bool hasRay;
    private int pivotsLeft;

    public RowSet Rows { get; private set; } = null!;

    public double[] Limits { get; private set; } = [];

    public double[] Point { get; } = new double[columns];

    /// <summary>The model's gradient at <see cref="Point"/>.</summary>
    public double[] Gradient { get; } = new double[columns];

    /// <summary>
    /// By row. After an infeasible solve they are the ray that <see cref="Certificate"/> is to check.
    /// </summary>
    public ReadOnlySpan<double> Multipliers => hasRay ? ray : prices;

    [MethodImpl(Hot)]
    public WarmStart Save()
    {
        var point = new float[columns];
        for (var i = 0; i < columns; i++)
            point[i] = (float)Point[i];
        effort.Scalar(50 + columns);
        return new(point, set.Members.ToArray());
    }

    /// <summary>Call <see cref="CentreOn"/> before solving.</summary>
    /// <param name="rows">Those that the start was saved with.</param>
    [MethodImpl(Hot)]
    public void Load(RowSet rows, WarmStart start, Fixing[] newFixings, Curvature newCurvature, double target)
    {
        curvature = newCurvature;
        fixings = newFixings;
        centre = null;

        // A fixed variable keeps its old entry in the next tangent, which must not come from unrelated work.
        Array.Clear(Gradient);
        for (var i = 0; i < columns; i++)
            Point[i] = start.Point[i];
        UseRows(rows);
        SetTarget(target);
        set.Reset(rows, curvature);
        foreach (var member in start.Members)
        {
            if (member >= 0 && !IsAtItsFixing(member))
                set.TryAdd(member);
        }

        foreach (var member in start.Members)
        {
            if (member < 0 && double.IsFinite(Limits[~member]))
                set.TryAdd(member);
        }

        for (var i = 0; i < columns; i++)
        {
            if (set.SlotOf(i) < 0)
                Point[i] = Math.Clamp(Math.Round(Point[i]), 0, 1);
        }

        MeasureRows();
        effort.Scalar(4 * rows.Entries);
    }

    /// <summary>Whether the row is in the working set, or has less than the given room left.</summary>
    public bool IsWithin(int row, double room) => set.SlotOf(~row) >= 0 || activity[row] > Limits[row] - room;

    /// <param name="kept">The present numbers of the new set's first rows. Every row of the working set is one.</param>
    [MethodImpl(Hot)]
    public void ReplaceRows(RowSet rows, int[] kept)
    {
        var oldPrices = prices;
        var targetLimit = Limits[RowSet.Target];
        UseRows(rows);
        MeasureRows();
        set.Renumber(rows, kept);
        Limits[RowSet.Target] = targetLimit;
        for (var r = 0; r < kept.Length; r++)
            prices[r] = oldPrices[kept[r]];
        effort.Scalar((6 * rows.Entries) + (20 * kept.Length));
    }

    public void SetTarget(double target) => Limits[RowSet.Target] = Rows.LimitFor(target);

    [MethodImpl(Hot)]
    public void CentreOn(Tangent tangent)
    {
        if (ReferenceEquals(centre, tangent))
            return;
        centre = tangent;
        tangent.Gradient.CopyTo(Gradient, 0);
        moves.Clear();
        for (var i = 0; i < columns; i++)
        {
            if (Point[i] != tangent.Point[i])
                moves.Add(i, Point[i] - tangent.Point[i]);
        }

        AddCurvature(Gradient);
    }

    /// <summary>
    /// The model's value at <see cref="Point"/>, by the trapezium rule, which is exact for a quadratic.
    /// </summary>
    [MethodImpl(Hot)]
    public double Value()
    {
        var change = 0.0;
        for (var i = 0; i < columns; i++)
            change += (centre!.Gradient[i] + Gradient[i]) * (Point[i] - centre.Point[i]);
        return centre!.Value + (change / 2);
    }

    /// <summary>Infeasible means only that it appears so: check it with <see cref="Certificate"/>.</summary>
    public ProgramStatus Solve(Fixing[] newFixings, CancellationToken cancel)
    {
        fixings = newFixings;
        var status = Attempt(cancel);
        if (status != ProgramStatus.Stalled || cancel.IsCancellationRequested)
            return status;
        Restart();
        return Attempt(cancel);
    }

    /// <summary>Drops the working set, and with it any error that has built up in its inverse.</summary>
    public void Restart()
    {
        var tangent = centre!;
        var limits = Limits;
        var corner = Array.ConvertAll(Point, value => value > 0.5 ? 1f : 0);
        Load(Rows, new(corner, []), fixings, curvature, 0);
        Limits = limits;
        CentreOn(tangent);
    }

    private bool IsAtItsFixing(int column) =>
        fixings[column] != Fixing.Free && Math.Abs(Point[column] - (int)fixings[column]) <= Tolerances.Negligible;

    private void UseRows(RowSet rows)
    {
        Rows = rows;
        Limits = rows.Limits(0);
        prices = new double[Limits.Length];
        activity = new double[Limits.Length];
        ray = new double[Limits.Length];
    }

    [MethodImpl(Hot)]
    private ProgramStatus Attempt(CancellationToken cancel)
    {
        hasRay = false;
        StartAtFixings();
        pivotsLeft = 200 + (20 * (columns + Limits.Length));
        var cycling = new CycleGuard();
        var unsettled = 0;
        while (unsettled < 4 && TakePivot(cancel))
        {
            // Releasing one variable at a time, and restoring the bounds between, keeps the working set small.
            // Should that go round in circles, all are released before any bound is restored, which always ends.
            var wrong = MostWronglyHeld();
            if (wrong == None || (wrong >= 0 && !cycling.IsCycling))
            {
                var status = EnforceAll(cancel);
                if (status != ProgramStatus.Solved)
                    return status;
                wrong = MostWronglyHeld();
                if (wrong != None && cycling.CountRelease())
                    cycling.Observe(Value());
            }

            if (wrong == None && IsSettled())
                return ProgramStatus.Solved;
            if (wrong == None)
                unsettled++;
            else if (!Release(wrong))
                break;
            Settle();
        }

        return ProgramStatus.Stalled;
    }

    private bool TakePivot(CancellationToken cancel)
    {
        pivotsLeft--;
        return pivotsLeft > 0 && !cancel.IsCancellationRequested;
    }

    [MethodImpl(Hot)]
    private void StartAtFixings()
    {
        moves.Clear();
        for (var i = 0; i < columns; i++)
        {
            if (fixings[i] != Fixing.Free && Point[i] != (int)fixings[i] && set.SlotOf(i) < 0)
                moves.Add(i, (int)fixings[i] - Point[i]);
        }

        Move();
        Settle();
        for (var round = 0; round < 2 && FlipWrongBounds(); round++)
            Settle();
        for (var i = 0; i < columns; i++)
            sides[i] = fixings[i] == Fixing.Free && set.SlotOf(i) < 0 ? 1 - (2 * Point[i]) : 0;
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
                AddRow(reduced, ~member, prices[~member]);
        }

        for (var slot = 0; slot < members.Length; slot++)
        {
            var member = members[slot];
            residual[slot] = member >= 0 ? -reduced[member] : Limits[~member] - activity[~member];
        }

        effort.Vector(set.Inverse.Multiply(residual, step), members.Length);
        FollowStep(movesPoint: true);
        Advance(1, movesPoint: true);
    }

    [MethodImpl(Hot)]
    private bool IsSettled()
    {
        foreach (var member in set.Members)
        {
            var error = member >= 0 ? reduced[member] / GradientScale(member) : Limits[~member] - activity[~member];
            if (!(Math.Abs(error) < Tolerances.Optimality))
                return false;
        }

        return true;
    }

    // Where the reduced gradient outweighs the curvature, the variable would cross to its other bound anyway.
    [MethodImpl(Hot)]
    private bool FlipWrongBounds()
    {
        moves.Clear();
        for (var i = 0; i < columns; i++)
        {
            var pullAway = Point[i] == 0 ? -reduced[i] : reduced[i];
            if (fixings[i] == Fixing.Free && pullAway > 2 * curvature.Diagonal[i] && set.SlotOf(i) < 0)
                moves.Add(i, 1 - (2 * Point[i]));
        }

        if (moves.Count == 0)
            return false;
        Move();
        return true;
    }

    // The held row, or else the resting variable, whose multiplier is most negative.
    [MethodImpl(Hot)]
    private int MostWronglyHeld()
    {
        var wrong = None;
        var worst = 0.0;
        foreach (var member in set.Members)
        {
            if (member < 0 && prices[~member] < worst)
            {
                wrong = member;
                worst = prices[~member];
            }
        }

        if (wrong != None)
            return wrong;
        for (var i = NextBelow(0, worst, 0); i >= 0; i = NextBelow(0, worst, i + 1))
        {
            var multiplier = sides[i] * reduced[i];
            if (IsPulledAway(i, multiplier))
            {
                wrong = i;
                worst = multiplier;
            }
        }

        effort.Vector(2, columns);
        return wrong;
    }

    // The next resting variable whose multiplier would be under the level after a step of this length.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int NextBelow(double length, double level, int start) =>
        Kernels.NextBelow(sides, reduced, reducedStep, length, level, start);

    [MethodImpl(Hot)]
    private int MostBroken()
    {
        var broken = None;
        var worst = Tolerances.Feasibility;
        foreach (var member in set.Members)
        {
            var excess = member >= 0 ? Math.Abs(Excess(member)) : 0;
            if (excess > worst)
            {
                broken = member;
                worst = excess;
            }
        }

        var rows = Rows.Rows;
        for (var r = 0; r < rows.Length; r++)
        {
            var excess = activity[r] - Limits[r];
            if (excess > worst && excess > worst * rows[r].Length && set.SlotOf(~r) < 0)
            {
                broken = ~r;
                worst = excess / rows[r].Length;
            }
        }

        effort.Scalar(rows.Length + (2 * set.Inverse.Size));
        return broken;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Excess(int column) => Point[column] - NearestAllowed(column);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double NearestAllowed(int column) =>
        fixings[column] == Fixing.Free ? double.MinNative(1, double.MaxNative(0, Point[column])) : (int)fixings[column];

    [MethodImpl(Hot)]
    private ProgramStatus EnforceAll(CancellationToken cancel)
    {
        for (var broken = MostBroken(); broken != None; broken = MostBroken())
        {
            var status = broken >= 0 ? EnforceBound(broken, cancel) : EnforceRow(~broken, cancel);
            if (status != ProgramStatus.Solved)
                return status;
        }

        return ProgramStatus.Solved;
    }

    // Raises the row's multiplier until the row holds, releasing whatever multiplier falls to zero on the way.
    [MethodImpl(Hot)]
    private ProgramStatus EnforceRow(int row, CancellationToken cancel)
    {
        while (TakePivot(cancel))
        {
            var solved = set.Solve(~row, out var pivot);
            var movesPoint = AimStep(~row, solved, pivot, 1);
            AddRow(reducedStep, row, 1);
            var fullLength = movesPoint ? (activity[row] - Limits[row]) / pivot : double.PositiveInfinity;
            var (blocker, length) = RatioTest(Math.Max(0, fullLength), movesPoint);
            if (double.IsPositiveInfinity(length))
                return RecordRay(~row);
            Advance(length, movesPoint);
            prices[row] += length;
            if (blocker == None)
            {
                set.Add(~row, solved, -pivot);
                return ProgramStatus.Solved;
            }

            if (!Release(blocker))
                break;
        }

        prices[row] = 0;
        return ProgramStatus.Stalled;
    }

    // The same for a variable of the working set that has left its range. It ends at rest, outside the set.
    [MethodImpl(Hot)]
    private ProgramStatus EnforceBound(int column, CancellationToken cancel)
    {
        var bound = NearestAllowed(column);
        var sign = Math.Sign(Excess(column));
        while (TakePivot(cancel))
        {
            var solved = set.Inverse[set.SlotOf(column)];
            var pivot = solved[set.SlotOf(column)];
            var movesPoint = AimStep(column, solved, pivot, sign);
            var fullLength = movesPoint ? sign * (Point[column] - bound) / pivot : double.PositiveInfinity;
            var (blocker, length) = RatioTest(Math.Max(0, fullLength), movesPoint);
            if (double.IsPositiveInfinity(length))
                return RecordRay(column);
            Advance(length, movesPoint);
            if (blocker == None)
            {
                RestAt(column, bound);
                return ProgramStatus.Solved;
            }

            if (!Release(blocker))
                break;
        }

        return ProgramStatus.Stalled;
    }

    // Sets the step for one more unit of a constraint's multiplier. False when only multipliers can change.
    [MethodImpl(Hot)]
    private bool AimStep(int constraint, ReadOnlySpan<double> solved, double pivot, int sign)
    {
        var movesPoint = !set.IsVertex && pivot > DependentPivot * set.PivotScale(constraint);
        for (var slot = 0; slot < solved.Length; slot++)
            step[slot] = -sign * solved[slot];
        FollowStep(movesPoint);
        return movesPoint;
    }

    [MethodImpl(Hot)]
    private void RestAt(int column, double bound)
    {
        set.Remove(column);
        moves.Clear();
        moves.Add(column, bound - Point[column]);
        Move();
        Point[column] = bound;
        sides[column] = fixings[column] == Fixing.Free ? 1 - (2 * bound) : 0;
    }

    // The first constraint whose multiplier falls to zero within the length, and the length at which it does.
    [MethodImpl(Hot)]
    private (int Blocker, double Length) RatioTest(double length, bool movesPoint)
    {
        var blocker = None;
        var noise = movesPoint ? MovingRateNoise : VertexRateNoise;
        var members = set.Members;
        for (var slot = 0; slot < members.Length; slot++)
        {
            if (members[slot] >= 0 || !(step[slot] < -noise))
                continue;
            var ratio = Math.Max(0, prices[~members[slot]]) / -step[slot];
            if (ratio < length)
            {
                blocker = members[slot];
                length = ratio;
            }
        }

        // A variable whose multiplier is negative already stays at rest, unless nothing else can give.
        var lastResort = None;
        var fastest = noise;
        var i = NextBelow(Math.Min(length, LongestStep), 0, 0);
        while (i >= 0)
        {
            var multiplier = sides[i] * reduced[i];
            var rate = -sides[i] * reducedStep[i];
            if (rate > noise && !IsPulledAway(i, multiplier))
            {
                blocker = i;
                length = Math.Max(0, multiplier) / rate;
            }
            else if (rate > fastest)
            {
                lastResort = i;
                fastest = rate;
            }

            i = NextBelow(Math.Min(length, LongestStep), 0, i + 1);
        }

        effort.Vector(6, columns);
        return double.IsPositiveInfinity(length) && lastResort != None ? (lastResort, 0) : (blocker, length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsPulledAway(int column, double multiplier) => -multiplier > Tolerances.Tie * GradientScale(column);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double GradientScale(int column) => curvature.Diagonal[column] + Math.Abs(Gradient[column]);

    private ProgramStatus RecordRay(int broken)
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
            prices[~broken] = 0;
        }

        hasRay = true;
        return ProgramStatus.Infeasible;
    }

    // False when the working set would become singular.
    private bool Release(int held)
    {
        if (held >= 0)
        {
            sides[held] = 0;
            return set.TryAdd(held);
        }

        var slot = set.SlotOf(held);
        if (!(set.Inverse[slot][slot] < 0))
            return false;
        set.Remove(held);
        prices[~held] = 0;
        return true;
    }

    // From a step in the members, works out how the gradient and the reduced gradient change.
    [MethodImpl(Hot)]
    private void FollowStep(bool movesPoint)
    {
        var members = set.Members;
        moves.Clear();
        for (var slot = 0; movesPoint && slot < members.Length; slot++)
        {
            if (members[slot] >= 0 && step[slot] != 0)
                moves.Add(members[slot], step[slot]);
        }

        Array.Clear(gradientStep);
        AddCurvature(gradientStep);
        gradientStep.CopyTo(reducedStep, 0);
        for (var slot = 0; slot < members.Length; slot++)
        {
            if (members[slot] < 0 && step[slot] != 0)
                AddRow(reducedStep, ~members[slot], step[slot]);
        }
    }

    [MethodImpl(Hot)]
    private void Advance(double length, bool movesPoint)
    {
        var members = set.Members;
        for (var slot = 0; slot < members.Length; slot++)
        {
            if (members[slot] < 0)
                prices[~members[slot]] += length * step[slot];
            else if (movesPoint && step[slot] != 0)
                Shift(members[slot], length * step[slot]);
        }

        if (movesPoint)
            Kernels.AddScaled(Gradient, length, gradientStep);
        Kernels.AddScaled(reduced, length, reducedStep);
        effort.Vector(4, columns);
    }

    // Makes the listed moves.
    [MethodImpl(Hot)]
    private void Move()
    {
        for (var k = 0; k < moves.Count; k++)
            Shift(moves.Positions[k], moves.Values[k]);
        AddCurvature(Gradient);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Shift(int column, double change)
    {
        Point[column] += change;
        var entries = Rows.Of(column);
        foreach (var (r, value) in entries)
            activity[r] += change * value;
        effort.Scalar(3 + entries.Length);
    }

    // sum += H × the listed moves.
    [MethodImpl(Hot)]
    private void AddCurvature(double[] sum)
    {
        if (curvature.Rows is { } rows)
        {
            moves.AddProductTo(sum, rows);
            effort.Vector(moves.Count, columns);
            return;
        }

        for (var k = 0; k < moves.Count; k++)
        {
            var column = moves.Positions[k];
            sum[column] += moves.Values[k] * curvature.Diagonal[column];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddRow(double[] sum, int row, double factor) => effort.Scalar(Rows.Rows[row].AddTo(sum, factor));

    [MethodImpl(Hot)]
    private void MeasureRows()
    {
        Array.Clear(activity);
        for (var i = 0; i < columns; i++)
        {
            if (Point[i] == 0)
                continue;
            foreach (var (r, value) in Rows.Of(i))
                activity[r] += Point[i] * value;
        }

        effort.Scalar(Rows.Entries);
    }

    /// <summary>Notices when releases have stopped lowering the objective.</summary>
    private struct CycleGuard()
    {
        private int releases;
        private int idleReleases;
        private double lowest = double.PositiveInfinity;

        public readonly bool IsCycling => idleReleases >= 4;

        /// <summary>True once there have been enough for the objective to be worth watching.</summary>
        public bool CountRelease()
        {
            releases++;
            return releases > 8;
        }

        public void Observe(double value)
        {
            if (value < lowest - (Tolerances.Rounding * Math.Abs(value)))
                lowest = value;
            else
                idleReleases++;
        }
    }
}
