using System.Text.Json;
using System.Text.Json.Nodes;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Kinds;

/// <summary>The result of a study that is not a selection of projects.</summary>
internal sealed record AnalysisReport(
    string Title,
    Analysis Analysis,
    Scenario Choices,
    AnalysisResult Result,
    string? Focus = null
) : FindingsReport(Title, Kind.Of(Analysis).Title, Kind.Of(Analysis).Tell(Analysis, Choices.Analysis!, Result, Focus))
{
    /// <summary>Null while the run has no result.</summary>
    public static AnalysisReport? Of(SavedRun run, Analysis analysis, string? focus = null) =>
        run.Progress?.Result is { } result
            ? new(TitleOf(run), analysis, run.Choices, result, focus) { Origin = OriginOf(run), Notes = NotesOf(run) }
            : null;

    public static JsonObject JsonOf(Analysis analysis, Scenario choices, AnalysisResult result) =>
        JsonSerializer
            .SerializeToNode(Kind.Of(analysis).Json(analysis, choices.Analysis!, result), JsonSerializerOptions.Web)!
            .AsObject();

    protected override IEnumerable<(string Name, string Value)> Facts() => Kind.Of(Analysis).Facts(Analysis, Choices);
}
