using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Export;

/// <summary>A study as the tables that read back into it: for export, and for editing in a grid.</summary>
internal static class StudyTables
{
    /// <summary>The trials, if any, come last, and are made row by row as they are read.</summary>
    public static List<MemoryTable> Of(Study study)
    {
        if (study.Analysis is { } analysis)
        {
            var reader = Analyses.AnalysisReader.Of(analysis.KindName());
            var settings = reader
                .SettingsOf(analysis)
                .Where(setting => setting.Value is not null)
                .Select(object?[] (setting) => [setting.Name, setting.Value]);
            return [.. reader.TablesOf(analysis), Table("settings", ["setting", "value"], settings)];
        }

        List<MemoryTable> tables =
        [
            Projects(study),
            LimitsTable.Of(study.Limits),
            Table("rules", ["rule", "projects", "value"], study.Rules.Select(Row)),
            CorrelationsTable.Of(study.Correlations.Entries),
            Table("settings", ["setting", "value"], Settings(study).Where(row => row[1] is not null)),
            .. UncertaintyTables.InUse(study),
        ];
        if (study.Criteria is { } criteria)
            tables.Add(CriteriaTable.Of(criteria));
        List<(string, ReadOnlyMemory<double>)> trials =
        [
            .. study.Projects.Where(p => p.Value is UploadedValue).Select(p => (p.Id, ((UploadedValue)p.Value).Trials)),
        ];
        if (study.TrialWeights is { } weights)
            trials.Add(("weight", weights.ToArray()));
        return trials.Count == 0 ? tables : [.. tables, MemoryTable.OfColumns("trials", trials)];
    }

    private static MemoryTable Table(string name, string[] header, IEnumerable<object?[]> rows) =>
        new(name, rows.Prepend([.. header]));

    private static object?[] Row(Rule rule)
    {
        var syntax = RuleSyntax.Of(rule.Kind);

        // A rule that named one project twice is kept with it once, and must name it twice again to be read back.
        var ids = syntax.NeedsTwo && rule.Projects is [var only] ? [only, only] : rule.Projects;
        var selection = rule.Selection == RulesReader.Everything ? "*" : rule.Selection;
        return [syntax.Word, selection ?? string.Join("; ", ids), syntax.ValueOf(rule)];
    }

    public static IEnumerable<object?[]> Settings(Study study)
    {
        var settings = study.Settings;
        var price = study.Settings.Price;
        return
        [
            ["currency", settings.Currency],
            ["default correlation", study.Correlations.Default == 0 ? null : study.Correlations.Default],
            ["trials", (double?)settings.Trials],
            ["seed", settings.Seed == StudySettings.DefaultSeed ? null : (double)settings.Seed],
            [InvestmentReader.Setting, settings.Investment],
            [SettingsReader.FirstPeriod, settings.FirstPeriod],
            [SettingsReader.DiscountRate, settings.DiscountRate],
            [SettingsReader.FlowUncertainty, settings.CashFlowUncertainty],
            [SettingsReader.RateUncertainty, settings.RateUncertainty],
            .. SettingsReader.PriceSettings.Zip(
                [price?.Start, price?.LongRun, price?.Reversion, price?.Volatility],
                object?[] (name, value) => [name, value]
            ),
        ];
    }

    private static MemoryTable Projects(Study study)
    {
        List<string> resources = [.. study.Resources.Select(HeaderOf)];

        // A column with no figure at all would not be read as a resource.
        var unused = resources.Select((_, c) => study.Projects.All(project => project.Use[c] == 0)).ToArray();
        var rows = study.Projects.Select(project => Cells(study, project, resources, unused)).ToList();
        List<string> used = [.. rows.SelectMany(row => row.Keys).Distinct()];
        string[] first =
        [
            "id",
            "name",
            "group",
            .. Vocabulary.ProjectValues,
            "distribution",
            .. BenefitColumns.Roles.Where(role => !resources.Contains(role)),
            .. Vocabulary.ScheduleColumns,
        ];
        string[] last = ["mandatory", "requires", "exclusive group", Vocabulary.MaxDelay];
        List<string> headers =
        [
            .. first.Intersect(used),
            .. used.Where(header => header.StartsWith("cash flow ", StringComparison.Ordinal)).Except(first),
            .. resources,
            .. last,
        ];
        headers.AddRange([.. used.Except(headers)]);
        return Table(
            "projects",
            [.. headers],
            rows.Select(row => headers.Select(header => row.GetValueOrDefault(header)).ToArray())
        );
    }

    private static string NameOf(ResourceColumn column) => $"{column.Resource} {column.Period}".Trim();

    private static string HeaderOf(ResourceColumn column) =>
        column.Unit is null ? NameOf(column) : $"{NameOf(column)} ({column.Unit})";

    /// <summary>A project's cells by header, without the blank ones. The first cell for a header wins.</summary>
    /// <param name="keepsZero">By resource, whether a use of 0 is written out.</param>
    private static Dictionary<string, object?> Cells(
        Study study,
        Project project,
        List<string> resources,
        bool[] keepsZero
    )
    {
        var cells = new Dictionary<string, object?>();
        Add("id", project.Id);
        Add("name", project.Name);
        Add("group", project.Group);
        Add("mandatory", project.Mandatory ? "yes" : null);
        Add(Vocabulary.Started, project.IsStarted == true ? "yes" : null);
        Add("requires", project.Requires.Count == 0 ? null : string.Join("; ", project.Requires));
        Add("exclusive group", project.ExclusiveGroup);
        Add("min share", project.Share?.Min);
        Add("max share", project.Share?.Max);
        if (project.Delay is { } delay)
        {
            Add(Vocabulary.MaxDelay, (double)delay.Most);
            Add(SettingsReader.DiscountRate, ValueCells.Own(delay.Rate, study.Settings.DiscountRate));
        }

        var valueCells = study.LacksNpv == true ? [] : project.Value.Accept(new ValueCells(study.Settings));
        foreach (var (header, cell) in valueCells)
        {
            // A yearly amount that a limit names is a resource too, and has one column for both.
            var shared = BenefitColumns.Roles.Contains(header)
                ? resources.Find(other => Vocabulary.Bare(other) == header)
                : null;
            Add(shared ?? header, cell);
        }

        for (var c = 0; c < resources.Count; c++)
        {
            if (project.Use[c] != 0 || keepsZero[c] || study.Criteria is not null)
                Add(resources[c], project.Use[c]);
        }

        for (var c = 0; c < resources.Count; c++)
        {
            if (project.UseSd?[c] > 0)
                Add($"{NameOf(study.Resources[c])} sd", project.UseSd[c]);
        }

        foreach (var (header, text) in project.Attributes)
            Add(ProjectColumns.WouldBeLabel(study, header) ? header : header + ProjectColumns.LabelSuffix, text);
        return cells;

        void Add(string header, object? cell)
        {
            if (cell is not null)
                cells.TryAdd(header, cell);
        }
    }
}
