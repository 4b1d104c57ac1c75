using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Library;
using PortfolioWeb.Pages.Common;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Reports;

/// <summary>
/// A result as every export tells it: the portfolios, one of them in detail, and what they came from.
/// </summary>
/// <param name="Chosen">One of the points, unless it was picked by hand.</param>
internal sealed record ResultReport(
    string Title,
    PortfolioAnalyst Analyst,
    IReadOnlyList<Portfolio> Points,
    Portfolio Chosen
) : IReport
{
    public Type Pack => typeof(BoardPack);

    public Files.Sheets.MemoryTable Csv => ResultTables.Frontier(this);

    public PortfolioProfile Profile { get; } = Analyst.Profile(Chosen.Plan());

    public Money Money { get; } = Money.For(Analyst.Study, [.. Points, Chosen]);

    /// <summary>The place of the chosen portfolio among the points, from 1; 0 if it is not there.</summary>
    public int ChosenNumber { get; } =
        Points.ToList().FindIndex(point => point.Plan().To(Chosen.Plan()).Count == 0) + 1;

    public Axes Axes { get; } = new(Analyst.Study, Analyst.Scenario.Choices, [.. Points, Chosen]);

    public Question Question { get; init; } = new FrontierQuestion(null);

    public Asked Asked => new(Axes, Question);

    public required bool IsOptimal { get; init; }

    public double? Tolerance { get; init; }

    public IReadOnlyList<(string Name, string Value)> Origin { get; init; } = [];

    public IReadOnlyList<string> Notes { get; init; } = [];

    public SavedDecision? Decision { get; init; }

    public string RiskName => Analyst.Scenario.Choices.RiskMeasure().Title;

    public string Standing
    {
        get
        {
            if (!IsOptimal)
                return "Not proven optimal. Every portfolio keeps all limits and rules, but better ones may exist.";
            var subject = Points.Count == 1 ? "The portfolio is" : $"All {Points.Count:N0} portfolios are";
            return $"{subject} proven {Words.Precision(Analyst.Scenario.Choices.Gap)}.";
        }
    }

    public string Proof
    {
        get
        {
            if (ChosenNumber == 0)
            {
                return "This portfolio was picked by hand. "
                    + "It keeps every limit and rule, and is not one of the frontier's points.";
            }
            return Asked.Proof(Chosen);
        }
    }

    public bool IsOverTolerance => !Chosen.IsWithin(Tolerance);

    /// <summary>Null when there is no tolerance.</summary>
    public string? AgainstTolerance
    {
        get
        {
            if (Tolerance is not { } tolerance)
                return null;
            var amount = Money.Amount(tolerance);
            if (IsOverTolerance)
                return $"It is over the risk tolerance of {amount}.";
            if (Chosen.Value() < Frontiers.BestWithin(Points, tolerance)?.Value() || ChosenNumber == 0)
                return $"It is within the risk tolerance of {amount}.";
            if (IsOptimal && tolerance == Analyst.Scenario.Choices.RiskTolerance)
                return $"It is the best within the risk tolerance of {amount}.";
            return $"It is the best of the portfolios listed within the risk tolerance of {amount}. "
                + "A more valuable one may lie between them.";
        }
    }

    public static ResultReport Of(string title, PortfolioAnalyst analyst, Question question, Solution solution)
    {
        var report = new ResultReport(title, analyst, solution.Points, solution.Points[^1])
        {
            Question = question,
            IsOptimal = solution.Status == SolutionStatus.Optimal,
            Notes = solution.Warnings,
        };
        return report with
        {
            Origin = [("Question", report.Asked.Describe()), ("Solved", Words.When(DateTime.UtcNow))],
        };
    }

    public static ResultReport Of(
        SavedRun run,
        PortfolioAnalyst analyst,
        Portfolio chosen,
        double? tolerance,
        SavedDecision? decision = null
    ) =>
        new($"{run.Study.Name}: {decision?.Scenario ?? run.Scenario.Name}", analyst, run.Frontier(), chosen)
        {
            IsOptimal = run.Outcome?.Status == SolutionStatus.Optimal,
            Tolerance = tolerance,
            Decision = decision,
            Notes =
            [
                .. run.IsActive ? ["The run was still under way."] : run.Outcome?.Warnings ?? [],
                .. AxisCautions.Of(analyst.Study, run.Choices),
                .. new[] { run.Study.Credit }.OfType<string>(),
                .. run.Study.Notes,
            ],
            Origin =
            [
                ("Study", $"{run.Study.Name}, version {run.Study.Version}"),
                ("Run", $"{run.Name}, {Words.When(run.CreatedAt)}"),
                .. new[] { decision?.RecordedBy }.OfType<string>().Select(name => ("Recorded by", name)),
            ],
        };

    public IEnumerable<Files.Sheets.MemoryTable> Sheets() => ResultTables.All(this);

    public IEnumerable<(string Name, string Value)> Inputs()
    {
        var scenario = Analyst.Scenario;
        var facts = ScenarioFacts.Of(scenario.Study, scenario.Choices with { RiskTolerance = Tolerance });
        return [.. Origin, .. facts.Select(fact => IsUnused(fact.Name) ? (fact.Name, "not used") : fact)];

        bool IsUnused(string name) => scenario.HasExactDistribution && name is ("Trials" or "Seed");
    }

    public IEnumerable<(string Name, Estimate Estimate)> Amounts() =>
        [
            ("Expected NPV", Profile.ExpectedNpv),
            (RiskName, Profile.Deviation),
            ("Low case (P10)", Profile.P10),
            ("Middle (P50)", Profile.P50),
            ("High case (P90)", Profile.P90),
        ];

    public List<string> Warnings() =>
        [.. new[] { Words.NoiseWarning(Analyst.Fresh?.Score(Chosen), Money) }.OfType<string>(), .. Notes];
}
