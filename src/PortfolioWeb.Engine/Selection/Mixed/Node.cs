using System.Collections.Immutable;
using PortfolioWeb.Engine.Selection.Relaxation;

namespace PortfolioWeb.Engine.Selection.Mixed;

/// <summary>The portfolios that agree with some choices, and a score that none of them beats.</summary>
internal sealed record Node(Choice[] Choices, double Bound)
{
    /// <summary>For value at risk: trials that must not lose more than it, and trials that are given up to the tail.</summary>
    public ImmutableStack<(int Trial, bool Kept)> Trials { get; init; } = [];

    /// <summary>Where the quadratic program stood at its parent, and the risk there.</summary>
    public WarmStart? Start { get; init; }

    public double Risk { get; init; }

    public long Bytes => 200 + ((Start is null ? 1L : 6) * Choices.Length);

    /// <summary>The column whose choice made this node, or -1; and how far that moved it.</summary>
    public (int Column, double Distance) Origin { get; init; } = (-1, 0);
}
