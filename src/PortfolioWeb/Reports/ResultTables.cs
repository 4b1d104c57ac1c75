using PortfolioWeb.Engine.Auditing;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Pages.Common;

namespace PortfolioWeb.Reports;

/// <summary>
/// A report as tables of plain values. Scripts depend on these names: add, but never rename or remove.
/// </summary>
internal static class ResultTables
{
    public static List<MemoryTable> All(ResultReport report) =>
        [
            Summary(report),
            Plan(report),
            Limits(report),
            Frontier(report),
            Inputs(report),
            Measures(report),
            .. Returns(report.Analyst.Study),
            .. Scores(report),
        ];

    /// <summary>
    /// A row for each portfolio, and a column for each project's share and, where it may start late, its delay.
    /// </summary>
    public static MemoryTable Frontier(ResultReport report)
    {
        var projects = report.Analyst.Study.Projects;
        var flexible = projects.Where(project => project.Delay is not null).ToList();
        var choices = report.Axes.Choices;
        string[] header =
        [
            "portfolio",
            "chosen",
            "expected npv",
            report.RiskName.ToLowerInvariant(),
            "risk",
            BoundHeading(report),
            "gap",
            "projects",
            .. choices.HasOtherAxes() ? (string[])["value", "other"] : [],
            .. projects.Select(project => $"share {project.Id}"),
            .. flexible.Select(project => $"delay {project.Id}"),
        ];
        var rows = report.Points.Select((point, k) => Row(k + 1.0, point, k + 1 == report.ChosenNumber)).ToList();
        if (report.ChosenNumber == 0)
            rows.Add(Row("by hand", report.Chosen, chosen: true));
        return Table("frontier", header, rows);

        object?[] Row(object number, Portfolio point, bool chosen) =>
            [
                number,
                YesOrNo(chosen),
                point.ExpectedNpv,
                point.Deviation(),
                point.Risk,
                report.Asked.BoundOf(point),
                point.Gap,
                (double)point.Shares.Count,
                .. choices.HasOtherAxes() ? (object?[])[point.Value(), Axes.OtherOf(point, choices)] : [],
                .. projects.Select(project => point.Shares.GetValueOrDefault(project.Id)),
                .. flexible.Select(project => (double)point.Delays.GetValueOrDefault(project.Id)),
            ];
    }

    private static string BoundHeading(ResultReport report)
    {
        if (report.Asked.BoundsValue)
            return report.Axes.Choices.HasOtherAxes() ? "value bound" : "npv bound";
        return report.Axes.IsAgainstRisk ? "risk bound" : "other bound";
    }

    private static MemoryTable Summary(ResultReport report)
    {
        List<object?[]> rows =
        [
            ["Title", report.Title],
        ];
        if (report.Decision is { } decision)
        {
            rows.Add(["Decided on", $"{decision.Date:yyyy-MM-dd}"]);
            rows.Add(["Note", decision.Note]);
            if (decision.Withdrawal is { } withdrawal)
                rows.Add(["Withdrawn", $"{Words.When(withdrawal.At)}: {withdrawal.Reason}"]);
        }

        rows.Add(["Portfolio", report.ChosenNumber == 0 ? "by hand" : (double)report.ChosenNumber]);
        rows.Add(["Unit", report.Money.Unit]);
        var axes = report.Axes;
        foreach (var axis in axes.Figures.Except([axes.Npv, axes.Risk]))
            rows.Add([axis.Title, axis.Of(report.Chosen)]);
        var isExact = report.Analyst.Scenario.HasExactDistribution;
        foreach (var (name, estimate) in report.Amounts().Append(("Chance of a loss", report.Profile.ChanceOfLoss)))
            rows.Add(isExact ? [name, estimate.Value] : [name, estimate.Value, estimate.Low, estimate.High]);
        foreach (var rule in report.Analyst.Synergies(report.Chosen.Plan()))
            rows.Add([Words.Synergy(rule), rule.Npv]);

        rows.Add(["Proof", report.Proof]);
        if (report.AgainstTolerance is { } standing)
            rows.Add(["Tolerance", standing]);
        rows.Add(["Search", report.Standing]);
        rows.Add(["Figures", Exactness.Of(report.Analyst.Scenario)]);
        foreach (var warning in report.Warnings())
            rows.Add(["Note", warning]);
        return Table("summary", ["item", "value", "low (95%)", "high (95%)"], rows);
    }

