using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Recognisers.Lists;
using PortfolioWeb.Files.Recognisers.Trials;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files;

/// <summary>Reads the tables of a selection of projects, in the order in which each depends on the others.</summary>
internal sealed class SelectionReader(List<Sheet> sheets, ImportMapping mapping, Report report)
{
    private readonly SheetRoles roles = new(sheets, mapping, report);
    private readonly Dictionary<Sheet, Table> loaded = [];

    /// <summary>After <see cref="Read"/>: what each sheet was taken for.</summary>
    public List<SheetReading> Readings()
    {
        var kinds = roles.Sheets.ToDictionary(role => role.Value, TableKind? (role) => role.Key);
        return sheets.ConvertAll(sheet => new SheetReading(
            sheet,
            kinds.GetValueOrDefault(sheet),
            loaded.GetValueOrDefault(sheet)
        ));
    }

    /// <summary>Null when there is no usable list of projects.</summary>
    public Study? Read(CancellationToken cancel)
    {
        var limits = LoadLimits();
        var rules = Load(TableKind.Rules);
        if (rules is not null)
            UnknownColumns.Apply(rules, TableKind.Rules);
        Table?[] givenSettings =
        [
            Load(TableKind.Settings),
            Typed(TableKind.Settings, ["setting", "value"], mapping.Settings),
        ];
        List<Table> settings = [.. givenSettings.OfType<Table>()];
        var criteria = LoadCriteria();
        string[] ranked = mapping.Ranking is { } ranking ? [Vocabulary.Bare(ranking)] : [];
        var list = LoadList(limits, [.. CriteriaReader.NamesIn(criteria), .. ranked]);
        var listed = new ProjectIds([.. list?.Table.Lines.Select(line => line.Text(list.Id)).OfType<string>() ?? []]);
        roles.Finish(text => OutputNames.ProjectOf(text, listed) is not null);
        if (list is null)
            return null;

        var risks = Load(TableKind.Risks);
        SelectedLabels.Apply(list, [.. limits, rules, risks]);
        var trialsTable = Load(TableKind.Trials, text => OutputNames.ProjectOf(text, listed) is not null);
        var correlations = Load(TableKind.Correlations, text =>
            listed.Find(text) is not null || Correlation.GroupOf(text) is not null
        );
        var ratingsTable = LoadRatings();
        var budgets = Load(TableKind.Budgets);
        list.Mentions = MentionsIn([.. limits, rules, risks, correlations]);

        SettleDecimalMarks(
            Enumerable.Reverse(settings).Select(SettingsReader.Mark).FirstOrDefault(mark => mark is not null)
        );
        foreach (var table in loaded.Values.Where(table => table != trialsTable && table.IsUsable))
            MappedEdits.Scale(table);
        if (SettleRows(list, listed, trialsTable) is not { } ids)
            return null;

        var trials = ReadTrials(trialsTable, ids, list.Table.Lines.Count, cancel);
        var chosen = new SettingsReader(settings);
        var trialsUnread = list.HasTrialsTable && trials == UploadedTrials.None && report.ProblemCount > 0;
        var ratings = ratingsTable is null ? null : RatingsReader.Read(ratingsTable);
        var benefits = BenefitColumns.Of(list, valuesFields: chosen.Settings.Price is not null && list.IsFieldList);
        SignedAmounts.Apply(list, chosen.Settings, hasOwnLimits: roles.Sheets.ContainsKey(TableKind.Limits));
        var prepared = InvestmentReader.Prepare(list, benefits, chosen.Settings, hasRatings: ratings is not null);
        var projects = new ProjectsReader(list.Table, limits, ids, prepared, Distributions(ids))
        {
            Benefits = benefits,
            Ratings = ratings,
            MayLackNpv = list.NeedsNoNpv,
            Counted = [.. list.Axes, .. list.Criteria],
        };
        var study = projects.Read(trials, trialsUnread, list.HasValues ? null : BenefitAsValue.Likeliest(list));
        study = WithMandatory(study, ids);
        if (risks is not null)
            study = study with { Risks = new RisksReader(risks, study).Read() };
        chosen.CheckInvestment(study);
        chosen.CheckTrials(study);
        chosen.CheckFirstPeriod(study);
        chosen.NoteUnused(study);
        study = study with
        {
            Limits = LimitsReader.Read(limits, study),
            Rules = [.. rules is null ? [] : RulesReader.Read(rules, study, ids), .. list.RivalRules(ids)],
            Budgets = budgets is null ? null : new BudgetsReader(budgets, study).Read(),
            Criteria = CriteriaReader.Read(criteria, study, list.Table),
            Correlations = new(
                chosen.DefaultCorrelation,
                correlations is null ? [] : new CorrelationsReader(correlations, study.Projects, ids).Read()
            ),
        };
        foreach (var column in ranked.Except([Totals.Npv]).Select(key => list.Table[key]).OfType<Column>())
            MissingRanks.Refuse(list.Table, column);
        if (report.ProblemCount == 0)
            DelayNotes.Add(list.Table, study);
        return study;
    }

