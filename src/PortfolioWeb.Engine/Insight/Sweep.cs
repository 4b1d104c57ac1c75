using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Scenarios.Drivers;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Insight;

/// <summary>Evenly spaced levels of a driver, or of the cap on risk.</summary>
internal sealed record SweepAxis(string Driver, double From, double To, int Steps, string? Projects = null)
{
    /// <summary>In place of a driver's name. Its levels are in money.</summary>
    public const string RiskCap = "risk cap";

    public bool IsRiskCap() => Names.Same(Driver, RiskCap);

    public List<double> Levels() =>
        [
            .. Enumerable
                .Range(0, Steps)
                .Select(step => Figures.Tidy(((From * (Steps - 1 - step)) + (To * step)) / (Steps - 1))),
        ];
}

/// <param name="Levels">One for each axis.</param>
/// <param name="Best">The greatest value there. Null where no portfolio was found.</param>
/// <param name="Own">The chosen plan's value there. Null where it does not fit.</param>
/// <param name="Change">From the chosen plan to the best.</param>
internal sealed record SweepPoint(
    IReadOnlyList<double> Levels,
    double? Best,
    double? Own,
    PlanChange? Change,
    bool IsProven
)
{
    /// <summary>
    /// Why these levels could not be tried, such as correlations that cannot all be true. Otherwise null.
    /// </summary>
    public string? Refusal { get; init; }
}

internal sealed record SweepResult(IReadOnlyList<SweepPoint> Points) : AnalysisResult;

/// <summary>The best value over one or two drivers, beside that of a chosen plan.</summary>
/// <param name="Tolerance">As for the <see cref="Adviser"/>. An axis on the cap takes its place.</param>
internal sealed record Sweep(IReadOnlyList<SweepAxis> Axes, Plan Plan, double? Tolerance) : SolvableInquiry
{
    public const int MostSteps = 21;

    public int Size() => Axes.Aggregate(1, (size, axis) => size * axis.Steps);

    public override IEnumerable<Problem> Problems(Scenario scenario, Study seen)
    {
        if (Axes.Count is not (1 or 2))
            yield return new("Give one driver or two.", "sweep");
        var moved = Axes.Select(axis =>
            (Driver.Named(axis.Driver, seen)?.Name ?? Names.Key(axis.Driver), axis.Projects)
        );
        if (moved.Distinct().Count() < Axes.Count)
            yield return new("Both axes move the same thing. Choose two different drivers.", "sweep");
        foreach (var axis in Axes)
        {
            if (WhyNot(axis, scenario, seen) is { } message)
                yield return new(message, $"sweep of {axis.Driver}");
        }
    }

    public override Solution Solve(
        SimulatedScenario scenario,
        Action<AnalysisProgress> report,
        CancellationToken cancel
    )
    {
        var adviser = AdviserFor(scenario, scenario.Choices.Gap);
        List<Portfolio> found = [];
        List<double[]> grid = [.. Axes[0].Levels().Select(level => new[] { level })];
        if (Axes is [_, var second])
            grid = [.. second.Levels().SelectMany(_ => grid, (level, first) => new[] { first[0], level })];
        var steps = grid.ConvertAll(levels => new Func<SweepPoint>(() => Tried(levels)));
        return StepByStep(
            steps,
            points => (new SweepResult(points), points.TrueForAll(point => point.IsProven)),
            report
        );

        SweepPoint Tried(double[] levels)
        {
            try
            {
                return PointAt(levels);
            }
            catch (BadInputException impossible)
            {
                return new(levels, null, null, null, IsProven: true) { Refusal = impossible.Problems[0].Message };
            }
        }

        SweepPoint PointAt(double[] levels)
        {
            var moved = Axes.Zip(levels, (axis, level) => (Axis: axis, Level: level))
                .ToLookup(one => one.Axis.IsRiskCap());
            var cap = moved[true].Select(double? (one) => one.Level).SingleOrDefault(Tolerance);
            var changed = scenario.Choices.Stressed([.. moved[false].Select(one => StressOf(one.Axis, one.Level))]);
            var (own, breaches) = adviser.Assess(changed, Plan, cancel);
            var solution = adviser.Best(changed, cap, cancel, [own, .. found.TakeLast(Axes[0].Steps)]);
            found.AddRange(solution.Points);
            var best = solution.Points.SingleOrDefault();
            double? ownValue = breaches.Count == 0 && own.IsWithin(cap) ? own.Value() : null;
            return new(levels, best?.Value(), ownValue, best is null ? null : Plan.To(best.Plan()), !solution.Stopped);
        }
    }

    private static Stress StressOf(SweepAxis axis, double level) => new(axis.Driver, level, axis.Projects);

    private static string? WhyNot(SweepAxis axis, Scenario scenario, Study seen)
    {
        if (axis.Steps is < 2 or > MostSteps)
            return $"Give from 2 to {MostSteps} steps.";
        if (!(axis.From < axis.To) || !double.IsFinite(axis.To - axis.From))
            return "Give the lower level first, and then a higher one.";
        if (!axis.IsRiskCap())
            return StressOf(axis, axis.From).WhyNot(seen) ?? StressOf(axis, axis.To).WhyNot(seen);
        if (scenario.OtherAxis() is { } other)
            return $"{other} has taken the place of risk, so there is no cap on risk to move.";
        if (axis.Projects is not null)
            return "The cap is on the whole portfolio. Leave out the choice of projects.";
        return scenario.RiskMeasure().Tolerates(axis.From)
            ? null
            : "This risk is never negative. Start from 0 or more.";
    }
}
