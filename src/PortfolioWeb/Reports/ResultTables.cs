using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Pages.Common;

namespace PortfolioWeb.Reports;

/// <summary>A report as tables of plain values. Scripts depend on these names: add, but never rename or remove.</summary>
internal static class ResultTables
{
    public static List<MemoryTable> All(ResultReport report) =>
        [
            Summary(report),
            Plan(report),
            Limits(report),
            Frontier(report),
            Table("inputs", ["input", "value"], report.Inputs().Select(object?[] (input) => [input.Name, input.Value])),
            Table(
                "measures",
                ["measure", "title", "in money", "risk"],
                report
                    .Analyst.Risks(report.Chosen.Plan())
                    .Select(object?[] (one) => [one.Name, one.Measure.Title, one.Measure.ToMoney(one.Risk), one.Risk])
            ),
        ];

    /// <summary>A row for each portfolio, and a column for each project's share and, where it may start late, its delay.</summary>
    public static MemoryTable Frontier(ResultReport report)
    {
        var projects = report.Analyst.Study.Projects;
        var flexible = projects.Where(project => project.Delay is not null).ToList();
        return Table(
            "frontier",
            [
                "portfolio",
                "chosen",
                "expected npv",
                report.RiskName.ToLowerInvariant(),
                "risk",
                report.BoundsNpv ? "npv bound" : "risk bound",
                "gap",
                "projects",
                .. projects.Select(project => $"share {project.Id}"),
                .. flexible.Select(project => $"delay {project.Id}"),
            ],
            [
                .. report.Points.Select((point, k) => Row(k + 1.0, point, k + 1 == report.ChosenNumber)),
                .. report.ChosenNumber == 0 ? [Row("by hand", report.Chosen, true)] : (object?[][])[],
            ]
        );

        object?[] Row(object number, Portfolio point, bool chosen) =>
            [
                number,
                YesOrNo(chosen),
                point.ExpectedNpv,
                point.Deviation(),
                point.Risk,
                point.Bound,
                point.Gap,
                (double)point.Shares.Count,
                .. projects.Select(project => point.Shares.GetValueOrDefault(project.Id)),
                .. flexible.Select(project => (double)point.Delays.GetValueOrDefault(project.Id)),
            ];
    }

    private static MemoryTable Summary(ResultReport report) =>
        Table(
            "summary",
            ["item", "value", "low (95%)", "high (95%)"],
            [
                ["Title", report.Title],
                .. report.Decision is { } decision
                    ?
                    [
                        ["Decided on", $"{decision.Date:yyyy-MM-dd}"],
                        ["Note", decision.Note],
                    ]
                    : (object?[][])[],
                .. report.Decision?.Withdrawal is { } withdrawal
                    ?
                    [
                        ["Withdrawn", $"{Words.When(withdrawal.At)}: {withdrawal.Reason}"],
                    ]
                    : (object?[][])[],
                ["Portfolio", report.ChosenNumber == 0 ? "by hand" : (double)report.ChosenNumber],
                ["Unit", report.Money.Unit],
                .. report
                    .Amounts()
                    .Append((Name: "Chance of a loss", Estimate: report.Profile.ChanceOfLoss))
                    .Select(
                        object?[] (figure) =>
                            [figure.Name, figure.Estimate.Value, figure.Estimate.Low, figure.Estimate.High]
                    ),
                .. report
                    .Analyst.Synergies(report.Chosen.Plan())
                    .Select(object?[] (rule) => [Words.Synergy(rule), rule.Npv]),
                ["Proof", report.Proof],
                .. report.AgainstTolerance is { } standing
                    ?
                    [
                        ["Tolerance", standing],
                    ]
                    : (object?[][])[],
                ["Search", report.Standing],
                .. report.Warnings().Select(object?[] (warning) => ["Note", warning]),
            ]
        );

    // It reads back as a plan on the page "Your own plan".
    private static MemoryTable Plan(ResultReport report)
    {
        var parts = report.Analyst.Contributions(report.Chosen.Plan()).ToDictionary(part => part.Project.Id);
        var timetable = report.Analyst.Audit.Timetable;
        return Table(
            PlanFile.SheetName,
            [
                "id",
                "name",
                "group",
                "funded",
                "delay",
                "starts",
                "expected npv",
                "part of npv",
                "part of risk",
                "core index",
                "share",
            ],
            report.Analyst.Study.Projects.Select(
                object?[] (project) =>
                {
                    var part = parts.GetValueOrDefault(project.Id);
                    var start =
                        part is not null && timetable.SpanOf(project) is { } span
                            ? timetable.Labels[span.First + part.Delay]
                            : null;
                    return
                    [
                        project.Id,
                        project.Name,
                        project.Group,
                        YesOrNo(part is not null),
                        (double?)part?.Delay,
                        start,
                        project.Value.Mean(),
                        part?.Npv,
                        part?.Deviation,
                        Frontiers.CoreIndex(report.Points, project.Id),
                        report.Chosen.Shares.GetValueOrDefault(project.Id),
                    ];
                }
            )
        );
    }

    private static MemoryTable Limits(ResultReport report) =>
        Table(
            "use of limits",
            ["resource", "period", "used", "min", "max", "chance"],
            report.Profile.Uses.Select(
                object?[] (use) =>
                    [use.Limit.Resource, use.Limit.Period, use.Used, use.Limit.Min, use.Limit.Max, use.Chance]
            )
        );

    private static string YesOrNo(bool yes) => yes ? "yes" : "no";

    private static MemoryTable Table(string name, string[] header, IEnumerable<object?[]> rows) =>
        new(name, rows.Prepend([.. header]));
}
