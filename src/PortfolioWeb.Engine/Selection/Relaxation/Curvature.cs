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
    private const int Band = 32;
    private const int Stretch = 512;

    private Curvature(double[] diagonal, double[][]? rows)
    {
        Diagonal = diagonal;
        Rows = rows;
    }

    public double[] Diagonal { get; }

    /// <summary>Null when only the diagonal is not zero.</summary>
    public double[][]? Rows { get; }

    /// <summary>From a positive semidefinite matrix, which it takes over.</summary>
    public static Curvature Of(double[][] rows)
    {
        var largest = rows.Select((row, i) => row[i]).Max();
        for (var i = 0; i < rows.Length; i++)
            rows[i][i] = (rows[i][i] * (1 + 1e-5)) + (largest > 0 ? 1e-8 * largest : 1);
        return new([.. rows.Select((row, i) => row[i])], rows);
    }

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
    /// <param name="sample">How many of the trials to use.</param>
    public static Curvature OfSemivariance(Trials trials, int sample, Cores cores, CancellationToken cancel)
    {
        var n = trials.Means.Length;
        var share = trials.Weights.Take(sample).Sum();
        var weights = trials.Weights.Take(sample).Select(weight => share > 0 ? weight / share : 0).ToArray();
        var rows = Products(trials.Deviations, weights, cores, cancel);
        var all = Enumerable.Range(0, n).ToArray();
        var variances = all.Select(i => rows[i][i]).Where(variance => variance > 0).Order().ToArray();
        var floor = variances.Length == 0 ? 1 : Math.Max(1e-4 * variances[variances.Length / 2], 1e-9 * variances[^1]);
        for (var i = 0; i < n; i++)
            rows[i][i] = (rows[i][i] * 1.001) + floor;
        return new([.. all.Select(i => rows[i][i])], rows);
    }

    /// <summary>The weighted product of every two columns, over as many entries as there are weights.</summary>
    public static double[][] Products(double[][] columns, double[] weights, Cores cores, CancellationToken cancel)
    {
        var n = columns.Length;
        var rows = new double[n][];
        var scratch = new double[cores.Count][];
        (n * (long)n * weights.Length < 20_000_000 ? new Cores(1) : cores).For((n + Band - 1) / Band, (job, thread) =>
        {
            cancel.ThrowIfCancellationRequested();
            var last = n - (job * Band);
            FillBand(
                rows,
                columns,
                weights,
                Math.Max(0, last - Band),
                last,
                scratch[thread] ??= new double[Band * Stretch]
            );
        });
        Mirror(rows);
        return rows;
    }

    // A band of rows meets four columns at a time, over a stretch of trials short enough to stay in the cache.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FillBand(
        double[][] rows,
        double[][] columns,
        double[] weights,
        int first,
        int last,
        double[] weighted
    )
    {
        for (var i = first; i < last; i++)
            rows[i] = new double[rows.Length];
        Span<double> products = stackalloc double[16];
        for (var start = 0; start < weights.Length; start += Stretch)
        {
            var length = Math.Min(Stretch, weights.Length - start);
            for (var i = first; i < last; i++)
            {
                Kernels.Multiply(
                    weights.AsSpan(start, length),
                    columns[i].AsSpan(start),
                    weighted.AsSpan((i - first) * Stretch)
                );
            }
            for (var k = 0; k < last; k += 4)
            {
                for (var i = first; i < last; i += 4)
                {
                    if (k > i + 3)
                        continue;
                    Kernels.Dot4By4(
                        weighted.AsSpan((i - first) * Stretch),
                        Stretch,
                        Part(k),
                        Part(k + 1),
                        Part(k + 2),
                        Part(k + 3),
                        products
                    );
                    for (var a = 0; a < Math.Min(4, last - i); a++)
                    {
                        for (var b = 0; b < Math.Min(4, last - k); b++)
                            rows[i + a][k + b] += products[(4 * a) + b];
                    }
                }
            }

            ReadOnlySpan<double> Part(int k) => columns[Math.Min(k, last - 1)].AsSpan(start, length);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Mirror(double[][] rows)
    {
        for (var first = 0; first < rows.Length; first += Band)
        {
            for (var k = 0; k < Math.Min(first + Band, rows.Length); k++)
            {
                for (var i = Math.Max(first, k + 1); i < Math.Min(first + Band, rows.Length); i++)
                    rows[k][i] = rows[i][k];
            }
        }
    }
}
