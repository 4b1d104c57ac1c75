using System.Text.Json;
using System.Text.Json.Nodes;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Library;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Kinds.Inquiries;

/// <summary>The answer to an inquiry.</summary>
/// <param name="Study">As it was stored.</param>
/// <param name="Choices">With the inquiry.</param>
internal sealed record InquiryReport(string Title, Study Study, Scenario Choices, AnalysisResult Result)
    : FindingsReport(Title, KindOf(Choices).Title, KindOf(Choices).Tell(Choices.ApplyTo(Study), Choices, Result))
{
    /// <summary>Null while the run has no result.</summary>
    public static InquiryReport? Of(SavedRun run, Study study) =>
        run.Progress?.Result is { } result
            ? new(TitleOf(run), study, run.Choices, result) { Origin = OriginOf(run), Notes = NotesOf(run) }
            : null;

    /// <summary>For an answer that was worked out beside the queue, about a run's frontier.</summary>
    public static InquiryReport About(
        SavedRun run,
        Study study,
        Inquiry inquiry,
        AnalysisResult result,
        IEnumerable<string> warnings
    ) =>
        new(TitleOf(run), study, run.Solved with { Inquiry = inquiry }, result)
        {
            Origin = OriginOf(run),
            Notes = [.. warnings, .. NotesOf(run with { Outcome = null })],
        };

    public JsonObject Json()
    {
        var fields = KindOf(Choices).Json(Choices.ApplyTo(Study), Choices, Result);
        return JsonSerializer.SerializeToNode(fields, JsonSerializerOptions.Web)!.AsObject();
    }

    protected override IEnumerable<(string Name, string Value)> Facts() => ScenarioFacts.Of(Study, Choices);

    private static InquiryKind KindOf(Scenario choices) => InquiryKind.Of(choices.Inquiry!);
}
