using PortfolioWeb.Engine.Risk;

namespace PortfolioWeb.Engine.Insight;

/// <summary>What a change does to a chosen portfolio.</summary>
/// <param name="To">
/// The most valuable portfolio within the tolerance, or else the least risky. Null when there is none at all.
/// </param>
internal sealed record Effect(Portfolio From, Portfolio? To, bool IsProven)
{
    /// <summary>No portfolio was found within the tolerance.</summary>
    public bool IsOverTolerance { get; init; }

    /// <summary>
    /// The least risky portfolio that keeps the chosen one's value, where the change would otherwise lower it.
    /// </summary>
    public Portfolio? SameValue { get; init; }

    /// <summary>
    /// The best with no change, which is what the change is measured from. A frontier's point is proven only to the
    /// run's gap, and what this has over it is not the change's doing.
    /// </summary>
    public Portfolio Baseline { get; init; } = From;

    public IReadOnlyList<string> Conflict { get; init; } = [];

    /// <summary>The chosen portfolio, left as it is, with its figures after the change.</summary>
    public Portfolio Kept { get; init; } = From;

    /// <summary>The limits and rules that it then breaks.</summary>
    public IReadOnlyList<string> Breaches { get; init; } = [];

    /// <summary>What a stress leaves as it is, or had to assume.</summary>
    public IReadOnlyList<string> Remarks { get; init; } = [];
}
