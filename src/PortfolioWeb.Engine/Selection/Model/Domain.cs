using System.Collections.Immutable;
using PortfolioWeb.Engine.Numerics.Programs;

namespace PortfolioWeb.Engine.Selection.Model;

/// <summary>The portfolios that a node of the search stands for.</summary>
/// <param name="Fixings">By variable. Propagation fixes more of them in place.</param>
internal sealed record Domain(Fixing[] Fixings)
{
    /// <summary>
    /// For value at risk: the trials that are decided. A kept one loses no more than the value at risk, and the others
    /// are given up to the tail.
    /// </summary>
    public ImmutableStack<(int Trial, bool IsKept)> Trials { get; init; } = [];

    /// <summary>For value at risk: the only trials that may be given up. Null for any.</summary>
    public IReadOnlySet<int>? TailCandidates { get; init; }

    public static Domain Everything(int columns) => new([.. Enumerable.Repeat(Fixing.Free, columns)]);

    /// <summary>Whether a portfolio keeps the fixings.</summary>
    public bool Contains(double[] x)
    {
        for (var i = 0; i < Fixings.Length; i++)
        {
            if (Fixings[i] != Fixing.Free && x[i] != (int)Fixings[i])
                return false;
        }

        return true;
    }

    /// <summary>With fixings of its own, to change.</summary>
    public Domain Copy() => this with { Fixings = [.. Fixings] };

    /// <summary>With each free whole variable fixed at the end that is nearer to a point.</summary>
    public Domain RoundedAt(ReadOnlySpan<double> point, SearchModel model)
    {
        var rounded = Copy();
        foreach (var i in model.WholeColumns)
            rounded.Fixings[i] = point[i] > 0.5 ? Fixing.One : Fixing.Zero;
        return rounded;
    }
}
