using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Commands;

/// <summary>A solution for a person at a terminal.</summary>
internal static class SolutionTable
{
    public static void Write(
        TextWriter output,
        Study study,
        Solution solution,
        Scenario scenario,
        Engine.Insight.AveragePlan? averages
    )
    {
        if (solution.Points.Count == 0)
        {
            output.WriteLine(
                solution.Status == SolutionStatus.Infeasible ? "No portfolio is possible. What cannot be met:"
                : solution.Stopped ? "No portfolio was found in time."
                : "No portfolio was found."
            );
            foreach (var requirement in solution.Conflict)
                output.WriteLine($"  - {requirement}");
            return;
        }

        var scale = solution.Points.Max(point => Math.Max(Math.Abs(point.ExpectedNpv), Math.Abs(point.Deviation())));
        var money = $"N{(scale == 0 ? 0 : Math.Clamp(4 - (int)Math.Floor(Math.Log10(scale)), 0, 10))}";
        List<string[]> rows =
        [
            [
                "#",
                "Expected NPV",
                scenario.RiskMeasure().Title,
                Pages.Common.Words.Capitalised(scenario.Risk),
                "Gap",
                "Projects",
                solution.Points.Count == 1 ? "Funded" : "Change from the row above",
            ],
            .. solution.Points.Select(
                (point, k) =>
                    new[]
                    {
                        $"{k + 1}",
                        point.ExpectedNpv.ToString(money),
                        point.Deviation().ToString(money),
                        Figures.Rounded(point.Risk),
                        point.Gap > 1 ? "over 100%" : point.Gap?.ToString("0.00%") ?? "none",
                        $"{point.Shares.Count}",
                        Change(k == 0 ? null : solution.Points[k - 1], point),
                    }
            ),
        ];

        // The risk is its own amount of money, unless it is squared.
        rows = solution.Points[0].IsSquared ? rows : rows.ConvertAll(string[] (row) => [.. row[..3], .. row[4..]]);
        var widths = rows[0]
            .Select((_, column) => column == rows[0].Length - 1 ? 0 : rows.Max(row => row[column].Length))
            .ToList();
        foreach (var row in rows)
            output.WriteLine(string.Join("  ", row.Select((cell, column) => cell.PadLeft(widths[column]))));
        var verdict =
            solution.Status == SolutionStatus.Optimal
                ? "Optimal: no portfolio is better by more than the gap"
                : "Not proven optimal";
        output.WriteLine(
            $"\n{verdict}. Solved in {solution.Seconds:0.00} s.{(study.Settings.Currency is { } unit ? $" Money is in {unit}." : "")}"
        );
        if (solution.Confidence is { } confidence)
        {
            output.WriteLine(
                $"Each limit holds with a chance of at least {Pages.Common.Words.Confidence(confidence)}."
            );
        }
        if (averages is { Actual.ExpectedNpv: var actual })
        {
            output.WriteLine(
                $"Planning on averages promises {averages.Promised.ToString(money)} and is expected to give {actual.ToString(money)}, against {solution.Points[0].ExpectedNpv.ToString(money)} here."
                    + (
                        averages.LeastChance is { } chance
                            ? $" Its tightest limit holds with a chance of {Pages.Common.Words.Chance(chance)}."
                            : ""
                    )
            );
        }
    }

    /// <summary>For another kind of study: its figures and its tables.</summary>
    public static void Write(TextWriter output, Solution solution, Kinds.Findings? findings)
    {
        if (findings is null)
        {
            output.WriteLine(
                string.Join(
                    "\n  - ",
                    [
                        solution.Status == SolutionStatus.Infeasible
                            ? "Nothing is possible. What cannot be met:"
                            : "There is no result.",
                        .. solution.Conflict,
                    ]
                )
            );
            return;
        }

        Print(new(["Figure", "Value"], [.. findings.Figures.Select(figure => new[] { figure.Name, figure.Value })]));
        foreach (var section in findings.Sections.Where(section => section.Table is not null))
        {
            output.WriteLine($"{section.Title}\n{section.Hint}".TrimEnd());
            Print(section.Table!);
        }

        output.WriteLine($"{findings.Verdict} Worked out in {solution.Seconds:0.00} s.");

        void Print(Pages.Common.TextTable table)
        {
            List<string[]> rows =
            [
                [.. table.Header],
                .. table.Rows,
            ];
            var widths = table.Header.Select((_, column) => Math.Min(60, rows.Max(row => row[column].Length))).ToList();
            rows.ForEach(row =>
                output.WriteLine(
                    string.Join(
                        "  ",
                        row.Select(
                            (cell, column) =>
                                column < table.TextColumns
                                    ? cell.PadRight(widths[column])
                                    : cell.PadLeft(widths[column])
                        )
                    )
                )
            );
            output.WriteLine();
        }
    }

    private static string Change(Portfolio? before, Portfolio after)
    {
        if (before is null)
            return after.Shares.Count == 0 ? "(nothing)" : string.Join("; ", after.Shares.Keys.Select(Timed));

        var change = before.Plan().To(after.Plan());
        return string.Join(
            "  ",
            [
                .. change.Added.Select(id => $"+{Timed(id)}"),
                .. change.Dropped.Select(id => $"-{id}"),
                .. change.Moved.Select(id =>
                    Timed(id) == id ? $"{id} ({(before.Delays.ContainsKey(id) ? "on time" : "in full")})" : Timed(id)
                ),
            ]
        );

        string Timed(string id) => id + after.Plan().Terms(id);
    }
}
