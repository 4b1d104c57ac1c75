using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Scenarios.Drivers;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Pages.Scenarios;

internal sealed class LimitLine(Limit limit)
{
    public string Resource { get; set; } = limit.Resource;

    /// <summary>Empty for the total.</summary>
    public string Period { get; set; } = limit.Period ?? "";

    public NumberBox Min { get; } = new(limit.Min);

    public NumberBox Max { get; } = new(limit.Max);

    public NumberBox Sd { get; } = new(limit.Sd);

    /// <summary>Blank for all.</summary>
    public string? Projects { get; set; } = limit.Projects;

    public NumberBox MinShare { get; } = NumberBox.InPercent(limit.MinShare);

    public NumberBox MaxShare { get; } = NumberBox.InPercent(limit.MaxShare);

    public bool CarriesOver { get; set; } = limit.CarryOver == true;

    public Limit ToLimit() =>
        new(Resource, Period.Length == 0 ? null : Period, Min.Value, Max.Value, Sd.Value == 0 ? null : Sd.Value)
        {
            Projects = Limit.Selection(Projects),
            MinShare = ShareIn(MinShare, limit.MinShare),
            MaxShare = ShareIn(MaxShare, limit.MaxShare),
            CarryOver = CarriesOver ? true : null,
        };

    /// <summary>
    /// Whether each of its boxes is blank or a number. The first that is neither is added to the problems.
    /// </summary>
    public bool Check(List<Problem> problems)
    {
        foreach (var box in new[] { Min, Max, Sd, MinShare, MaxShare })
        {
            box.Number($"limit on {ToLimit().Subject()}", problems);
            if (box.Error is not null)
                return false;
        }

        return true;
    }

    // A share such as a third loses digits on the way through a percentage, so a box that is as it was changes nothing.
    private static double? ShareIn(NumberBox box, double? before) =>
        box.Text == NumberBox.InPercent(before).Text ? before : box.Percent("", []);
}

internal sealed class CorrelationLine(string? a, string? b, double? value)
{
    public string? A { get; set; } = a;

    public string? B { get; set; } = b;

    public NumberBox Value { get; } = new(value);
}

/// <summary>How surely uncertain limits must hold.</summary>
internal enum Holding
{
    OnAverage,
    Given,
    Highest,
    Balanced,
}

/// <summary>A scenario while it is being edited.</summary>
internal sealed class ScenarioForm
{
    private static readonly Scenario Plain = new();

    private readonly Scenario original;

    public ScenarioForm(Study study, Scenario scenario)
    {
        Study = study;
        original = scenario;
        Repair = scenario.RepairCorrelations;
        Tolerance = new(scenario.RiskTolerance);
        Points = new(scenario.Points);
        GapPercent = NumberBox.InPercent(scenario.Gap);
        Risk = scenario.Risk;
        TailPercent = NumberBox.InPercent(scenario.Alpha);
        Threshold = new(scenario.Threshold);
        ConfidencePercent = NumberBox.InPercent(scenario.Confidence);
        Holding = scenario switch
        {
            { Seeks: ConfidenceGoal.Max } => Holding.Highest,
            { Seeks: not null } => Holding.Balanced,
            { Confidence: not null } => Holding.Given,
            _ => Holding.OnAverage,
        };
        TimeLimit = new(scenario.TimeLimitSeconds);
        Trials = new(scenario.Trials);
        Seed = new(scenario.Seed);
        Method = scenario.Method;
        Evaluate = scenario.Evaluate;
        Impose = scenario.ImposeCorrelations;
        ForceIn = scenario.ForceIn;
        ForceOut = scenario.ForceOut;
        Objective = scenario.Objective ?? Totals.Npv;
        More = scenario.More;
        Less = scenario.Less;
        Weights = new(scenario.Criteria ?? study.Criteria);
        Baseline = scenario.Baseline;
        MaxChanges = new(scenario.Baseline?.MaxChanges);
        Released = new(scenario.Released ?? [], Names.Comparer);
        Stresses = [.. scenario.Stresses ?? []];
        Show(scenario.Limits ?? study.Limits);
        Show(scenario.Correlations ?? study.Correlations);
    }

    public Study Study { get; }

    public bool GeneratesTrials => Simulator.Generates(Study) || (Impose && Study.HasUncertainValues());

    public bool HasUploadedTrials => Study.Projects.Any(project => project.Value is UploadedValue);

    /// <summary>The scenario keeps its own limits, whatever later versions of the study say.</summary>
    public bool HasOwnLimits => !Limits.Select(line => line.ToLimit()).SequenceEqual(Study.Limits);

    public bool ShowsConfidence =>
        Holding != Holding.OnAverage
        || Study.Projects.Any(project => project.UseSd is not null)
        || Limits.Exists(line => line.Sd.Value > 0);

    public string Objective { get; set; }

    public string? More { get; set; }

    public string? Less { get; set; }

    public bool IsAgainstRisk => (More ?? Less) is null;

    /// <summary>Only the choice of the axes.</summary>
    public Scenario Aims =>
        new()
        {
            Objective = Names.Same(Objective, Totals.Npv) ? null : Objective,
            More = More,
            Less = Less,
        };

    public WeightsForm Weights { get; }

    /// <summary>
    /// Weights of its own stay in sight while the score is no axis, so that they can be mended or reset.
    /// </summary>
    public bool ShowsWeights => Aims.UsesScore() || original.Criteria is not null;

    public Baseline? Baseline { get; set; }

    public NumberBox MaxChanges { get; }

    public HashSet<string> Released { get; }

    public List<Stress> Stresses { get; }

    public string Risk { get; set; }

    public NumberBox TailPercent { get; }

    public NumberBox Threshold { get; }

    public Holding Holding { get; set; }

    public NumberBox ConfidencePercent { get; }

