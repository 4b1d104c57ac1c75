using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Scenarios;

/// <summary>An approved plan that a scenario starts from.</summary>
/// <param name="Funded">Its projects' ids. Their shares and starts may move freely.</param>
/// <param name="MaxChanges">How many projects may be added to it or dropped from it. Null for any number.</param>
internal sealed record Baseline(IReadOnlyList<string> Funded, int? MaxChanges = null)
{
    /// <summary>The recorded decision that it came from, or null.</summary>
    public Guid? Decision { get; init; }

    /// <summary>How many projects a plan adds or drops.</summary>
    public int ChangesTo(Plan plan)
    {
        var kept = plan.Shares.Keys.Intersect(Funded, Names.Comparer).Count();
        return plan.Shares.Count - kept + (Funded.Distinct(Names.Comparer).Count() - kept);
    }
}
