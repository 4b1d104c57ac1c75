using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Engine.Selection.Relaxations;

namespace PortfolioWeb.Engine.Selection.BranchAndCut;

/// <summary>
/// The rows in force at a node: the model's own, then cuts. It finds new cuts, drops those that have gone slack, and
/// keeps a relaxation up to date with both. A node's children inherit its rows, so a cut may hold only below it.
/// </summary>
internal sealed class CutPool(SearchModel model, IRelaxation relaxation, Effort effort)
{
    // A cut with more room than this is dropped when new ones come. Its largest value is between 1 and 2.
    private const double SlackRoom = 0.3;

    // Lifting takes time that grows with the square of a row's free variables, and among many a cover cuts off next to
    // nothing. That comes much sooner where several budgets share the same projects.
    private const int MostItems = 120;
    private const int MostItemsWhenShared = 20;

    // A cover of a few of the projects, such as one department's, is cheaper to carry and cuts deeper.
    private const int MostItemsWhenNarrow = 40;

    private readonly int[] mostItems = MostItemsOf(model);

    public RowSet Rows { get; private set; } = model.Rows;

    /// <summary>Takes up a node's rows. The relaxation learns of them when it enters the node.</summary>
    public void Restore(Row[] rows)
    {
        if (rows != Rows.Rows)
            Rows = rows == model.Rows.Rows ? model.Rows : new(model.Columns, rows);
    }

    /// <summary>Adds cover inequalities that the relaxed solution breaks. False when there are none.</summary>
    /// <param name="fixings">Empty for cuts that hold everywhere.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool SeparateCovers(ReadOnlySpan<Fixing> fixings)
    {
        var cuts = new List<Row>();
        for (var k = 0; k < model.Knapsacks.Length; k++)
        {
            if (
                CoverCuts.Separate(
                    model.Knapsacks[k],
                    model.IsWhole,
                    relaxation.Point,
                    fixings,
                    mostItems[k],
                    effort
                ) is
                { } cut
            )
            {
                cuts.Add(cut);
            }
        }

        return Add(cuts);
    }

    /// <summary>Adds the tangent plane of each convex constraint that the relaxed solution breaks.</summary>
    /// <param name="tolerance">The violation that is let pass, in each constraint's unit.</param>
    /// <param name="margin">Pulls the planes in by so many units. They then shut out real portfolios.</param>
    public bool SeparateTangents(double tolerance, double margin = 0)
    {
        var cuts = new List<Row>();
        foreach (var (plane, violation, unit) in TangentsAt(relaxation.Point[..model.Columns]))
        {
            if (violation > tolerance)
                cuts.Add(plane.AtMost(-margin * unit));
        }

        return Add(cuts);
    }

    /// <summary>How far a point is outside the convex constraints at worst, in their units.</summary>
    public double Violation(double[] point) => TangentsAt(point).Select(tangent => tangent.Violation).Append(0).Max();

    private static int[] MostItemsOf(SearchModel model)
    {
        var budgetsOf = new int[model.Columns];
        foreach (var column in model.Knapsacks.SelectMany(row => row.Columns))
            budgetsOf[column]++;
        return Array.ConvertAll(model.Knapsacks, MostFor);

        int MostFor(Row row)
        {
            if (row.Columns.Average(i => budgetsOf[i]) <= 3.5)
                return MostItems;
            return row.Columns.Length < 0.4 * model.Columns ? MostItemsWhenNarrow : MostItemsWhenShared;
        }
    }

    private IEnumerable<(Plane Plane, double Violation, double Unit)> TangentsAt(double[] point)
    {
        foreach (var constraint in model.ConvexConstraints)
        {
            effort.Scalar(constraint.Work);
            var plane = constraint.PlaneAt(point);
            yield return (plane, plane.At(point) / constraint.Unit, constraint.Unit);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Add(List<Row> cuts)
    {
        if (cuts.Count == 0)
            return false;
        var old = Rows.Rows;
        var kept = new List<int>(old.Length);
        var rows = new List<Row>(old.Length + cuts.Count);
        for (var r = 0; r < old.Length; r++)
        {
            if (r >= model.Rows.Rows.Length && !relaxation.IsWithin(r, SlackRoom))
                continue;
            kept.Add(r);
            rows.Add(old[r]);
        }

        Rows = new(model.Columns, [.. rows, .. cuts]);
        relaxation.ReplaceRows(Rows, [.. kept]);
        return true;
    }
}
