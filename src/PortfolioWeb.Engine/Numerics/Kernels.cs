using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace PortfolioWeb.Engine.Numerics;

/// <summary>
/// The inner loops. Always eight lanes with fused multiply-add, whatever the processor's width, so every
/// machine rounds alike. The four-column forms read the shared vector once for four columns.
/// </summary>
internal static class Kernels
{
    private const int Lanes = 8;
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    [MethodImpl(Hot)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        b = b[..a.Length];
        Vector512<double> even = default, odd = default;
        var j = 0;
        for (; j <= a.Length - (2 * Lanes); j += 2 * Lanes)
        {
            even = Vector512.FusedMultiplyAdd(Load(a, j), Load(b, j), even);
            odd = Vector512.FusedMultiplyAdd(Load(a, j + Lanes), Load(b, j + Lanes), odd);
        }

        if (j <= a.Length - Lanes)
        {
            even = Vector512.FusedMultiplyAdd(Load(a, j), Load(b, j), even);
            j += Lanes;
        }

        var sum = Total(even + odd);
        for (; j < a.Length; j++)
            sum += a[j] * b[j];
        return sum;
    }

    [MethodImpl(Hot)]
    public static (double A, double B, double C, double D) Dot4(
        ReadOnlySpan<double> shared, ReadOnlySpan<double> a, ReadOnlySpan<double> b, ReadOnlySpan<double> c, ReadOnlySpan<double> d)
    {
        var length = shared.Length;
        a = a[..length];
        b = b[..length];
        c = c[..length];
        d = d[..length];
        Vector512<double> sa = default, sb = default, sc = default, sd = default;
        var j = 0;
        for (; j <= length - Lanes; j += Lanes)
        {
            var s = Load(shared, j);
            sa = Vector512.FusedMultiplyAdd(Load(a, j), s, sa);
            sb = Vector512.FusedMultiplyAdd(Load(b, j), s, sb);
            sc = Vector512.FusedMultiplyAdd(Load(c, j), s, sc);
            sd = Vector512.FusedMultiplyAdd(Load(d, j), s, sd);
        }

        var (ta, tb, tc, td) = (Total(sa), Total(sb), Total(sc), Total(sd));
        for (; j < length; j++)
            (ta, tb, tc, td) = (ta + (a[j] * shared[j]), tb + (b[j] * shared[j]), tc + (c[j] * shared[j]), td + (d[j] * shared[j]));
        return (ta, tb, tc, td);
    }

    /// <summary>sum += factor × column.</summary>
    [MethodImpl(Hot)]
    public static void AddScaled(Span<double> sum, double factor, ReadOnlySpan<double> column)
    {
        column = column[..sum.Length];
        var f = Vector512.Create(factor);
        var j = 0;
        for (; j <= sum.Length - Lanes; j += Lanes)
            Store(Vector512.FusedMultiplyAdd(Load(column, j), f, Load(sum, j)), sum, j);
        for (; j < sum.Length; j++)
            sum[j] += factor * column[j];
    }

    /// <summary>sum += Σ factors[k] × columns[picks[k]].</summary>
    [MethodImpl(Hot)]
    public static void AddColumns(Span<double> sum, double[][] columns, ReadOnlySpan<int> picks, ReadOnlySpan<double> factors)
    {
        var length = sum.Length;
        var k = 0;
        for (; k <= picks.Length - 4; k += 4)
        {
            ReadOnlySpan<double> a = columns[picks[k]].AsSpan(0, length), b = columns[picks[k + 1]].AsSpan(0, length);
            ReadOnlySpan<double> c = columns[picks[k + 2]].AsSpan(0, length), d = columns[picks[k + 3]].AsSpan(0, length);
            Vector512<double> fa = Vector512.Create(factors[k]), fb = Vector512.Create(factors[k + 1]);
            Vector512<double> fc = Vector512.Create(factors[k + 2]), fd = Vector512.Create(factors[k + 3]);
            var j = 0;
            for (; j <= length - Lanes; j += Lanes)
            {
                var s = Vector512.FusedMultiplyAdd(Load(a, j), fa, Load(sum, j));
                s = Vector512.FusedMultiplyAdd(Load(b, j), fb, s);
                s = Vector512.FusedMultiplyAdd(Load(c, j), fc, s);
                Store(Vector512.FusedMultiplyAdd(Load(d, j), fd, s), sum, j);
            }

            for (; j < length; j++)
                sum[j] += (factors[k] * a[j]) + (factors[k + 1] * b[j]) + (factors[k + 2] * c[j]) + (factors[k + 3] * d[j]);
        }

        for (; k < picks.Length; k++)
            AddScaled(sum, factors[k], columns[picks[k]]);
    }

    /// <summary>products[picks[k]] = shared · columns[picks[k]].</summary>
    [MethodImpl(Hot)]
    public static void DotColumns(ReadOnlySpan<double> shared, double[][] columns, ReadOnlySpan<int> picks, Span<double> products)
    {
        var k = 0;
        for (; k <= picks.Length - 4; k += 4)
        {
            var (a, b, c, d) = (picks[k], picks[k + 1], picks[k + 2], picks[k + 3]);
            (products[a], products[b], products[c], products[d]) = Dot4(shared, columns[a], columns[b], columns[c], columns[d]);
        }

        for (; k < picks.Length; k++)
            products[picks[k]] = Dot(shared, columns[picks[k]]);
    }

    /// <summary>Writes weight × min(0, value) for each trial, and returns Σ weight × min(0, value)².</summary>
    [MethodImpl(Hot)]
    public static double Shortfalls(ReadOnlySpan<double> values, ReadOnlySpan<double> weights, Span<double> weighted)
    {
        weights = weights[..values.Length];
        weighted = weighted[..values.Length];
        Vector512<double> squares = default;
        var j = 0;
        for (; j <= values.Length - Lanes; j += Lanes)
        {
            var shortfall = Vector512.MinNative(Load(values, j), Vector512<double>.Zero);
            var product = shortfall * Load(weights, j);
            Store(product, weighted, j);
            squares = Vector512.FusedMultiplyAdd(product, shortfall, squares);
        }

        var sum = Total(squares);
        for (; j < values.Length; j++)
        {
            var shortfall = Math.Min(values[j], 0);
            weighted[j] = shortfall * weights[j];
            sum += weighted[j] * shortfall;
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Load(ReadOnlySpan<double> values, int at) =>
        Vector512.LoadUnsafe(ref MemoryMarshal.GetReference(values), (nuint)at);

    // Vector512.Sum adds the lanes in an order that depends on the processor.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Total(Vector512<double> lanes)
    {
        var four = lanes.GetLower() + lanes.GetUpper();
        var two = four.GetLower() + four.GetUpper();
        return two[0] + two[1];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(Vector512<double> lanes, Span<double> values, int at) =>
        lanes.StoreUnsafe(ref MemoryMarshal.GetReference(values), (nuint)at);
}
