using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Selection.Relaxations;

/// <summary>
/// As much of a covariance's diagonal as can be taken out while the rest stays positive definite. It climbs
/// Σ dᵢ / Cᵢᵢ + μ log det(C − D) one entry at a time, lowering the barrier μ as it goes. The best step for entry i is
/// 1 / Vᵢᵢ − μ Cᵢᵢ, where V is the inverse of C − D, and the Sherman-Morrison formula keeps V up to date.
/// </summary>
internal static class DiagonalShift
{
    // The barrier ends at this share of where it starts.
    private const double LastBarrier = 0.004;

    // A Cholesky pivot must keep this share of its diagonal entry for the matrix to count as definite.
    private const double LeastPivot = 1e-8;

    // Updates of the inverse are gathered, so that each pass over it does this many.
    private const int Batch = 32;

    /// <summary>About what <see cref="Of"/> costs, in the units of <see cref="Effort"/>.</summary>
    public static long Work(int size) => (long)((Sweeps(size) + 3) * Math.Pow(size, 2) * (size + 40) / 10);

    public static double[] Of(double[][] covariance, Cores cores, CancellationToken cancel)
    {
        var n = covariance.Length;
        var shift = new double[n];
        if (Factor(covariance, shift) is not { } factor)
            return shift;
        var inverse = Inverse(factor, cores, cancel);
        var firstBarrier = Enumerable.Range(0, n).Average(i => 1 / (inverse[i][i] * covariance[i][i]));
        var sweeps = Sweeps(n);
        for (var sweep = 1; sweep <= sweeps; sweep++)
        {
            cancel.ThrowIfCancellationRequested();
            var barrier = firstBarrier * Math.Pow(LastBarrier, (double)sweep / sweeps);
            foreach (var batch in Enumerable.Range(0, n).Chunk(Batch))
                Climb(batch, covariance, inverse, shift, barrier);
        }

        // Every bound rests on the rest being convex, so that is checked apart from how it was found.
        for (var tries = 0; Factor(covariance, shift) is null; tries++)
            shift = Array.ConvertAll(shift, value => tries < 3 ? 0.9 * value : 0);
        return shift;
    }

    public static bool IsDefinite(double[][] matrix) => Factor(matrix, new double[matrix.Length]) is not null;

    private static int Sweeps(int size) => (int)Math.Clamp(4e9 / Math.Pow(size, 3), 5, 20);

    private static void Climb(int[] batch, double[][] covariance, double[][] inverse, double[] shift, double barrier)
    {
        // Each step adds scale × column × column' to the inverse.
        var columns = new double[batch.Length][];
        var scales = new double[batch.Length];
        var updates = new SparseVector(batch.Length);
        foreach (var (place, i) in batch.Index())
        {
            double[] column = [.. inverse[i]];
            Update(column, i, place);
            var step = Math.Max(-shift[i], (1 / column[i]) - (barrier * covariance[i][i]));
            shift[i] += step;
            columns[place] = column;
            scales[place] = step / (1 - (step * column[i]));
        }

        for (var r = 0; r < inverse.Length; r++)
            Update(inverse[r], r, batch.Length);

        void Update(double[] row, int r, int steps)
        {
            updates.Clear();
            for (var place = 0; place < steps; place++)
                updates.Add(place, scales[place] * columns[place][r]);
            updates.AddProductTo(row, columns);
        }
    }

    // (LL')⁻¹ is the Gram matrix of the columns of L⁻¹.
    private static double[][] Inverse(double[][] factor, Cores cores, CancellationToken cancel)
    {
        var n = factor.Length;
        var columns = new double[n][];
        for (var c = 0; c < n; c++)
        {
            var solved = new double[n];
            for (var r = c; r < n; r++)
            {
                var known = Kernels.Dot(factor[r].AsSpan(c, r - c), solved.AsSpan(c, r - c));
                solved[r] = ((r == c ? 1 : 0) - known) / factor[r][r];
            }

            columns[c] = solved;
        }

        return Gram.Of(columns, Array.ConvertAll(columns, _ => 1.0), cores, cancel);
    }

    // The Cholesky factor of the matrix less the shift. Null unless that is clearly positive definite.
    private static double[][]? Factor(double[][] matrix, double[] shift)
    {
        var factor = new double[matrix.Length][];
        for (var r = 0; r < matrix.Length; r++)
        {
            var row = new double[r + 1];
            for (var c = 0; c < r; c++)
                row[c] = (matrix[r][c] - Kernels.Dot(row.AsSpan(0, c), factor[c].AsSpan(0, c))) / factor[c][c];
            var pivot = matrix[r][r] - shift[r] - Kernels.Dot(row, row);
            if (!(pivot > LeastPivot * matrix[r][r]))
                return null;
            row[r] = Math.Sqrt(pivot);
            factor[r] = row;
        }

        return factor;
    }
}
