using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Engine.Selection.Relaxations;

namespace PortfolioWeb.Engine.Selection.Heuristics;

/// <summary>
/// Improves a portfolio by adding, dropping or swapping one project at a time. Moves are ranked on the risk's quadratic
/// model, and the best few are tried on the risk itself. A project that comes in for another takes over its share.
/// </summary>
internal sealed class LocalSearch(SearchModel model, Effort effort, CancellationToken cancel)
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;
    private const int None = -1;
    private const int Shortlist = 6;

    // A move is tried although the quadratic model puts its risk this much too high, relatively.
    private const double ModelError = 0.002;

    // A smaller relative gain may be rounding, and taking it could go round in circles.
    private const double LeastGain = 1e-10;

    private readonly RowActivity rows = new(model, effort);
    private readonly double[] gradient = new double[model.Columns];
    private readonly double[] gradientAfterDrop = new double[model.Columns];
    private readonly int[] unfunded = new int[model.Columns];
    private readonly List<Move> moves = [];
    private double[] x = [];
    private Fixing[] fixings = [];
    private Goal goal = null!;
    private IQuadraticModel? riskModel;
    private double value;
    private double risk;

    // How far the value is short of a target that is still to be reached, or else 0.
    private double missing;

    /// <summary>See <see cref="BranchAndCut.INodeHeuristics.Improve"/>.</summary>
    public bool Improve(double[] portfolio, Fixing[] kept, Goal newGoal, IQuadraticModel? newRiskModel)
    {
        x = portfolio;
        fixings = kept;
        goal = newGoal;
        riskModel = newRiskModel;
        missing = 0;
        rows.Load(x);
        value = model.ValueOf(x);
        if (model.WholeColumns.Length == 0)
            return true;
        Array.Clear(gradient);
        RenewTangent();
        var isTangentStale = goal is LeastRisk least && !model.Scales.Value.Reaches(value, least.Target);
        if (isTangentStale && !TryReach(((LeastRisk)goal).Target))
            return false;
        missing = 0;
        while (!cancel.IsCancellationRequested)
        {
            RankMoves(withDrops: true);
            if (moves.Exists(TryMove))
            {
                isTangentStale = riskModel is not null;
                continue;
            }

            if (!isTangentStale)
                break;
            RenewTangent();
            isTangentStale = false;
        }

        return true;
    }

    private void RenewTangent() => risk = riskModel?.TangentAt(x, [], gradient).Value ?? 0;

    // Takes, one by one, the addition that adds the least risk for each unit of the missing value that it supplies.
    // Once the budgets are full it takes swaps instead.
    [MethodImpl(Hot)]
    private bool TryReach(double target)
    {
        while (!model.Scales.Value.Reaches(value, target))
        {
            missing = target - value;
            RankMoves(withDrops: false);
            if (moves.Count == 0)
                RankMoves(withDrops: true);
            if (moves.Count == 0 || cancel.IsCancellationRequested)
                return false;
            var droppedExtra = Make(moves[0]);
            Follow(moves[0], droppedExtra);
            value = model.ValueOf(x);
        }

        risk = riskModel!.ValueAt(x);
        return true;
    }

    [MethodImpl(Hot)]
    private void RankMoves(bool withDrops)
    {
        moves.Clear();
        rows.RenewTangents();
        var count = ListUnfunded();
        RankAdditions(None, 0, count, gradient, value, risk);
        foreach (var dropped in withDrops ? model.WholeColumns : [])
        {
            if (x[dropped] == 0 || fixings[dropped] != Fixing.Free)
                continue;
            var share = model.ShareOf(dropped);
            var extra = share is { } both ? x[both.Extra] : 0;
            var amount = share?.At(x) ?? 1;
            var valueLeft = value - ValueOfAdding(dropped, extra);
            gradient.CopyTo(gradientAfterDrop, 0);
            FollowGradient(gradientAfterDrop, dropped, extra, -1);
            var riskLeft = risk - RiskOfAdding(dropped, extra, gradientAfterDrop);
            rows.Drop(dropped);
            if (missing == 0 && rows.AllHold && IsPromising(valueLeft, riskLeft))
                Note(new(MeritOf(valueLeft, riskLeft), dropped, None, 0));
            RankAdditions(dropped, amount, count, gradientAfterDrop, valueLeft, riskLeft);
            rows.Fund(dropped, extra);
        }
    }

    /// <param name="freedShare">That of the dropped project.</param>
    [MethodImpl(Hot)]
    private void RankAdditions(
        int dropped,
        double freedShare,
        int count,
        double[] slopes,
        double valueLeft,
        double riskLeft
    )
    {
        var (leastValue, mostRisk) = Requirements();
        var isForRisk = goal is LeastRisk;
        var worst = WorstListed();
        var share = dropped == None ? double.PositiveInfinity : freedShare;
        var isPlain = model.Shares.Length == 0;
        var objective = model.Objective;
        var diagonal = riskModel?.Curvature.Diagonal ?? objective;
        var halfScale = riskModel?.Curvature.Rows is null ? 0 : riskModel.CurvatureScale / 2;
        foreach (var added in unfunded.AsSpan(0, count))
        {
            // This is the search's innermost loop, so whole projects take a short cut.
            var extra = isPlain ? 0 : ExtraOfAdding(added, share);
            var rise = isPlain ? slopes[added] + (halfScale * diagonal[added]) : RiskOfAdding(added, extra, slopes);
            var newValue = valueLeft + (isPlain ? objective[added] : ValueOfAdding(added, extra));
            var newRisk = riskLeft + rise;
            var merit = isForRisk ? newRisk : -newValue;
            if (missing > 0)
                merit = (newRisk - risk) / double.MinNative(missing, newValue - value);
            if ((newRisk <= mostRisk & newValue >= leastValue & merit < worst) && rows.Fits(added, extra))
            {
                Note(new(merit, dropped, added, extra));
                worst = WorstListed();
            }
        }

        effort.Scalar(20 + ((isPlain ? 2 : 12) * count));
    }

    // What a move must promise to be worth trying.
    private (double LeastValue, double MostRisk) Requirements()
    {
        var rounding = model.Scales.Value.Tolerance(value);
        if (missing > 0)
            return (value + model.Scales.Value.Step, double.PositiveInfinity);
        if (goal is LeastRisk least)
            return (least.Target - rounding, risk + (ModelError * Math.Abs(risk)));
        var cap = goal is MostValueWithin within ? within.Allowed : double.PositiveInfinity;
        return (Math.BitIncrement(value + rounding), cap + (ModelError * Math.Abs(cap)));
    }

    private bool IsPromising(double newValue, double newRisk)
    {
        var (leastValue, mostRisk) = Requirements();
        return newValue >= leastValue && newRisk <= mostRisk;
    }

    private double MeritOf(double newValue, double newRisk) => goal is LeastRisk ? newRisk : -newValue;

    private double WorstListed() => moves.Count == Shortlist ? moves[^1].Merit : double.PositiveInfinity;

    private void Note(Move move)
    {
        var place = moves.Count;
        while (place > 0 && moves[place - 1].Merit > move.Merit)
            place--;
        moves.Insert(place, move);
        if (moves.Count > Shortlist)
            moves.RemoveAt(Shortlist);
    }

    private bool TryMove(Move move)
    {
        var droppedExtra = Make(move);
        var newValue = model.ValueOf(x);
        var newRisk = riskModel?.ValueAt(x) ?? 0;
        var score = goal.Score(newValue, newRisk);
        effort.Scalar(2 * model.Rows.Entries);
        if (!(score < goal.Score(value, risk) - (LeastGain * Math.Abs(score))) || !model.Admits(x))
        {
            rows.Drop(move.Added);
            rows.Fund(move.Dropped, droppedExtra);
            return false;
        }

        value = newValue;
        risk = newRisk;
        Follow(move, droppedExtra);
        return true;
    }

    // Returns the extra that the dropped project had.
    private double Make(Move move)
    {
        var droppedExtra = move.Dropped != None && model.ShareOf(move.Dropped) is { } share ? x[share.Extra] : 0;
        rows.Drop(move.Dropped);
        rows.Fund(move.Added, move.Extra);
        return droppedExtra;
    }

    private void Follow(Move move, double droppedExtra)
    {
        FollowGradient(gradient, move.Dropped, droppedExtra, -1);
        FollowGradient(gradient, move.Added, move.Extra, 1);
    }

    // The extra that brings a project nearest to a share.
    private double ExtraOfAdding(int column, double wanted) => model.ShareOf(column)?.ExtraFor(wanted) ?? 0;

    private double ValueOfAdding(int column, double extra) =>
        model.Objective[column] + (model.ShareOf(column) is { } share ? extra * model.Objective[share.Extra] : 0);

    // g · d + ½ d'Hd, for the step d that funds a project.
    [MethodImpl(Hot)]
    private double RiskOfAdding(int column, double extra, double[] slopes)
    {
        var hessian = riskModel?.Curvature.Rows;
        var linear = slopes[column];
        var quadratic = hessian?[column][column] ?? 0;
        if (extra != 0 && model.ShareOf(column) is { Extra: var other })
        {
            linear += extra * slopes[other];
            quadratic += hessian is null ? 0 : extra * ((2 * hessian[column][other]) + (extra * hessian[other][other]));
        }

        return linear + (quadratic * (riskModel?.CurvatureScale ?? 0) / 2);
    }

    // Moves a gradient along the quadratic model, as a project comes in (1) or goes (-1).
    private void FollowGradient(double[] slopes, int column, double extra, int sign)
    {
        if (column == None || riskModel?.Curvature.Rows is not { } hessian)
            return;
        var factor = sign * riskModel.CurvatureScale;
        Kernels.AddScaled(slopes, factor, hessian[column]);
        if (model.ShareOf(column) is { } share)
            Kernels.AddScaled(slopes, factor * extra, hessian[share.Extra]);
    }

    // Returns how many there are.
    [MethodImpl(Hot)]
    private int ListUnfunded()
    {
        var count = 0;
        foreach (var i in model.WholeColumns)
        {
            if (x[i] != 0 || fixings[i] != Fixing.Free)
                continue;
            unfunded[count] = i;
            count++;
        }

        return count;
    }

    /// <param name="Merit">Lower is better.</param>
    /// <param name="Extra">That of the added project's share.</param>
    private readonly record struct Move(double Merit, int Dropped, int Added, double Extra);
}
