using PortfolioWeb.Engine.Risk;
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

    /// <summary>For a study that optimises nothing: it was worked out in full.</summary>
    Complete,
}

/// <param name="Points">Rising in NPV; none dominates another.</param>
internal sealed record Solution(SolutionStatus Status, IReadOnlyList<Portfolio> Points)
{
    public const string StoppedEarly =
        "The search stopped early. Every portfolio keeps all limits and rules, but better ones may exist: see each one's gap.";

    public static Solution NothingYet { get; } =
        new(SolutionStatus.Unknown, [])
        {
            Stopped = true,
            Explanation = "The search stopped before it found a portfolio. Allow it more time.",
        };

    /// <summary>For a study of another kind.</summary>
    public AnalysisResult? Result { get; init; }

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

    /// <summary>The chance with which each limit holds, as given or as found.</summary>
    public double? Confidence { get; init; }

    /// <param name="conflict">Null when it is not known whether the limits and rules alone are to blame.</param>
    public static Solution Clashing(Conflict? conflict) =>
        new(SolutionStatus.Infeasible, [])
        {
            Conflict = conflict?.Clashing ?? [],
            Explanation = conflict is not null
                ? "No portfolio can keep all the limits and rules. Ease or drop one of those that clash."
                : "No portfolio answers the question.",
            Warnings = conflict is { Minimal: false }
                ? ["The search stopped early, so some of the limits and rules listed may play no part in the clash."]
                : [],
        };

    /// <summary>For a target or a cap that no portfolio meets, with the ends of the frontier.</summary>
    /// <param name="npvBound">Null when the high end is known to be the highest.</param>
    public static Solution OutOfReach(
        Question question,
        (double Npv, double Risk) low,
        (double Npv, double Risk) high,
        double? npvBound,
        bool lowIsLeast
    )
    {
        var top = npvBound is { } bound ? $" Nothing above {Figures.Rounded(bound)} is possible." : "";
        var (asked, range) = question is TargetQuestion target
            ? (
                $"expected NPV is at least {Figures.Exact(target.Npv)}",
                $"The efficient portfolios found reach from {Figures.Rounded(low.Npv)} to {Figures.Rounded(high.Npv)}.{top} Lower the target, or ease a limit."
            )
            : (
                $"risk is at most {Figures.Exact(((MaxRiskQuestion)question).Risk)}",
                $"The least risk {(lowIsLeast ? "possible" : "found")} is {Figures.Rounded(low.Risk)}, and the most valuable portfolio has {Figures.Rounded(high.Risk)}. Allow more risk, or ease a rule."
            );
        return new(SolutionStatus.Infeasible, [])
        {
            MaxExpectedNpv = high.Npv,
            Conflict = [asked],
            Explanation = $"There is no portfolio whose {asked}. {range}",
        };
    }
}

/// <summary>The answer as it stands. A later one may replace a point with a better one.</summary>
/// <param name="Proven">How many of the points are proven to the gap.</param>
internal sealed record Progress(IReadOnlyList<Portfolio> Points, int Proven, AnalysisProgress? Analysis = null);

/// <summary>A search's own account of a portfolio, before it is audited.</summary>
/// <param name="BoundsNpv">The bound is an upper one on NPV, not a lower one on risk.</param>
internal sealed record Finding(Candidate Candidate, double? Bound, bool BoundsNpv = false);

/// <param name="Complete">The search ended by itself. With no findings, that proves that there is no portfolio.</param>
internal sealed record Findings(IReadOnlyList<Finding> Points, bool Complete, double? NpvBoundWithinTolerance = null);
