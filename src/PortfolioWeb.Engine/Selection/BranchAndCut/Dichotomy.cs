using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection.BranchAndCut;

/// <summary>
/// A division of a node in two: either none of some variables is 1, or one of them is. They are a single variable, or
/// the first members of an ordered set.
/// </summary>
/// <param name="Members">All are free.</param>
/// <param name="Later">The rest of their set.</param>
/// <param name="Amount">The members' sum in the relaxed solution.</param>
internal readonly record struct Dichotomy(int[] Members, int[] Later, double Amount)
{
    public bool IsOnSet => Members.Length > 1;

    /// <summary>On a free variable and the free ones before it in its set, where that shuts out the point.</summary>
    public static Dichotomy At(SearchModel model, Domain domain, double[] point, int column)
    {
        var sets = model.OrderedSets;
        var single = new Dichotomy([column], [], Math.Clamp(point[column], 0, 1));
        if (sets.Before(column).IsEmpty)
            return single;

        // A node whose set already sums to 1 would come back as its own child, so it divides on the one variable.
        int[] members = [.. Free(sets.Before(column)), column];
        var amount = members.Sum(i => point[i]);
        var isFractional = amount is > Tolerances.Integrality and < 1 - Tolerances.Integrality;
        return isFractional ? new(members, Free(sets.After(column)), amount) : single;

        int[] Free(ReadOnlySpan<int> columns) =>
            Array.FindAll(columns.ToArray(), i => domain.Fixings[i] == Fixing.Free);
    }

    /// <summary>Narrows a domain to one side, in place. Returns the rows that hold there.</summary>
    public Row[] Narrow(Domain domain, Row[] rows, Fixing side)
    {
        if (side == Fixing.Zero || !IsOnSet)
        {
            foreach (var i in Members)
                domain.Fixings[i] = side;
            return rows;
        }

        // The new row is tight at every solution below, since the set allows no more than 1, so it is never dropped.
        foreach (var i in Later)
            domain.Fixings[i] = Fixing.Zero;
        return [.. rows, Row.Difference([], Members, -1)];
    }
}
