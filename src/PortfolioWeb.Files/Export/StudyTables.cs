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
            return
            [
                .. reader.TablesOf(analysis),
                Table(
                    "settings",
                    ["setting", "value"],
                    reader
                        .SettingsOf(analysis)
                        .Where(setting => setting.Value is not null)
                        .Select(object?[] (setting) => [setting.Name, setting.Value])
                ),
            ];
        }

        List<MemoryTable> tables =
        [
            Projects(study),
            Table(
                "limits",
                ["resource", "period", "min", "max", "sd"],
                study.Limits.Select(object?[] (limit) => [limit.Resource, limit.Period, limit.Min, limit.Max, limit.Sd])
            ),
            Table("rules", ["rule", "projects", "value"], study.Rules.Select(Row)),
            Table(
                "correlations",
                ["a", "b", "correlation"],
                study.Correlations.Entries.Select(object?[] (entry) => [entry.A, entry.B, entry.Value])
            ),
            Table("settings", ["setting", "value"], Settings(study).Where(row => row[1] is not null)),
        ];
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

    private static object?[] Row(Rule rule) =>
        [
            RulesReader.Kinds.First(kind => kind.Value == rule.Kind).Key,
            rule.Selection == RulesReader.Everything
                ? "*"
                : rule.Selection
                    ?? string.Join(
                        "; ",
                        rule.Projects.Count == 1
                        && rule.Kind is RuleKind.Requires or RuleKind.Together or RuleKind.Synergy
                            ? [.. rule.Projects, .. rule.Projects]
                            : rule.Projects
                    ),
            rule.Kind is RuleKind.Requires or RuleKind.Together ? null : rule.Npv ?? rule.Total ?? rule.Count,
        ];

    private static IEnumerable<object?[]> Settings(Study study)
    {
        var settings = study.Settings;
        var price = study.Settings.Price;
        return
        [
            ["currency", settings.Currency],
            ["default correlation", study.Correlations.Default == 0 ? null : study.Correlations.Default],
            ["trials", (double?)settings.Trials],
            ["seed", settings.Seed == StudySettings.DefaultSeed ? null : (double)settings.Seed],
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
        List<string> resources =
        [
            .. study.Resources.Select(column =>
                $"{column.Resource} {column.Period}".Trim() + (column.Unit is null ? "" : $" ({column.Unit})")
            ),
        ];

        // A column with no figure at all would not be read as a resource.
        var unused = resources.Select((_, c) => study.Projects.All(project => project.Use[c] == 0)).ToArray();
        var rows = study
            .Projects.Select(project =>
                new (string, object?)[]
                {
                    ("id", project.Id),
                    ("name", project.Name),
                    ("group", project.Group),
                    ("mandatory", project.Mandatory ? "yes" : null),
                    ("requires", project.Requires.Count == 0 ? null : string.Join("; ", project.Requires)),
                    ("exclusive group", project.ExclusiveGroup),
                    ("min share", project.Share?.Min),
                    ("max share", project.Share?.Max),
                    (Vocabulary.MaxDelay, (double?)project.Delay?.Most),
                    (
                        SettingsReader.DiscountRate,
                        project.Delay is { } delay ? Own(delay.Rate, study.Settings.DiscountRate) : null
                    ),
                }
                    .Concat(ValueCells(project.Value, study.Settings).Select(cell => (cell.Key, cell.Value)))
                    .Concat(
                        resources.Select(
                            (header, c) => (header, project.Use[c] == 0 && !unused[c] ? null : (object?)project.Use[c])
                        )
                    )
                    .Concat(
                        study.Resources.Select(
                            (column, c) =>
                                (
                                    $"{column.Resource} {column.Period}".Trim() + " sd",
                                    (object?)(project.UseSd?[c] is > 0 and var sd ? sd : null)
                                )
                        )
                    )
                    .Concat(
                        project.Attributes.Select(label =>
                            (
                                label.Key
                                    + (ProjectColumns.WouldBeLabel(study, label.Key) ? "" : ProjectColumns.LabelSuffix),
                                (object?)label.Value
                            )
                        )
                    )
                    .Where(cell => cell.Item2 is not null)
                    .DistinctBy(cell => cell.Item1)
                    .ToDictionary()
            )
            .ToList();
        List<string> used = [.. rows.SelectMany(row => row.Keys).Distinct()];
        string[] first =
        [
            "id",
            "name",
            "group",
            .. Vocabulary.ProjectValues,
            "distribution",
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

    private static Dictionary<string, object?> ValueCells(ProjectValue value, StudySettings settings) =>
        value switch
        {
            CertainValue certain => new() { ["npv"] = certain.Npv },
            NormalValue normal => new() { ["npv"] = normal.Npv, ["sd"] = normal.Sd },
            LognormalValue lognormal => new()
            {
                ["npv"] = lognormal.Npv,
                ["sd"] = lognormal.Sd,
                ["distribution"] = "lognormal",
            },
            TriangularValue range => new()
            {
                ["min"] = range.Min,
                ["mode"] = range.Mode,
                ["max"] = range.Max,
            },
            PertValue range => new()
            {
                ["min"] = range.Min,
                ["mode"] = range.Mode,
                ["max"] = range.Max,
                ["distribution"] = "PERT",
            },
            PercentileValue range => new()
            {
                ["p10"] = range.Low,
                ["p50"] = range.Middle,
                ["p90"] = range.High,
            },
            ChanceValue risky => new(ValueCells(risky.OnSuccess, settings))
            {
                ["chance"] = risky.Chance,
                ["failure npv"] = risky.FailureNpv,
            },
            CashFlowValue flows => new(
                flows.Flows.SelectMany(
                    IEnumerable<KeyValuePair<string, object?>> (flow) =>
                        [new($"cash flow {flow.Period}", flow.Amount), new($"cash flow {flow.Period} sd", flow.Sd)]
                )
            )
            {
                [SettingsReader.DiscountRate] = Own(flows.Rate, settings.DiscountRate),
                [SettingsReader.FlowUncertainty] = Own(flows.FlowUncertainty, settings.CashFlowUncertainty ?? 0),
                [SettingsReader.RateUncertainty] = Own(flows.RateUncertainty, settings.RateUncertainty ?? 0),
            },
            OilAndGasValue field => new()
            {
                [SettingsReader.DiscountRate] = Own(field.Rate, settings.DiscountRate),
                ["production min"] = field.Factor.Min,
                ["production mode"] = field.Factor.Mode,
                ["production max"] = field.Factor.Max,
            },
            _ => [],
        };

    private static double? Own(double value, double? setting) => value == setting ? null : value;
}
