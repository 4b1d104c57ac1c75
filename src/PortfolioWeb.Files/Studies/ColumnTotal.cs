using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Studies;

/// <summary>What a column of the projects table adds up to, for a planner to hold against their own sheet.</summary>
/// <param name="ReadAs">Its meaning, in the product's words.</param>
internal sealed record ColumnTotal(string Header, string ReadAs, double Total)
{
    /// <summary>For the columns of values, of cash flows and of resources, in the sheet's order.</summary>
    public static List<ColumnTotal> In(Table projects, Study study)
    {
        var resources = study
            .Resources.Select(column => $"{column.Resource} {column.Period}")
            .ToHashSet(Names.Comparer);
        var totals = new List<ColumnTotal>();
        var columns = projects.Columns.Where(column => column.Role != Column.Label).GroupBy(column => column.Header);
        foreach (var column in columns.SelectMany(ofOneHeader => ofOneHeader))
        {
            var isValue = Vocabulary.ProjectValues.Contains(column.Key) && column.Key is not ("sd" or "chance");
            var isResource = resources.Contains(column.Key);
            isValue |= column.Key is BenefitColumns.Benefit or BenefitColumns.Cost;
            if (!isValue && !isResource && ProjectColumns.FlowPeriodOf(column) is null)
                continue;
            var total = projects.Lines.Sum(line => projects.Value(line, column) ?? 0);
            var name = Vocabulary.WithoutUnit(column.Name);
            totals.Add(
                new(
                    column.Header,
                    isResource && column.Key != ScheduleReader.InitialCost ? $"use of {name}" : column.Key,
                    total
                )
            );
        }

        return totals;
    }
}
