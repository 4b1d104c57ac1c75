using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>
/// A column that adds up other columns of the same resource, or other cash flows: a total, a span such as FY27-29
/// beside its own years, or a year beside its quarters.
/// </summary>
internal static class TotalColumns
{
    private const string Total = "total";

    public static void Apply(RequestList list)
    {
        var flows = list.Flows.Select(flow => new Amount(flow.Column, "cash flow", flow.Period));
        foreach (var resource in list.Amounts.Concat(flows).GroupBy(amount => amount.Resource, Names.Comparer))
        {
            var columns = resource.ToList();

            // A plain total comes last, since its parts must be free of totals themselves.
            foreach (var amount in resource.OrderBy(amount => amount.Period is null))
            {
                var parts = PartsOf(amount, columns.FindAll(other => other != amount && other.Period is not null));
                var isSettled = list.Table.WithoutPeriod.Contains(amount.Column.Index) || list.IsSingledOut(amount);
                if (parts.Count > 0 && !isSettled && IsTotal(list, amount, parts.ConvertAll(part => part.Column)))
                {
                    list.Table.Drop(amount.Column);
                    list.Table.Omit(
                        $"Column \"{amount.Column.Header}\" is the sum of its periods, so it is not counted again."
                    );
                    columns.Remove(amount);
                }
            }
        }
    }

    private static List<Amount> PartsOf(Amount amount, List<Amount> others)
    {
        if (amount.Period is not { } period)
            return others;
        if (YearSpan.Of(period) is { } span)
        {
            var years = others.FindAll(other => span.Years.Contains(Periods.Number(other.Period!) ?? -1));
            return span.MayBeOneYear && years.Count < 2 ? [] : years;
        }

        if (SummaryRows.HasTotalWord(period) || Names.Same(period, "cumulative"))
            return others.FindAll(other => !SummaryRows.HasTotalWord(other.Period!));
        if (Periods.Number(period) > 1900 && others.TrueForAll(other => Names.Key(other.Period!) is ['q' or 'h', _]))
            return others;
        return others.FindAll(other =>
            other.Period!.StartsWith(period, StringComparison.OrdinalIgnoreCase)
            && Names.Key(other.Period[period.Length..].TrimStart('-', '/')) is ['q' or 'h', _]
        );
    }

    private static bool IsTotal(RequestList list, Amount amount, List<Column> parts)
    {
        var lines = list.Table.Lines;
        var odd = lines.FindAll(line => !list.AddsUp(line, amount.Column, parts));
        if (odd.Count == 0)
            return true;

        // Use with no period is one of the product's own forms, so it stops the import only if most rows add up.
        var agreeing = lines.Except(odd).Count(line => list.Sum(line, parts) != 0);
        var matters = ProjectColumns.FlowPeriodOf(amount.Column) is not null || list.IsSpending(amount);
        var isOwnForm = amount.Period is null && agreeing <= odd.Count;
        if (!matters)
            return false;

        var line = odd[0];
        var name = list.NameOf(line);
        var sum = list.Sum(line, parts);
        var own = list.Value(line, amount.Column) ?? 0;
        var question = new ReadingQuestion(
            $"total {amount.Column.Header}",
            $"\"{amount.Column.Header}\" is not the sum of its periods: {name} has {Figures.Rounded(own)} against "
                + $"{Figures.Rounded(sum)}. Is it their total, or an amount on top of them?",
            new Answer(Total, "Their total", $"Only the periods count, so {name} comes to {Figures.Rounded(sum)}."),
            new Answer("on top", "On top of them", $"{name} comes to {Figures.Rounded(sum + own)}.")
        )
        {
            Row = line.Row,
            Column = amount.Column.Header,
            Default = isOwnForm || amount.Column.IsChosen ? "on top" : null,
        };
        list.Table.WithoutPeriod.Add(amount.Column.Index);
        return list.Table.Ask(question) == Total;
    }
}
