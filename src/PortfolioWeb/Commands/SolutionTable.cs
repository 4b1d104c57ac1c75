using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Pages.Common;

namespace PortfolioWeb.Commands;

/// <summary>A solution for a person at a terminal.</summary>
internal static class SolutionTable
{
    private const int WidestColumn = 60;

    /// <param name="simulated">Null if it was cancelled before the search began.</param>
    public static void Write(TextWriter output, Solution solution, SimulatedScenario? simulated, AveragePlan? averages)
    {
        if (simulated is null || solution.Points.Count == 0)
        {
            output.WriteLine(WhyEmpty(solution));
            foreach (var requirement in solution.Conflict)
                output.WriteLine($"  - {requirement}");
            return;
        }

        var money = MoneyFormat(solution.Points);
        if (simulated.Choices.HasOtherAxes())
            WriteTotals(output, solution.Points, simulated);
        else
            WritePoints(output, solution.Points, simulated.Choices, money);

        var verdict =
            solution.Status == SolutionStatus.Optimal
                ? "Optimal: no portfolio is better by more than the gap"
                : "Not proven optimal";
        var unit = simulated.Study.Settings.Currency is { } currency ? $" Money is in {currency}." : "";
        output.WriteLine($"\n{verdict}. Solved in {solution.Seconds:0.00} s.{unit}");
        if (simulated.Study.LacksNpv != true)
            output.WriteLine(Exactness.Of(simulated));
        if (solution.Confidence is { } confidence)
            output.WriteLine($"Each limit holds with a chance of at least {Words.Confidence(confidence)}.");
        if (averages is not null)
            output.WriteLine(Compared(averages, solution.Points[0], money));
    }

    /// <summary>For another kind of study: its figures and its tables.</summary>
    public static void Write(TextWriter output, Solution solution, Kinds.Findings? findings)
    {
        if (findings is null)
        {
            var heading =
                solution.Status == SolutionStatus.Infeasible
                    ? "Nothing is possible. What cannot be met:"
                    : "There is no result.";
            output.WriteLine(string.Join("\n  - ", [heading, .. solution.Conflict]));
            return;
        }

        var figures = findings.Figures.Select(figure => new[] { figure.Name, figure.Value });
        WriteTable(output, new(["Figure", "Value"], [.. figures]));
        foreach (var section in findings.Sections.Where(section => section.Table is not null))
        {
            output.WriteLine($"{section.Title}\n{section.Hint}".TrimEnd());
            WriteTable(output, section.Table!);
        }

        output.WriteLine($"{findings.Verdict} Worked out in {solution.Seconds:0.00} s.");
    }

    private static string WhyEmpty(Solution solution)
    {
        if (solution.Status == SolutionStatus.Infeasible)
            return "No portfolio is possible. What cannot be met:";
        return solution.Stopped ? "No portfolio was found in time." : "No portfolio was found.";
    }

    /// <summary>Gives the largest amount five significant digits.</summary>
    private static string MoneyFormat(IReadOnlyList<Portfolio> points)
    {
        var largest = points.Max(point => Math.Max(Math.Abs(point.ExpectedNpv), Math.Abs(point.Deviation())));
        var decimals = largest == 0 ? 0 : Math.Clamp(4 - (int)Math.Floor(Math.Log10(largest)), 0, 10);
        return $"N{decimals}";
    }

    private static void WritePoints(TextWriter output, IReadOnlyList<Portfolio> points, Scenario scenario, string money)
    {
        string[] header =
        [
            "#",
            "Expected NPV",
            scenario.RiskMeasure().Title,
            Words.Capitalised(scenario.Risk),
            "Gap",
            "Projects",
            ChangeHeading(points),
        ];
        List<string[]> rows = [header];
        foreach (var (k, point) in points.Index())
        {
            rows.Add([
                $"{k + 1}",
                point.ExpectedNpv.ToString(money),
                point.Deviation().ToString(money),
                Figures.Rounded(point.Risk),
                GapOf(point),
                $"{point.Shares.Count}",
                ChangeAt(points, k),
            ]);
        }

        // A risk that is not squared is already an amount of money, so its column would repeat the one before.
        if (!points[0].IsSquared)
            rows = rows.ConvertAll(string[] (row) => [.. row[..3], .. row[4..]]);

        WriteRows(output, rows);
    }