    public NumberBox Tolerance { get; }

    public NumberBox Points { get; }

    public NumberBox GapPercent { get; }

    public NumberBox TimeLimit { get; }

    public NumberBox Trials { get; }

    public NumberBox Seed { get; }

    public NumberBox DefaultCorrelation { get; private set; } = new();

    public Method Method { get; set; }

    public Evaluation Evaluate { get; set; }

    public IReadOnlyList<string> ForceIn { get; set; }

    public IReadOnlyList<string> ForceOut { get; set; }

    public bool Impose { get; set; }

    public bool Repair { get; set; }

    public List<LimitLine> Limits { get; private set; } = [];

    public List<CorrelationLine> Correlations { get; private set; } = [];

    public void Show(IReadOnlyList<Limit> limits) => Limits = [.. limits.Select(limit => new LimitLine(limit))];

    public void Show(Correlations correlations)
    {
        DefaultCorrelation = new(correlations.Default);
        Correlations = [.. correlations.Entries.Select(entry => new CorrelationLine(entry.A, entry.B, entry.Value))];
    }

    /// <summary>As far as it has been typed, for its title and its sentence.</summary>
    public Measure ShownMeasure()
    {
        var typed = WithRisk(Plain, []);
        if (!ScenarioCheck.OfRisk(typed).Any())
            return typed.RiskMeasure();
        var named = Measure.Named(Risk)!;
        return named with { Threshold = named.TakesThreshold == true ? 0 : null };
    }

    /// <summary>Only the choices that the trials depend on.</summary>
    /// <exception cref="BadInputException">With everything among them that is mistyped.</exception>
    public Scenario ReadCorrelations()
    {
        var problems = new List<Problem>();
        var scenario = WithTrials(Plain, problems);
        BadInputException.ThrowIfAny(problems);
        return scenario;
    }

    /// <exception cref="BadInputException">With everything that is mistyped or out of range.</exception>
    public Scenario Read()
    {
        var problems = new List<Problem>();
        var limits = Limits.Where(line => line.Check(problems)).Select(line => line.ToLimit()).ToList();
        var scenario = WithRisk(WithTrials(original, problems), problems) with
        {
            Objective = Aims.Objective,
            More = More,
            Less = Less,
            Criteria = OwnCriteria(problems),
            Baseline = Baseline is null
                ? null
                : Baseline with
                {
                    MaxChanges = MaxChanges.Whole("most changes", problems),
                },
            Released = Released.Count > 0 ? [.. Released] : null,
            Stresses = Stresses.Count > 0 ? [.. Stresses] : null,
            RiskTolerance = IsAgainstRisk ? Tolerance.Number("risk tolerance", problems) : null,
            Points = Points.Whole("points", problems) ?? Plain.Points,
            Gap = GapPercent.Percent("gap", problems) ?? Plain.Gap,
            Confidence = Holding == Holding.Given ? ConfidencePercent.Percent("confidence", problems) ?? 0.9 : null,
            Seeks = Holding switch
            {
                Holding.Highest => ConfidenceGoal.Max,
                Holding.Balanced => ConfidenceGoal.Balanced,
                Holding.OnAverage or Holding.Given => null,
            },
            TimeLimitSeconds = TimeLimit.Number("time limit", problems),
            Method = Method,
            Evaluate = Evaluate,
            ForceIn = ForceIn,
            ForceOut = ForceOut,
            RepairCorrelations = Repair,
            Limits = limits.SequenceEqual(Study.Limits) ? null : limits,
        };
        if (
            scenario.Correlations!.Default == Study.Correlations.Default
            && scenario.Correlations.Entries.SequenceEqual(Study.Correlations.Entries)
        )
        {
            scenario = scenario with { Correlations = null };
        }
        BadInputException.ThrowIfAny([.. problems, .. ScenarioCheck.Problems(scenario, Study)]);
        return scenario;
    }

    // Null where they are the study's.
    private List<Criterion>? OwnCriteria(List<Problem> problems)
    {
        if (!ShowsWeights)
            return null;

        var typed = Weights.Read(problems);
        var hasScoreColumn = Study.Resources.Any(column => Names.Same(column.Resource, Totals.Score));
        if (typed is null && Aims.UsesScore() && !hasScoreColumn)
            return [];
        var ofStudy = new WeightsForm(Study.Criteria).Read([]);
        if (problems.Count > 0)
            return typed;
        return Documents.Write(typed) == Documents.Write(ofStudy) ? null : typed ?? [];
    }

    // A box that the measure hides keeps its text, for when the user switches back, and is not read.
    private Scenario WithRisk(Scenario scenario, List<Problem> problems) =>
        scenario with
        {
            Risk = Risk,
            Alpha = Measure.Named(Risk)!.TakesAlpha ? TailPercent.Percent("worst share", problems) : null,
            Threshold = Measure.Named(Risk)!.TakesThreshold == false ? null : Threshold.Number("threshold", problems),
        };

    private Scenario WithTrials(Scenario scenario, List<Problem> problems)
    {
        var entries = new List<Correlation>(Correlations.Count);
        foreach (var (number, line) in Correlations.Index())
        {
            if (line is { A.Length: > 0, B.Length: > 0, Value.Value: { } value })
            {
                entries.Add(new(line.A, line.B, value));
            }
            else
            {
                const string Mend = "Choose two projects or groups and give a number from -1 to 1, or remove the line.";
                problems.Add(new(Mend, $"correlation line {number + 1}"));
            }
        }

        return scenario with
        {
            Correlations = new(DefaultCorrelation.Number("default correlation", problems) ?? 0, entries),
            ImposeCorrelations = Impose,
            Trials = Trials.Whole("trials", problems),
            Seed = Seed.Whole("seed", problems),
        };
    }
}
