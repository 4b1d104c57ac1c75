using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files;

/// <param name="Notes">What was skipped or assumed.</param>
internal sealed record ImportedStudy(Study Study, IReadOnlyList<string> Notes)
{
    /// <summary>The notes that may mean a wrong answer.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Each note as a line for a terminal.</summary>
    public IEnumerable<string> Lines =>
        Notes.Select(note => $"{(Warnings.Contains(note) ? "warning" : "note")}: {note}");
}

/// <param name="Kind">Null for a sheet that is left out, or of another kind of study.</param>
/// <param name="Table">Null when it is left out or could not be read.</param>
internal sealed record SheetReading(Sheet Sheet, TableKind? Kind, Table? Table)
{
    /// <summary>For a table of another kind of study.</summary>
    public TableShape? Shape { get; init; }
}

/// <summary>What was understood of some files, problems and all.</summary>
/// <param name="Study">With problems, it is only as much as could be read, and must not be solved or saved.</param>
internal sealed record Inspection(
    IReadOnlyList<SheetReading> Sheets,
    Study? Study,
    IReadOnlyList<string> Notes,
    IReadOnlyList<Problem> Problems
)
{
    /// <summary>For a study of another kind.</summary>
    public Analyses.AnalysisReader? Reader { get; init; }

    /// <summary>
    /// The study without what is sunk, as a run sees it. A first period that was refused sinks nothing.
    /// </summary>
    public Study? Ahead { get; private init; }

    /// <summary>The tables that a sheet could be.</summary>
    public IReadOnlyList<string> TableNames { get; init; } = [.. Enum.GetValues<TableKind>().Select(Vocabulary.NameOf)];

    public IReadOnlyList<Analyses.ReadingChoice> Choices { get; init; } = [];

    /// <summary>Answered or not. The open ones are also the first of the problems.</summary>
    public IReadOnlyList<AskedQuestion> Questions { get; init; } = [];

    /// <summary>The notes that may mean a wrong answer.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The problems that are not questions.</summary>
    public IEnumerable<Problem> Faults => Problems.Skip(Questions.Count(asked => asked.IsOpen));

    /// <summary>The notes that say what was left out.</summary>
    public IReadOnlyList<string> Omissions { get; init; } = [];

    /// <summary>The problems that only say what the files leave open.</summary>
    public Dictionary<Gap, Problem> Gaps { get; init; } = [];

    /// <summary>The list of projects. Null when there is none, or it could not be read.</summary>
    public Table? Projects => Sheets.FirstOrDefault(sheet => sheet.Kind == TableKind.Projects)?.Table;

    /// <summary>Whether the files themselves hold such a table.</summary>
    public bool Has(TableKind kind) => Sheets.Any(sheet => sheet.Kind == kind && sheet.Table?.Lines.Count > 0);

    public static Inspection Of(IReadOnlyList<SheetReading> sheets, Study? study, Report report) =>
        new(sheets, study, report.Notes, report.Problems())
        {
            Ahead = study is null ? null : AheadOf(study),
            Questions = report.Questions,
            Warnings = report.Warnings,
            Omissions = report.Omissions,
            Gaps = report.Gaps,
        };

    /// <exception cref="BadInputException">With every problem found.</exception>
    public ImportedStudy Result() =>
        Problems.Count == 0 ? new(Study!, Notes) { Warnings = Warnings } : throw new BadInputException(Problems);

    private static Study AheadOf(Study study) =>
        study.Settings.FirstPeriod is { } now && new Calendar(study, now).WhyNot() is null
            ? Sinking.Apply(study)
            : study;
}
