using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Api;

/// <param name="ExpectedNpv">
/// With its rating, its chance of failure and its shared risks, which the rest leave out.
/// </param>
/// <param name="Payback">In periods from its first flow, undiscounted.</param>
internal sealed record ProjectEntry(
    string Id,
    string? Name,
    string? Group,
    double ExpectedNpv,
    double? Payback,
    double? Irr,
    double? BenefitPerCost
)
{
    public static IEnumerable<ProjectEntry> In(Study study)
    {
        var exposure = new Exposure(study);
        foreach (var project in study.Projects)
        {
            var (payback, irr, perCost) = Appraisal.Of(study, project);
            yield return new(
                project.Id,
                project.Name,
                project.Group,
                exposure.ExpectedNpv(project),
                payback,
                irr,
                perCost
            );
        }
    }
}

internal sealed record RatingEntry(
    string Rating,
    double CostLow,
    double CostHigh,
    double BenefitLow,
    double BenefitHigh
)
{
    public static RatingEntry Of(Rating rating) =>
        new(rating.Name, rating.CostLow, rating.CostHigh, rating.BenefitLow, rating.BenefitHigh);
}

/// <summary>One row of the risks table. Rows with one name happen together.</summary>
internal sealed record RiskEntry(string Risk, double Chance, IEnumerable<string> Projects, double Loss)
{
    public static RiskEntry Of(SharedRisk risk, RiskLoss row) => new(risk.Name, risk.Chance, row.Projects, row.Loss);
}
