using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Insight;

/// <summary>One portfolio for each budget that might be granted, each containing the one before.</summary>
/// <param name="IsAssumed">Nobody gave the budgets, so they are the usual ones.</param>
internal sealed record PriorityList(IReadOnlyList<BudgetLevel> Budgets, bool IsAssumed = false) : SolvableInquiry
{
    public const string Assumption =
        "The study has no budgets table, so 80%, 90%, 100% and 110% of the budget were taken as equally likely. "
        + "That is only an assumption.";

    private const string Table = "budgets";

    private static readonly double[] UsualFactors = [0.8, 0.9, 1, 1.1];

    /// <summary>For the study's own budgets, or else the usual ones.</summary>
    public static PriorityList For(Study seen)
    {
        if (seen.Budgets is { } own)
            return new(own);
        var levels = CappedIn(seen)
            .Take(1)
            .SelectMany(_ => UsualFactors, (resource, factor) => new BudgetLevel(resource, factor, 0.25));
        return new([.. levels], IsAssumed: true);
    }

    /// <summary>The resources that have a ceiling to move, with the investment first.</summary>
    public static List<string> CappedIn(Study seen) =>
        [
            .. seen
                .Limits.Where(limit => limit.Max is not null)
                .Select(limit => limit.Resource)
                .Distinct(Names.Comparer)
                .OrderByDescending(resource => Names.Same(resource, seen.Investment())),
        ];

    public override IEnumerable<Problem> Problems(Scenario scenario, Study seen)
    {
        var capped = CappedIn(seen);
        if (capped.Count == 0)
            return [new("A priority list needs a budget to draw its line at. Give a resource a max.", "limits")];
        if (Budgets.Count == 0)
            return [new("There are no budgets. Give at least one, with its factor and its probability.", Table)];
        if (scenario.Seeks is not null)
        {
            return
            [
                new("A priority list holds every budget at one given confidence. Give it, like 90%.", "confidence"),
            ];
        }

        var uncapped = Budgets.Select(level => level.Resource).Except(capped, Names.Comparer);
        return
        [
            .. uncapped.Select(resource => new Problem(
                $"\"{resource}\" has no max for a factor to move. Give it one, or use one of: {Names.List(capped)}.",
                Table,
                Column: "resource"
            )),
            .. BudgetCheck.Problems(Budgets).Select(one => new Problem(one.Message, Table, one.Place + 1, one.Column)),
        ];
    }

    public override Solution Solve(
        SimulatedScenario scenario,
        Action<AnalysisProgress> report,
        CancellationToken cancel
    )
    {
        var choices = scenario.Choices;
        var options = new SolveOptions
        {
            Gap = choices.Gap,
            Criteria = Criteria.Of(choices, scenario.Seen),
            TimeLimit = choices.TimeLimitSeconds is { } seconds ? TimeSpan.FromSeconds(seconds) : null,
        };
        var budgets = PossibleBudget.AllOf(Budgets);
        return NestedSolver.Solve(scenario.Seen, scenario.Basis, budgets, options, report, cancel);
    }
}
