using System.Runtime.CompilerServices;

namespace PortfolioWeb.Engine.Numerics.Programs;

/// <summary>
/// The columns that are free to take a fraction and the rows that are held at their limits, with the inverse
/// of their optimality conditions [H A'; A 0]. A member is a column's number, or the complement (~) of a row's.
/// </summary>
internal sealed class WorkingSet(int columns, Effort effort)
{
    // A row whose pivot is this small beside its natural scale depends on those already held.
    private const double DependentPivot = 1e-11;

    private readonly int[] slotOfColumn = new int[columns];
    private readonly int[] members = new int[(2 * columns) + 1];
    private readonly double[] column = new double[(2 * columns) + 1];
    private readonly double[] product = new double[(2 * columns) + 1];
    private int[] slotOfRow = [];
    private RowSet rows = null!;
    private Curvature curvature = null!;

    public KktInverse Inverse { get; } = new();

    public ReadOnlySpan<int> Members => members.AsSpan(0, Inverse.Size);

    public int HeldRows { get; private set; }

    /// <summary>No direction is left in which the free columns can move.</summary>
    public bool IsVertex => 2 * HeldRows == Inverse.Size;

    /// <summary>-1 for one that is not a member.</summary>
    public int SlotOf(int member) => member >= 0 ? slotOfColumn[member] : slotOfRow[~member];

    public void Reset(RowSet newRows, Curvature newCurvature)
    {
        curvature = newCurvature;
        HeldRows = 0;
        Array.Fill(slotOfColumn, -1);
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
        var isIndependent = member >= 0 ? pivot > 0 : !IsVertex && -pivot > DependentPivot * PivotScale(member);
        if (!isIndependent)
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
        SetSlot(member, -1);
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
            for (var k = 0; k < row.Columns.Length; k++)
            {
                var slot = slotOfColumn[row.Columns[k]];
                if (slot >= 0)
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

    /// <summary>The pivot that a row or a column would have if nothing else were held: a' diag(H)⁻¹ a.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double PivotScale(int member)
    {
        if (member >= 0)
            return 1 / curvature.Diagonal[member];
        var row = rows.Rows[~member];
        var reach = 0.0;
        for (var k = 0; k < row.Columns.Length; k++)
        {
            if (slotOfColumn[row.Columns[k]] >= 0)
                reach += row.Values[k] * row.Values[k] / curvature.Diagonal[row.Columns[k]];
        }

        return reach > 0 ? reach : double.PositiveInfinity;
    }

    private void Place(int member, int slot)
    {
        members[slot] = member;
        SetSlot(member, slot);
    }

    private void SetSlot(int member, int slot)
    {
        if (member >= 0)
            slotOfColumn[member] = slot;
        else
            slotOfRow[~member] = slot;
    }
}
