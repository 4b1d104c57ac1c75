using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>Costs whose currency shows only in their cells, as in $900,000. That sign becomes their unit.</summary>
internal static class SignedAmounts
{
    public static void Apply(RequestList list, StudySettings settings, bool hasOwnLimits)
    {
        var table = list.Table;

        // Wherever a unit is stated, $20 may stand for 20 of something larger.
        var isUnitStated =
            hasOwnLimits
            || settings.Currency is not null
            || table.Units is not null
            || list.Money.Exists(column => column.Unit is not null);
        if (isUnitStated || !list.IsOfRequestsOnly || table.Audience == Audience.Editor)
            return;

        var costs = list.Amounts.Where(list.IsSpending).GroupBy(amount => amount.Resource, Names.Comparer);
        foreach (var columns in costs.Select(cost => cost.Select(amount => amount.Column).ToList()))
        {
            if (SignIn(table, columns) is { } sign)
                columns.ForEach(column => table.SetRole(column, $"{column.Role ?? column.Header} ({sign})"));
        }
    }

    /// <summary>The one currency that the cells show. Null for none, and for several.</summary>
    private static string? SignIn(Table table, List<Column> columns)
    {
        var cells = table.Lines.SelectMany(line => columns.Select(column => line[column].Text));
        var signs = cells.Select(NumberText.CurrencyOf).OfType<string>().Distinct().ToList();
        return signs is [var only] ? only : null;
    }
}
