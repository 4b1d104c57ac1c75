using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Selection.Relaxation;

/// <summary>The inverse of a symmetric matrix that gains or loses one row and column at a time.</summary>
internal sealed class KktInverse
{
    private double[][] rows = [];
    private int[] picks = [];
    private double[] factors = [];

    public int Size { get; private set; }

    public ReadOnlySpan<double> this[int slot] => rows[slot].AsSpan(0, Size);

    public void Clear() => Size = 0;

    /// <summary>product = inverse × vector. Returns how many of the vector's entries were not zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Multiply(ReadOnlySpan<double> vector, Span<double> product)
    {
        var count = 0;
        for (var slot = 0; slot < Size; slot++)
        {
            if (vector[slot] != 0)
            {
                picks[count] = slot;
                factors[count++] = vector[slot];
            }
        }

        product = product[..Size];
        product.Clear();
        Kernels.AddColumns(product, rows, picks.AsSpan(0, count), factors);
        return count;
    }

    /// <summary>Borders the matrix, given inverse × the new column, and the new diagonal entry's Schur complement.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> product, double pivot)
    {
        if (Size == rows.Length)
            Grow();
        var last = rows[Size];
        for (var slot = 0; slot < Size; slot++)
        {
            var factor = product[slot] / pivot;
            if (factor != 0)
                Kernels.AddScaled(rows[slot].AsSpan(0, Size), factor, product);
            rows[slot][Size] = last[slot] = -factor;
        }

        last[Size++] = 1 / pivot;
    }

    /// <summary>Removes a row and column. The last one takes its slot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Remove(int removed)
    {
        var gone = rows[removed];
        var last = Size - 1;
        for (var slot = 0; slot < Size; slot++)
        {
            if (slot == removed)
                continue;
            var row = rows[slot];
            if (gone[slot] != 0)
                Kernels.AddScaled(row.AsSpan(0, Size), -gone[slot] / gone[removed], gone);
            row[removed] = row[last];
        }

        (rows[removed], rows[last]) = (rows[last], gone);
        Size = last;
    }

    private void Grow()
    {
        var capacity = Math.Max(32, rows.Length * 3 / 2);
        Array.Resize(ref rows, capacity);
        for (var slot = 0; slot < capacity; slot++)
            Array.Resize(ref rows[slot], capacity);
        picks = new int[capacity];
        factors = new double[capacity];
    }
}
