namespace PortfolioWeb.Engine.Numerics;

/// <summary>
/// Cholesky's factorisation A = LL', for the many small systems of a rolling study, where a library's allocations would
/// cost more than the sums. Matrices are n by n, row by row.
/// </summary>
internal static class Cholesky
{
    /// <summary>
    /// Overwrites the lower triangle with its factor. False when a pivot keeps no more than this share of its diagonal.
    /// </summary>
    public static bool Factor(Span<double> matrix, int n, double least = 0)
    {
        for (var i = 0; i < n; i++)
        {
            var row = matrix.Slice(i * n, i + 1);
            for (var j = 0; j < i; j++)
                row[j] = (row[j] - Dot(row[..j], matrix.Slice(j * n, j))) / matrix[(j * n) + j];
            var pivot = row[i] - Dot(row[..i], row[..i]);
            if (!(pivot > least * Math.Abs(row[i])))
                return false;
            row[i] = Math.Sqrt(pivot);
        }

        return true;
    }

    /// <summary>Overwrites the right-hand side with the solution.</summary>
    public static void Solve(ReadOnlySpan<double> factor, int n, Span<double> side)
    {
        for (var i = 0; i < n; i++)
            side[i] = (side[i] - Dot(factor.Slice(i * n, i), side[..i])) / factor[(i * n) + i];
        for (var i = n - 1; i >= 0; i--)
        {
            side[i] /= factor[(i * n) + i];
            var value = side[i];
            for (var j = 0; j < i; j++)
                side[j] -= value * factor[(i * n) + j];
        }
    }

    [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.AggressiveInlining)]
    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        if (a.Length >= 16)
            return Kernels.Dot(a, b);
        var sum = 0.0;
        for (var j = 0; j < a.Length; j++)
            sum += a[j] * b[j];
        return sum;
    }
}
