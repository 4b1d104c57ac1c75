using System.Runtime.CompilerServices;

namespace PortfolioWeb.Engine.Numerics;

/// <summary>A reusable list of positions with a value each, such as the few variables that a step moves.</summary>
internal sealed class SparseVector(int capacity)
{
    private readonly int[] positions = new int[capacity];
    private readonly double[] values = new double[capacity];

    public int Count { get; private set; }

    public ReadOnlySpan<int> Positions => positions.AsSpan(0, Count);

    public ReadOnlySpan<double> Values => values.AsSpan(0, Count);

    public void Clear() => Count = 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int position, double value)
    {
        positions[Count] = position;
        values[Count] = value;
        Count++;
    }

    /// <summary>sum += the matrix with these columns × this vector.</summary>
    public void AddProductTo(Span<double> sum, double[][] columns) =>
        Kernels.AddColumns(sum, columns, Positions, Values);
}
