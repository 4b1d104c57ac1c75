using PortfolioWeb.Engine.Selection.Relaxation;

namespace PortfolioWeb.Engine.Selection.Search;

/// <summary>The portfolios that agree with some choices, and a score that none of them beats.</summary>
internal sealed class Branch(Choice[] choices, double bound)
{
    public Choice[] Choices { get; } = choices;

    public double Bound { get; set; } = bound;

    /// <summary>The last tangent taken on the way here. Dropped while the branch waits, to save memory.</summary>
    public Tangent? Tangent { get; set; }

    /// <summary>Branchings since that tangent.</summary>
    public int Age { get; set; }

    /// <summary>The relaxed solution that it was split from.</summary>
    public WarmStart? Start { get; set; }

    public int Depth { get; init; }

    /// <summary>The project whose choice made this branch, or -1.</summary>
    public int Project { get; init; } = -1;

    /// <summary>How far that choice moved the project's share.</summary>
    public double Distance { get; init; }

    /// <summary>The model's value before that choice.</summary>
    public double ParentValue { get; init; }
}
