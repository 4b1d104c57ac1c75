using System.Text.RegularExpressions;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>One column of cash flow for several years, as in "Years 2-5".</summary>
internal static partial class FlowSpans
{
    private static readonly WordList FlowWords = new("cash flow;cash flows;cashflow;cf;ncf;cash inflow;cash inflows");
    private static readonly WordList YearlyWords = new("annual;yearly;per year;each year;each;p a;pa;per annum");

    public static void Apply(RequestList list)
    {
        var table = list.Table;
        var flows = list.Flows.ConvertAll(flow => flow.Column);
        var spans = new List<(Column Column, YearSpan Span)>();
        foreach (var column in flows.Concat(list.Amounts.Select(one => one.Column).Where(IsSpanOfFlows)))
        {
            if (YearSpan.Of(Span().Match(Names.Key(column.IsChosen ? column.Name : column.Header))) is { } span)
                spans.Add((column, span));
        }

        // Financial years such as 2027-28 are single periods, unless plain years stand beside them.
        if (!list.Flows.Exists(flow => Periods.Number(flow.Period) is not null))
            spans.RemoveAll(one => one.Span.MayBeOneYear);
        foreach (var (column, span) in spans)
        {
            var isYearly =
                YearlyWords.OccursIn(column.Header) || table.Ask(Question(list, column, span)) == "each year";
            Spread(list, column, span, isYearly ? 1 : 1.0 / span.Count);
        }

        // "Years 2-5" with no other word continues the cash flows that it follows.
        bool IsSpanOfFlows(Column column) =>
            !column.IsChosen
            && !list.IsLimited(list.AmountOf(column))
            && (flows.Count > 0 || list.Values.Count == 0)
            && (
                FlowWords.OccursIn(column.Header)
                || (BareYears.IsPeriod(column.Key) && flows.Exists(flow => flow.Index == column.Index - 1))
            );
    }

    private static void Spread(RequestList list, Column column, YearSpan span, double factor)
    {
        var table = list.Table;
        if (table[$"{column.Key} sd"] is { } spread)
        {
            table.Problem(
                table.HeaderRow,
                spread,
                "An sd cannot be spread over years. Give each year its own columns."
            );
            return;
        }

        if (factor != 1)
            table.Scale(column, factor);
        var unit = MoneyUnitOf(column);
        table.SetRole(column, $"cash flow {span.First}{unit}", keepsUnit: false);
        foreach (var year in span.Years.Skip(1))
            table.Add(column.Header, $"cash flow {year}{unit}", line => line[column]);
        table.Note($"\"{column.Header}\" was read as a cash flow in each of the {span.Count} periods.");
    }

    // The brackets may hold the span itself.
    private static string MoneyUnitOf(Column column) =>
        Sheets.MoneyUnit.Of(column.Unit) is null ? "" : $" ({column.Unit})";

    private static ReadingQuestion Question(RequestList list, Column column, YearSpan span)
    {
        var line = list.Example(column) ?? list.Table.Lines[0];
        var name = list.NameOf(line);
        var amount = list.Value(line, column) ?? 0;
        return new(
            $"span {column.Header}",
            $"\"{column.Header}\" stands for {span.Count} periods. Is its amount for each of them, or for all "
                + "together?",
            new Answer(
                "each year",
                "For each",
                $"{name} gets {Figures.Rounded(amount)} a period, {Figures.Rounded(amount * span.Count)} in all."
            ),
            new Answer(
                "in all",
                "For all together",
                $"{name} gets {Figures.Rounded(amount / span.Count)} a period, {Figures.Rounded(amount)} in all."
            )
        )
        {
            Row = line.Row,
            Column = column.Header,
        };
    }

    [GeneratedRegex(YearSpan.Pattern)]
    private static partial Regex Span();
}
