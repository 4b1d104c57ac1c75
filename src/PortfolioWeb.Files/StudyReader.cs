using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Recognisers.Lists;
using PortfolioWeb.Files.Recognisers.Trials;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Studies;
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

    public static Inspection Of(IReadOnlyList<SheetReading> sheets, Study? study, Report report) =>
        new(sheets, study, report.Notes, report.Problems())
        {
            Questions = report.Questions,
            Warnings = report.Warnings,
            Omissions = report.Omissions,
        };

    /// <exception cref="BadInputException">With every problem found.</exception>
    public ImportedStudy Result() =>
        Problems.Count == 0 ? new(Study!, Notes) { Warnings = Warnings } : throw new BadInputException(Problems);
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
    ) => Inspect(files, mapping, Audience.Script, cancel).Result();

    public static Inspection Inspect(
        IReadOnlyList<InputFile> files,
        ImportMapping? mapping = null,
        Audience audience = Audience.Script,
        CancellationToken cancel = default
    )
    {
        var report = new Report(audience);
        return Inspect(SheetFinder.In(files, report), mapping ?? new(), report, cancel);
    }

    public static Inspection Inspect(
        IEnumerable<MemoryTable> tables,
        string kind = Analyses.AnalysisReader.Selection,
        CancellationToken cancel = default
    ) => Inspect([.. tables.Select(table => table.AsSheet())], new() { Kind = kind }, new(Audience.Editor), cancel);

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
            NoteIdleAnswers(mapping, report);
            return Inspection.Of(tables.Readings, whole, report) with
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
        NoteIdleAnswers(mapping, report);
        return Inspection.Of(readings, study, report);
    }

    // Next quarter's file need not raise every question that this one did, so that is no error.
    private static void NoteIdleAnswers(ImportMapping mapping, Report report)
    {
        var given = mapping.Sheets.Values.SelectMany(sheet => sheet.Answers?.Keys ?? Enumerable.Empty<string>());
        var idle = given.Except(report.Questions.Select(asked => asked.Question.Key), Names.Comparer).ToList();
        if (idle.Count > 0)
        {
            report.Note(
                ImportMapping.Source,
                $"These files do not raise {Names.List([.. idle.Select(key => $"\"{key}\"")])}, so no answer to "
                    + "that is used."
            );
        }
    }

    private Study? Build(CancellationToken cancel)
    {
        var limits = Load(TableKind.Limits);
        var rules = Load(TableKind.Rules);
        var settings = Load(TableKind.Settings);
        if (limits is not null)
        {
            UnknownColumns.Apply(limits, TableKind.Limits);
            MergedAmounts.InLimits(limits);
        }

        if (rules is not null)
            UnknownColumns.Apply(rules, TableKind.Rules);
        var budgets = Typed(TableKind.Limits, ["resource", "max"], mapping.Budgets);
        var overrides = Typed(TableKind.Settings, ["setting", "value"], mapping.Settings);
        List<Table> allLimits = [.. new[] { limits, budgets }.OfType<Table>()];
        var limited = allLimits
            .SelectMany(table => table.Lines.Select(line => Vocabulary.Bare(line[table["resource"]].Text)))
            .ToHashSet();
        var projects = Load(TableKind.Projects, isTaken: header => limited.Contains(Vocabulary.Bare(header)))
            ?? ProjectsOfTrials();
        if (projects is not null)
            allLimits.ForEach(table => BracketTwins.RenameInLimits(projects, table));
        var list = projects is null
            ? null
            : new RequestList(projects, allLimits) { HasTrialsTable = roles.Sheets.ContainsKey(TableKind.Trials) };
        if (list is not null)
            Habits.ReadHeaders(list);
        var listed = new ProjectIds([
            .. projects?.Lines.Select(line => line.Text(ProjectsReader.IdColumn(projects))).OfType<string>() ?? [],
        ]);
        roles.Finish(text => OutputNames.ProjectOf(text, listed) is not null);
        if (projects is null || list is null)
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
        list.HasTrials = withTrials.Contains;
        list.HasTrialsTable = roles.Sheets.ContainsKey(TableKind.Trials);
        foreach (var table in loaded.Values.Where(table => table != trialsTable && table.IsUsable))
            MappedEdits.Scale(table);
        Habits.ReadLayout(list);
        if (IsTooLong(projects, spare: SizeLimits.Projects))
            return null;
        Habits.ReadContent(list);
        if (IsTooLong(projects, spare: 0))
            return null;
        var leftOut = projects.LeftOut.Select(left => (Id: left.Line[list.Id].Text, left.Why));
        var ids = new ProjectIds(ProjectsReader.Ids(projects))
        {
            LeftOut = leftOut.DistinctBy(left => left.Id, Names.Comparer).ToDictionary(Names.Comparer),
        };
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
        var study = projectsReader.Read(trials, trialsUnread, list.HasValues ? null : BenefitAsValue.Likeliest(list));
        chosen.CheckTrials(study);
        chosen.NoteUnused(study);
        study = study with
        {
            Limits = [.. allLimits.SelectMany(table => LimitsReader.Read(table, study))],
            Rules = [.. rules is null ? [] : RulesReader.Read(rules, study.Projects, ids), .. list.RivalRules(ids)],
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
            var loader = new TableLoader(sheet, roles.MappingOf(sheet), kind, isId, isTaken, report)
            {
                FindsOwnId = kind == TableKind.Projects,
            };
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
