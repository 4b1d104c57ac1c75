using PortfolioWeb.Engine.Backtests;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Sensors;
using PortfolioWeb.Engine.Staged;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Library;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Api;

/// <param name="Period">One period, "each", or null for the total.</param>
/// <param name="Projects">Ids separated by ";", "COLUMN:VALUE" or "COLUMN:each"; null for all.</param>
/// <param name="MinShare">Those projects' least part of what all funded projects use, from 0 to 1.</param>
/// <param name="CarryOver">What the max leaves unused adds to the next period's.</param>
internal sealed record LimitEntry(
    string Resource,
    string? Period = null,
    double? Min = null,
    double? Max = null,
    double? Sd = null,
    string? Projects = null,
    double? MinShare = null,
    double? MaxShare = null,
    bool? CarryOver = null
)
{
    public static LimitEntry Of(Limit limit) =>
        new(
            limit.Resource,
            limit.Period,
            limit.Min,
            limit.Max,
            limit.Sd,
            limit.Projects,
            limit.MinShare,
            limit.MaxShare,
            limit.CarryOver
        );
}

/// <summary>Each side is a project's id or "group:NAME".</summary>
internal sealed record CorrelationEntry(string A, string B, double Correlation);

/// <summary>
/// A scenario's choices, apart from how they are stored. Clients depend on these names: add, but never rename or
/// remove.
/// </summary>
internal sealed record ScenarioChoices
{
    /// <summary>semivariance, variance, lsad, edr, cvar or var.</summary>
    public string Risk { get; init; } = Uploads.FirstScenario.Risk;

    public double? Alpha { get; init; }

    public double? Threshold { get; init; }

    /// <summary>The chance with which each uncertain limit must hold.</summary>
    public double? Confidence { get; init; }

    /// <summary>In place of a confidence, has one found.</summary>
    public ConfidenceGoal? FindConfidence { get; init; }

    /// <summary>The greatest risk accepted, in money: for semivariance and variance, the square root.</summary>
    public double? RiskTolerance { get; init; }

    /// <summary>In place of the study's; null keeps those.</summary>
    public IReadOnlyList<LimitEntry>? Limits { get; init; }

    public IReadOnlyList<string> ForceIn { get; init; } = [];

    public IReadOnlyList<string> ForceOut { get; init; } = [];

    /// <summary>Null keeps the study's.</summary>
    public double? DefaultCorrelation { get; init; }

    /// <summary>In place of the study's; null keeps those.</summary>
    public IReadOnlyList<CorrelationEntry>? Correlations { get; init; }

    public bool RepairCorrelations { get; init; }

    public bool ImposeCorrelations { get; init; }

    /// <summary>auto works risk out exactly wherever the values allow it; trials always samples it.</summary>
    public EvaluationChoice Evaluate { get; init; }

    public int? Trials { get; init; }

    public int? Seed { get; init; }

    public int Points { get; init; } = Uploads.FirstScenario.Points;

    public double Gap { get; init; } = Uploads.FirstScenario.Gap;

    /// <summary>60 when left out; null for none.</summary>
    public double? TimeLimitSeconds { get; init; } = Uploads.FirstScenario.TimeLimitSeconds;

    public Method Method { get; init; }

    /// <summary>
    /// What to make greatest: npv, score or a column. By default npv, or score where there is no NPV.
    /// </summary>
    public string? Objective { get; init; }

    /// <summary>A total to have more of, which takes the place of risk on the frontier.</summary>
    public string? More { get; init; }

    /// <summary>The same for a total to have less of.</summary>
    public string? Less { get; init; }

    /// <summary>In place of the study's; null keeps those.</summary>
    public IReadOnlyList<CriterionEntry>? Criteria { get; init; }

    /// <summary>For a staged study. Of the rest, only the time limit may be given with it.</summary>
    public StagedChoices? Staged { get; init; }

    /// <summary>For a backtest, likewise.</summary>
    public BacktestChoices? Backtest { get; init; }

    /// <summary>For a sensor study, likewise.</summary>
    public SensorChoices? Sensors { get; init; }

    public static ScenarioChoices Of(Scenario scenario) =>
        new()
        {
            Risk = scenario.Risk,
            Alpha = scenario.Alpha,
            Threshold = scenario.Threshold,
            Confidence = scenario.Confidence,
            FindConfidence = scenario.Seeks,
            RiskTolerance = scenario.RiskTolerance,
            Limits = scenario.Limits?.Select(LimitEntry.Of).ToList(),
            ForceIn = scenario.ForceIn,
            ForceOut = scenario.ForceOut,
            DefaultCorrelation = scenario.Correlations?.Default,
            Correlations = scenario
                .Correlations?.Entries.Select(entry => new CorrelationEntry(entry.A, entry.B, entry.Value))
                .ToList(),
            RepairCorrelations = scenario.RepairCorrelations,
            ImposeCorrelations = scenario.ImposeCorrelations,
            Evaluate = Evaluations.ChoiceOf(scenario),
            Trials = scenario.Trials,
            Seed = scenario.Seed,
            Points = scenario.Points,
            Gap = scenario.Gap,
            TimeLimitSeconds = scenario.TimeLimitSeconds,
            Method = scenario.Method,
            Objective = scenario.Objective,
            More = scenario.More,
            Less = scenario.Less,
            Criteria = scenario.Criteria?.Select(CriterionEntry.Of).ToList(),
            Staged = scenario.Analysis as StagedChoices,
            Backtest = scenario.Analysis as BacktestChoices,
            Sensors = scenario.Analysis as SensorChoices,
        };

