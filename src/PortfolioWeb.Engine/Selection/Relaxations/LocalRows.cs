using PortfolioWeb.Engine.Numerics.Programs;

namespace PortfolioWeb.Engine.Selection.Relaxations;

/// <summary>
/// Rows of a linear program that hold only in part of the tree, and are swapped as the search moves about.
/// </summary>
/// <param name="unreachable">A limit that no point of the program's box reaches, for any row.</param>
internal sealed class LocalRows(DualSimplex program, double unreachable)
{
    private Dictionary<Row, Constraint> inForce = [];

    public Constraint this[Row row] => inForce[row];

    public void ReplaceWith(IEnumerable<Row> rows)
    {
        var old = inForce;
        inForce = [];
        foreach (var row in rows)
        {
            if (!old.Remove(row, out var constraint))
            {
                constraint = new(row);
                program.Rows.Add(constraint);
            }

            inForce[row] = constraint;
        }

        foreach (var constraint in old.Values)
            Retire(constraint);
    }

    /// <summary>A tight row cannot simply be taken away, so it gets a limit that drives it out of the basis.</summary>
    public void Retire(Constraint constraint)
    {
        constraint.Limit = unreachable;
        constraint.IsRetired = true;
    }
}
