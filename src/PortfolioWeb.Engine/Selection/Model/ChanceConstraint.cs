using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Numerics.Programs;

namespace PortfolioWeb.Engine.Selection.Model;

/// <summary>What one start uses of a limit when it is fully funded.</summary>
internal readonly record struct UncertainUse(ShareVariables Share, double Mean, double Variance);

/// <summary>
/// One end of a limit, held at a confidence. With independent normal uses, and s for the shares, that is
/// Σ mean × s + z × √(own + Σ variance × s²) ≤ limit, which is convex for z ≥ 0 (Nasrabadi, Yaghoobi and Mashinchi).
/// </summary>
internal sealed class ChanceConstraint : ConvexConstraint
{
    private readonly UncertainUse[] uses;
    private readonly UncertainUse[] uncertain;
    private readonly double limit;
    private readonly double ownVariance;
    private readonly double z;
    private readonly bool isSubmodular;

    /// <param name="ownVariance">That of the limit itself.</param>
    /// <param name="z">The normal quantile of the confidence.</param>
    public ChanceConstraint(UncertainUse[] uses, double limit, double ownVariance, double z)
    {
        this.uses = uses;
        this.limit = limit;
        this.ownVariance = ownVariance;
        this.z = z;
        uncertain = Array.FindAll(uses, use => use.Variance > 0);
        isSubmodular = Array.TrueForAll(uncertain, use => use.Share.Extra == ShareVariables.None);
        var spread = Math.Sqrt(ownVariance + uses.Sum(use => use.Variance));
        var size = Math.Abs(limit) + uses.Sum(use => Math.Abs(use.Mean)) + (z * spread);
        Unit = Math.Max(Math.Max(Math.Abs(limit), z * Math.Sqrt(ownVariance)), size / Math.Max(1, uses.Length));
    }

    public override double Unit { get; }

    public override long Work => 100 + (30L * uses.Length);

    /// <summary>
    /// Where nothing uncertain is funded, it is a plain row and forgives shares as much as one. Two such limits can
    /// leave no room between them, and then no shares could be found that keep both to the last digit.
    /// </summary>
    public override bool Admits(double[] x) => base.Admits(x) || (IsCertainAt(x) && AdmitsAsRow(x));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Plane PlaneAt(double[] x)
    {
        var slopes = new double[x.Length];
        foreach (var use in uses)
            use.Share.AddTo(slopes, use.Mean);
        var margin = isSubmodular ? AddPolymatroidSlopes(x, slopes) : AddTangentSlopes(x, slopes);
        return new(slopes, margin - limit);
    }

    private bool IsCertainAt(double[] x) =>
        ownVariance == 0 && Array.TrueForAll(uncertain, use => use.Share.At(x) == 0);

    private bool AdmitsAsRow(double[] x)
    {
        var hasFraction = Array.Exists(uses, use => use.Share.At(x) is > 0 and < 1);
        var size = uses.Sum(use => Math.Abs(use.Mean) * use.Share.At(x));
        return hasFraction && PlaneAt(x).At(x) <= Row.FractionalRounding * size;
    }

    // The gradient of the square root. Returns the plane's height at 0.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double AddTangentSlopes(double[] x, double[] slopes)
    {
        var variance = ownVariance;
        foreach (var use in uncertain)
            variance += use.Variance * use.Share.At(x) * use.Share.At(x);
        if (variance == 0)
            return 0;
        var spread = Math.Sqrt(variance);
        foreach (var use in uncertain)
            use.Share.AddTo(slopes, z * use.Variance * use.Share.At(x) / spread);
        return z * ownVariance / spread;
    }

    // A whole project adds the less to the spread the more is there already, so its steps in any order of adding are a
    // plane below the function. Taking the largest x first gives the highest one (Edmonds' greedy algorithm).
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double AddPolymatroidSlopes(double[] x, double[] slopes)
    {
        var keys = new double[uncertain.Length];
        var order = new int[uncertain.Length];
        for (var k = 0; k < order.Length; k++)
        {
            keys[k] = -x[uncertain[k].Share.Switch];
            order[k] = k;
        }

        Array.Sort(keys, order);
        var variance = ownVariance;
        var spread = Math.Sqrt(variance);
        foreach (var k in order)
        {
            var share = uncertain[k].Share;
            var before = spread;
            variance += uncertain[k].Variance * share.Least * share.Least;
            spread = Math.Sqrt(variance);
            slopes[share.Switch] += z * (spread - before);
        }

        return z * Math.Sqrt(ownVariance);
    }
}
