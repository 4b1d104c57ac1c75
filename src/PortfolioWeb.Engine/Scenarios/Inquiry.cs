using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Scenarios;

/// <summary>
/// A question about a scenario that takes many searches, and that a run answers in place of the frontier. This folder
/// knows nothing of solving, so each kind derives from <c>SolvableInquiry</c>, which adds that.
/// </summary>
internal abstract record Inquiry
{
    /// <summary>Everything that keeps it from being asked of a study, as a scenario sees that.</summary>
    public abstract IEnumerable<Problem> Problems(Scenario scenario, Study seen);
}
