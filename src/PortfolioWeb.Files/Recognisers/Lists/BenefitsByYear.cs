using System.Text.RegularExpressions;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>
/// A list with no NPV whose savings or income stand in a column for each year. Those are its cash flows.
/// </summary>
internal static partial class BenefitsByYear
{
    private static readonly WordList Words = new(
        "savings;saving;net savings;benefit;benefits;net benefit;net benefits;inflow;inflows;cash inflow;income;"
            + "net income;return;returns;net cash;einsparung;einsparungen;ruckfluss;zahlungsstrom;economies;"
            + "flux;flux de tresorerie;ahorro;flujo;flujo de caja;fluxo de caixa;kasstroom"
    );

    public static void Apply(RequestList list)
    {
        if (list.HasValues)
            return;
        var dated = list
            .Amounts.Where(amount => !amount.Column.IsChosen && !list.IsLimited(amount))
            .Select(amount => (amount.Column, Match: Period().Match(amount.Column.Key)))
            .Where(one => one.Match.Success)
            .GroupBy(one => WordList.Plain(Period().Replace(one.Column.Key, " ")))
            .Where(series => Words.Has(series.Key))
            .ToList();

        // Two such series would have to be added up, and may overlap.
        if (dated is not [var flows])
            return;
        foreach (var (column, match) in flows)
            list.Rename(column, $"cash flow {match.Groups["period"].Value}");
        list.Table.Note(
            $"No column gives an NPV, so {flows.Select(one => one.Column).Headers()} were read as cash flows."
        );
    }

    [GeneratedRegex(@"\b(?:(?:year|yr|y|jahr|an|ann[eé]e|a[nñ]o|jaar) ?)?(?<period>(?:fy)?[0-9]{1,4})\b")]
    private static partial Regex Period();
}
