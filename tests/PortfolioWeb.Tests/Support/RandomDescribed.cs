using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Tests.Support;

/// <summary>
/// A seeded study of described values, which draws its features in combination. Its feasible portfolios are listed
/// without the search: all of them for whole projects, and those on a grid for shares.
/// </summary>
internal sealed class RandomDescribed
{
    private const int KindsOfValue = 9;

    private readonly Random random;
    private readonly double unit;
    private readonly bool isLikeSized;

    /// <param name="isLikeSized">Asks for 14 to 16 whole projects of one size, where the Fourier bound prunes.</param>
    public RandomDescribed(int seed, bool isLikeSized)
    {
        random = new(seed);
        this.isLikeSized = isLikeSized;
        unit = Pick(1, 1, 1, 1e-3, 1e9);
        HasShares = !isLikeSized && OneIn(3);
        var hasDelays = !isLikeSized && OneIn(3);
        var isUncertain = OneIn(4);
        var kind = random.Next(KindsOfValue + 4);
        var count = isLikeSized ? random.Next(14, 17) : random.Next(1, HasShares || hasDelays ? 6 : 10);
        var projects = new List<Project>();
        for (var i = 0; i < count; i++)
        {
            var project = i > 0 && OneIn(6) ? projects[^1] : ProjectOf(kind, hasDelays, isUncertain);
            projects.Add(
                project with
                {
                    Id = $"P{i}",
                    Requires = OneIn(isLikeSized ? 14 : 6) ? [$"P{random.Next(count)}"] : [],
                }
            );
        }

        var budget = Math.Round(projects.Sum(project => project.Use[0]) * Between(0.25, isLikeSized ? 0.35 : 1));
        Study = new()
        {
            Projects = projects,
            Resources = [new("cost", "1"), new("cost", "2")],
            Limits =
            [
                new("cost", "1", OneIn(5) ? Math.Floor(budget / 2) : null, budget),
                new("cost", "2", null, budget),
            ],
            Rules = [.. Enumerable.Range(0, count > 1 ? random.Next(3) : 0).Select(_ => RuleOf(count))],
            Correlations = kind == 0 && OneIn(2) ? new(Pick(0.3, 0.9, -0.9 / count), []) : Correlations.None,
            Settings = new() { Trials = 100 },
        };
        Choices = MeasureOf(seed, count) with { Confidence = Study.HasUncertainLimits() ? Pick(0.8, 0.95) : null };
        Analyst = new(SimulatedScenario.Of(Study, Choices));
    }

    public Study Study { get; }

    public Scenario Choices { get; }

    public PortfolioAnalyst Analyst { get; }

    public bool HasShares { get; }

    public List<Portfolio> Feasible()
    {
        var feasible = new List<Portfolio>();
        Extend(0, [], [], 0);
        return feasible;

        void Extend(int next, Dictionary<string, double> shares, Dictionary<string, int> delays, double used)
        {
            if (used > Study.Limits[0].Max + 1)
                return;
            if (next == Study.Projects.Count)
            {
                var plan = new Plan(shares, delays);
                if (Analyst.Audit.Breaches(plan).Count == 0)
                    feasible.Add(Analyst.Score(plan));
                return;
            }

            var project = Study.Projects[next];
            Extend(next + 1, shares, delays, used);
            foreach (var share in GridOf(project.Share))
            {
                Dictionary<string, double> more = new(shares) { [project.Id] = share };
                Extend(next + 1, more, delays, used + (share * project.Use[0]));
                if (project.Delay is not null)
                    Extend(next + 1, more, new(delays) { [project.Id] = 1 }, used);
            }
        }
    }

    public override string ToString() =>
        $"{Choices.Risk} {Choices.Alpha}{Choices.Threshold} of {Study.Projects.Count} projects, "
        + $"{(HasShares ? "with shares" : "whole")}, in units of {unit}";

    private static double[] GridOf(ShareRange range) =>
        range is null ? [1] : [Math.Max(range.Min, 0.125), (range.Min + range.Max) / 2, range.Max];

    private Scenario MeasureOf(int seed, int count)
    {
        var threshold = unit * random.Next(-5, isLikeSized ? 30 : 6 * count);
        var alpha = Pick(0.01, 0.05, 0.05, 0.25, 0.5, 0.8);
        Scenario[] measures =
        [
            new(),
            new() { Threshold = threshold },
            new() { Risk = "variance" },
            new() { Risk = "lsad" },
            new() { Risk = "edr", Threshold = threshold },
            new() { Risk = "cvar", Alpha = alpha },
            new() { Risk = "var", Alpha = alpha },
        ];
        return measures[seed % measures.Length];
    }

    private Project ProjectOf(int kind, bool hasDelays, bool isUncertain) =>
        new()
        {
            Id = "",
            Value = ValueOf(kind < KindsOfValue ? kind : random.Next(KindsOfValue)),
            Use = [random.Next(isLikeSized ? 6 : 0, 12), 0],
            UseSd = isUncertain ? [Pick(0, 0.5, 1), 0] : null,
            Share = HasShares && !OneIn(3) ? new(Pick(0, 0, 0.25), Pick(1, 1, 0.75)) : null,
            Delay = hasDelays && OneIn(2) ? new(1, Pick(0, 0.1, 0.5)) : null,
            Mandatory = OneIn(25),
            ExclusiveGroup = OneIn(8) ? "G" : null,
        };

    private ProjectValue ValueOf(int kind)
    {
        var size = unit * (isLikeSized ? 1 : Pick(1, 1, 1, 1, 1, 1, 1, 4, 30, 0.01));
        var middle = size * random.Next(isLikeSized ? 4 : -2, 12);
        var below = size * random.Next(isLikeSized ? 3 : 0, 14);
        var above = size * random.Next(isLikeSized ? 3 : 1, 20);
        var chance = Pick(0.1, 0.5, 0.75, 0.8, 0.95, 0.99);
        return kind switch
        {
            _ when OneIn(15) => new CertainValue(middle),
            0 => new NormalValue(middle, above),
            1 => new LognormalValue(middle == 0 ? size : middle, Math.Min(above, 3 * Math.Max(size, Math.Abs(middle)))),
            2 => new TriangularValue(middle - below, middle, middle + above),
            3 => new PertValue(middle - below, middle, middle + above),
            4 => new PercentileValue(middle - below, middle, middle + above),
            5 => new ChanceValue(chance, new CertainValue(middle + above), -below),
            6 => new ChanceValue(chance, new NormalValue(middle + above, above / 3), -below),
            7 => new ChanceValue(chance, new TriangularValue(middle, middle + below, middle + below + above), -below),
            _ => new CashFlowValue([new("1", 1, above), new("2", 2, middle)], below, 0.1, 0.3, 0),
        };
    }

    private Rule RuleOf(int count)
    {
        var members = Enumerable.Range(0, count).OrderBy(_ => random.Next()).Select(i => $"P{i}").ToList();
        var few = members[..Math.Min(count, random.Next(2, 4))];
        return Pick<Rule>(
            new(RuleKind.Requires, few),
            new(RuleKind.Together, few),
            new(RuleKind.AtMost, few, 1),
            new(RuleKind.AtLeast, members, random.Next(1, 3)),
            new(RuleKind.Exactly, few, 1),
            new(RuleKind.Synergy, few, Npv: unit * random.Next(1, 9)),
            new(RuleKind.Synergy, few, Npv: -unit * random.Next(1, 9))
        );
    }

    private bool OneIn(int count) => random.Next(count) == 0;

    private double Between(double low, double high) => low + ((high - low) * random.NextDouble());

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
}
