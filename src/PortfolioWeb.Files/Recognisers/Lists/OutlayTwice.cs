using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>An initial cost that also stands, as a negative amount, in the first cash flow.</summary>
internal static class OutlayTwice
{
    public static void Apply(RequestList list)
    {
        var table = list.Table;
        var flows = list.Flows;
        if (flows.Count < 2 || table[ScheduleReader.InitialCost] is not { } cost)
            return;
        var times = Periods.Times(flows.ConvertAll(flow => flow.Period));
        var first = flows[Array.IndexOf(times, 0)].Column;
        var priced = table.Lines.FindAll(line => list.Value(line, cost) > 0 && line.Text(first) is not null);
        var same = priced.FindAll(line =>
            RequestList.IsSumOf(-list.Value(line, first) ?? 0, [list.Value(line, cost)!.Value])
        );
        var isNow = Periods.Number(flows[Array.IndexOf(times, 0)].Period) == 0;
        var alike = isNow ? priced.FindAll(line => -list.Value(line, first) >= list.Value(line, cost) / 2) : same;
        if (2 * alike.Count <= priced.Count)
            return;

        // The manual promises that "initial cost" is subtracted from whatever "cash flow 0" holds.
        var isOwnForm = (cost.Role is null || cost.IsChosen) && (first.Role is null || first.IsChosen);
        if (same.Count == priced.Count && !isOwnForm)
        {
            table.Note($"\"{first.Header}\" repeats \"{cost.Header}\", so the outlay is counted once.");
        }
        else if (
            table.Ask(Question(list, cost, first, alike[0]) with { Default = isOwnForm ? "both" : null }) == "both"
        )
        {
            return;
        }

        // That flow is the present, so the periods are counted from it.
        table.Rewrite(first, line =>
            list.Value(line, first) is { } flow ? TableEdits.CellOf(flow + (list.Value(line, cost) ?? 0)) : line[first]
        );
        foreach (var (flow, time) in flows.Zip(times))
        {
            if (table[$"{flow.Column.Key} sd"] is { } spread)
                list.Rename(spread, $"cash flow {time} sd");
        }

        foreach (var (flow, time) in flows.Zip(times))
            list.Rename(flow.Column, $"cash flow {time}");
    }

    private static ReadingQuestion Question(RequestList list, Column cost, Column first, Line line)
    {
        var name = list.NameOf(line);
        var flow = -list.Value(line, first)!.Value;
        var both = flow + list.Value(line, cost)!.Value;
        return new(
            $"outlay in {first.Header}",
            $"\"{first.Header}\" seems to hold the same outlay as \"{cost.Header}\". Is it paid once or twice?",
            new Answer("once", "Once", $"{name} pays {Figures.Rounded(flow)} at the start."),
            new Answer("both", "Both are paid", $"{name} pays {Figures.Rounded(both)} in all.")
        )
        {
            Row = line.Row,
            Column = first.Header,
        };
    }
}
