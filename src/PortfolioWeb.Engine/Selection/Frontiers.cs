using PortfolioWeb.Engine.Risk;

namespace PortfolioWeb.Engine.Selection;

/// <summary>Tolerances here are in money.</summary>
internal static class Frontiers
{
    /// <summary>
    /// The efficient ones among portfolios of one study, at most <paramref name="most"/>, rising in value.
    /// </summary>
    public static List<Portfolio> Merge(IEnumerable<Portfolio> portfolios, int most, double? riskTolerance = null)
    {
        var kept = new List<Portfolio>();
        foreach (
            var portfolio in portfolios
                .OrderBy(one => one.SecondAxis())
                .ThenByDescending(one => one.Value())
                .ThenByDescending(one => one.Bound)
        )
        {
            if (kept.Count == 0 || portfolio.Value() > kept[^1].Value())
                kept.Add(portfolio);
        }

        Frontier.Thinning.Thin(kept, most, portfolio => portfolio.Value(), BestWithin(kept, riskTolerance));
        return kept;
    }

    /// <summary>The most valuable portfolio of a frontier whose risk is within the tolerance.</summary>
    public static Portfolio? BestWithin(IEnumerable<Portfolio> frontier, double? riskTolerance) =>
        frontier.LastOrDefault(portfolio => riskTolerance is not null && portfolio.IsWithin(riskTolerance));

    /// <summary>The share of the portfolios that fund the project.</summary>
    public static double CoreIndex(IReadOnlyList<Portfolio> frontier, string id) =>
        (double)frontier.Count(portfolio => portfolio.Shares.ContainsKey(id)) / frontier.Count;

    /// <summary>
    /// The one to show first: the best within the tolerance, or else the nearest to it. Null for an empty frontier.
    /// </summary>
    public static Portfolio? Preferred(IReadOnlyList<Portfolio> frontier, double? riskTolerance) =>
        BestWithin(frontier, riskTolerance)
        ?? frontier.ElementAtOrDefault(riskTolerance is null ? frontier.Count - 1 : 0);

    /// <summary>The one that the fewest changes reach from a plan; of several, the most valuable.</summary>
    public static Portfolio Nearest(IEnumerable<Portfolio> frontier, Studies.Plan plan) =>
        frontier.MinBy(portfolio => (plan.To(portfolio.Plan()).Count, -portfolio.Value()))!;
}
