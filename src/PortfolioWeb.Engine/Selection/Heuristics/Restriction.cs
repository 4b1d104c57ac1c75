using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection.Heuristics;

/// <summary>
/// A few of a portfolio's variables reopened, as a small model of their own. Its last variable stands for all the rest
/// of the portfolio, and its domain holds that at 1.
/// </summary>
internal sealed record Restriction(SearchModel Model, Substitution Substitution, Domain Domain)
{
    /// <param name="open">Rising.</param>
    /// <param name="keepsRisk">False for a search that cares only about the objective.</param>
    public static Restriction Of(SearchModel model, double[] x, int[] open, bool keepsRisk)
    {
        var rest = open.Length;
        var newColumns = Array.ConvertAll(x, amount => amount == 0 ? Substitution.Dropped : rest);
        double[] multiples = [.. x];
        foreach (var (k, column) in open.Index())
        {
            newColumns[column] = k;
            multiples[column] = 1;
        }

        var substitution = new Substitution(newColumns, multiples, rest + 1) { Rest = rest };
        var rows = model.Requirements.Select(row => Restricted(row, substitution)).OfType<Row>();
        bool[] isWhole = [.. open.Select(column => model.IsWhole[column]), true];
        var domain = Domain.Everything(rest + 1);
        domain.Fixings[rest] = Fixing.One;
        return new(model.After(substitution, isWhole, rows, keepsRisk), substitution, domain);
    }

    // With what the rest uses taken off the limit. Null for a row that has no open variable.
    private static Row? Restricted(Row row, Substitution substitution)
    {
        var columns = new List<int>();
        var values = new List<double>();
        var used = 0.0;
        for (var k = 0; k < row.Columns.Length; k++)
        {
            var column = substitution.NewColumns[row.Columns[k]];
            if (column == substitution.Rest)
            {
                used += row.Values[k] * substitution.Multiples[row.Columns[k]];
            }
            else if (column != Substitution.Dropped)
            {
                columns.Add(column);
                values.Add(row.Values[k]);
            }
        }

        var limit = used == 0 ? row.Limit : row.Limit + row.Slack - used;
        return columns.Count == 0 ? null : new([.. columns], [.. values], limit);
    }
}
