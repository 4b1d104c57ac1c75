using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Selection;

internal enum SolutionStatus
{
    /// <summary>The question is answered in full, and every portfolio is proven to the gap.</summary>
    Optimal,
    Feasible,
    Infeasible,

    /// <summary>Stopped before any portfolio was found.</summary>
    Unknown,
}

/// <summary>A portfolio with figures worked out from its shares, apart from the solver.</summary>
/// <param name="Shares">By project id; projects with no share are left out.</param>
/// <param name="Risk">Semivariance.</param>
/// <param name="Bound">Proven, on whatever was optimised; null when nothing is.</param>
internal sealed record Portfolio(IReadOnlyDictionary<string, double> Shares, double ExpectedNpv, double Risk, double? Bound, double? Gap)
{
    /// <summary>Periods late, by project id; projects that start on time are left out.</summary>
    public IReadOnlyDictionary<string, int> Delays { get; init; } = Studies.Plan.OnTime;

    public Plan Plan() => new(Shares, Delays);

    /// <summary>The risk in money.</summary>
    public double Deviation() => Math.Sqrt(Risk);
}

/// <param name="Points">Rising in NPV; none dominates another.</param>
internal sealed record Solution(SolutionStatus Status, IReadOnlyList<Portfolio> Points)
{
    public static Solution NothingYet { get; } = new(SolutionStatus.Unknown, []) { Stopped = true, Explanation = "The search stopped before it found a portfolio. Allow it more time." };

    public double Seconds { get; init; }

    /// <summary>A time limit or a cancel cut the search short.</summary>
    public bool Stopped { get; init; }

    public double? MaxExpectedNpv { get; init; }

    /// <summary>For a frontier with a risk tolerance: an NPV that no portfolio within it is proven to exceed.</summary>
    public double? NpvBoundWithinTolerance { get; init; }

    /// <summary>When infeasible: requirements that cannot all hold, and could if any one were dropped.</summary>
    public IReadOnlyList<string> Conflict { get; init; } = [];

    /// <summary>When there is no portfolio: why, and what can be reached.</summary>
    public string? Explanation { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>The answer as it stands. A later one may replace a point with a better one.</summary>
/// <param name="Proven">How many of the points are proven to the gap.</param>
internal sealed record Progress(IReadOnlyList<Portfolio> Points, int Proven);

/// <summary>A search's own account of a portfolio, before it is audited.</summary>
/// <param name="BoundsNpv">The bound is an upper one on NPV, not a lower one on risk.</param>
internal sealed record Finding(Candidate Candidate, double? Bound, bool BoundsNpv = false);

/// <param name="Complete">The search ended by itself. With no findings, that proves that there is no portfolio.</param>
internal sealed record Findings(IReadOnlyList<Finding> Points, bool Complete, double? NpvBoundWithinTolerance = null);
