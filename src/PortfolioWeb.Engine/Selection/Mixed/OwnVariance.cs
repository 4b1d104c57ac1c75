using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection.Relaxation;

namespace PortfolioWeb.Engine.Selection.Mixed;

/// <summary>As much of a covariance's diagonal as can be taken out while the rest stays positive definite.</summary>
internal static class OwnVariance
{
    // Climbs Σ own / variance + barrier × log det(rest) one project at a time, lowering the barrier as it goes.
    public static double[] Of(double[][] covariance, int[] risky, CancellationToken cancel)
    {
        var own = new double[covariance.Length];
        var n = risky.Length;
        if (Cholesky(covariance, risky, own) is not { } factor)
            return own;
        var inverse = Inverse(factor);
        var sweeps = (int)Math.Clamp(4e9 / Math.Pow(n, 3), 5, 60);
        var start = risky.Select((i, k) => 1 / (inverse[k][k] * covariance[i][i])).Average();
        for (var sweep = 0; sweep < sweeps && !cancel.IsCancellationRequested; sweep++)
        {
            var barrier = start * Math.Pow(0.004, (sweep + 1.0) / sweeps);

            // Updates of the inverse are gathered, so that each pass over it does many.
            foreach (var batch in Enumerable.Range(0, n).Chunk(32))
            {
                var columns = new double[batch.Length][];
                var scales = new double[batch.Length];
                var factors = new double[batch.Length];
                var order = Enumerable.Range(0, batch.Length).ToArray();
                foreach (var (place, k) in batch.Index())
                {
                    var column = columns[place] = Updated([.. inverse[k]], k, place);
                    var i = risky[k];
                    var step = Math.Max(-own[i], (1 / column[k]) - (barrier * covariance[i][i]));
                    scales[place] = step / (1 - (step * column[k]));
                    own[i] = own[i] + step;
                }

                for (var r = 0; r < n; r++)
                    Updated(inverse[r], r, batch.Length);

                double[] Updated(double[] row, int r, int count)
                {
                    for (var place = 0; place < count; place++)
                        factors[place] = scales[place] * columns[place][r];
                    Kernels.AddColumns(row, columns, order.AsSpan(0, count), factors);
                    return row;
                }
            }
        }

        // Every bound rests on the rest being convex, so that is checked apart from how it was found.
        for (var tries = 0; Cholesky(covariance, risky, own) is null; tries++)
            own = Array.ConvertAll(own, value => tries < 3 ? 0.9 * value : 0);
        return own;
    }

    private static double[][] Inverse(double[][] factor)
    {
        var n = factor.Length;
        var columns = new double[n][];
        for (var c = 0; c < n; c++)
        {
            var solved = columns[c] = new double[n];
            for (var r = c; r < n; r++)
            {
                solved[r] =
                    ((r == c ? 1 : 0) - Kernels.Dot(factor[r].AsSpan(c, r - c), solved.AsSpan(c, r - c)))
                    / factor[r][r];
            }
        }

        return Curvature.Products(columns, [.. columns.Select(_ => 1.0)], Cores.All(), CancellationToken.None);
    }

    /// <summary>Null unless the matrix, less the diagonal, is clearly positive definite.</summary>
    private static double[][]? Cholesky(double[][] matrix, int[] kept, double[] diagonal)
    {
        var factor = new double[kept.Length][];
        for (var r = 0; r < kept.Length; r++)
        {
            var row = factor[r] = new double[r + 1];
            var source = matrix[kept[r]];
            for (var c = 0; c < r; c++)
                row[c] = (source[kept[c]] - Kernels.Dot(row.AsSpan(0, c), factor[c].AsSpan(0, c))) / factor[c][c];
            var rest = source[kept[r]] - diagonal[kept[r]] - Kernels.Dot(row, row);
            if (!(rest > 1e-8 * source[kept[r]]))
                return null;
            row[r] = Math.Sqrt(rest);
        }

        return factor;
    }
}
