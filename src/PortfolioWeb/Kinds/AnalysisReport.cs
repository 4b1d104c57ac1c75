using System.Text.Json;
using System.Text.Json.Nodes;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Pages.Common;
using PortfolioWeb.Reports;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Kinds;

/// <summary>A result of any other kind of study, with what it came from.</summary>
internal sealed record AnalysisReport(
    string Title,
    Analysis Analysis,
    Scenario Choices,
    AnalysisResult Result,
    string? Focus = null
) : IReport
{
    public Findings Findings { get; } = Kind.Of(Analysis).Tell(Analysis, Choices.Analysis!, Result, Focus);

    public IReadOnlyList<(string Name, string Value)> Origin { get; init; } = [];

    public IReadOnlyList<string> Notes { get; init; } = [];

    public Type Pack => typeof(AnalysisPack);

    public MemoryTable Csv => Findings.Sheets[0];

    /// <summary>Null while the run has no result.</summary>
    public static AnalysisReport? Of(SavedRun run, Analysis analysis, string? focus = null) =>
        run.Progress?.Result is not { } result
            ? null
            : new($"{run.Study.Name}: {run.Scenario.Name}", analysis, run.Choices, result, focus)
            {
                Origin =
                [
                    ("Study", $"{run.Study.Name}, version {run.Study.Version}"),
                    ("Run", $"{run.Name}, {Words.When(run.CreatedAt)}"),
                ],
                Notes =
                [
                    .. run.IsActive ? ["The run was still under way."] : run.Outcome?.Warnings ?? [],
                    .. new[] { run.Study.Credit }.OfType<string>(),
                    .. run.Study.Notes,
                ],
            };

    public static JsonObject JsonOf(Analysis analysis, Scenario choices, AnalysisResult result) =>
        JsonSerializer
            .SerializeToNode(Kind.Of(analysis).Json(analysis, choices.Analysis!, result), JsonSerializerOptions.Web)!
            .AsObject();

    public List<(string Name, string Value)> Inputs() => [.. Origin, .. Kind.Of(Analysis).Facts(Analysis, Choices)];

    public IEnumerable<MemoryTable> Sheets() =>
        [
            .. Findings.Sheets,
            new(
                "inputs",
                Inputs()
                    .Concat(Notes.Prepend(Findings.Verdict).Select(note => ("Note", note)))
                    .Select(object?[] (input) => [input.Item1, input.Item2])
                    .Prepend(["input", "value"])
            ),
        ];
}
