using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Selection.Relaxation;

/// <summary>
/// The projects that are free to take a fraction and the rows that are held at their limits, with the inverse
/// of their optimality conditions [H A'; A 0]. A member is a project's number, or the complement (~) of a row's.
/// </summary>
internal sealed class WorkingSet(int projects, Effort effort)
{
    private readonly int[] slotOfProject = new int[projects];
    private readonly int[] members = new int[(2 * projects) + 1];
    private readonly double[] column = new double[(2 * projects) + 1];
    private readonly double[] product = new double[(2 * projects) + 1];
    private int[] slotOfRow = [];
    private RowSet rows = null!;
    private Curvature curvature = null!;

    public KktInverse Inverse { get; } = new();

    public ReadOnlySpan<int> Members => members.AsSpan(0, Inverse.Size);

    public int HeldRows { get; private set; }

    /// <summary>No direction is left in which the free projects can move.</summary>
    public bool IsVertex => 2 * HeldRows == Inverse.Size;

    /// <summary>-1 for one that is not a member.</summary>
    public int SlotOf(int member) => member >= 0 ? slotOfProject[member] : slotOfRow[~member];

    public void Reset(RowSet newRows, Curvature newCurvature)
    {
        curvature = newCurvature;
        HeldRows = 0;
        Array.Fill(slotOfProject, -1);
        Inverse.Clear();
        Renumber(newRows, []);
    }

    /// <param name="kept">The present numbers of the new set's first rows. Every held row is among them.</param>
    public void Renumber(RowSet newRows, int[] kept)
    {
        var slots = slotOfRow;
        rows = newRows;
        slotOfRow = new int[newRows.Rows.Length];
        Array.Fill(slotOfRow, -1);
        for (var r = 0; r < kept.Length; r++)
        {
            if (slots[kept[r]] >= 0)
                Place(~r, slots[kept[r]]);
        }
    }

    /// <summary>False, with nothing changed, if the member would make the matrix singular.</summary>
    public bool TryAdd(int member)
    {
        var solved = Solve(member, out var overlap);
        var pivot = (member >= 0 ? curvature.Diagonal[member] : 0) - overlap;
        if (member >= 0 ? !(pivot > 0) : IsVertex || !(-pivot > 1e-11 * Reach(member)))
            return false;
        Add(member, solved, pivot);
        return true;
    }

    public void Add(int member, ReadOnlySpan<double> solved, double pivot)
    {
        Place(member, Inverse.Size);
        Inverse.Add(solved, pivot);
        HeldRows += member < 0 ? 1 : 0;
        effort.Vector(Inverse.Size, Inverse.Size);
    }

    public void Remove(int member)
    {
        var slot = SlotOf(member);
        Place(members[Inverse.Size - 1], slot);
        (member >= 0 ? ref slotOfProject[member] : ref slotOfRow[~member]) = -1;
        Inverse.Remove(slot);
        HeldRows -= member < 0 ? 1 : 0;
        effort.Vector(Inverse.Size, Inverse.Size);
    }

    /// <summary>inverse × the column that an outsider would have, valid until the next call.</summary>
    /// <param name="overlap">That column × the result.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<double> Solve(int outsider, out double overlap)
    {
        var size = Inverse.Size;
        column.AsSpan(0, size).Clear();
        if (outsider < 0)
        {
            var row = rows.Rows[~outsider];
            for (var k = 0; k < row.Projects.Length; k++)
            {
                if (slotOfProject[row.Projects[k]] is >= 0 and var slot)
                    column[slot] = row.Values[k];
            }
        }
        else
        {
            foreach (var (r, value) in rows.Of(outsider))
            {
                if (slotOfRow[r] >= 0)
                    column[slotOfRow[r]] = value;
            }

            if (curvature.Rows?[outsider] is { } coupling)
            {
                for (var slot = 0; slot < size; slot++)
                {
                    if (members[slot] >= 0)
                        column[slot] = coupling[members[slot]];
                }
            }
        }

        effort.Vector(Inverse.Multiply(column, product), size);
        overlap = Kernels.Dot(column.AsSpan(0, size), product);
        return product.AsSpan(0, size);
    }

    /// <summary>How far a unit of force would move a row or a project if nothing else held it: the scale of a pivot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Reach(int member)
    {
        if (member >= 0)
            return 1 / curvature.Diagonal[member];
        var row = rows.Rows[~member];
        var reach = 0.0;
        for (var k = 0; k < row.Projects.Length; k++)
        {
            if (slotOfProject[row.Projects[k]] >= 0)
                reach += row.Values[k] * row.Values[k] / curvature.Diagonal[row.Projects[k]];
        }

        return reach > 0 ? reach : double.PositiveInfinity;
    }

    private void Place(int member, int slot)
    {
        members[slot] = member;
        (member >= 0 ? ref slotOfProject[member] : ref slotOfRow[~member]) = slot;
    }
}
