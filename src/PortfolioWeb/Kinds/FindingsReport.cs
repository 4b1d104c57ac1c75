using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Pages.Common;
using PortfolioWeb.Reports;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Kinds;

/// <summary>A result that is not a frontier, with what it came from.</summary>
internal abstract record FindingsReport(string Title, string KindTitle, Findings Findings) : IReport
{
    public IReadOnlyList<(string Name, string Value)> Origin { get; init; } = [];

    public IReadOnlyList<string> Notes { get; init; } = [];

    public Type Pack => typeof(AnalysisPack);

    public MemoryTable Csv => Findings.Sheets[0];

    public List<(string Name, string Value)> Inputs() => [.. Origin, .. Facts()];

    public IEnumerable<MemoryTable> Sheets()
    {
        var inputs = Inputs().Select(object?[] (input) => [input.Name, input.Value]);
        var notes = Notes.Prepend(Findings.Verdict).Select(object?[] (note) => ["Note", note]);
        return [.. Findings.Sheets, Kind.Sheet("inputs", ["input", "value"], [.. inputs, .. notes])];
    }

    protected static string TitleOf(SavedRun run) => $"{run.Study.Name}: {run.Scenario.Name}";

    protected static (string Name, string Value)[] OriginOf(SavedRun run) =>
        [
            ("Study", $"{run.Study.Name}, version {run.Study.Version}"),
            ("Run", $"{run.Name}, {Words.When(run.CreatedAt)}"),
        ];

    protected static List<string> NotesOf(SavedRun run)
    {
        List<string> notes = run.IsActive ? ["The run was still under way."] : [.. run.Outcome?.Warnings ?? []];
        if (run.Study.Credit is { } credit)
            notes.Add(credit);
        return [.. notes, .. run.Study.Notes];
    }

    protected abstract IEnumerable<(string Name, string Value)> Facts();
}
