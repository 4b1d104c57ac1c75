using MathNet.Numerics.LinearAlgebra;
using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Backtests;

/// <summary>Makes correlations into covariances that an optimiser can trust.</summary>
internal sealed class Definite(int most)
{
    // Added to a singular matrix's diagonal. It is also the least eigenvalue that an indefinite one is left with.
    private const double Ridge = 1e-6;

    // A Cholesky pivot below this means that an asset is a mix of the others, but for rounding.
    private const double LeastPivot = 1e-9;

    private readonly double[] scratch = new double[most * most];

    public double[] Covariances { get; } = new double[most * most];

    /// <param name="isKnown">The correlations are known to be positive definite.</param>
    public Fallback From(ReadOnlySpan<double> correlations, ReadOnlySpan<double> deviations, bool isKnown = false)
    {
        var n = deviations.Length;
        var fallback = isKnown ? Fallback.None : Diagnose(correlations, n);
        if (fallback == Fallback.Indefinite)
            correlations = Clipped(correlations, n);
        for (var i = 0; i < n; i++)
        {
            var row = Covariances.AsSpan(i * n, n);
            for (var j = 0; j < row.Length; j++)
                row[j] = correlations[(i * n) + j] * (deviations[i] * deviations[j]);
            if (fallback == Fallback.Singular)
                row[i] *= 1 + Ridge;
        }

        return fallback;
    }

    private Fallback Diagnose(ReadOnlySpan<double> correlations, int n)
    {
        if (Factors(correlations, n, 0))
            return Fallback.None;
        return Factors(correlations, n, Ridge) ? Fallback.Singular : Fallback.Indefinite;
    }

    /// <summary>V max(Λ, ridge) Vᵀ from the eigendecomposition V Λ Vᵀ, scaled back to a diagonal of ones.</summary>
    private static double[] Clipped(ReadOnlySpan<double> correlations, int n)
    {
        var parts = Matrix<double>.Build.Dense(n, n, correlations[..(n * n)].ToArray()).Evd(Symmetricity.Symmetric);
        var whole = parts
            .EigenVectors.MapIndexed((_, k, entry) => entry * Math.Max(Ridge, parts.D[k, k]))
            .TransposeAndMultiply(parts.EigenVectors);
        return whole.MapIndexed((i, j, entry) => entry / Math.Sqrt(whole[i, i] * whole[j, j])).ToColumnMajorArray();
    }

    private bool Factors(ReadOnlySpan<double> correlations, int n, double ridge)
    {
        correlations[..(n * n)].CopyTo(scratch);
        for (var i = 0; i < n; i++)
            scratch[(i * n) + i] += ridge;
        return Cholesky.Factor(scratch, n, LeastPivot);
    }
}
