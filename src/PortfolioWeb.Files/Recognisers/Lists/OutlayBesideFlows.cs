using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>An investment that stands beside cash flows which do not seem to include it.</summary>
internal static class OutlayBesideFlows
{
    private static readonly WordList OutlayWords = new(
        "cost;costs;capex;investment;invest;outlay;capital;upfront;up front;purchase price;expenditure;spend;budget;"
            + "kosten;investition;investitionskosten;anschaffungskosten;anschaffung;auszahlung;cout;investissement;"
            + "coste;costo;inversion;desembolso;custo;investimento;investering"
    );

    private static readonly WordList RunningWords = new(
        "annual;yearly;operating;running;maintenance;of capital;sunk;per"
    );

    private static readonly WordList OtherResources = new(
        "hours;days;weeks;months;staff;fte;ftes;people;headcount;labour;labor;engineers;engineering;crew;crews;effort;"
            + "space;area;land;emissions;co2;carbon;energy;water;capacity;rigs;slots;production;jobs;risk;score;"
            + "stunden;personal;heures;horas"
    );

    public static bool IsOutlay(Amount amount) =>
        OutlayWords.OccursIn(amount.Resource) && !RunningWords.OccursIn(amount.Resource);

    public static void Apply(RequestList list)
    {
        var table = list.Table;
        var flows = list.Flows;
        if (flows.Count == 0 || table[ScheduleReader.InitialCost] is not null)
            return;
        var outlay = list
            .Amounts.Where(amount => IsOutlay(amount) || (list.IsLimited(amount) && MayBeMoney(amount)))
            .GroupBy(amount => amount.Resource, Names.Comparer)
            .MaxBy(resource =>
                (IsOutlay(resource.First()), list.IsLimited(resource.First()), resource.First().Period is null)
            )
            ?.ToList();
        if (outlay is null)
            return;

        // Net flows open with their outlay, as a negative amount.
        var columns = outlay.ConvertAll(amount => amount.Column);
        var inOrder = flows.OrderBy(flow => Periods.Number(flow.Period)).Select(flow => flow.Column).ToList();
        var priced = table.Lines.FindAll(line => list.Sum(line, columns) > 0 && FirstFlow(line) is not null);
        var gross = priced.FindAll(line => FirstFlow(line) > 0);
        if (2 * gross.Count <= priced.Count)
            return;
        var others = OtherOutlays(list, outlay);
        var answer = table.Ask(Question(list, outlay, others, gross[0]));
        if (answer == "included")
            return;
        if (answer == "subtract all")
        {
            table.Add(columns[0].Header, ScheduleReader.InitialCost, line =>
                TableEdits.CellOf(columns.Concat(others).Sum(one => table.Number(line, one) ?? 0))
            );
        }
        else if (outlay is [{ Period: null, Column: var column }])
        {
            var unit = column.Unit is null ? "" : $" ({column.Unit})";
            table.Add(column.Header, ScheduleReader.InitialCost + unit, line => line[column]);
        }
        else
        {
            outlay.ForEach(amount => SubtractInItsPeriod(list, amount));
        }

        double? FirstFlow(Line line) =>
            inOrder.Select(flow => list.Value(line, flow)).FirstOrDefault(flow => flow is not (null or 0));
    }

    private static bool MayBeMoney(Amount amount) =>
        !OtherResources.OccursIn(amount.Column.Header) && !RunningWords.OccursIn(amount.Resource);

    // Such as "Installation" beside "Equipment". Parts of a total that is the outlay already are none.
    private static List<Column> OtherOutlays(RequestList list, List<Amount> outlay)
    {
        if (outlay is not [{ Period: null } main])
            return [];
        var others = list
            .Amounts.Where(one => one != main && one.Period is null && Names.Same(one.Column.Unit, main.Column.Unit))
            .Where(one => IsOutlay(one) || (!IsOutlay(main) && MayBeMoney(one)))
            .Select(one => one.Column)
            .Where(column => !SummaryRows.HasTotalWord(column.Header))
            .ToList();
        return list.Table.Lines.TrueForAll(line => list.AddsUp(line, main.Column, others)) ? [] : others;
    }

    private static void SubtractInItsPeriod(RequestList list, Amount outlay)
    {
        var table = list.Table;
        var flows = list.Flows;
        var time = Periods.Number(outlay.Period ?? "");
        var unit = flows[0].Column.Unit ?? outlay.Column.Unit;
        if (time is null || !Names.Same(unit, outlay.Column.Unit ?? unit))
        {
            table.Problem(
                table.HeaderRow,
                outlay.Column,
                "To be subtracted, it needs a period and a unit like those of the cash flows. Give it those."
            );
            return;
        }

        var flow = flows.Find(one => Periods.Number(one.Period) == time).Column;
        flow ??= table.Add(outlay.Column.Header, $"cash flow {outlay.Period}", _ => new(""));
        table.Rewrite(flow, line =>
            list.Value(line, outlay.Column) is { } paid
                ? TableEdits.CellOf((table.Number(line, flow) ?? 0) - paid)
                : line[flow]
        );
    }

    private static ReadingQuestion Question(RequestList list, List<Amount> outlay, List<Column> others, Line line)
    {
        var name = list.NameOf(line);
        var (column, resource, period) = outlay[0];
        var inflow = list.Sum(line, list.Flows.Select(flow => flow.Column));
        var paid = list.Sum(line, outlay.Select(amount => amount.Column));
        var when = period is null ? "now" : "in its own periods";

        // The manual promises that "cost" or "capex 2027" beside "cash flow 1" is only a resource.
        var isOwnName =
            Names.Same(resource, "cost")
            || !IsOutlay(outlay[0])
            || (period is not null && Names.Same(resource, "capex"));
        var isOwnForm = isOwnName && column.Role is null && list.Flows.TrueForAll(flow => flow.Column.Role is null);
        List<Answer> answers =
        [
            new(
                "subtract",
                "Subtract it",
                $"{name} pays {Figures.Rounded(paid)} {when}, and nets {Figures.Rounded(inflow - paid)} before "
                    + "discounting."
            ),
            new(
                "included",
                "The flows include it",
                $"{name} nets {Figures.Rounded(inflow)} before discounting, from its first flow on."
            ),
        ];
        if (others.Count > 0)
        {
            var all = Figures.Rounded(paid + list.Sum(line, others));
            answers.Insert(1, new("subtract all", $"Subtract it and {others.Headers()}", $"{name} pays {all} now."));
        }

        var text = $"\"{resource}\" stands beside cash flows that show no outlay. Should it be subtracted from them?";
        return new($"outlay {resource}", text, answers)
        {
            Row = line.Row,
            Column = column.Header,
            Default = isOwnForm || column.IsChosen ? "included" : null,
        };
    }
}
