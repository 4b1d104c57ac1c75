using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Api;

internal sealed record RunEntry(
    Guid Id,
    string Name,
    RunState State,
    SolutionStatus? Status,
    int Points,
    DateTime CreatedAt
);

internal sealed record ProjectStanding(double CoreIndex);

/// <summary>A run with its points so far. From status on, it is the document of <c>solve --json</c>.</summary>
/// <param name="Status">Null until it has ended, and when it failed.</param>
/// <param name="EvaluatedBy">Where its risks come from. Null like the status, and for another kind of study.</param>
/// <param name="Result">For another kind of study: the fields that its command prints.</param>
internal sealed record RunDetail(
    Guid Id,
    string Name,
    Guid ScenarioId,
    Guid StudyId,
    int StudyVersion,
    DateTime CreatedAt,
    ScenarioChoices Choices,
    RunState State,
    SolutionStatus? Status,
    double? Seconds,
    double? MaxExpectedNpv,
    IEnumerable<RunPoint> Points,
    IReadOnlyDictionary<string, ProjectStanding> Projects,
    IReadOnlyList<string> Conflict,
    string? Explanation,
    IReadOnlyList<string> Warnings,
    double? Confidence,
    EvaluatedBy? EvaluatedBy,
    System.Text.Json.Nodes.JsonObject? Result,
    double? MaxValue
)
{
    public static RunDetail Of(SavedRun run, Engine.Studies.Study study)
    {
        var frontier = run.Frontier();
        return new(
            run.Id,
            run.Name,
            run.Scenario.Id,
            run.Study.Id,
            run.Study.Version,
            run.CreatedAt,
            ScenarioChoices.Of(run.Choices),
            run.State,
            run.Outcome?.Status,
            run.Outcome?.Seconds,
            frontier.LastOrDefault() is { Objective: null } top ? top.ExpectedNpv : null,
            run.Points.Select(point => RunPoint.Of(point, run.Choices)),
            study
                .Projects.Where(_ => frontier.Count > 0)
                .ToDictionary(
                    project => project.Id,
                    project => new ProjectStanding(Frontiers.CoreIndex(frontier, project.Id))
                ),
            run.Outcome?.Conflict ?? [],
            run.Outcome?.Explanation,
            [.. run.Outcome?.Warnings ?? [], .. Library.AxisCautions.Of(study, run.Choices)],
            run.Solved.Confidence,
            Evaluations.Of(run, study),
            run.Progress?.Result is { } result
                ? Kinds.AnalysisReport.JsonOf(study.Analysis!, run.Choices, result)
                : null,
            frontier.LastOrDefault()?.Value()
        );
    }
}

/// <summary>A figure with its 95% sampling interval. Both ends of an exact figure are the figure.</summary>
internal sealed record Interval(double Value, double Low, double High)
{
    public static Interval Of(Estimate estimate) => new(estimate.Value, estimate.Low, estimate.High);
}

internal sealed record ProjectPart(double ExpectedNpv, double Deviation);

internal sealed record RiskBy(string Measure, string Title, double Risk);

/// <param name="Chance">Of being met; null where nothing about the limit is uncertain.</param>
/// <param name="Share">For a limit with a share: its projects' part of what all use.</param>
/// <param name="CarriedIn">What earlier periods left unused, which adds to the limit's max.</param>
internal sealed record LimitUsed(LimitEntry Limit, double Used, double? Chance, double? Share, double? CarriedIn);