    /// <summary>JSON can put a null in any list, whatever its type says.</summary>
    public static IReadOnlyList<T> Whole<T>(IReadOnlyList<T> list, string name) =>
        list.Any(item => item is null) ? throw new BadInputException("The list holds a null. Remove it.", name) : list;

    /// <exception cref="BadInputException">A choice does not fit the study.</exception>
    public Scenario For(Study study)
    {
        var correlations = CorrelationsFor(study);
        var scenario = new Scenario
        {
            Risk = Names.Key(Risk),
            Alpha = Alpha,
            Threshold = Threshold,
            Confidence = Confidence,
            Seeks = FindConfidence,
            RiskTolerance = RiskTolerance,
            Limits = Limits is null ? null : [.. Whole(Limits, "limits").Select(limit => Spelt(limit, study))],
            ForceIn = Whole(ForceIn, "forceIn"),
            ForceOut = Whole(ForceOut, "forceOut"),
            Correlations = correlations,
            RepairCorrelations = RepairCorrelations,
            ImposeCorrelations = ImposeCorrelations,
            Evaluate = Evaluations.Of(Evaluate),
            Trials = Trials,
            Seed = Seed,
            Points = Points,
            Gap = Gap,
            TimeLimitSeconds = TimeLimitSeconds,
            Method = Method,
            Objective = Objective ?? Totals.UsualObjective(study),
            More = More,
            Less = Less,
            Criteria = Criteria is null ? null : CriterionEntry.Read(Whole(Criteria, "criteria"), study),
        };
        scenario = scenario with { Analysis = AnalysisChoicesFor(study, scenario) };
        BadInputException.ThrowIfAny([.. ScenarioCheck.Problems(scenario, study)]);
        return scenario;
    }

    /// <summary>The limit with its names as the study spells them, which is what the scenario's page offers.</summary>
    private static Limit Spelt(LimitEntry limit, Study study)
    {
        var column = study.Resources.FirstOrDefault(column => Names.Same(column.Resource, limit.Resource));
        var period = study
            .PeriodsOf(limit.Resource)
            .Append(Limit.EachPeriod)
            .FirstOrDefault(period => Names.Same(period, limit.Period));
        return new(column?.Resource ?? limit.Resource, period ?? limit.Period, limit.Min, limit.Max, limit.Sd)
        {
            Projects = Limit.Selection(limit.Projects),
            MinShare = limit.MinShare,
            MaxShare = limit.MaxShare,
            CarryOver = limit.CarryOver == true ? true : null,
        };
    }

    /// <summary>Null keeps the study's.</summary>
    private Correlations? CorrelationsFor(Study study)
    {
        if (Correlations is null && DefaultCorrelation is null)
            return null;

        var entries = study.Correlations.Entries;
        if (Correlations is not null)
        {
            entries =
            [
                .. Whole(Correlations, "correlations")
                    .Select(entry => new Correlation(entry.A, entry.B, entry.Correlation)),
            ];
        }
        return new(DefaultCorrelation ?? study.Correlations.Default, entries);
    }

    /// <param name="selection">The choices that were given for a selection of projects.</param>
    private AnalysisChoices? AnalysisChoicesFor(Study study, Scenario selection)
    {
        var given = new AnalysisChoices?[] { Staged, Backtest, Sensors }
            .OfType<AnalysisChoices>()
            .ToList();
        if (study.Analysis is not { } analysis)
        {
            if (given.Count > 0)
            {
                throw new BadInputException(
                    "This study is a selection of projects. Leave out the choices for other kinds.",
                    "choices"
                );
            }
            return null;
        }

        // Records compare their lists by reference, so the scenarios are compared as they would be stored.
        var first = analysis.FirstChoices();
        var hasOtherKinds = given.Exists(one => one.GetType() != first.GetType());
        if (
            hasOtherKinds
            || Documents.Write(selection with { TimeLimitSeconds = null }) != Documents.Write(new Scenario())
        )
        {
            throw new BadInputException(
                $"Give this study's choices under \"{analysis.KindName()}\". "
                    + "Of the rest, only timeLimitSeconds applies.",
                "choices"
            );
        }
        return given.SingleOrDefault() ?? first;
    }
}
