using PortfolioWeb.Engine.Scenarios;

namespace PortfolioWeb.Benchmarks;

/// <summary>Prints the measurements as Markdown. "≥" marks a time, or a ratio, that the cap cut short.</summary>
internal static class Report
{
    public static string Time(Result? result) =>
        result is null ? "–" : $"{(result.Finished ? "" : "≥ ")}{Digits(result.Seconds)}";

    public static void Print(List<Row> rows, List<(Instance Instance, double Share)> passes)
    {
        Summary(rows, passes);
        Table(
            "One target",
            ["Study", "Low", "Middle", "High", "Peak MB", "benders", "Ratio", "miqp", "Ratio", "milp", "Its risk"],
            rows.Select(TargetCells)
        );
        Table(
            "A 50-point frontier",
            [
                "Study",
                "auto",
                "Proven",
                "First point",
                "Peak MB",
                "benders",
                "Ratio",
                "Separate solves",
                "Ratio",
                "One core",
                "Ratio",
            ],
            rows.Where(row => row.Frontier is not null).Select(FrontierCells)
        );
        Table(
            "Where nothing is proven",
            ["Study", "auto's gap", "benders' risk", "miqp's risk", "milp's risk"],
            rows.Where(row => !row.Middle.Finished).Select(UnprovenCells)
        );
    }

    private static string[] TargetCells(Row row) =>
        [
            $"{row.Instance}",
            .. row.Auto.Select(WithGap),
            $"{row.Auto.Max(result => result?.PeakMegabytes):0}",
            WithGap(row.Peers[Method.Benders]),
            Ratio(row.Peers[Method.Benders], row.Middle),
            WithGap(row.Peers[Method.Miqp]),
            Ratio(row.Peers[Method.Miqp], row.Middle),
            Time(row.Peers[Method.Milp]),
            RiskAgainst(row.Peers[Method.Milp], row.Middle),
        ];

    private static string[] FrontierCells(Row row) =>
        [
            $"{row.Instance}",
            WithGap(row.Frontier),
            $"{row.Frontier!.Proven} of {row.Frontier.Npvs.Length}",
            $"{row.Frontier.FirstPointSeconds / row.Frontier.Seconds:0.0%}",
            $"{row.Frontier.PeakMegabytes:0}",
            Time(row.BendersFrontier),
            Ratio(row.BendersFrontier, row.Frontier),
            Time(row.SeparateSolves),
            Ratio(row.SeparateSolves, row.Frontier),
            Time(row.OneCoreFrontier),
            Ratio(row.OneCoreFrontier, row.Frontier),
        ];

    private static string[] UnprovenCells(Row row)
    {
        var risks = Suite.PeerMethods.Select(method => RiskAgainst(row.Peers[method], row.Middle));
        return [$"{row.Instance}", $"{row.Middle.Gap:0.0%}", .. risks];
    }

