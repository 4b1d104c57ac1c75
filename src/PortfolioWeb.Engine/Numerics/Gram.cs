using System.Runtime.CompilerServices;

namespace PortfolioWeb.Engine.Numerics;

/// <summary>The weighted Gram matrix of some columns: entry (i, k) is Σⱼ weightⱼ × columnᵢ[j] × columnₖ[j].</summary>
internal static class Gram
{
    // A band of rows meets four columns at a time, over a stretch of entries short enough to stay in the cache.
    private const int Band = 32;
    private const int Stretch = 512;

    // Below this many multiplications a second thread costs more than it saves.
    private const long LeastSharedWork = 20_000_000;

    /// <summary>Uses as many entries of each column as there are weights.</summary>
    public static double[][] Of(double[][] columns, double[] weights, Cores cores, CancellationToken cancel)
    {
        var n = columns.Length;
        var rows = new double[n][];
        var threads = (long)n * n * weights.Length < LeastSharedWork ? new Cores(1) : cores;
        var scratch = new double[threads.Count][];
        threads.For((n + Band - 1) / Band, FillJob);
        Mirror(rows);
        return rows;

        // The lowest bands are the longest, so they are dealt out first.
        void FillJob(int job, int thread)
        {
            cancel.ThrowIfCancellationRequested();
            var last = n - (job * Band);
            scratch[thread] ??= new double[Band * Stretch];
            FillBand(rows, columns, weights, Math.Max(0, last - Band), last, scratch[thread]);
        }
    }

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
