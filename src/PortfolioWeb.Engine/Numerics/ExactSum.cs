using System.Runtime.CompilerServices;

namespace PortfolioWeb.Engine.Numerics;

/// <summary>
/// A sum that carries its rounding error along, so one unit is not lost in ten billion (Neumaier's summation).
/// </summary>
internal struct ExactSum
{
    private double sum;
    private double carried;

    public readonly double Value => sum + carried;

    /// <summary>The sum of the terms' sizes, which is what their own rounding errors scale with.</summary>
    public double Size { readonly get; private set; }

    /// <summary>Σ amounts × x, over as many entries as there are amounts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> amounts, ReadOnlySpan<double> x)
    {
        ExactSum total = default;
        for (var i = 0; i < amounts.Length; i++)
        {
            if (x[i] != 0)
                total.Add(amounts[i] * x[i]);
        }

        return total.Value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double term)
    {
        var next = sum + term;
        carried += Math.Abs(sum) >= Math.Abs(term) ? sum - next + term : term - next + sum;
        sum = next;
        Size += Math.Abs(term);
    }
}
