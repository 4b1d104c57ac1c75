using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Insight.Following;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Storage.Json;

/// <summary>
/// The stored names of the questions that a run can answer in place of a frontier, and of their answers.
/// </summary>
internal static class InquiryNames
{
    public const string Property = "inquiry";

    /// <summary>Only the choices of such a run hold this, since a quote in a user's text is stored escaped.</summary>
    public const string Mark = $"\"{Property}\":";

    public static IReadOnlyList<StoredRecord> Records { get; } =
    [
        new(typeof(Plan)) { [nameof(Plan.Shares)] = "shares", [nameof(Plan.Delays)] = "delays" },
        new(typeof(PlanChange))
        {
            [nameof(PlanChange.Added)] = "added",
            [nameof(PlanChange.Dropped)] = "dropped",
            [nameof(PlanChange.Moved)] = "moved",
            [nameof(PlanChange.Count)] = StoredRecord.NotStored,
        },
        new(typeof(Ranking))
        {
            [nameof(Ranking.Column)] = "column",
            [nameof(Ranking.IsHighestFirst)] = "isHighestFirst",
            [nameof(Ranking.WhenShort)] = "whenShort",
        },
        new(typeof(Follow)) { [nameof(Follow.Ranking)] = "ranking", [nameof(Follow.Top)] = "top" },
        new(typeof(FollowResult))
        {
            [nameof(FollowResult.Followed)] = "followed",
            [nameof(FollowResult.FirstShort)] = "firstShort",
            [nameof(FollowResult.Best)] = "best",
            [nameof(FollowResult.Swapped)] = "swapped",
            [nameof(FollowResult.KeepingTop)] = "keepingTop",
            [nameof(FollowResult.IsProven)] = "isProven",
        },
        new(typeof(Tornado))
        {
            [nameof(Tornado.Plan)] = "plan",
            [nameof(Tornado.Tolerance)] = "tolerance",
            [nameof(Tornado.HoldsOwn)] = "holdsOwn",
            [nameof(Tornado.Projects)] = "projects",
        },
        new(typeof(TornadoResult)) { [nameof(TornadoResult.Value)] = "value", [nameof(TornadoResult.Bars)] = "bars" },
        new(typeof(TornadoBar))
        {
            [nameof(TornadoBar.Driver)] = "driver",
            [nameof(TornadoBar.Low)] = "low",
            [nameof(TornadoBar.High)] = "high",
            [nameof(TornadoBar.Down)] = "down",
            [nameof(TornadoBar.Up)] = "up",
            [nameof(TornadoBar.IsProven)] = "isProven",
        },
        new(typeof(Swing))
        {
            [nameof(Swing.Level)] = "level",
            [nameof(Swing.Value)] = "value",
            [nameof(Swing.Deviation)] = "deviation",
        },
        new(typeof(Switch))
        {
            [nameof(Switch.Level)] = "level",
            [nameof(Switch.Breach)] = "breach",
            [nameof(Switch.Change)] = "change",
        },
        new(typeof(Sweep))
        {
            [nameof(Sweep.Axes)] = "axes",
            [nameof(Sweep.Plan)] = "plan",
            [nameof(Sweep.Tolerance)] = "tolerance",
        },
        new(typeof(SweepAxis))
        {
            [nameof(SweepAxis.Driver)] = "driver",
            [nameof(SweepAxis.From)] = "from",
            [nameof(SweepAxis.To)] = "to",
            [nameof(SweepAxis.Steps)] = "steps",
            [nameof(SweepAxis.Projects)] = "projects",
        },
        new(typeof(SweepResult)) { [nameof(SweepResult.Points)] = "points" },
        new(typeof(SweepPoint))
        {
            [nameof(SweepPoint.Levels)] = "levels",
            [nameof(SweepPoint.Best)] = "best",
            [nameof(SweepPoint.Own)] = "own",
            [nameof(SweepPoint.Change)] = "change",
            [nameof(SweepPoint.IsProven)] = "isProven",
            [nameof(SweepPoint.Refusal)] = "refusal",
        },
        new(typeof(PriorityList))
        {
            [nameof(PriorityList.Budgets)] = "budgets",
            [nameof(PriorityList.IsAssumed)] = "isAssumed",
        },
        new(typeof(NestedResult))
        {
            [nameof(NestedResult.Tiers)] = "tiers",
            [nameof(NestedResult.Value)] = "value",
            [nameof(NestedResult.Bound)] = "bound",
            [nameof(NestedResult.Gap)] = "gap",
            [nameof(NestedResult.WithForesight)] = "withForesight",
            [nameof(NestedResult.IsProven)] = "isProven",
        },
        new(typeof(Tier)) { [nameof(Tier.Portfolio)] = "portfolio", [nameof(Tier.Alone)] = "alone" },
    ];
}
