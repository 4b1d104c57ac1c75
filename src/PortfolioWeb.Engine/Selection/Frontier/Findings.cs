using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection.Frontier;

/// <summary>A search's own account of a portfolio, before it is audited.</summary>
/// <param name="BoundsValue">The bound is an upper one on the objective, not a lower one on risk.</param>
internal sealed record Finding(Candidate Candidate, double? Bound, bool BoundsValue = false);

/// <param name="IsComplete">The search ended by itself.</param>
/// <param name="IsProven">
/// What the points' own bounds do not show is proven too: that there is no portfolio, or that none is above the last.
/// </param>
internal sealed record Findings(IReadOnlyList<Finding> Points, bool IsComplete, bool IsProven)
{
    /// <summary>For a frontier with a tolerance: a value that no portfolio within it exceeds.</summary>
    public double? BoundWithinTolerance { get; init; }
}
