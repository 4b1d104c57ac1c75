using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Recognisers.Trials;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files;

/// <param name="Notes">What was skipped or assumed.</param>
internal sealed record ImportedStudy(Study Study, IReadOnlyList<string> Notes);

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

    /// <summary>The tables that a sheet could be.</summary>
    public IReadOnlyList<string> TableNames { get; init; } = [.. Enum.GetValues<TableKind>().Select(Vocabulary.NameOf)];

    public IReadOnlyList<Analyses.ReadingChoice> Choices { get; init; } = [];

    /// <exception cref="BadInputException">With every problem found.</exception>
    public ImportedStudy Result() => Problems.Count == 0 ? new(Study!, Notes) : throw new BadInputException(Problems);
}

/// <summary>From files to a study.</summary>
internal sealed class StudyReader
{
    private readonly Report report;
    private readonly ImportMapping mapping;
    private readonly SheetRoles roles;
    private readonly Dictionary<Sheet, Table> loaded = [];

    private StudyReader(List<Sheet> sheets, ImportMapping mapping, Report report)
    {
        this.report = report;
        this.mapping = mapping;
        roles = new(sheets, mapping, report);
    }

    /// <exception cref="BadInputException">With every problem found.</exception>
    public static ImportedStudy Read(
        IReadOnlyList<InputFile> files,
        ImportMapping? mapping = null,
        CancellationToken cancel = default
    ) => Inspect(files, mapping, cancel).Result();

    public static Inspection Inspect(
        IReadOnlyList<InputFile> files,
        ImportMapping? mapping = null,
        CancellationToken cancel = default
    )
    {
        var report = new Report();
        return Inspect(SheetFinder.In(files, report), mapping ?? new(), report, cancel);
    }

    public static Inspection Inspect(
        IEnumerable<MemoryTable> tables,
        string kind = Analyses.AnalysisReader.Selection,
        CancellationToken cancel = default
    ) => Inspect([.. tables.Select(table => table.AsSheet())], new() { Kind = kind }, new(), cancel);

    private static Inspection Inspect(
        List<Sheet> sheets,
        ImportMapping mapping,
        Report report,
        CancellationToken cancel
    )
    {
        if (Analyses.AnalysisReader.For(sheets, mapping) is { } other)
        {
            var tables = new Analyses.NamedTables(sheets, mapping, report);
            var analysis = other.Read(tables);
            tables.NoteUnused();
            var whole = analysis is null ? null : new Study { Projects = [], Analysis = analysis };
            return new(tables.Readings, whole, report.Notes, report.Problems())
            {
                Reader = other,
                Choices = tables.Choices,
                TableNames = tables.TableNames,
            };
        }

        var reader = new StudyReader(sheets, mapping, report);
        var study = reader.Build(cancel);
        var kinds = reader.roles.Sheets.ToDictionary(role => role.Value, TableKind? (role) => role.Key);
        var readings = sheets.ConvertAll(sheet => new SheetReading(
            sheet,
            kinds.GetValueOrDefault(sheet),
            reader.loaded.GetValueOrDefault(sheet)
        ));
        return new(readings, study, report.Notes, report.Problems());
    }

    private Study? Build(CancellationToken cancel)
    {
        var limits = Load(TableKind.Limits);
        var rules = Load(TableKind.Rules);
        var settings = Load(TableKind.Settings);
        var budgets = Typed(TableKind.Limits, ["resource", "max"], mapping.Budgets);
        var overrides = Typed(TableKind.Settings, ["setting", "value"], mapping.Settings);
        List<Table> allLimits = [.. new[] { limits, budgets }.OfType<Table>()];
        var limited = allLimits
            .SelectMany(table => table.Lines.Select(line => Vocabulary.Bare(line[table["resource"]].Text)))
            .ToHashSet();
        var projects = Load(TableKind.Projects, isTaken: header => limited.Contains(Vocabulary.Bare(header)))
            ?? ProjectsOfTrials();
        var listed = new ProjectIds([
            .. projects?.Lines.Select(line => line.Text(ProjectsReader.IdColumn(projects))).OfType<string>() ?? [],
        ]);
        roles.Finish(text => OutputNames.ProjectOf(text, listed) is not null);
        if (projects is null || IsTooLong(projects, spare: 500))
            return null;

        var trialsTable = Load(TableKind.Trials, text => OutputNames.ProjectOf(text, listed) is not null);
        var correlations = Load(TableKind.Correlations, text =>
            listed.Find(text) is not null || Correlation.GroupOf(text) is not null
        );
        var marks = new[] { overrides, settings }.OfType<Table>().Select(SettingsReader.Mark);
        SettleDecimalMarks(marks.FirstOrDefault(mark => mark is not null));
        var withTrials = (trialsTable?.Columns ?? [])
            .Select(column => OutputNames.ProjectOf(column.Name, listed))
            .Where(id => id is not null && Names.Key(id) != "total")
            .ToHashSet();
        SummaryRows.Remove(projects, ProjectsReader.IdColumn(projects), withTrials.Contains);
        if (IsTooLong(projects, spare: 0))
            return null;
        var ids = new ProjectIds(ProjectsReader.Ids(projects));
        var trials = UploadedTrials.None;
        if (trialsTable?.Columns.Exists(column => OutputNames.ProjectOf(column.Name, ids) is not null) == true)
        {
            SheetFinder.Guard(trialsTable.Sheet.Source, report, () =>
                trials = TrialsReader.Read(trialsTable, ids, projects.Lines.Count, cancel)
            );
        }
        else
        {
            trialsTable?.Problem(
                trialsTable.HeaderRow,
                null,
                "No column is headed by a project's id. Head each column with the id of its project."
            );
        }

        var chosen = new SettingsReader([.. new[] { settings, overrides }.OfType<Table>()]);
        var trialsUnread =
            roles.Sheets.ContainsKey(TableKind.Trials) && trials == UploadedTrials.None && report.ProblemCount > 0;
        var projectsReader = new ProjectsReader(projects, allLimits, ids, chosen.Settings, Distributions(ids));
        var study = projectsReader.Read(trials, trialsUnread);
        chosen.NoteUnused(study);
        study = study with
        {
            Limits = [.. allLimits.SelectMany(table => LimitsReader.Read(table, study))],
            Rules = rules is null ? [] : RulesReader.Read(rules, study.Projects, ids),
            Correlations = new(
                chosen.DefaultCorrelation,
                correlations is null ? [] : new CorrelationsReader(correlations, study.Projects, ids).Read()
            ),
        };
        if (report.ProblemCount == 0)
            DelayNotes.Add(projects, study);
        return study;
    }

