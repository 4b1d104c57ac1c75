using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Commands;

/// <summary>A solution for a person at a terminal.</summary>
internal static class SolutionTable
{
    public static void Write(TextWriter output, Study study, Solution solution, RiskMeasure risk)
    {
        if (solution.Points.Count == 0)
        {
            output.WriteLine(solution.Status == SolutionStatus.Infeasible ? "No portfolio is possible. What cannot be met:" : "No portfolio was found in time.");
            foreach (var requirement in solution.Conflict)
                output.WriteLine($"  - {requirement}");
            return;
        }

        var scale = solution.Points.Max(point => Math.Max(Math.Abs(point.ExpectedNpv), Math.Sqrt(point.Risk)));
        var money = $"N{(scale == 0 ? 0 : Math.Clamp(4 - (int)Math.Floor(Math.Log10(scale)), 0, 10))}";
        List<string[]> rows =
        [
            ["#", "Expected NPV", risk == RiskMeasure.Variance ? "Standard deviation" : "Downside deviation", $"{risk}", "Gap", "Projects", solution.Points.Count == 1 ? "Funded" : "Change from the row above"],
            .. solution.Points.Select((point, k) => new[]
            {
                $"{k + 1}", point.ExpectedNpv.ToString(money), Math.Sqrt(point.Risk).ToString(money), Figures.Rounded(point.Risk), point.Gap?.ToString("0.00%") ?? "none", $"{point.Shares.Count}",
                Change(k == 0 ? null : solution.Points[k - 1], point),
            }),
        ];
        var widths = rows[0].Select((_, column) => column == rows[0].Length - 1 ? 0 : rows.Max(row => row[column].Length)).ToList();
        foreach (var row in rows)
            output.WriteLine(string.Join("  ", row.Select((cell, column) => cell.PadLeft(widths[column]))));
        var verdict = solution.Status == SolutionStatus.Optimal ? "Optimal: no portfolio is better by more than the gap" : "Not proven optimal";
        output.WriteLine($"\n{verdict}. Solved in {solution.Seconds:0.00} s.{(study.Settings.Currency is { } unit ? $" Money is in {unit}." : "")}");
    }

    private static string Change(Portfolio? before, Portfolio after)
    {
        if (before is null)
            return after.Shares.Count == 0 ? "(nothing)" : string.Join("; ", after.Shares.Keys.Select(Timed));

        var change = before.Plan().To(after.Plan());
        return string.Join("  ", [.. change.Added.Select(id => $"+{Timed(id)}"), .. change.Dropped.Select(id => $"-{id}"), .. change.Moved.Select(id => $"{id} ({Figures.Late(after.Plan().DelayOf(id))})")]);

        string Timed(string id) => after.Delays.TryGetValue(id, out var delay) ? $"{id} ({Figures.Late(delay)})" : id;
    }
}
