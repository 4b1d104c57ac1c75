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
    private readonly Scenario original;

    public ScenarioForm(Study study, Scenario scenario)
    {
        (Study, original, Repair) = (study, scenario, scenario.RepairCorrelations);
        (Tolerance, Points, GapPercent) = (new(scenario.RiskTolerance), new(scenario.Points), new((double)((decimal)scenario.Gap * 100)));
        (TimeLimit, Trials, Seed) = (new(scenario.TimeLimitSeconds), new(scenario.Trials), new(scenario.Seed));
        Method = scenario.Method;
        Show(scenario.Limits ?? study.Limits);
        Show(scenario.Correlations ?? study.Correlations);
    }

    public Study Study { get; }

    public bool GeneratesTrials => Study.Projects.Any(Simulator.IsGenerated);

    public bool HasUploadedTrials => Study.Projects.Any(project => project.Value is UploadedValue);

    public NumberBox Tolerance { get; }

    public NumberBox Points { get; }

    public NumberBox GapPercent { get; }

    public NumberBox TimeLimit { get; }

    public NumberBox Trials { get; }

    public NumberBox Seed { get; }

    public NumberBox DefaultCorrelation { get; private set; } = new();

    public Method Method { get; set; }

    public bool Repair { get; set; }

    public List<LimitLine> Limits { get; private set; } = [];

    public List<CorrelationLine> Correlations { get; private set; } = [];

    public void Show(IReadOnlyList<Limit> limits) => Limits = [.. limits.Select(limit => new LimitLine(limit))];

    public void Show(Correlations correlations) =>
        (DefaultCorrelation, Correlations) = (new(correlations.Default), [.. correlations.Entries.Select(entry => new CorrelationLine(entry.A, entry.B, entry.Value))]);

    /// <exception cref="BadInputException">With everything that is mistyped or out of range.</exception>
    public Scenario Read()
    {
        var problems = new List<Problem>();
        var limits = Limits.Where(line => Typed(line.Min, $"limit on {line.ToLimit().Subject()}") & Typed(line.Max, $"limit on {line.ToLimit().Subject()}")).Select(line => line.ToLimit()).ToList();
        var entries = new List<Correlation>();
        foreach (var (number, line) in Correlations.Index())
        {
            if (line is { A.Length: > 0, B.Length: > 0, Value.Value: { } value })
                entries.Add(new(line.A, line.B, value));
            else
                problems.Add(new("Choose two projects or groups and give a number from -1 to 1, or remove the line.", $"correlation line {number + 1}"));
        }

        var correlations = new Correlations(Number(DefaultCorrelation, "default correlation") ?? 0, entries);
        var defaults = new Scenario();
        var scenario = original with
        {
            RiskTolerance = Number(Tolerance, "risk tolerance"),
            Points = Whole(Points, "points") ?? defaults.Points,
            Gap = Number(GapPercent, "gap") is { } percent ? Math.Round(GapPercent.Text!.Contains('%') ? percent : percent / 100, 14) : defaults.Gap,
            TimeLimitSeconds = Number(TimeLimit, "time limit"),
            Trials = Whole(Trials, "trials"),
            Seed = Whole(Seed, "seed"),
            Method = Method,
            RepairCorrelations = Repair,
            Limits = limits.SequenceEqual(Study.Limits) ? null : limits,
            Correlations = correlations.Default == Study.Correlations.Default && entries.SequenceEqual(Study.Correlations.Entries) ? null : correlations,
        };
        BadInputException.ThrowIfAny([.. problems, .. ScenarioCheck.Problems(scenario, Study)]);
        return scenario;

        bool Typed(NumberBox box, string where)
        {
            if (box.Error is not null)
                problems.Add(new($"\"{box.Text}\" is not a number. {box.Error}.", where));
            return box.Error is null;
        }

        double? Number(NumberBox box, string where) => Typed(box, where) ? box.Value : null;

        int? Whole(NumberBox box, string where)
        {
            if (Number(box, where) is not { } number)
                return null;
            if (number == (int)number)
                return (int)number;
            problems.Add(new("Give a whole number, of at most nine digits.", where));
            return null;
        }
    }
}