    // For a frontier of any other total, or against one.
    private static void WriteTotals(TextWriter output, IReadOnlyList<Portfolio> points, SimulatedScenario simulated)
    {
        var columns = new Axes(simulated.Seen, simulated.Choices, points).Figures;
        List<string[]> rows =
        [
            ["#", .. columns.Select(column => column.Title), "Gap", "Projects", ChangeHeading(points)],
        ];
        foreach (var (k, point) in points.Index())
        {
            var figures = columns.Select(column => Figures.Rounded(column.Of(point)));
            rows.Add([$"{k + 1}", .. figures, GapOf(point), $"{point.Shares.Count}", ChangeAt(points, k)]);
        }

        WriteRows(output, rows);
    }

    private static string GapOf(Portfolio point) =>
        point.Gap > 1 ? "over 100%" : point.Gap?.ToString("0.00%") ?? "none";

    private static string ChangeHeading(IReadOnlyList<Portfolio> points) =>
        points.Count == 1 ? "Funded" : "Change from the row above";

    private static string ChangeAt(IReadOnlyList<Portfolio> points, int k) =>
        k == 0 ? Funded(points[k]) : Change(points[k - 1], points[k]);

    private static void WriteRows(TextWriter output, List<string[]> rows)
    {
        var widths = rows[0].Select((_, column) => rows.Max(row => row[column].Length)).ToList();
        widths[^1] = 0;
        foreach (var row in rows)
            output.WriteLine(string.Join("  ", row.Select((cell, column) => cell.PadLeft(widths[column]))));
    }

    private static void WriteTable(TextWriter output, TextTable table)
    {
        string[] header = [.. table.Header];
        List<string[]> rows = [header, .. table.Rows];
        var widths = header.Select((_, column) => Math.Min(WidestColumn, rows.Max(row => row[column].Length))).ToList();
        foreach (var row in rows)
            output.WriteLine(string.Join("  ", row.Select(Padded)));
        output.WriteLine();

        string Padded(string cell, int column) =>
            column < table.TextColumns ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column]);
    }

    private static string Compared(AveragePlan averages, Portfolio best, string money)
    {
        var promised = averages.Promised.ToString(money);
        var actual = averages.Actual.ExpectedNpv.ToString(money);
        var tightest = averages.LeastChance is { } chance
            ? $" Its tightest limit holds with a chance of {Words.Chance(chance)}."
            : "";
        return $"Planning on averages promises {promised} and is expected to give {actual}, "
            + $"against {best.ExpectedNpv.ToString(money)} here.{tightest}";
    }

    private static string Funded(Portfolio portfolio) =>
        portfolio.Shares.Count == 0
            ? "(nothing)"
            : string.Join("; ", portfolio.Shares.Keys.Select(id => WithTerms(portfolio, id)));

    private static string Change(Portfolio before, Portfolio after)
    {
        var change = before.Plan().To(after.Plan());
        var added = change.Added.Select(id => $"+{WithTerms(after, id)}");
        var dropped = change.Dropped.Select(id => $"-{id}");
        return string.Join("  ", [.. added, .. dropped, .. change.Moved.Select(Moved)]);

        string Moved(string id)
        {
            var described = WithTerms(after, id);
            if (described != id)
                return described;
            return before.Delays.ContainsKey(id) ? $"{id} (on time)" : $"{id} (in full)";
        }
    }

    /// <summary>A project's id, with its share and its delay unless it is funded in full and on time.</summary>
    private static string WithTerms(Portfolio portfolio, string id) => id + portfolio.Plan().Terms(id);
}
