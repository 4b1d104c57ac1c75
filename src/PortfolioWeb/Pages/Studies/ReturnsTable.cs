using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Pages.Common;

namespace PortfolioWeb.Pages.Studies;

/// <summary>Each project's NPV, payback, IRR and benefit per unit of cost, from its estimates as stated.</summary>
internal static class ReturnsTable
{
    private const string None = "–";

    /// <summary>It has no rows where no project has more than an NPV.</summary>
    /// <param name="lists">Tells by id which projects to list.</param>
    public static TextTable Of(Study study, Func<string, bool> lists)
    {
        var projects = study.Projects.Where(project => lists(project.Id)).ToList();
        var appraisals = projects.ConvertAll(project => Appraisal.Of(study, project));
        var money = new Money(study.Settings.Currency, study.Projects.Max(one => Math.Abs(Appraisal.NpvOf(one))));
        var hasFlows = appraisals.Exists(one => one.Payback is not null || one.Irr is not null);
        var hasAny = study.LacksNpv != true && (hasFlows || appraisals.Exists(one => one.BenefitPerCost is not null));
        string[] header =
        [
            "Project",
            money.Heading("NPV"),
            hasFlows ? "Payback (periods)" : "",
            hasFlows ? "IRR" : "",
            "Benefit per unit of cost",
        ];
        return new(header, hasAny ? [.. projects.Zip(appraisals, Row)] : []);

        string[] Row(Project project, Appraisal appraisal) =>
            [
                Words.Title(project),
                money.Number(Appraisal.NpvOf(project)),
                appraisal.Payback?.ToString("0.0") ?? None,
                appraisal.Irr?.ToString("#,0.0%") ?? None,
                appraisal.BenefitPerCost?.ToString("#,0.00") ?? None,
            ];
    }
}
