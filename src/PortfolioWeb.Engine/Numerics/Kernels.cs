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
        Vector512<double> even = default;
        Vector512<double> odd = default;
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
        ReadOnlySpan<double> shared,
        ReadOnlySpan<double> a,
        ReadOnlySpan<double> b,
        ReadOnlySpan<double> c,
        ReadOnlySpan<double> d
    )
    {
        var length = shared.Length;
        a = a[..length];
        b = b[..length];
        c = c[..length];
        d = d[..length];
        Vector512<double> sa = default;
        Vector512<double> sb = default;
        Vector512<double> sc = default;
        Vector512<double> sd = default;
        var j = 0;
        for (; j <= length - Lanes; j += Lanes)
        {
            var s = Load(shared, j);
            sa = Vector512.FusedMultiplyAdd(Load(a, j), s, sa);
            sb = Vector512.FusedMultiplyAdd(Load(b, j), s, sb);
            sc = Vector512.FusedMultiplyAdd(Load(c, j), s, sc);
            sd = Vector512.FusedMultiplyAdd(Load(d, j), s, sd);
        }

        var ta = Total(sa);
        var tb = Total(sb);
        var tc = Total(sc);
        var td = Total(sd);
        for (; j < length; j++)
        {
            ta = ta + (a[j] * shared[j]);
            tb = tb + (b[j] * shared[j]);
            tc = tc + (c[j] * shared[j]);
            td = td + (d[j] * shared[j]);
        }
        return (ta, tb, tc, td);
    }

    /// <summary>
    /// products[4 × r + k] = row r · column k, for four rows that lie <paramref name="stride"/> apart.
    /// </summary>
    [MethodImpl(Hot)]
    public static void Dot4By4(
        ReadOnlySpan<double> rows,
        int stride,
        ReadOnlySpan<double> a,
        ReadOnlySpan<double> b,
        ReadOnlySpan<double> c,
        ReadOnlySpan<double> d,
        Span<double> products
    )
    {
        var length = Math.Min(Math.Min(a.Length, b.Length), Math.Min(c.Length, d.Length));
        rows = rows[..((3 * stride) + length)];
        Vector512<double> a0 = default;
        Vector512<double> b0 = default;
        Vector512<double> c0 = default;
        Vector512<double> d0 = default;
        Vector512<double> a1 = default;
        Vector512<double> b1 = default;
        Vector512<double> c1 = default;
        Vector512<double> d1 = default;
        Vector512<double> a2 = default;
        Vector512<double> b2 = default;
        Vector512<double> c2 = default;
        Vector512<double> d2 = default;
        Vector512<double> a3 = default;
        Vector512<double> b3 = default;
        Vector512<double> c3 = default;
        Vector512<double> d3 = default;
        var j = 0;
        for (; j <= length - Lanes; j += Lanes)
        {
            var va = Load(a, j);
            var vb = Load(b, j);
            var vc = Load(c, j);
            var vd = Load(d, j);
            Accumulate(Load(rows, j), va, vb, vc, vd, ref a0, ref b0, ref c0, ref d0);
            Accumulate(Load(rows, stride + j), va, vb, vc, vd, ref a1, ref b1, ref c1, ref d1);
            Accumulate(Load(rows, (2 * stride) + j), va, vb, vc, vd, ref a2, ref b2, ref c2, ref d2);
            Accumulate(Load(rows, (3 * stride) + j), va, vb, vc, vd, ref a3, ref b3, ref c3, ref d3);
        }

        StoreTotals(products, a0, b0, c0, d0);
        StoreTotals(products[4..], a1, b1, c1, d1);
        StoreTotals(products[8..], a2, b2, c2, d2);
        StoreTotals(products[12..], a3, b3, c3, d3);
        for (; j < length; j++)
        {
            for (var r = 0; r < 4; r++)
            {
                var value = rows[(r * stride) + j];
                products[4 * r] += value * a[j];
                products[(4 * r) + 1] += value * b[j];
                products[(4 * r) + 2] += value * c[j];
                products[(4 * r) + 3] += value * d[j];
            }
        }
    }

    [MethodImpl(Hot)]
    public static double Distance(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var sum = 0.0;
        for (var j = 0; j < a.Length; j++)
            sum += (a[j] - b[j]) * (a[j] - b[j]);
        return Math.Sqrt(sum);
    }

    [MethodImpl(Hot)]
    public static void Multiply(ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> product)
    {
        b = b[..a.Length];
        product = product[..a.Length];
        var j = 0;
        for (; j <= a.Length - Lanes; j += Lanes)
            Store(Load(a, j) * Load(b, j), product, j);
        for (; j < a.Length; j++)
            product[j] = a[j] * b[j];
    }

    /// <summary>The greatest absolute value.</summary>
    [MethodImpl(Hot)]
    public static double LargestSize(double[] values)
    {
        var largest = 0.0;
        foreach (var value in values)
            largest = double.MaxNative(largest, Math.Abs(value));
        return largest;
    }

    /// <summary>sum += max(0, constant + factor × column).</summary>
    [MethodImpl(Hot)]
    public static void AddGains(Span<double> sum, double constant, double factor, ReadOnlySpan<double> column)
    {
        var j = 0;
        for (; j <= sum.Length - Lanes; j += Lanes)
        {
            var gains = Vector512.MaxNative(
                Vector512<double>.Zero,
                Vector512.Create(constant) + (factor * Load(column, j))
            );
            (Load(sum, j) + gains).CopyTo(sum[j..]);
        }

        for (; j < sum.Length; j++)
            sum[j] += Math.Max(0, constant + (factor * column[j]));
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
    public static void AddColumns(
        Span<double> sum,
        double[][] columns,
        ReadOnlySpan<int> picks,
        ReadOnlySpan<double> factors
    )
    {
        var length = sum.Length;
        var k = 0;
        for (; k <= picks.Length - 4; k += 4)
        {
            ReadOnlySpan<double> a = columns[picks[k]].AsSpan(0, length);
            ReadOnlySpan<double> b = columns[picks[k + 1]].AsSpan(0, length);
            ReadOnlySpan<double> c = columns[picks[k + 2]].AsSpan(0, length);
            ReadOnlySpan<double> d = columns[picks[k + 3]].AsSpan(0, length);
            Vector512<double> fa = Vector512.Create(factors[k]);
            Vector512<double> fb = Vector512.Create(factors[k + 1]);
            Vector512<double> fc = Vector512.Create(factors[k + 2]);
            Vector512<double> fd = Vector512.Create(factors[k + 3]);
            var j = 0;
            for (; j <= length - Lanes; j += Lanes)
            {
                var s = Vector512.FusedMultiplyAdd(Load(a, j), fa, Load(sum, j));
                s = Vector512.FusedMultiplyAdd(Load(b, j), fb, s);
                s = Vector512.FusedMultiplyAdd(Load(c, j), fc, s);
                Store(Vector512.FusedMultiplyAdd(Load(d, j), fd, s), sum, j);
            }

            for (; j < length; j++)
            {
                sum[j] +=
                    (factors[k] * a[j]) + (factors[k + 1] * b[j]) + (factors[k + 2] * c[j]) + (factors[k + 3] * d[j]);
            }
        }

        for (; k < picks.Length; k++)
            AddScaled(sum, factors[k], columns[picks[k]]);
    }

    /// <summary>products[picks[k]] = shared · columns[picks[k]].</summary>
    [MethodImpl(Hot)]
    public static void DotColumns(
        ReadOnlySpan<double> shared,
        double[][] columns,
        ReadOnlySpan<int> picks,
        Span<double> products
    )
    {
        var k = 0;
        for (; k <= picks.Length - 4; k += 4)
        {
            var a = picks[k];
            var b = picks[k + 1];
            var c = picks[k + 2];
            var d = picks[k + 3];
            (products[a], products[b], products[c], products[d]) = Dot4(
                shared,
                columns[a],
                columns[b],
                columns[c],
                columns[d]
            );
        }

        for (; k < picks.Length; k++)
            products[picks[k]] = Dot(shared, columns[picks[k]]);
    }

    /// <summary>
    /// The first position from <paramref name="start"/> where sign × (value + length × step) is below the level, or -1.
    /// </summary>
    [MethodImpl(Hot)]
    public static int NextBelow(double[] signs, double[] values, double[] steps, double length, double level, int start)
    {
        var j = start;
        for (; j <= signs.Length - Lanes; j += Lanes)
        {
            var moved =
                Load(signs, j) * Vector512.FusedMultiplyAdd(Load(steps, j), Vector512.Create(length), Load(values, j));
            if (Vector512.LessThan(moved, Vector512.Create(level)).ExtractMostSignificantBits() is not 0 and var hits)
                return j + System.Numerics.BitOperations.TrailingZeroCount(hits);
        }

        for (; j < signs.Length; j++)
        {
            if (signs[j] * (values[j] + (length * steps[j])) < level)
                return j;
        }

        return -1;
    }

    /// <summary>Copies the lesser of entry j of each half to its own place, and writes 0 for the other.</summary>
    [MethodImpl(Hot)]
    public static void KeepLesserOfHalves(ReadOnlySpan<double> values, Span<double> kept)
    {
        kept = kept[..values.Length];
        var half = values.Length / 2;
        var j = 0;
        for (; j <= half - Lanes; j += Lanes)
        {
            var first = Load(values, j);
            var second = Load(values, half + j);
            var isFirst = Vector512.LessThanOrEqual(first, second);
            Store(first & isFirst, kept, j);
            Store(Vector512.AndNot(second, isFirst), kept, half + j);
        }

        for (; j < half; j++)
        {
            var isFirst = values[j] <= values[half + j];
            kept[j] = isFirst ? values[j] : 0;
            kept[half + j] = isFirst ? 0 : values[half + j];
        }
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreTotals(
        Span<double> totals,
        Vector512<double> a,
        Vector512<double> b,
        Vector512<double> c,
        Vector512<double> d
    )
    {
        totals[0] = Total(a);
        totals[1] = Total(b);
        totals[2] = Total(c);
        totals[3] = Total(d);
    }

    // Vector512.Sum adds the lanes in an order that depends on the processor.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Total(Vector512<double> lanes)
    {
        var four = lanes.GetLower() + lanes.GetUpper();
        var two = four.GetLower() + four.GetUpper();
        return two[0] + two[1];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(
        Vector512<double> row,
        Vector512<double> a,
        Vector512<double> b,
        Vector512<double> c,
        Vector512<double> d,
        ref Vector512<double> sa,
        ref Vector512<double> sb,
        ref Vector512<double> sc,
        ref Vector512<double> sd
    )
    {
        sa = Vector512.FusedMultiplyAdd(row, a, sa);
        sb = Vector512.FusedMultiplyAdd(row, b, sb);
        sc = Vector512.FusedMultiplyAdd(row, c, sc);
        sd = Vector512.FusedMultiplyAdd(row, d, sd);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(Vector512<double> lanes, Span<double> values, int at) =>
        lanes.StoreUnsafe(ref MemoryMarshal.GetReference(values), (nuint)at);
}
