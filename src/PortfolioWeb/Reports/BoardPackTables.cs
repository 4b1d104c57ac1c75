using PortfolioWeb.Engine.Insight;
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
        var totals = TotalsOf(report);
        var parts = report.Analyst.Contributions(plan);
        var rows = new List<string[]>();
        foreach (var part in parts.OrderByDescending(part => report.Axes.IsOfNpv ? part.Npv : Own(part, totals[0])))
        {
            rows.Add([
                Words.Title(part.Project, plan),
                .. totals.Select(total => total.Axis.Money.Number(Own(part, total))),
                money.Number(part.Npv),
                money.Number(part.Deviation),
                Core(report, part.Project),
            ]);
        }

        var blanks = totals.ConvertAll(_ => "");
        foreach (var rule in report.Analyst.Synergies(plan))
            rows.Add([Words.Synergy(rule), .. blanks, money.Number(rule.Npv ?? 0), "", ""]);

        var risk = report.Chosen.Deviation();
        var rest = risk - parts.Sum(part => part.Deviation);
        if (report.Axes.ShowsRisk && money.Shows(rest))
            rows.Add([Words.RestOfRisk(report.Axes.Choices.RiskMeasure()), .. blanks, "", money.Number(rest), ""]);

        string[] header =
        [
            "Project",
            .. totals.Select(total => total.Axis.Heading),
            NpvHeading(report),
            report.Axes.ShowsRisk ? money.Heading("Part of the risk") : "",
            CoreHeading(report),
        ];
        return new(header, rows)
        {
            Total =
            [
                Words.Total(plan.Shares.Count),
                .. totals.Select(total => total.Axis.Number(report.Chosen)),
                money.Number(report.Chosen.ExpectedNpv),
                money.Number(risk),
                "",
            ],
        };

        double Own(Contribution part, Total total) => plan.Shares[part.Project.Id] * total.ById[part.Project.Id];
    }

    public static TextTable LeftOut(ResultReport report)
    {
        var exposure = new Exposure(report.Analyst.Study);
        var totals = TotalsOf(report);
        var projects = report
            .Analyst.Study.Projects.Where(project => !report.Chosen.Shares.ContainsKey(project.Id))
            .OrderByDescending(one => report.Axes.IsOfNpv ? exposure.ExpectedNpv(one) : totals[0].ById[one.Id]);
        string[] header =
        [
            "Project",
            .. totals.Select(one => one.Axis.Heading),
            NpvHeading(report),
            CoreHeading(report),
        ];
        return new(header, [.. projects.Select(Row)]);

        string[] Row(Project project) =>
            [
                Words.Title(project),
                .. totals.Select(total => total.Axis.Money.Number(total.ById[project.Id])),
                report.Money.Number(exposure.ExpectedNpv(project)),
                Core(report, project),
            ];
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
        var figures = report.Axes.Figures;
        return new(
            ["Portfolio", .. figures.Select(axis => axis.Heading), "Projects", "Proven within"],
            [.. report.Points.Select((point, k) => Row(k + 1, point))]
        );

        string[] Row(int number, Portfolio point) =>
            [
                number == report.ChosenNumber ? $"{number} (this one)" : $"{number}",
                .. figures.Select(axis => axis.Number(point)),
                $"{point.Shares.Count:N0}",
                Words.ProvenWithin(point),
            ];
    }

    public static TextTable Inputs(IEnumerable<(string Name, string Value)> inputs) =>
        new(["Input", "Value"], [.. inputs.Select(input => new[] { input.Name, input.Value })]) { TextColumns = 2 };

    // The axes that are neither NPV nor risk, the objective first.
    private static List<Total> TotalsOf(ResultReport report)
    {
        var study = report.Analyst.Study;
        var axes = report.Axes;
        (Axis Axis, string? Name)[] both =
        [
            (axes.Value, axes.Choices.Objective),
            (axes.Other, axes.Choices.OtherAxis()),
        ];
        var ids = study.Projects.Select(project => project.Id);
        return
        [
            .. both.Where(one => one.Axis != axes.Npv && one.Axis != axes.Risk)
                .Select(one => new Total(one.Axis, ids.Zip(Totals.AmountsOf(study, one.Name!)).ToDictionary())),
        ];
    }

    private static string NpvHeading(ResultReport report) => report.Axes.HasNpv ? report.Axes.Npv.Heading : "";

    private static string CoreHeading(ResultReport report) => report.Points.Count == 1 ? "" : "Core index";

    private static string Core(ResultReport report, Project project) =>
        report.Points.Count == 1 ? "" : Words.Core(Frontiers.CoreIndex(report.Points, project.Id));

    private sealed record Total(Axis Axis, Dictionary<string, double> ById);
}