    private static void Summary(List<Row> rows, List<(Instance Instance, double Share)> passes)
    {
        var tenfold = rows.SelectMany(
            few =>
                rows.Where(many =>
                    many.Instance == few.Instance with { Trials = 10 * few.Instance.Trials } && many.Middle.Finished
                ),
            (few, many) => ((Result?)many.Middle, (Result?)few.Middle)
        );
        var spare = rows.Min(row =>
            (3 * 8e-6 * row.Instance.Projects * row.Instance.Trials)
            + 300
            - row.Auto.Append(row.Frontier).Max(result => result?.PeakMegabytes)
        );
        var longRuns = rows.Select(row => row.Frontier)
            .Where(frontier => frontier?.Seconds >= 2)
            .Select(frontier => frontier!.FirstPointSeconds / frontier.Seconds)
            .ToList();
        var proven = rows.GroupBy(row => row.Instance.Family)
            .Select(family => $"{family.Key} {family.Count(IsProvenAtEveryTarget)} of {family.Count()}");
        var passSpeeds = passes.Select(pass =>
            $"{pass.Share:0%} at {pass.Instance.Projects:N0} × {pass.Instance.Trials:N0}"
        );
        Table(
            "Summary",
            ["Measure", "Target", "Measured"],
            [
                [
                    "One target, against miqp",
                    "300×",
                    Mean(rows.Select(row => (row.Peers[Method.Miqp], (Result?)row.Middle))),
                ],
                [
                    "One target, against benders",
                    "10×, never slower",
                    Mean(rows.Select(row => (row.Peers[Method.Benders], (Result?)row.Middle))),
                ],
                [
                    "Frontier, against benders",
                    "10×, never slower",
                    Mean(rows.Select(row => (row.BendersFrontier, row.Frontier))),
                ],
                [
                    "Frontier, against separate solves",
                    "3×",
                    Mean(rows.Select(row => (row.SeparateSolves, row.Frontier))),
                ],
                [
                    "Frontier, two cores against one",
                    "1.7×",
                    Mean(rows.Select(row => (row.OneCoreFrontier, row.Frontier))),
                ],
                ["Studies proven at all three targets", "market, wildcat; hedged to 100", string.Join(", ", proven)],
                [
                    "First point, on runs of 2 s or more",
                    "within 5%",
                    longRuns.Count == 0 ? "–" : $"within {longRuns.Max():0.0%} on {longRuns.Count} rows",
                ],
                ["A pass, against a plain sum", "60% of its speed", string.Join(", ", passSpeeds)],
                ["Ten times the trials", "at most 12× the time", Mean(tenfold)],
                [
                    "Peak memory",
                    "3 × the matrix + 300 MB",
                    $"{Math.Abs(spare ?? 0):0} MB {(spare < 0 ? "over" : "under")} at worst",
                ],
            ]
        );
    }

    private static bool IsProvenAtEveryTarget(Row row) => row.Auto.All(result => result is { Finished: true });

    // A row where both hit the cap says nothing about which is faster.
    private static string Mean(IEnumerable<(Result? Slow, Result? Fast)> pairs)
    {
        var measured = pairs
            .Where(pair => pair.Slow is not null && pair.Fast is not null && (pair.Slow.Finished || pair.Fast.Finished))
            .ToList();
        if (measured.Count == 0)
            return "–";

        var ratios = measured.ConvertAll(pair => pair.Slow!.Seconds / pair.Fast!.Seconds);
        var atLeast = measured.Exists(pair => !pair.Slow!.Finished) ? "≥ " : "";
        var mean = Math.Exp(ratios.Average(Math.Log));
        var range = $"from {Digits(ratios.Min())}× to {Digits(ratios.Max())}×";
        return $"{atLeast}{Digits(mean)}× over {ratios.Count} rows, {range}";
    }

    private static string Ratio(Result? slow, Result? fast) =>
        slow is null || fast is null || !(slow.Finished || fast.Finished)
            ? "–"
            : $"{(slow.Finished ? "" : "≥ ")}{Digits(slow.Seconds / fast.Seconds)}×";

    private static string RiskAgainst(Result? peer, Result auto) =>
        peer switch
        {
            null => "–",
            { Risk: null } => "none found",
            _ => $"{peer.Risk / auto.Risk:N2}×",
        };

    private static string WithGap(Result? result) =>
        Time(result) + (result is { Finished: false, Gap: { } gap } ? $" ({gap:0.0%})" : "");

    private static string Digits(double value) =>
        value.ToString($"N{Math.Clamp(2 - (int)Math.Floor(Math.Log10(value)), 0, 4)}");

    public static void Table(string title, string[] header, IEnumerable<string[]> lines)
    {
        Console.WriteLine($"### {title}\n");
        foreach (var line in lines.Prepend([.. header.Select(_ => "---")]).Prepend(header))
            Console.WriteLine($"| {string.Join(" | ", line)} |");
        Console.WriteLine();
    }
}
