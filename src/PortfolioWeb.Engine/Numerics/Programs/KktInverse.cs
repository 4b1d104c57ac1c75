using System.Runtime.CompilerServices;

namespace PortfolioWeb.Engine.Numerics.Programs;

/// <summary>
/// The inverse of a symmetric matrix that gains or loses one row and column at a time, by the block inverse formula:
/// bordering K with a column a and a diagonal entry d adds uu' / s to K⁻¹, where u = K⁻¹a and s = d − a · u.
/// </summary>
internal sealed class KktInverse
{
    private double[][] rows = [];
    private SparseVector entries = new(0);

    public int Size { get; private set; }

    public ReadOnlySpan<double> this[int slot] => rows[slot].AsSpan(0, Size);

    public void Clear() => Size = 0;

    /// <summary>product = inverse × vector. Returns how many of the vector's entries were not zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Multiply(ReadOnlySpan<double> vector, Span<double> product)
    {
        entries.Clear();
        for (var slot = 0; slot < Size; slot++)
        {
            if (vector[slot] != 0)
                entries.Add(slot, vector[slot]);
        }

        product = product[..Size];
        product.Clear();
        entries.AddProductTo(product, rows);
        return entries.Count;
    }

    /// <summary>Borders the matrix, given u and the Schur complement s.</summary>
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
            rows[slot][Size] = -factor;
            last[slot] = -factor;
        }

        last[Size] = 1 / pivot;
        Size++;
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

        (rows[removed], rows[last]) = (rows[last], rows[removed]);
        Size = last;
    }

    private void Grow()
    {
        var capacity = Math.Max(32, rows.Length * 3 / 2);
        Array.Resize(ref rows, capacity);
        for (var slot = 0; slot < capacity; slot++)
            Array.Resize(ref rows[slot], capacity);
        entries = new(capacity);
    }
}
