namespace PortfolioWeb.Engine.Numerics;

/// <summary>A sum that carries its rounding error along, so one unit is not lost in ten billion.</summary>
internal struct ExactSum
{
    private double sum;
    private double carried;

    public readonly double Value => sum + carried;

    /// <summary>The sum of the terms' sizes, which is what their own rounding errors scale with.</summary>
    public double Size { readonly get; private set; }

    public void Add(double term)
    {
        var next = sum + term;
        carried += Math.Abs(sum) >= Math.Abs(term) ? sum - next + term : term - next + sum;
        sum = next;
        Size += Math.Abs(term);
    }
}
