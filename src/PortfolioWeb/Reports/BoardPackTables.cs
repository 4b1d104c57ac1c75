using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Pages.Common;

namespace PortfolioWeb.Reports;

/// <summary>A report's tables, written for reading.</summary>
internal static class BoardPackTables
{
    public static TextTable Funded(ResultReport report)
    {
        var money = report.Money;
        var plan = report.Chosen.Plan();
        var rest = report.Chosen.Deviation() - report.Analyst.Contributions(plan).Sum(part => part.Deviation);
        return new(
            ["Project", money.Heading("Expected NPV"), money.Heading("Part of the risk"), CoreHeading(report)],
            [
                .. report
                    .Analyst.Contributions(plan)
                    .OrderByDescending(part => part.Npv)
                    .Select(
                        string[] (part) =>
                            [
                                Words.Title(part.Project, plan),
                                money.Number(part.Npv),
                                money.Number(part.Deviation),
                                Core(report, part.Project),
                            ]
                    ),
                .. report
                    .Analyst.Synergies(plan)
                    .Select(string[] (rule) => [Words.Synergy(rule), money.Number(rule.Npv ?? 0), "", ""]),
                .. money.Shows(rest)
                    ?
                    [
                        [Words.RestOfRisk(report.Analyst.Scenario.Choices.RiskMeasure()), "", money.Number(rest), ""],
                    ]
                    : (string[][])[],
            ]
        )
        {
            Total =
            [
                Words.Total(plan.Shares.Count),
                money.Number(report.Chosen.ExpectedNpv),
                money.Number(report.Chosen.Deviation()),
                "",
            ],
        };
    }

    public static TextTable LeftOut(ResultReport report) =>
        new(
            ["Project", report.Money.Heading("Expected NPV"), CoreHeading(report)],
            [
                .. report
                    .Analyst.Study.Projects.Where(project => !report.Chosen.Shares.ContainsKey(project.Id))
                    .OrderByDescending(project => project.Value.Mean())
                    .Select(
                        string[] (project) =>
                            [Words.Title(project), report.Money.Number(project.Value.Mean()), Core(report, project)]
                    ),
            ]
        );

    /// <summary>A limit on every period shows only the period that comes nearest to it.</summary>
    public static TextTable Limits(ResultReport report) =>
        new(
            ["Limit", "Allowed", "Used", report.Analyst.Study.HasUncertainLimits() ? "Chance of being met" : ""],
            [
                .. report.Analyst.Study.Limits.Select(
                    string[] (limit) =>
                    {
                        var use = report.Profile.Nearest(limit);
                        var money = Money.For(report.Analyst.Study, limit);
                        return
                        [
                            money.Heading(Words.Capitalised(limit.Subject())),
                            limit.Range(),
                            money.Number(use.Used)
                                + (limit.Period == Limit.EachPeriod ? $" in {use.Limit.Period}, the tightest" : ""),
                            Words.Chance(use.Chance ?? 1),
                        ];
                    }
                ),
            ]
        );

    public static TextTable Frontier(ResultReport report) =>
        new(
            [
                "Portfolio",
                report.Money.Heading("Expected NPV"),
                report.Money.Heading(report.RiskName),
                "Projects",
                "Proven within",
            ],
            [
                .. report.Points.Select(
                    string[] (point, k) =>
                        [
                            $"{k + 1}{(k + 1 == report.ChosenNumber ? " (this one)" : "")}",
                            report.Money.Number(point.ExpectedNpv),
                            report.Money.Number(point.Deviation()),
                            $"{point.Shares.Count:N0}",
                            Words.ProvenWithin(point),
                        ]
                ),
            ]
        );

    private static string CoreHeading(ResultReport report) => report.Points.Count == 1 ? "" : "Core index";

    private static string Core(ResultReport report, Project project) =>
        report.Points.Count == 1 ? "" : Words.Core(Frontiers.CoreIndex(report.Points, project.Id));
}
