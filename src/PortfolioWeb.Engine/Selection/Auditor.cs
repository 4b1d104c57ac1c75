using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Selection.Search;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Selection;

/// <summary>The one gate between a search and the user. Every figure that leaves is worked out again here.</summary>
internal sealed class Auditor(Study study, Trials trials, Bundles bundles)
{
    private readonly PortfolioAudit audit = new(study);
    private readonly Dictionary<Candidate, Portfolio> passed = [];

    /// <exception cref="InvalidOperationException">The search is at fault, and its answer must not be shown.</exception>
    public Portfolio Pass(Finding finding)
    {
        if (!passed.TryGetValue(finding.Candidate, out var portfolio))
            passed[finding.Candidate] = portfolio = Check(finding.Candidate);
        if (finding.Bound is not { } bound)
            return portfolio;

        var value = finding.BoundsNpv ? portfolio.ExpectedNpv : portfolio.Risk;
        var open = finding.BoundsNpv ? bound - value : value == 0 ? 0 : value - bound;
        var rounding = finding.BoundsNpv ? bundles.Model.Npv.Blur : Goal.Exact * value;
        if (open < -rounding - (1e-6 * Math.Abs(value)))
            throw new InvalidOperationException($"The solver's bound {bound} is beaten by its own portfolio's {value}.");
        return open <= rounding
            ? portfolio with { Bound = value, Gap = 0 }
            : portfolio with { Bound = bound, Gap = value == 0 ? null : open / Math.Abs(value) };
    }

    private Portfolio Check(Candidate candidate)
    {
        var shares = Array.ConvertAll(bundles.Unpack(candidate.Funded), funded => funded ? 1.0 : 0);
        if (audit.Breaches(shares) is [var breach, ..])
            throw new InvalidOperationException($"The solver's portfolio breaks the study: {breach}.");
        var outcomes = Outcomes.Of(trials, shares);
        var risk = outcomes.Semivariance();
        var funded = study.Projects.Where((_, i) => shares[i] > 0).ToDictionary(project => project.Id, _ => 1.0);
        return new(funded, outcomes.Mean, risk, null, null);
    }
}
