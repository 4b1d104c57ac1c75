using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection.Heuristics;

/// <summary>From a relaxed solution straight to a portfolio.</summary>
internal static class Rounding
{
    /// <summary>
    /// Funds what the solution funds by more than a threshold. Any threshold keeps the prerequisites, a high one the
    /// budgets too, and the last funds only what is fixed. Null if none of them keeps every requirement.
    /// </summary>
    public static double[]? ByThreshold(SearchModel model, double[] point, Domain domain)
    {
        foreach (
            var threshold in (ReadOnlySpan<double>)[0.5, 0.75, 1 - Tolerances.Integrality, double.PositiveInfinity]
        )
        {
            var x = double.IsFinite(threshold) ? point[..model.Columns] : new double[model.Columns];
            foreach (var i in model.WholeColumns)
            {
                var share = model.ShareOf(i);
                var amount = share is { } both ? both.At(point) / both.Least : point[i];
                var isFunded = domain.Fixings[i] == Fixing.Free ? amount > threshold : domain.Fixings[i] == Fixing.One;
                if (isFunded)
                    share?.Set(x, share.Value.At(point));
                x[i] = isFunded ? 1 : 0;
            }

            x = model.Snap(x);
            if (model.Admits(x))
                return x;
        }

        return null;
    }

    /// <summary>
    /// A relaxation leaves a switch only as far on as it must. This turns on each one whose share has reached its
    /// least, which changes no share. Null if that leaves any whole variable fractional.
    /// </summary>
    public static double[]? SwitchedOn(SearchModel model, double[] point)
    {
        if (model.Shares.Length == 0)
            return null;
        var x = point[..model.Columns];
        foreach (var i in model.WholeColumns)
        {
            if (x[i] is < Tolerances.Feasibility or > 1 - Tolerances.Feasibility)
                continue;
            if (model.ShareOf(i) is not { } share || share.At(point) < (1 - Tolerances.Feasibility) * share.Least)
                return null;
            share.Set(x, share.At(point));
        }

        return x;
    }
}