    // It reads back as a plan on the page "Your own plan".
    private static MemoryTable Plan(ResultReport report)
    {
        var parts = report.Analyst.Contributions(report.Chosen.Plan()).ToDictionary(part => part.Project.Id);
        var exposure = new Exposure(report.Analyst.Study);
        var timetable = report.Analyst.Audit.Timetable;
        string[] header =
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
        ];
        return Table(PlanFile.SheetName, header, report.Analyst.Study.Projects.Select(Row));

        object?[] Row(Project project)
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
                exposure.ExpectedNpv(project),
                part?.Npv,
                part?.Deviation,
                Frontiers.CoreIndex(report.Points, project.Id),
                report.Chosen.Shares.GetValueOrDefault(project.Id),
            ];
        }
    }

    private static MemoryTable Limits(ResultReport report)
    {
        var uses = report.Profile.Uses;
        string[] header = ["resource", "period", "used", "min", "max", "chance"];
        if (uses.Any(use => use.Limit.Projects is not null || use.CarriedIn is not null))
            header = [.. header, "projects", "share", "min share", "max share", "carried in"];
        return Table("use of limits", header, uses.Select(use => Row(use)[..header.Length]));

        static object?[] Row(LimitUse use) =>
            [
                use.Limit.Resource,
                use.Limit.Period,
                use.Used,
                use.Limit.Min,
                use.Limit.Max,
                use.Chance,
                use.Limit.Projects,
                use.Share,
                use.Limit.MinShare,
                use.Limit.MaxShare,
                use.CarriedIn,
            ];
    }

    private static MemoryTable Inputs(ResultReport report) =>
        Table("inputs", ["input", "value"], report.Inputs().Select(object?[] (input) => [input.Name, input.Value]));

    private static MemoryTable Measures(ResultReport report)
    {
        var rows = report
            .Analyst.Risks(report.Chosen.Plan())
            .Select(object?[] (one) => [one.Name, one.Measure.Title, one.Measure.ToMoney(one.Risk), one.Risk]);
        return Table("measures", ["measure", "title", "in money", "risk"], rows);
    }

    // There is no such sheet where no project has any of these figures.
    private static MemoryTable[] Returns(Study study)
    {
        var appraised = study.Projects.Select(project => (project, Appraisal: Appraisal.Of(study, project))).ToList();
        if (study.LacksNpv == true || appraised.TrueForAll(one => one.Appraisal == new Appraisal(null, null, null)))
            return [];

        var rows = appraised.Select(
            object?[] (one) =>
                [
                    one.project.Id,
                    Appraisal.NpvOf(one.project),
                    one.Appraisal.Payback,
                    one.Appraisal.Irr,
                    one.Appraisal.BenefitPerCost,
                ]
        );
        return [Table("project returns", ["project", "stated npv", "payback", "irr", "benefit per cost"], rows)];
    }

    // Only where the score is an axis.
    private static MemoryTable[] Scores(ResultReport report)
    {
        var study = report.Analyst.Study;
        if (!report.Axes.Choices.UsesScore() || study.Criteria is not { } criteria)
            return [];

        List<double[]> columns =
        [
            Totals.AmountsOf(study, Totals.Score),
            .. criteria.Select(criterion => Totals.ScoresOn(study, criterion)),
        ];
        var rows = study.Projects.Select(
            object?[] (project, i) => [project.Id, .. columns.Select(column => column[i])]
        );
        string[] header = ["project", "weighted score", .. criteria.Select(criterion => $"score on {criterion.Name}")];
        return [Table("project scores", header, rows)];
    }

    private static string YesOrNo(bool yes) => yes ? "yes" : "no";

    private static MemoryTable Table(string name, string[] header, IEnumerable<object?[]> rows) =>
        new(name, rows.Prepend([.. header]));
}
