using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios.Drivers;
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

    /// <summary>Inputs that are moved from the study's own levels. Null for none.</summary>
    public IReadOnlyList<Stress>? Stresses { get; init; }

    public Baseline? Baseline { get; init; }

    /// <summary>Started projects that may be stopped. One that is forced out is released too.</summary>
    public IReadOnlyList<string>? Released { get; init; }

    /// <summary>Only in a run's choices: what it answers in place of the frontier.</summary>
    public Inquiry? Inquiry { get; init; }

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
        var chosen = study with
        {
            Projects = [.. study.Projects.Select(one => one.IsStarted == true ? one with { Delay = null } : one)],
            Correlations = CorrelationsIn(study),
            Confidence = Confidence,
            Limits = Limits ?? study.Limits,
            Criteria = Criteria ?? study.Criteria,
            Rules = [.. study.Rules, .. OwnRules(study)],
            Settings = study.Settings with
            {
                Trials = Trials ?? study.Settings.Trials,
                Seed = Seed ?? study.Settings.Seed,
            },
        };
        return Stress.ApplyAll(Stresses ?? [], Sinking.Apply(chosen));
    }

    public Correlations CorrelationsIn(Study study) =>
        (Correlations ?? study.Correlations) with
        {
            Imposed = ImposeCorrelations,
        };

    /// <summary>With more stresses on top of its own.</summary>
    public Scenario Stressed(params IReadOnlyList<Stress> more) =>
        more.Count == 0 ? this : this with { Stresses = [.. Stresses ?? [], .. more] };

    private IEnumerable<Rule> OwnRules(Study study)
    {
        var positions = study.Positions();
        foreach (var id in ForceIn)
            yield return new(RuleKind.AtLeast, [Spelt(id)], 1, Rule.Forced);
        foreach (var id in ForceOut)
            yield return new(RuleKind.AtMost, [Spelt(id)], 0, Rule.Forced);

        var started = study.Projects.Where(project => project.IsStarted == true).Select(project => project.Id);
        foreach (var id in started.Except(ForceOut.Concat(Released ?? []), Names.Comparer))
            yield return new(RuleKind.AtLeast, [id], 1, Rule.Started);
        if (Baseline is { MaxChanges: { } most, Funded: var funded })
            yield return new(RuleKind.MaxChanges, [.. funded.Select(Spelt).Distinct()], most, "the approved plan");

        string Spelt(string typed) => study.Projects[positions[typed]].Id;
    }
}
