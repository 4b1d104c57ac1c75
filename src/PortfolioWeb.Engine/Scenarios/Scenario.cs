using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Scenarios;

/// <summary>The names are stored: never rename one.</summary>
internal enum ConfidenceGoal
{
    Max,
    Balanced,
}

/// <summary>What a user chooses on top of a study. Null means "as in the study".</summary>
internal sealed record Scenario
{
    /// <summary>For a study of another kind. Of the rest, only the time limit applies then.</summary>
    public AnalysisChoices? Analysis { get; init; }

    public Correlations? Correlations { get; init; }

    public bool RepairCorrelations { get; init; }

    public bool ImposeCorrelations { get; init; }

    /// <summary>One of <see cref="Measure.Names"/>.</summary>
    public string Risk { get; init; } = Measure.DefaultName;

    public double? Alpha { get; init; }

    public double? Threshold { get; init; }

    /// <summary>The chance with which each limit must hold.</summary>
    public double? Confidence { get; init; }

    /// <summary>Asks the search to find a confidence, in place of giving one.</summary>
    public ConfidenceGoal? Seeks { get; init; }

    public IReadOnlyList<Limit>? Limits { get; init; }

    public IReadOnlyList<string> ForceIn { get; init; } = [];

    public IReadOnlyList<string> ForceOut { get; init; } = [];

    public int? Trials { get; init; }

    public int? Seed { get; init; }

    /// <summary>The greatest risk that the committee accepts, in money.</summary>
    public double? RiskTolerance { get; init; }

    public int Points { get; init; } = 50;

    public double Gap { get; init; } = 0.005;

    public double? TimeLimitSeconds { get; init; }

    public Method Method { get; init; }

    public Evaluation Evaluate { get; init; }

    /// <summary>What is made great, as one of <see cref="Totals.In"/>. Null for expected NPV.</summary>
    public string? Objective { get; init; }

    /// <summary>A total to have more of, which the frontier trades the objective against in place of risk.</summary>
    public string? More { get; init; }

    /// <summary>The same for a total to have less of.</summary>
    public string? Less { get; init; }

    /// <summary>What the score is made of.</summary>
    public IReadOnlyList<Criterion>? Criteria { get; init; }

    /// <summary>The total that takes the place of risk, or null.</summary>
    public string? OtherAxis() => More ?? Less;

    /// <summary>It is not the usual trade of expected NPV against risk.</summary>
    public bool HasOtherAxes() => OtherAxis() is not null || !Names.Same(Objective ?? Totals.Npv, Totals.Npv);

    /// <summary>The score is one of its axes.</summary>
    public bool UsesScore() => Names.Same(Objective, Totals.Score) || Names.Same(OtherAxis(), Totals.Score);

    /// <summary>Of a scenario that has been checked.</summary>
    public Measure RiskMeasure() =>
        Measure.Named(Risk)! with
        {
            Alpha = Alpha ?? Measure.DefaultAlpha,
            Threshold = Threshold,
        };

    /// <summary>The study as this scenario sees it.</summary>
    /// <exception cref="BadInputException">
    /// A choice is out of range or names something that the study lacks.
    /// </exception>
    public Study ApplyTo(Study study)
    {
        BadInputException.ThrowIfAny([.. ScenarioCheck.Problems(this, study)]);
        var positions = study.Positions();
        return study with
        {
            Correlations = (Correlations ?? study.Correlations) with { Imposed = ImposeCorrelations },
            Confidence = Confidence,
            Limits = Limits ?? study.Limits,
            Criteria = Criteria ?? study.Criteria,
            Rules =
            [
                .. study.Rules,
                .. ForceIn.Select(id => Forced(RuleKind.AtLeast, id, 1)),
                .. ForceOut.Select(id => Forced(RuleKind.AtMost, id, 0)),
            ],
            Settings = study.Settings with
            {
                Trials = Trials ?? study.Settings.Trials,
                Seed = Seed ?? study.Settings.Seed,
            },
        };

        Rule Forced(RuleKind kind, string typed, int count) =>
            new(kind, [study.Projects[positions[typed]].Id], count, Rule.Forced);
    }
}
