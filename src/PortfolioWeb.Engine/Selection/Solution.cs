using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Selection.Model;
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
        "The search stopped early. Every portfolio keeps all limits and rules, but better ones may exist: "
        + "see each one's gap.";

    public const string Unproven =
        "The search could not prove every portfolio to so small a gap. Each keeps all limits and rules: "
        + "see its own gap.";

    public const string Heuristic =
        "The vns method is a heuristic. Each portfolio keeps all limits and rules, and its figures are its true ones, "
        + "but nothing is proven about how good it is.";

    public static Solution Undecided { get; } =
        new(SolutionStatus.Unknown, [])
        {
            Explanation =
                "The limits leave so little room that no portfolio was found, and none was ruled out. "
                + "Ease one a little.",
        };

    private const string NotMinimal =
        "The search stopped early, so some of the limits and rules listed may play no part in the clash.";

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

    /// <summary>The risks come from the descriptions themselves, and not from trials.</summary>
    public bool IsExact { get; init; }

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

    public Solution WithWarning(string warning) => this with { Warnings = [.. Warnings, warning] };

    /// <param name="conflict">Null when it is not known whether the limits and rules alone are to blame.</param>
    public static Solution Clashing(Conflict? conflict) =>
        new(SolutionStatus.Infeasible, [])
        {
            Conflict = conflict?.Clashing ?? [],
            Explanation = conflict is not null
                ? "No portfolio can keep all the limits and rules. Ease or drop one of those that clash."
                : "No portfolio answers the question.",
            Warnings = conflict is { Minimal: false } ? [NotMinimal] : [],
        };

    /// <summary>For a target or a cap that no portfolio meets, with the ends of the frontier.</summary>
    /// <param name="npvBound">Null when the high end is known to be the highest.</param>
    public static Solution OutOfReach(
        Question question,
        string objective,
        Candidate low,
        Candidate high,
        double? npvBound,
        bool lowIsLeast
    )
    {
        string asked;
        string range;
        if (question is TargetQuestion target)
        {
            var top = npvBound is { } bound ? $" Nothing above {Figures.Rounded(bound)} is possible." : "";
            asked = $"{objective} is at least {Figures.Exact(target.Npv)}";
            range =
                $"The efficient portfolios found reach from {Figures.Rounded(low.Value)} "
                + $"to {Figures.Rounded(high.Value)}.{top} Lower the target, or ease a limit.";
        }
        else
        {
            asked = $"risk is at most {Figures.Exact(((MaxRiskQuestion)question).Risk)}";
            range =
                $"The least risk {(lowIsLeast ? "possible" : "found")} is {Figures.Rounded(low.Risk)}, "
                + $"and the most valuable portfolio has {Figures.Rounded(high.Risk)}. Allow more risk, or ease a rule.";
        }

        return new(SolutionStatus.Infeasible, [])
        {
            MaxExpectedNpv = high.Value,
            Conflict = [asked],
            Explanation = $"There is no portfolio whose {asked}. {range}",
        };
    }
}

/// <summary>The answer as it stands. A later one may replace a point with a better one.</summary>
/// <param name="Proven">How many of the points are proven to the gap.</param>
internal sealed record Progress(IReadOnlyList<Portfolio> Points, int Proven, AnalysisProgress? Analysis = null);
