using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>Rows under the list that describe it: an average, a maximum, or the budget that is left.</summary>
internal static class FooterRows
{
    private static readonly WordList Statistics = new(
        "average;avg;mean;median;min;minimum;max;maximum;count;std dev;stdev;standard deviation;mittelwert;"
            + "durchschnitt;anzahl;moyenne;mediane;promedio;media;mediana;gemiddelde"
    );

    private static readonly WordList Balances = new(
        "budget;available;remaining;balance;surplus;shortfall;gap;difference;variance;verfugbar;rest;solde;saldo"
    );

    public static void Apply(RequestList list)
    {
        var lines = list.Table.Lines;
        var footers = Enumerable.Reverse(lines).TakeWhile(line => IsFooter(list, line)).Reverse().ToList();
        var projects = lines[..^footers.Count];
        var statistics = footers.FindAll(line => Statistics.Has(line[list.Id].Text));

        // A project may be called Max, so the figures of some such row must bear the word out.
        if (
            projects.Count > 1
            && (statistics.Count == 0 || statistics.Exists(line => IsStatistic(list, line, projects)))
        )
        {
            list.Table.LeaveOut(footers, "they describe the list, and are no projects");
        }
    }

    private static bool IsFooter(RequestList list, Line line)
    {
        var label = line[list.Id].Text;
        var values = list.Values.Concat(list.Flows.Select(flow => flow.Column)).ToList();
        var hasNoValue = values.Count > 0 && values.TrueForAll(column => line.Text(column) is null);
        return !list.HasTrials(label) && (Statistics.Has(label) || (hasNoValue && Balances.OccursIn(label)));
    }

    private static bool IsStatistic(RequestList list, Line line, List<Line> projects) =>
        list
            .Money.Where(column => list.Value(line, column) is not null)
            .All(column =>
            {
                var figures = projects.Select(project => list.Value(project, column)).OfType<double>().Order().ToList();
                if (figures.Count == 0)
                    return false;
                var median = (figures[figures.Count / 2] + figures[(figures.Count - 1) / 2]) / 2;
                double[] candidates = [figures.Average(), median, figures[0], figures[^1], figures.Count];
                var given = list.Value(line, column)!.Value;

                // An average is often shown to fewer digits than it has.
                return candidates.Any(statistic => Math.Abs(statistic - given) <= 0.02 * Math.Abs(statistic));
            });
}