    // The table of the files, and the budgets that were typed beside them.
    private List<Table> LoadLimits()
    {
        var limits = Load(TableKind.Limits);
        if (limits is not null)
        {
            UnknownColumns.Apply(limits, TableKind.Limits);
            MergedAmounts.InLimits(limits);
        }

        var budgets = Typed(TableKind.Limits, ["resource", "max"], mapping.Budgets);
        return [.. new[] { limits, budgets }.OfType<Table>()];
    }

    private Table? LoadRatings()
    {
        var rows = mapping.Ratings?.Select(rating =>
            new[]
            {
                rating.Key,
                rating.Value.CostLow,
                rating.Value.CostHigh,
                rating.Value.BenefitLow,
                rating.Value.BenefitHigh,
            }
        );
        return OwnOrTyped(TableKind.Ratings, [.. rows ?? []]);
    }

    private Table? LoadCriteria()
    {
        var rows = mapping.Criteria?.Select(criterion =>
            new[]
            {
                criterion.Key,
                criterion.Value.Weight,
                criterion.Value.Worst ?? "",
                criterion.Value.Best ?? "",
                criterion.Value.WeightMin ?? "",
                criterion.Value.WeightMax ?? "",
            }
        );
        return OwnOrTyped(TableKind.Criteria, [.. rows ?? []]);
    }

    // The table of the files, or the rows that were typed in its place.
    private Table? OwnOrTyped(TableKind kind, List<string[]> typed)
    {
        var own = Load(kind);
        if (typed.Count == 0)
            return own;
        if (own is null)
            return InMemory(kind, ImportMapping.Source, [Vocabulary.ColumnsOf(kind), .. typed]);

        report.Add(
            new($"{kind} are given both here and in {own.Sheet.Source}. Remove one of the two.", ImportMapping.Source)
        );
        return own;
    }

    private List<string> MentionsIn(List<Table?> tables)
    {
        var cells = tables.OfType<Table>().SelectMany(table => table.Lines).SelectMany(line => line.Cells);
        return [.. cells.Select(cell => cell.Text), .. mapping.Distributions.Keys, .. mapping.Mandatory ?? []];
    }

    private Study WithMandatory(Study study, ProjectIds ids)
    {
        if (mapping.Mandatory is not { Count: > 0 } typed)
            return study;
        foreach (var unknown in typed.Where(id => ids.Find(id) is null))
        {
            var message = $"{ids.Unknown(unknown)} Remove it from the mandatory projects.";
            report.Add(new(message, ImportMapping.Source, Column: "mandatory"));
        }

        var chosen = typed.Select(ids.Find).ToHashSet();
        var projects = study.Projects.Select(project =>
            chosen.Contains(project.Id) ? project with { Mandatory = true } : project
        );
        return study with { Projects = [.. projects] };
    }

    private RequestList? LoadList(List<Table> limits, List<string> criteria)
    {
        // A column that something refers to keeps its name. NPV may go by any of its own.
        List<string> axes = [.. mapping.Axes.Select(Vocabulary.Bare)];
        var limited = NamedLimit
            .In(limits)
            .Select(limit => limit.Resource)
            .Concat(axes.Concat(criteria).Except([Totals.Npv]))
            .ToHashSet();
        var projects = Load(TableKind.Projects, isTaken: header => limited.Contains(Vocabulary.Bare(header)));
        projects ??= ProjectsOfTrials();
        if (projects is null)
            return null;
        limits.ForEach(table => BracketTwins.RenameInLimits(projects, table));
        var list = new RequestList(projects, limits)
        {
            HasTrialsTable = roles.Sheets.ContainsKey(TableKind.Trials),
            Axes = axes,
            Criteria = criteria,
        };
        Habits.ReadHeaders(list);
        return list;
    }

    // Leaves one row for each project. Null when there are too many.
    private ProjectIds? SettleRows(RequestList list, ProjectIds listed, Table? trials)
    {
        var withTrials = (trials?.Columns ?? [])
            .Select(column => OutputNames.ProjectOf(column.Name, listed))
            .Where(id => id is not null && Names.Key(id) != "total")
            .ToHashSet();
        list.HasTrials = withTrials.Contains;
        list.HasTrialsTable = roles.Sheets.ContainsKey(TableKind.Trials);
        Habits.ReadLayout(list);

        // Totals and closed rows are still among them.
        if (IsTooLong(list.Table, spare: SizeLimits.Projects))
            return null;
        Habits.ReadContent(list);
        if (IsTooLong(list.Table, spare: 0))
            return null;
        var leftOut = list.Table.LeftOut.Select(left => (Id: left.Line[list.Id].Text, left.Why));
        return new(ProjectsReader.Ids(list.Table))
        {
            LeftOut = leftOut.DistinctBy(left => left.Id, Names.Comparer).ToDictionary(Names.Comparer),
            Finished = list.Table.Finished,
        };
    }

    private UploadedTrials ReadTrials(Table? table, ProjectIds ids, int projects, CancellationToken cancel)
    {
        var trials = UploadedTrials.None;
        if (table is null)
            return trials;
        if (table.Columns.Exists(column => OutputNames.ProjectOf(column.Name, ids) is not null))
        {
            SheetFinder.Guard(table.Sheet.Source, report, () =>
                trials = TrialsReader.Read(table, ids, projects, cancel)
            );
            return trials;
        }

        table.Problem(
            table.HeaderRow,
            null,
            "No column is headed by a project's id. Head each column with the id of its project."
        );
        return trials;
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
