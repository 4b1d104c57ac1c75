using PortfolioWeb.Engine.Risk;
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
        var parts = report.Analyst.Contributions(plan);
        var rows = new List<string[]>();
        foreach (var part in parts.OrderByDescending(part => part.Npv))
        {
            var title = Words.Title(part.Project, plan);
            rows.Add([title, money.Number(part.Npv), money.Number(part.Deviation), Core(report, part.Project)]);
        }

        foreach (var rule in report.Analyst.Synergies(plan))
            rows.Add([Words.Synergy(rule), money.Number(rule.Npv ?? 0), "", ""]);

        var risk = report.Chosen.Deviation();
        var rest = risk - parts.Sum(part => part.Deviation);
        if (money.Shows(rest))
            rows.Add([Words.RestOfRisk(report.Analyst.Scenario.Choices.RiskMeasure()), "", money.Number(rest), ""]);

        string[] header =
        [
            "Project",
            money.Heading("Expected NPV"),
            money.Heading("Part of the risk"),
            CoreHeading(report),
        ];
        return new(header, rows)
        {
            Total = [Words.Total(plan.Shares.Count), money.Number(report.Chosen.ExpectedNpv), money.Number(risk), ""],
        };
    }

    public static TextTable LeftOut(ResultReport report)
    {
        var exposure = new Exposure(report.Analyst.Study);
        var projects = report
            .Analyst.Study.Projects.Where(project => !report.Chosen.Shares.ContainsKey(project.Id))
            .OrderByDescending(exposure.ExpectedNpv);
        return new(["Project", report.Money.Heading("Expected NPV"), CoreHeading(report)], [.. projects.Select(Row)]);

        string[] Row(Project project) =>
            [Words.Title(project), report.Money.Number(exposure.ExpectedNpv(project)), Core(report, project)];
    }

    /// <summary>A limit on each period, or on each value of a label, shows only the one that comes nearest.</summary>
    public static TextTable Limits(ResultReport report)
    {
        var study = report.Analyst.Study;
        var chanceHeading = study.HasUncertainLimits() ? "Chance of being met" : "";
        return new(["Limit", "Allowed", "Used", chanceHeading], [.. study.Limits.Select(Row)]);

        string[] Row(Limit limit)
        {
            var use = report.Profile.Nearest(limit);
            var money = Money.For(study, limit);
            var subject = money.Heading(Words.Capitalised(limit.Subject()));
            var tightest = use.Limit == limit ? "" : $"{LimitWords.Which(use)}, the tightest";
            var used = money.Number(use.Used) + LimitWords.Share(use) + tightest + LimitWords.Carried(use, money);
            return [subject, limit.Range(), used, Words.Chance(use.Chance ?? 1)];
        }
    }

    public static TextTable Frontier(ResultReport report)
    {
        var money = report.Money;
        return new(
            ["Portfolio", money.Heading("Expected NPV"), money.Heading(report.RiskName), "Projects", "Proven within"],
            [.. report.Points.Select((point, k) => Row(k + 1, point))]
        );

        string[] Row(int number, Portfolio point) =>
            [
                number == report.ChosenNumber ? $"{number} (this one)" : $"{number}",
                money.Number(point.ExpectedNpv),
                money.Number(point.Deviation()),
                $"{point.Shares.Count:N0}",
                Words.ProvenWithin(point),
            ];
    }

    public static TextTable Inputs(IEnumerable<(string Name, string Value)> inputs) =>
        new(["Input", "Value"], [.. inputs.Select(input => new[] { input.Name, input.Value })]) { TextColumns = 2 };

    private static string CoreHeading(ResultReport report) => report.Points.Count == 1 ? "" : "Core index";

    private static string Core(ResultReport report, Project project) =>
        report.Points.Count == 1 ? "" : Words.Core(Frontiers.CoreIndex(report.Points, project.Id));
}
