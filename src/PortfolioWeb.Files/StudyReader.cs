using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files;

/// <param name="Notes">What was skipped or assumed.</param>
internal sealed record ImportedStudy(Study Study, IReadOnlyList<string> Notes);

/// <summary>From files to a study.</summary>
internal sealed class StudyReader
{
    private readonly Report report = new();
    private readonly Dictionary<TableKind, Sheet> sheets = [];
    private readonly Dictionary<TableKind, Table> tables = [];

    /// <exception cref="BadInputException">With every problem found.</exception>
    public static ImportedStudy Read(IReadOnlyList<InputFile> files, CancellationToken cancel = default)
    {
        var reader = new StudyReader();
        reader.Assign(SheetFinder.In(files, reader.report));
        var study = reader.Build(cancel);
        reader.report.ThrowIfAny();
        return new(study, reader.report.Notes);
    }

    private void Assign(List<Sheet> found)
    {
        var others = new List<Sheet>();
        foreach (var sheet in found.Where(sheet => found.Count == 1 || !Names.Same(sheet.Name, Template.HelpSheet)))
        {
            if ((found.Count == 1 ? TableKind.Projects : Vocabulary.TableOf(sheet.Name)) is not { } kind)
                others.Add(sheet);
            else if (!sheets.TryAdd(kind, sheet))
                report.Add(new($"{sheets[kind].Source} is already the {Vocabulary.NameOf(kind)} table. Keep one of the two.", sheet.Source));
        }

        // "limit" or "limits 2027" is far more likely a misnamed table than a sheet to skip, and skipping it would lift every limit.
        var missing = Enum.GetValues<TableKind>().Where(kind => !sheets.ContainsKey(kind)).Select(Vocabulary.NameOf).ToList();
        var misnamed = others.Select(sheet => (Sheet: sheet, Name: missing.Find(name => Resembles(sheet.Name, name)))).Where(pair => pair.Name is not null).ToList();
        foreach (var (sheet, name) in misnamed)
        {
            others.Remove(sheet);
            if (misnamed.Count(pair => pair.Name == name) == 1 && sheets.TryAdd(Vocabulary.TableOf(name!)!.Value, sheet))
                report.Note(sheet.Source, $"It was taken as the {name} table.");
            else
                report.Add(new($"More than one sheet or file could be the {name} table. Name the right one \"{name}\".", sheet.Source));
        }

        if (others is [var only] && sheets.TryAdd(TableKind.Projects, only))
            report.Note(only.Source, "It was taken as the projects table.");
        else
            others.ForEach(sheet => report.Note(sheet.Source, "It is not named after one of the study's tables, so it was left out."));
        if (!sheets.ContainsKey(TableKind.Projects) && report.ProblemCount == 0)
        {
            var seen = found.Count == 0 ? "" : $" Found: {Names.List([.. found.Select(sheet => sheet.Source)])}.";
            report.Add(new($"There is no projects table.{seen} Name the sheet or file that lists the projects \"projects\"."));
        }
    }

    private static bool Resembles(string sheet, string table)
    {
        var words = Vocabulary.Bare(sheet).Split([' ', '-', '.'], StringSplitOptions.RemoveEmptyEntries);
        return words.Contains(table) || (words is [var word] && Names.Nearest(word, [table]) is not null && word[0] == table[0] && word.Length >= table.Length - 1);
    }

    private Study Build(CancellationToken cancel)
    {
        foreach (var kind in (TableKind[])[TableKind.Projects, TableKind.Limits, TableKind.Rules, TableKind.Settings])
            Load(kind, _ => false);
        if (!tables.TryGetValue(TableKind.Projects, out var projects))
        {
            report.ThrowIfAny();
            throw new InvalidOperationException("A missing projects table is always reported.");
        }

        if (projects.Lines.Count > SizeLimits.Projects + 500)
            throw TooMany(projects);
        var idColumn = ProjectsReader.IdColumn(projects);
        var listed = new ProjectIds([.. projects.Lines.Select(line => line.Text(idColumn)).OfType<string>()]);
        Load(TableKind.Trials, text => listed.Find(text) is not null);
        Load(TableKind.Correlations, text => listed.Find(text) is not null || Correlation.GroupOf(text) is not null);
        SettleDecimalMarks();

        var trialsTable = tables.GetValueOrDefault(TableKind.Trials);
        var withTrials = (trialsTable?.Columns ?? []).Select(column => listed.Find(column.Header)).Where(id => id is not null && Names.Key(id) != "total").ToHashSet();
        SummaryRows.Remove(projects, idColumn, withTrials.Contains);
        if (projects.Lines.Count > SizeLimits.Projects)
            throw TooMany(projects);
        var ids = new ProjectIds(ProjectsReader.Ids(projects));
        var trials = UploadedTrials.None;
        if (trialsTable is not null && trialsTable.Columns.Exists(column => ids.Find(column.Header) is not null))
            SheetFinder.Guard(trialsTable.Sheet.Source, report, () => trials = TrialsReader.Read(trialsTable, ids, cancel));
        else
            trialsTable?.Problem(trialsTable.HeaderRow, null, "No column is headed by a project's id. Head each column with the id of its project.");

        var trialsUnread = sheets.ContainsKey(TableKind.Trials) && trials == UploadedTrials.None && report.ProblemCount > 0;
        var study = ProjectsReader.Read(projects, tables.GetValueOrDefault(TableKind.Limits), ids, trials, trialsUnread);
        if (tables.TryGetValue(TableKind.Limits, out var limits))
            study = study with { Limits = LimitsReader.Read(limits, study) };
        if (tables.TryGetValue(TableKind.Rules, out var rules))
            study = study with { Rules = RulesReader.Read(rules, study.Projects, ids) };
        if (tables.TryGetValue(TableKind.Correlations, out var correlations))
            study = study with { Correlations = new(0, new CorrelationsReader(correlations, study.Projects, ids).Read()) };
        return tables.TryGetValue(TableKind.Settings, out var settings) ? SettingsReader.Apply(settings, study) : study;
    }

    private static BadInputException TooMany(Table projects) =>
        new($"There are {projects.Lines.Count:N0} rows, and a study can have {SizeLimits.Projects:N0} projects. Merge or remove some.", projects.Sheet.Source);

    private void Load(TableKind kind, Func<string, bool> isId)
    {
        if (!sheets.TryGetValue(kind, out var sheet))
            return;
        SheetFinder.Guard(sheet.Source, report, () =>
        {
            if (TableLoader.Load(sheet, kind, isId, report) is { } table)
                tables[kind] = table;
        });
    }

    // The user's word first, then a table's own numbers, then those of the tables that came with it.
    private void SettleDecimalMarks()
    {
        var declared = tables.TryGetValue(TableKind.Settings, out var settings) ? SettingsReader.Mark(settings) : null;
        var shown = tables.Values.ToDictionary(table => table, TableLoader.MarkShown);
        foreach (var table in tables.Values)
        {
            var others = shown.Where(pair => pair.Key.LikelyMark == table.LikelyMark).Select(pair => pair.Value).OfType<DecimalMark>().Distinct().ToList();
            table.Mark = declared ?? shown[table] ?? (others is [var agreed] ? agreed : table.LikelyMark);
        }
    }
}