/// <param name="Deviation">The risk in money: for semivariance and variance, its square root.</param>
/// <param name="FreshDeviation">
/// On trials that the search did not see; null when the risk is exact, or none can be generated.
/// </param>
/// <param name="EvaluatedBy">Where the deviation comes from.</param>
/// <param name="DistributionEvaluatedBy">Where the percentiles and the chances come from.</param>
internal sealed record PointDetail(
    RunPoint Point,
    Interval ExpectedNpv,
    Interval Deviation,
    Interval P10,
    Interval P50,
    Interval P90,
    Interval ChanceOfLoss,
    Interval? ChanceOfGoal,
    Interval? FreshDeviation,
    bool? FittedToNoise,
    IReadOnlyDictionary<string, ProjectPart> Contributions,
    IEnumerable<LimitUsed> Limits,
    IEnumerable<RiskBy> Risks,
    EvaluatedBy EvaluatedBy,
    EvaluatedBy DistributionEvaluatedBy
)
{
    public static PointDetail Of(SavedPoint point, PortfolioAnalyst analyst, double? goal)
    {
        var plan = point.Portfolio.Plan();
        var profile = analyst.Profile(plan);
        var fresh = analyst.Fresh?.Score(point.Portfolio);
        return new(
            RunPoint.Of(point, analyst.Scenario.Choices),
            Interval.Of(profile.ExpectedNpv),
            Interval.Of(profile.Deviation),
            Interval.Of(profile.P10),
            Interval.Of(profile.P50),
            Interval.Of(profile.P90),
            Interval.Of(profile.ChanceOfLoss),
            goal is { } level ? Interval.Of(analyst.ChanceOfReaching(plan, level)) : null,
            fresh is null ? null : Interval.Of(fresh.Fresh),
            fresh?.IsFittedToNoise,
            analyst
                .Contributions(plan)
                .ToDictionary(part => part.Project.Id, part => new ProjectPart(part.Npv, part.Deviation)),
            profile.Uses.Select(use => new LimitUsed(
                LimitEntry.Of(use.Limit),
                use.Used,
                use.Chance,
                use.Share,
                use.CarriedIn
            )),
            analyst.Risks(plan).Select(one => new RiskBy(one.Name, one.Measure.Title, one.Risk)),
            Evaluations.By(analyst.Scenario.HasExactRisk),
            Evaluations.By(analyst.Scenario.HasExactDistribution)
        );
    }
}

/// <summary>
/// Describes the form of a plan: one file that lists ids, and may have the columns funded, share and delay.
/// </summary>
internal sealed record PlanUpload(IFormFile Files);

/// <param name="Nearest">The run's portfolio that the fewest changes reach.</param>
/// <param name="Ranked">The usual ranking by value per unit of cost.</param>
internal sealed record PlanVerdict(
    RunPoint Plan,
    IReadOnlyList<string> Breaches,
    RunPoint Nearest,
    RunPoint Ranked,
    IReadOnlyList<string> Notes
);

/// <param name="Point">The key of the portfolio to start from; by default the best within the run's tolerance.</param>
/// <param name="ScaleLimits">A factor for each resource whose limits move.</param>
/// <param name="RiskTolerance">In money; by default the one that picked the portfolio.</param>
internal sealed record WhatIfRequest(
    string? Point = null,
    IReadOnlyList<string>? ForceIn = null,
    IReadOnlyList<string>? ForceOut = null,
    IReadOnlyDictionary<string, double>? ScaleLimits = null,
    double? RiskTolerance = null
);

/// <param name="Baseline">
/// The best with no change, solved more closely than the run was. Measure the change from this.
/// </param>
/// <param name="To">
/// The most valuable portfolio within the tolerance, or else the least risky; null when there is none. It carries no
/// bound.
/// </param>
/// <param name="Proven">The search for it, or the proof that there is none, ended in time.</param>
/// <param name="Choices">Ready to be saved as a scenario.</param>
internal sealed record WhatIfAnswer(
    RunPoint From,
    RunPoint Baseline,
    RunPoint? To,
    bool Proven,
    bool OverTolerance,
    IReadOnlyList<string> Added,
    IReadOnlyList<string> Dropped,
    IReadOnlyList<string> Moved,
    SolutionStatus Status,
    IEnumerable<RunPoint> Points,
    IReadOnlyList<string> Conflict,
    ScenarioChoices Choices
);