    private bool IsTooLong(Table projects, int spare)
    {
        if (projects.Lines.Count <= SizeLimits.Projects + spare)
            return false;

        var message = $"A study can have {SizeLimits.Projects:N0} projects, and this has more. Merge or remove some.";
        report.Add(new(message, projects.Sheet.Source));
        return true;
    }

    private Table? Load(TableKind kind, Func<string, bool>? isId = null, Func<string, bool>? isTaken = null)
    {
        if (!roles.Sheets.TryGetValue(kind, out var sheet))
            return null;
        isId ??= _ => false;
        isTaken ??= _ => false;
        SheetFinder.Guard(sheet.Source, report, () =>
        {
            var loader = new TableLoader(sheet, roles.MappingOf(sheet), kind, isId, isTaken, report);
            if (loader.Load() is { } table)
                loaded[sheet] = table;
        });
        return loaded.GetValueOrDefault(sheet) is { IsUsable: true } usable ? usable : null;
    }

    /// <summary>What the user typed beside the files, as one more table.</summary>
    private Table? Typed(TableKind kind, string[] header, Dictionary<string, string> rows) =>
        rows.Count == 0
            ? null
            : InMemory(kind, ImportMapping.Source, [header, .. rows.Select(row => new[] { row.Key, row.Value })]);

    private Table? InMemory(TableKind kind, string source, List<string[]> rows) =>
        new TableLoader(
            new MemoryTable(source, rows).AsSheet(),
            new() { HeaderRow = 1 },
            kind,
            _ => false,
            _ => false,
            report
        ).Load();

    // A library of trials that comes alone is a study of its columns.
    private Table? ProjectsOfTrials()
    {
        if (roles.Sheets.ContainsKey(TableKind.Projects) || report.ProblemCount > 0)
            return null;
        if (!roles.Sheets.TryGetValue(TableKind.Trials, out var sheet))
            return null;

        List<Line> head = [];
        SheetFinder.Guard(sheet.Source, report, () => head = TableLoader.Head(sheet, roles.MappingOf(sheet), 1));
        report.Note(
            sheet.Source,
            "It holds trials and there is no projects table, so each of its columns is a project with no cost."
        );
        var names = head.SelectMany(line => line.Cells)
            .Select(cell => cell.Text)
            .Where(name => Names.Key(name) is not ("" or "weight" or "trial" or "index" or "pm index"));
        return InMemory(
            TableKind.Projects,
            sheet.Source,
            [
                ["id"],
                .. names.Select(name => new[] { name }),
            ]
        );
    }

    private Dictionary<string, string> Distributions(ProjectIds ids)
    {
        foreach (var unknown in mapping.Distributions.Keys.Where(id => ids.Find(id) is null))
            report.Add(new($"{ids.Unknown(unknown)} Remove its distribution from the mapping.", ImportMapping.Source));
        return mapping
            .Distributions.Where(shape => ids.Find(shape.Key) is not null)
            .DistinctBy(shape => ids.Find(shape.Key))
            .ToDictionary(shape => ids.Find(shape.Key)!, shape => shape.Value);
    }

    // A mark that the user gave comes first, then what a table's own numbers show, then what the other tables show.
    private void SettleDecimalMarks(DecimalMark? declared)
    {
        var shown = loaded
            .Values.Where(table => table.Mark is null)
            .ToDictionary(table => table, TableLoader.MarkShown);
        foreach (var table in shown.Keys)
        {
            var others = shown
                .Where(pair => pair.Key.LikelyMark == table.LikelyMark)
                .Select(pair => pair.Value)
                .OfType<DecimalMark>()
                .Distinct()
                .ToList();
            table.Mark = declared ?? shown[table] ?? (others is [var agreed] ? agreed : table.LikelyMark);
        }
    }
}
