using System.Text.RegularExpressions;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>Columns headed by a year alone, which do not say what they hold.</summary>
internal static partial class BareYears
{
    private const string CashFlow = "cash flow";
    private const string Unused = "unused";

    /// <summary>A year, a span of years, a quarter, or "Year 3".</summary>
    public static bool IsPeriod(string text) => Period().IsMatch(Vocabulary.Bare(text));

    public static void Apply(RequestList list)
    {
        var years = list.Free.FindAll(column => !column.IsChosen && IsPeriod(column.Key));
        if (years.Count == 0 || years.Exists(column => list.IsLimited(list.AmountOf(column))))
            return;
        var isEveryCellText = !list.Table.Lines.Exists(line => years.Exists(year => Table.IsNumber(line[year])));
        if (isEveryCellText || MeaningOf(list, years) is not { } meaning)
            return;
        foreach (var column in years)
            list.Rename(column, $"{meaning} {Vocabulary.WithoutUnit(column.Name)}");
        var headers = Names.List([.. years.Select(column => column.Header)]);
        list.Table.Note($"{headers} were read as the periods of {meaning}.");
    }

    private static string? MeaningOf(RequestList list, List<Column> years)
    {
        var others = list.Amounts.FindAll(amount => !years.Contains(amount.Column));
        var lacking = list
            .Limits.Where(limit => limit.Resource.Length > 0 && !others.Exists(amount => IsEnoughFor(amount, limit)))
            .Select(limit => limit.Resource)
            .Distinct()
            .ToList();
        var total = others.Find(amount =>
            amount.Period is null
            && list.IsSpending(amount)
            && list.Example(amount.Column) is not null
            && list.Table.Lines.TrueForAll(line => list.AddsUp(line, amount.Column, years))
        );
        if (lacking is [var only] && (total is not null || !others.Exists(amount => Names.Same(amount.Resource, only))))
            return only;
        if (lacking.Count == 0 && total is not null && list.IsLimited(total))
            return total.Resource;
        if (lacking.Count == 0 && list.HasValues)
            return others.Exists(list.IsSpending) ? null : "cost";

        List<string> meanings = lacking.Count > 0 ? lacking : [CashFlow, "cost"];
        var chosen = list.Table.Ask(Question(list, years, meanings));
        return chosen == Unused ? null : chosen;
    }

    private static bool IsEnoughFor(Amount amount, Studies.NamedLimit limit) =>
        (Names.Same(amount.Resource, limit.Resource) && (amount.Period is not null || !limit.HasPeriod))
        || (amount.Period is not null && amount.Column.Key == limit.Resource);

    private static ReadingQuestion Question(RequestList list, List<Column> years, List<string> meanings)
    {
        var column = years.Find(year => list.Example(year) is not null) ?? years[0];
        var line = list.Example(column) ?? list.Table.Lines[0];
        var name = list.NameOf(line);
        var amount = line[column].Text;
        var answers = meanings.Select(meaning =>
            meaning == CashFlow
                ? new Answer(meaning, "Cash flows", $"{name} brings in {amount} in {column.Header}.")
                : new Answer(meaning, $"Use of {meaning}", $"{name} uses {amount} of {meaning} in {column.Header}.")
        );
        var headers = Names.List([.. years.Select(year => year.Header)]);
        return new(
            "years alone",
            $"The columns {headers} do not say what they hold. What is in them?",
            [.. answers, new(Unused, "Neither", $"The {amount} of {name} affects nothing.")]
        )
        {
            Row = list.Table.HeaderRow,
            Column = column.Header,
        };
    }

    [GeneratedRegex(
        @"^(?:q[1-4] )?(?:(?:fy|cy) ?'?[0-9]{2,4}|(?:19|20)[0-9]{2}|(?:years?|yrs?|y) ?[0-9]{1,2})"
            + @"(?: ?(?:[-/–]|to) ?(?:fy ?)?[0-9]{1,4}|[- ]?[qh][1-4])?$"
    )]
    private static partial Regex Period();
}
