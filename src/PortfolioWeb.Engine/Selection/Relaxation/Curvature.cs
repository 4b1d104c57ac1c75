using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Simulation;

namespace PortfolioWeb.Engine.Selection.Relaxation;

/// <summary>
/// A positive definite stand-in for an objective's second derivatives. It only steers: bounds come from the
/// true gradient, so a poor stand-in costs time and never truth.
/// </summary>
internal sealed class Curvature
{
    private Curvature(double[] diagonal, double[][]? rows) => (Diagonal, Rows) = (diagonal, rows);

    public double[] Diagonal { get; }

    /// <summary>Null when only the diagonal is not zero.</summary>
    public double[][]? Rows { get; }

    /// <summary>Just enough to make a linear objective strictly convex.</summary>
    public static Curvature Faint(double[] gradient)
    {
        var sizes = gradient.Where(value => value != 0).Select(Math.Abs).Order().ToArray();
        var typical = sizes.Length == 0 ? 1 : Math.Max(sizes[sizes.Length / 2], 1e-5 * sizes[^1]);
        return new([.. gradient.Select(_ => 1e-4 * typical)], null);
    }

    /// <summary>
    /// Semivariance has twice the covariance of the trials that fall short as its Hessian. About half of them do,
    /// whichever the portfolio, so the covariance of all trials serves the whole frontier.
    /// </summary>
    public static Curvature OfSemivariance(Trials trials, Cores cores, CancellationToken cancel)
    {
        var n = trials.Means.Length;
        var sample = (int)Math.Min(trials.Count, Math.Max(2_000, 1_000_000_000L / n / n));
        var share = trials.Weights.Take(sample).Sum();
        var weights = trials.Weights.Take(sample).Select(weight => share > 0 ? weight / share : 0).ToArray();
        var rows = new double[n][];
        var all = Enumerable.Range(0, n).ToArray();
        var scratch = new double[cores.Count][];
        const int Band = 16;
        (n * (long)n * sample < 20_000_000 ? new Cores(1) : cores).For((n + Band - 1) / Band, (job, thread) =>
        {
            cancel.ThrowIfCancellationRequested();
            var last = n - (job * Band);
            FillBand(rows, trials.Deviations, weights, all.AsSpan(0, last), Math.Max(0, last - Band), scratch[thread] ??= new double[Band * sample]);
        });

        var variances = all.Select(i => rows[i][i]).Where(variance => variance > 0).Order().ToArray();
        var floor = variances.Length == 0 ? 1 : Math.Max(1e-4 * variances[variances.Length / 2], 1e-9 * variances[^1]);
        for (var i = 0; i < n; i++)
        {
            rows[i][i] = (rows[i][i] * 1.001) + floor;
            for (var k = 0; k < i; k++)
                rows[k][i] = rows[i][k];
        }

        return new([.. all.Select(i => rows[i][i])], rows);
    }

    // A band of rows meets four columns at a time, while those are in the cache.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FillBand(double[][] rows, double[][] columns, double[] weights, ReadOnlySpan<int> upToLast, int first, double[] weighted)
    {
        var m = weights.Length;
        for (var i = first; i < upToLast.Length; i++)
        {
            rows[i] = new double[rows.Length];
            for (var j = 0; j < m; j++)
                weighted[((i - first) * m) + j] = weights[j] * columns[i][j];
        }

        for (var k = 0; k < upToLast.Length; k += 4)
        {
            for (var i = Math.Max(first, k); i < upToLast.Length; i++)
                Kernels.DotColumns(weighted.AsSpan((i - first) * m, m), columns, upToLast[k..Math.Min(k + 4, upToLast.Length)], rows[i]);
        }
    }
}
