using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection.Heuristics;

/// <summary>
/// Changes a portfolio one project at a time, and keeps count of the rows that it breaks. A convex constraint counts as
/// its tangent plane, so a portfolio that passes here must still be put to the model.
/// </summary>
internal sealed class RowActivity(SearchModel model, Effort effort)
{
    private readonly double[] activity = new double[model.Rows.Rows.Length];
    private readonly double[] limits = [.. model.Rows.Rows.Select((row, r) => LimitOf(model, row, r))];
    private readonly double[][] tangents = new double[model.ConvexConstraints.Length][];
    private readonly double[] tangentRoom = new double[model.ConvexConstraints.Length];
    private double[] x = [];
    private int broken;

    public bool AllHold => broken == 0;

    /// <summary>From here on, changes are made to this array.</summary>
    public void Load(double[] portfolio)
    {
        x = portfolio;
        Array.Clear(tangents);
        for (var r = 0; r < activity.Length; r++)
            activity[r] = model.Rows.Rows[r].Dot(x);
        broken = activity.Where((used, r) => used > limits[r]).Count();
    }

    /// <summary>Takes each convex constraint's plane at the present portfolio.</summary>
    public void RenewTangents()
    {
        foreach (var (k, constraint) in model.ConvexConstraints.Index())
        {
            var plane = constraint.PlaneAt(x);
            tangents[k] = plane.Slopes;
            tangentRoom[k] = plane.Error() - plane.At(x);
            effort.Scalar(constraint.Work);
        }
    }

    /// <param name="column">A whole variable, or -1 for none.</param>
    /// <param name="extra">For a switch.</param>
    public void Fund(int column, double extra) => SetProject(column, 1, extra);

    public void Drop(int column) => SetProject(column, 0, 0);

    /// <summary>Whether every row would hold with one more project funded.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Fits(int column, double extra)
    {
        effort.Scalar(8);
        if (extra != 0 || tangents.Length > 0)
            return FitsWhenTried(column, extra);
        var stillBroken = broken;
        foreach (var (r, value) in model.Rows.Of(column))
        {
            if (activity[r] + value > limits[r])
                return false;
            stillBroken -= activity[r] > limits[r] ? 1 : 0;
        }

        return stillBroken == 0;
    }

    private static double LimitOf(SearchModel model, Row row, int r)
    {
        if (r == RowSet.Target)
            return double.PositiveInfinity;
        return row.Limit + row.Slack + (model.IsDiscrete ? 0 : Tolerances.Feasibility * Math.Abs(row.Limit));
    }

    private bool FitsWhenTried(int column, double extra)
    {
        Fund(column, extra);
        var fits = AllHold && Array.TrueForAll(tangentRoom, room => room >= 0);
        Drop(column);
        effort.Scalar(30);
        return fits;
    }

    private void SetProject(int column, double funded, double extra)
    {
        if (column < 0)
            return;
        Set(column, funded);
        if (model.ShareOf(column) is { } share)
            Set(share.Extra, extra);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Set(int column, double amount)
    {
        var change = amount - x[column];
        x[column] = amount;
        foreach (var (r, value) in model.Rows.Of(column))
        {
            broken -= activity[r] > limits[r] ? 1 : 0;
            activity[r] += change * value;
            broken += activity[r] > limits[r] ? 1 : 0;
        }

        for (var k = 0; k < tangents.Length; k++)
            tangentRoom[k] -= change * tangents[k][column];
    }
}
