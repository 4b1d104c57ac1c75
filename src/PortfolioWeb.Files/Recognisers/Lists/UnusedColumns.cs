using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>A column of numbers with some words among them, such as "N/A". If nothing uses it, it is a label.</summary>
internal static class UnusedColumns
{
    public static void Apply(RequestList list)
    {
        var table = list.Table;
        var isFieldList = list.Values.Count == 0 && list.Flows.Count == 0 && !list.HasTrialsTable;
        foreach (var resource in list.Amounts.GroupBy(amount => amount.Resource, Names.Comparer))
        {
            // With no limit at all, the budget is still to be typed, and a cost is what it will be for.
            var isUsed = resource.Any(amount =>
                list.IsLimited(amount)
                || list.IsCounted(amount)
                || amount.Column.IsChosen
                || table[$"{amount.Column.Key} sd"] is not null
                || (list.Limits.Count == 0 && list.IsSpending(amount))
                || (list.Flows.Count > 0 && OutlayBesideFlows.IsOutlay(amount))
                || (isFieldList && amount.Period is not null)
            );
            var cells = resource.SelectMany(_ => table.Lines, (amount, line) => (amount.Column, Line: line));
            var (column, line) = cells.FirstOrDefault(cell => IsWord(cell.Line[cell.Column]));
            if (isUsed || column is null)
                continue;
            foreach (var amount in resource)
                table.SetRole(amount.Column, Column.Label);
            table.Note(
                $"\"{resource.Key}\" has words among its numbers, such as \"{line[column].Text}\" in row {line.Row}. "
                    + "No limit uses it, so it is kept as a label."
            );
        }
    }

    private static bool IsWord(Cell cell) => cell.Text.Length > 0 && !Table.IsNumber(cell);
}
