using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Studies;

/// <summary>Reads correlations given as a list of pairs or as a square matrix, whole or one triangle.</summary>
internal sealed class CorrelationsReader(Table table, IReadOnlyList<Project> projects, ProjectIds ids)
{
    // Two cells of a matrix that was worked out in a spreadsheet may differ by this much, and still mean the same.
    private const double Rounding = Engine.Numerics.Tolerances.SameFigure;

    private readonly HashSet<string> sides = ScenarioCheck.Sides(projects);
    private readonly Dictionary<(string, string), (double Value, int Row)> seen = [];
    private readonly List<Correlation> entries = [];

    public List<Correlation> Read()
    {
        if (
            table["correlation"] is { } value
            && table["a"] is { } a
            && table["b"] is { } b
            && (table.Columns.Count == 3 || value.Index > 0)
        )
        {
            ReadPairs(a, b, value);
        }
        else
        {
            ReadMatrix();
        }
        return entries;
    }

    private void ReadPairs(Column a, Column b, Column value)
    {
        table.RefuseOtherColumns(TableKind.Correlations);
        foreach (var line in table.Lines)
        {
            if (line.Text(value) is null)
            {
                table.Problem(
                    line.Row,
                    value,
                    "The correlation is missing. Give a number from -1 to 1, or delete the row."
                );
            }
            Add(Side(line[a].Text, line.Row, a), Side(line[b].Text, line.Row, b), line, value);
        }
    }

    private void ReadMatrix()
    {
        // The rows' names stand left of the first column that names a project; with none, rows follow the columns'
        // order.
        var first = table.Columns.Find(column => Find(column.Name) is not null)?.Index ?? 0;
        var labels =
            first == 0 || table.Lines.TrueForAll(line => line.Text(new(first - 1, "")) is null)
                ? null
                : new Column(first - 1, Table.Letter(first - 1));
        var columns = table
            .Columns.Where(column => column.Index >= first)
            .Select(column => (Column: column, Side: Side(column.Name, table.HeaderRow, column)))
            .ToList();
        if (labels is null && table.Lines.Count != columns.Count)
        {
            table.Problem(
                table.HeaderRow,
                null,
                "Correlations are either a square matrix with ids along the top and down the side, or the columns a, "
                    + "b and correlation. Lay the table out as one of those."
            );
            return;
        }

        foreach (var (position, line) in table.Lines.Index())
        {
            var side = labels is null ? columns[position].Side : Side(line[labels].Text, line.Row, labels);
            if (line.Cells.Skip(table.Columns[^1].Index + 1).Any(cell => cell.Text.Length > 0))
            {
                table.Problem(
                    line.Row,
                    null,
                    "The row has more cells than the header. "
                        + "Give every column its project's id, and leave the top left cell blank."
                );
            }
            columns.ForEach(column => Add(side, column.Side, line, column.Column));
        }
    }

    private string? Find(string typed)
    {
        if (Correlation.GroupOf(typed) is not { } group)
            return ids.Find(typed);
        return sides.TryGetValue(Correlation.GroupPrefix + group, out var spelled) ? spelled : null;
    }

    private string? Side(string typed, int row, Column column)
    {
        var side = Find(typed);
        if (side is null)
            table.Problem(row, column, ScenarioCheck.OfSide(typed, sides)!);
        return side;
    }

    private void Add(string? a, string? b, Line line, Column column)
    {
        if (table.Number(line, column) is not { } value || double.IsNaN(value) || a is null || b is null)
            return;
        var entry = new Correlation(a, b, value);
        var pair = string.CompareOrdinal(a, b) < 0 ? (a, b) : (b, a);
        var isUnitDiagonal = a == b && Math.Abs(value - 1) < Rounding;
        if (ScenarioCheck.OfEntry(isUnitDiagonal ? entry with { Value = 1 } : entry) is { } wrong)
        {
            table.Problem(line.Row, column, wrong);
        }
        else if (seen.TryAdd(pair, (value, line.Row)))
        {
            if (a != b || Correlation.GroupOf(a) is not null)
                entries.Add(entry);
        }
        else if (Math.Abs(seen[pair].Value - value) > Rounding)
        {
            table.Problem(
                line.Row,
                column,
                $"Row {seen[pair].Row} gives {a} and {b} a correlation of {Figures.Exact(seen[pair].Value)}, "
                    + $"and this row {Figures.Exact(value)}. Make them the same."
            );
        }
    }
}
