using MathNet.Numerics.LinearAlgebra;
using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Sensors;

/// <summary>
/// Principal component pursuit (Candès, Li, Ma and Wright, 2011): splits a matrix into one of low rank and a sparse
/// one, by Lin, Chen and Ma's inexact augmented Lagrangian method.
/// </summary>
internal static class Pursuit
{
    private const int MostLags = 12;

    // The pattern only has to tell spikes from ordinary readings, so a residual of this share of the signal will do.
    private const double PatternTolerance = 1e-3;

    /// <summary>
    /// A signal without its spikes. One column has no rank to lower, so the signal is set beside delayed copies of
    /// itself, and each reading is the median of its places in the low-rank part.
    /// </summary>
    public static double[] Pattern(double[] signal)
    {
        var lags = Math.Clamp(signal.Length / 3, 1, MostLags);
        var centre = MathNet.Numerics.Statistics.Statistics.Median(signal);
        var length = signal.Length - lags + 1;
        var delayed = Enumerable
            .Range(0, lags)
            .Select(lag => Array.ConvertAll(signal[lag..(lag + length)], value => value - centre));
        var low = LowRank([.. delayed], PatternTolerance);
        var pattern = new double[signal.Length];
        for (var t = 0; t < signal.Length; t++)
        {
            var first = Math.Max(0, t - length + 1);
            var places = new double[Math.Min(lags - 1, t) - first + 1];
            for (var k = 0; k < places.Length; k++)
                places[k] = low[first + k][t - first - k];
            pattern[t] = centre + MathNet.Numerics.Statistics.ArrayStatistics.MedianInplace(places);
        }

        return pattern;
    }

    /// <summary>Minimises ‖Z‖∗ + ‖H − Z‖₁ / √columns, for a matrix H that is no taller than it is wide.</summary>
    public static double[][] LowRank(double[][] rows, double tolerance)
    {
        var height = rows.Length;
        var width = rows[0].Length;
        var size = Math.Sqrt(rows.Sum(row => Kernels.Dot(row, row)));
        var low = Blank();
        var sparse = Blank();
        var multipliers = Blank();
        var work = Blank();
        var step = size;
        var residual = size;
        while (residual > tolerance * size)
        {
            var cut = step / Math.Sqrt(width);
            var squares = 0.0;
            for (var i = 0; i < height; i++)
            {
                for (var j = 0; j < width; j++)
                {
                    var whole = rows[i][j] + (step * multipliers[i][j]);
                    sparse[i][j] = Math.CopySign(Math.Max(0, Math.Abs(whole - low[i][j]) - cut), whole - low[i][j]);
                    work[i][j] = whole - sparse[i][j];
                }
            }

            Shrink(work, step, low);
            for (var i = 0; i < height; i++)
            {
                for (var j = 0; j < width; j++)
                {
                    var miss = rows[i][j] - low[i][j] - sparse[i][j];
                    multipliers[i][j] += miss / step;
                    squares += miss * miss;
                }
            }

            residual = Math.Sqrt(squares);
            step /= 1.3;
        }

        return low;

        double[][] Blank() => Array.ConvertAll(rows, _ => new double[width]);
    }

    // Singular value thresholding: lowers every singular value by the same amount, but not below 0. They are the roots
    // of the eigenvalues of the small matrix of the rows' products.
    private static void Shrink(double[][] rows, double by, double[][] result)
    {
        var parts = Matrix<double>
            .Build.Dense(rows.Length, rows.Length, (i, j) => Kernels.Dot(rows[i], rows[j]))
            .Evd(Symmetricity.Symmetric);
        var component = new double[rows[0].Length];
        Array.ForEach(result, Array.Clear);
        foreach (var k in Enumerable.Range(0, rows.Length).Where(k => parts.D[k, k] > by * by))
        {
            Array.Clear(component);
            for (var i = 0; i < rows.Length; i++)
                Kernels.AddScaled(component, parts.EigenVectors[i, k], rows[i]);
            var kept = 1 - (by / Math.Sqrt(parts.D[k, k]));
            for (var i = 0; i < rows.Length; i++)
                Kernels.AddScaled(result[i], parts.EigenVectors[i, k] * kept, component);
        }
    }
}
