using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Pages.Scenarios;

internal sealed class LimitLine(Limit limit)
{
    public string Resource { get; set; } = limit.Resource;

    /// <summary>Empty for the total.</summary>
    public string Period { get; set; } = limit.Period ?? "";

    public NumberBox Min { get; } = new(limit.Min);

    public NumberBox Max { get; } = new(limit.Max);

    public Limit ToLimit() => new(Resource, Period.Length == 0 ? null : Period, Min.Value, Max.Value);
}

internal sealed class CorrelationLine(string? a, string? b, double? value)
{
    public string? A { get; set; } = a;

    public string? B { get; set; } = b;

    public NumberBox Value { get; } = new(value);
}

/// <summary>A scenario while it is being edited.</summary>
internal sealed class ScenarioForm
{
    private static readonly Scenario Plain = new();

    private readonly Scenario original;

    public ScenarioForm(Study study, Scenario scenario)
    {
        (Study, original, Repair) = (study, scenario, scenario.RepairCorrelations);
        (Tolerance, Points, GapPercent) = (new(scenario.RiskTolerance), new(scenario.Points), new((double)((decimal)scenario.Gap * 100)));
        (TimeLimit, Trials, Seed) = (new(scenario.TimeLimitSeconds), new(scenario.Trials), new(scenario.Seed));
        (Method, Impose, ForceIn, ForceOut) = (scenario.Method, scenario.ImposeCorrelations, scenario.ForceIn, scenario.ForceOut);
        Show(scenario.Limits ?? study.Limits);
        Show(scenario.Correlations ?? study.Correlations);
    }

    public Study Study { get; }

    public bool GeneratesTrials => Study.Projects.Any(project => Simulator.IsGenerated(project) || (Impose && project.Value.Varies()));

    public bool HasUploadedTrials => Study.Projects.Any(project => project.Value is UploadedValue);

    /// <summary>The scenario keeps its own limits, whatever later versions of the study say.</summary>
    public bool HasOwnLimits => !Limits.Select(line => line.ToLimit()).SequenceEqual(Study.Limits);

    public NumberBox Tolerance { get; }

    public NumberBox Points { get; }

    public NumberBox GapPercent { get; }

    public NumberBox TimeLimit { get; }

    public NumberBox Trials { get; }

    public NumberBox Seed { get; }

    public NumberBox DefaultCorrelation { get; private set; } = new();

    public Method Method { get; set; }

    public IReadOnlyList<string> ForceIn { get; set; }

    public IReadOnlyList<string> ForceOut { get; set; }

    public bool Impose { get; set; }

    public bool Repair { get; set; }

    public List<LimitLine> Limits { get; private set; } = [];

    public List<CorrelationLine> Correlations { get; private set; } = [];

    public void Show(IReadOnlyList<Limit> limits) => Limits = [.. limits.Select(limit => new LimitLine(limit))];

    public void Show(Correlations correlations) =>
        (DefaultCorrelation, Correlations) = (new(correlations.Default), [.. correlations.Entries.Select(entry => new CorrelationLine(entry.A, entry.B, entry.Value))]);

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
        var limits = Limits.Where(line => new[] { line.Min, line.Max }.All(box => IsTyped(box, $"limit on {line.ToLimit().Subject()}", problems))).Select(line => line.ToLimit()).ToList();
        var scenario = WithTrials(original, problems) with
        {
            RiskTolerance = Number(Tolerance, "risk tolerance", problems),
            Points = Whole(Points, "points", problems) ?? Plain.Points,
            Gap = Number(GapPercent, "gap", problems) is { } percent ? Math.Round(GapPercent.Text!.Contains('%') ? percent : percent / 100, 14) : Plain.Gap,
            TimeLimitSeconds = Number(TimeLimit, "time limit", problems),
            Method = Method,
            ForceIn = ForceIn,
            ForceOut = ForceOut,
            RepairCorrelations = Repair,
            Limits = limits.SequenceEqual(Study.Limits) ? null : limits,
        };
        if (scenario.Correlations!.Default == Study.Correlations.Default && scenario.Correlations.Entries.SequenceEqual(Study.Correlations.Entries))
            scenario = scenario with { Correlations = null };
        BadInputException.ThrowIfAny([.. problems, .. ScenarioCheck.Problems(scenario, Study)]);
        return scenario;
    }

    private static bool IsTyped(NumberBox box, string where, List<Problem> problems)
    {
        if (box.Error is not null)
            problems.Add(new($"\"{box.Text}\" is not a number. {box.Error}.", where));
        return box.Error is null;
    }

    private static double? Number(NumberBox box, string where, List<Problem> problems) => IsTyped(box, where, problems) ? box.Value : null;

    private static int? Whole(NumberBox box, string where, List<Problem> problems)
    {
        if (Number(box, where, problems) is not { } number)
            return null;
        if (number == (int)number)
            return (int)number;
        problems.Add(new("Give a whole number, of at most nine digits.", where));
        return null;
    }

    private Scenario WithTrials(Scenario scenario, List<Problem> problems)
    {
        var entries = new List<Correlation>(Correlations.Count);
        foreach (var (number, line) in Correlations.Index())
        {
            if (line is { A.Length: > 0, B.Length: > 0, Value.Value: { } value })
                entries.Add(new(line.A, line.B, value));
            else
                problems.Add(new("Choose two projects or groups and give a number from -1 to 1, or remove the line.", $"correlation line {number + 1}"));
        }

        return scenario with
        {
            Correlations = new(Number(DefaultCorrelation, "default correlation", problems) ?? 0, entries),
            ImposeCorrelations = Impose,
            Trials = Whole(Trials, "trials", problems),
            Seed = Whole(Seed, "seed", problems),
        };
    }
}
