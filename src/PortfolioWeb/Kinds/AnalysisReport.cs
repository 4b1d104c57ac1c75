using System.Text.Json;
using System.Text.Json.Nodes;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Pages.Common;
using PortfolioWeb.Reports;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Kinds;

/// <summary>The result of a study that is not a selection of projects, with what it came from.</summary>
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
    public static AnalysisReport? Of(SavedRun run, Analysis analysis, string? focus = null)
    {
        if (run.Progress?.Result is not { } result)
            return null;

        List<string> notes = run.IsActive ? ["The run was still under way."] : [.. run.Outcome?.Warnings ?? []];
        if (run.Study.Credit is { } credit)
            notes.Add(credit);
        notes.AddRange(run.Study.Notes);
        return new($"{run.Study.Name}: {run.Scenario.Name}", analysis, run.Choices, result, focus)
        {
            Origin =
            [
                ("Study", $"{run.Study.Name}, version {run.Study.Version}"),
                ("Run", $"{run.Name}, {Words.When(run.CreatedAt)}"),
            ],
            Notes = notes,
        };
    }

    public static JsonObject JsonOf(Analysis analysis, Scenario choices, AnalysisResult result) =>
        JsonSerializer
            .SerializeToNode(Kind.Of(analysis).Json(analysis, choices.Analysis!, result), JsonSerializerOptions.Web)!
            .AsObject();

    public List<(string Name, string Value)> Inputs() => [.. Origin, .. Kind.Of(Analysis).Facts(Analysis, Choices)];

    public IEnumerable<MemoryTable> Sheets()
    {
        var inputs = Inputs().Select(object?[] (input) => [input.Name, input.Value]);
        var notes = Notes.Prepend(Findings.Verdict).Select(object?[] (note) => ["Note", note]);
        return
        [
            .. Findings.Sheets,
            new(
                "inputs",
                [
                    ["input", "value"],
                    .. inputs,
                    .. notes,
                ]
            ),
        ];
    }
}
