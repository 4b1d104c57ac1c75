using System.Security.Cryptography;
using System.Text;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Storage;

internal enum RunState
{
    Queued,
    Running,
    Finished,
    Cancelled,
    Failed,
}

internal sealed record StudySummary(
    Guid Id,
    string Name,
    int Projects,
    int Scenarios,
    DateTime CreatedAt,
    Guid? LatestRun,
    bool IsRestricted,
    string? Kind
);

internal sealed record SavedStudy(
    Guid Id,
    string Name,
    string? Credit,
    Guid VersionId,
    IReadOnlyList<string> Notes,
    int Version = 1,
    int LatestVersion = 1,
    string? Kind = null
);

internal sealed record VersionSummary(int Number, int Projects, DateTime CreatedAt);

internal sealed record ScenarioSummary(Guid Id, string Name);

internal sealed record SavedScenario(Guid Id, string Name, int Revision, Scenario Choices, SavedStudy Study);

internal sealed record RunSummary(
    Guid Id,
    string Name,
    Guid ScenarioId,
    RunState State,
    RunOutcome? Outcome,
    int Points,
    DateTime CreatedAt
);

internal sealed record ComparableScenario(
    Guid Id,
    string Name,
    Guid StudyId,
    string Study,
    string? Kind,
    List<ComparableRun> Runs
);

/// <param name="IsCurrent">Neither the scenario nor the study has been edited since.</param>
internal sealed record ComparableRun(Guid Id, string Name, DateTime CreatedAt, bool IsCurrent);

/// <summary>How a run ended, apart from its points.</summary>
/// <param name="Status">Null when it failed.</param>
internal sealed record RunOutcome(SolutionStatus? Status)
{
    public double Seconds { get; init; }

    public bool Stopped { get; init; }

    public double? NpvBoundWithinTolerance { get; init; }

    /// <summary>The one that each limit holds with, as given or as found.</summary>
    public double? Confidence { get; init; }

    public string? Explanation { get; init; }

    public IReadOnlyList<string> Conflict { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>
    /// Whether its risks are exact. Null for another kind of study, and in runs older than this field.
    /// </summary>
    public bool? IsExact { get; init; }
}

internal sealed record SavedRun(
    Guid Id,
    string Name,
    RunState State,
    Scenario Choices,
    ScenarioSummary Scenario,
    SavedStudy Study
)
{
    public IReadOnlyList<SavedPoint> Points { get; init; } = [];

    public RunOutcome? Outcome { get; init; }

    /// <summary>For a study of another kind.</summary>
    public AnalysisProgress? Progress { get; init; }

    public bool CancelRequested { get; init; }

    public int Attempts { get; init; }

    public DateTime CreatedAt { get; init; }

    public bool IsActive => State is RunState.Queued or RunState.Running;

    /// <summary>
    /// The choices, with the confidence that was found in place of the wish for one. Questions about the result start
    /// from these.
    /// </summary>
    public Scenario Solved =>
        Choices.Seeks is null ? Choices : Choices with { Seeks = null, Confidence = Outcome?.Confidence };

    public List<Portfolio> Frontier() => [.. Points.Select(point => point.Portfolio)];
}

/// <param name="Key">
/// Depends only on the shares and delays, so an address keeps its meaning while other points arrive.
/// </param>
internal sealed record SavedPoint(string Key, Portfolio Portfolio)
{
    private const int KeyLength = 12;

    public static SavedPoint Of(Portfolio portfolio)
    {
        var shares = Documents.Write(portfolio.Shares);
        var delays = portfolio.Delays.Count == 0 ? "" : Documents.Write(portfolio.Delays);
        var digest = SHA256.HashData(Encoding.UTF8.GetBytes(shares + delays));
        return new(Convert.ToHexStringLower(digest)[..KeyLength], portfolio);
    }
}
