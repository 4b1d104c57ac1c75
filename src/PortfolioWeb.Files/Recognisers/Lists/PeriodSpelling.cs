using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>
/// Gives the period of a header such as "FY27 Capex" its capitals back. A list with NPVs or cash flows keeps the small
/// letters that its saved results have.
/// </summary>
internal static class PeriodSpelling
{
    public static void Apply(RequestList list)
    {
        if (!list.IsOfRequestsOnly)
            return;
        foreach (var (column, resource, period) in list.Amounts)
        {
            var isTurned = column is { IsChosen: false, IsResource: false, Role: not null };
            if (!isTurned || period is null || !column.Header.StartsWith(period, StringComparison.OrdinalIgnoreCase))
                continue;
            var name = $"{resource} {column.Header[..period.Length]}";
            list.Table.SetRole(column, Vocabulary.UnitOf(column.Name) is { } unit ? $"{name} ({unit})" : name);
        }
    }
}
