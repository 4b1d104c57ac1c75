using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Selection.Model;

/// <summary>
/// Writes each variable of a model as a multiple of one variable of a smaller model. Presolve uses it to merge
/// projects, and the heuristics to make all that they leave alone into one.
/// </summary>
/// <param name="NewColumns">By old column. <see cref="Dropped"/> for one that is held at 0.</param>
/// <param name="Multiples">By old column: its value when its new variable is 1.</param>
/// <param name="Count">How many variables the smaller model has.</param>
internal sealed record Substitution(int[] NewColumns, double[] Multiples, int Count)
{
    public const int Dropped = -1;

    /// <summary>
    /// The new variable that stands for all that is left alone, and is always 1. -1 if there is none.
    /// </summary>
    public int Rest { get; init; } = -1;

    /// <summary>From a point of the smaller model to one of the larger.</summary>
    public double[] Expand(ReadOnlySpan<double> point)
    {
        var x = new double[NewColumns.Length];
        for (var i = 0; i < x.Length; i++)
            x[i] = NewColumns[i] == Dropped ? 0 : Multiples[i] * point[NewColumns[i]];
        return x;
    }

    /// <summary>The reverse. Null for a point that the smaller model cannot express.</summary>
    public double[]? Reduce(double[] x)
    {
        var point = new double[Count];
        for (var i = 0; i < x.Length; i++)
        {
            if (NewColumns[i] != Dropped)
                point[NewColumns[i]] = x[i] / Multiples[i];
        }

        return Expand(point).SequenceEqual(x) ? point : null;
    }

    /// <summary>From a linear function of the larger model's variables to the same function of the smaller's.</summary>
    public double[] Combine(double[] slopes)
    {
        var sums = new ExactSum[Count];
        for (var i = 0; i < slopes.Length; i++)
        {
            if (NewColumns[i] != Dropped)
                sums[NewColumns[i]].Add(Multiples[i] * slopes[i]);
        }

        return Array.ConvertAll(sums, sum => sum.Value);
    }

    /// <summary>By new column: the old ones that it stands for.</summary>
    public List<int>[] Members()
    {
        var members = new List<int>[Count];
        for (var k = 0; k < Count; k++)
            members[k] = [];
        for (var i = 0; i < NewColumns.Length; i++)
        {
            if (NewColumns[i] != Dropped)
                members[NewColumns[i]].Add(i);
        }

        return members;
    }
}
