using System.Diagnostics;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Selection;

/// <summary>What a priority list funds at one budget.</summary>
/// <param name="Alone">The greatest value found for that budget by itself.</param>
internal sealed record Tier(Portfolio Portfolio, double Alone);

/// <param name="Tiers">One for each budget, from the smallest. Each contains the one before.</param>
/// <param name="Value">The objective, weighted by the budgets' probabilities.</param>
/// <param name="Bound">No list has a greater value.</param>
/// <param name="Gap">Null where the value is 0 and the bound is not.</param>
/// <param name="WithForesight">The value if each budget had its own best portfolio.</param>
/// <param name="IsProven">Both the list and each budget's own best are proven to the gap.</param>
internal sealed record NestedResult(
    IReadOnlyList<Tier> Tiers,
    double Value,
    double Bound,
    double? Gap,
    double WithForesight,
    bool IsProven
) : AnalysisResult;

/// <summary>From a study and its possible budgets to audited, nested portfolios of greatest expected value.</summary>
internal sealed class NestedSolver
{
    private static readonly TimeSpan ReportEvery = TimeSpan.FromSeconds(1);

    private readonly IReadOnlyList<PossibleBudget> budgets;
    private readonly RiskBasis basis;
    private readonly SolveOptions options;
    private readonly CancellationToken stop;
    private readonly List<Study> studies;
    private readonly DecisionVariables variables;
    private readonly NestedSearch search;
    private readonly NestedAuditor auditor;

    private NestedSolver(
        Study study,
        RiskBasis basis,
        IReadOnlyList<PossibleBudget> budgets,
        SolveOptions options,
        CancellationToken stop
    )
    {
        this.basis = basis;
        this.budgets = budgets;
        this.options = options;
        this.stop = stop;
        studies = [.. budgets.Select(budget => budget.ApplyTo(study))];
        variables = new(study);
        variables.CheckSize();
        var objective = options.Criteria.ObjectiveOver(variables, basis.Trials);
        var models = studies.ConvertAll(tier =>
            SearchModel.Of(variables, Requirement.Of(tier, variables), objective, LinearTotal.None(variables.Count))
        );
        search = new(models, [.. budgets.Select(budget => budget.Probability)], options, stop);
        auditor = new(studies, basis.Trials, options with { Measure = basis.Measure, Exact = basis.Exact });
    }

    /// <summary>A time limit or a cancel ends the search early, with the best list so far and its true bound.</summary>
    /// <param name="budgets">From the smallest.</param>
    public static Solution Solve(
        Study study,
        RiskBasis basis,
        IReadOnlyList<PossibleBudget> budgets,
        SolveOptions options,
        Action<AnalysisProgress> report,
        CancellationToken cancel
    )
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        using var deadline = options.TimeLimit is { } limit ? new Deadline(stop, limit) : null;
        return new NestedSolver(study, basis, budgets, options, stop.Token).Answer(report);
    }

    private Solution Answer(Action<AnalysisProgress> report)
    {
        if (!search.Begin())
            return WithoutList();

        var clock = Stopwatch.StartNew();
        var done = 0;
        List<Action> steps = [];
        steps.AddRange(search.Steps(ReportIfDue));
        foreach (var step in steps.TakeWhile(_ => done == 0 || !stop.IsCancellationRequested))
        {
            step();
            done++;
            Report();
        }

        if (Audit() is not { } result)
            return WithoutList();
        return new(result.IsProven ? SolutionStatus.Optimal : SolutionStatus.Feasible, [])
        {
            Result = result,
            Stopped = !result.IsProven && stop.IsCancellationRequested,
            Warnings = result.IsProven ? [] : [WhyUnproven()],
        };

        void ReportIfDue()
        {
            if (clock.Elapsed >= ReportEvery)
                Report();
        }

        void Report()
        {
            report(new(done, steps.Count, Audit()));
            clock.Restart();
        }
    }

    private NestedResult? Audit()
    {
        if (search.Best is not { } points)
            return null;

        List<Tier> tiers = [.. auditor.Check([.. points.Select(variables.PlanOf)]).Select(TierOf)];
        var value = Expected(tier => tier.Portfolio.Value());
        var whole = tiers[^1].Portfolio with { Objective = value };
        var bounded = Auditor.WithBound(whole, new(new([], value, 0), search.Bound, BoundsValue: true), search.Scales);
        var isProven = bounded.Gap <= options.Gap && search.Alone.All(alone => alone.IsWithin(options.Gap));
        return new(tiers, value, bounded.Bound!.Value, bounded.Gap, Expected(tier => tier.Alone), isProven);

        Tier TierOf(Portfolio portfolio, int place)
        {
            var alone = auditor.CheckAlone(variables.PlanOf(search.Alone[place].Best!), place);
            return new(portfolio, Math.Max(alone.Value(), portfolio.Value()));
        }

        double Expected(Func<Tier, double> figure) =>
            ExactSum.Dot([.. budgets.Select(budget => budget.Probability)], [.. tiers.Select(figure)]);
    }

    private string WhyUnproven()
    {
        const string Kept = "Every tier keeps all limits and rules, but a better list may exist: see its gap.";
        if (stop.IsCancellationRequested)
            return $"The search stopped early. {Kept}";
        return search.IsTooLargeToJoin
            ? $"There are too many projects and budgets to search together; fewer budgets would help. {Kept}"
            : $"The search could not prove the list to so small a gap. {Kept}";
    }

    private Solution WithoutList()
    {
        List<int> impossible = [.. Enumerable.Range(0, budgets.Count).Where(k => search.Alone[k].IsImpossible)];
        if (impossible.Count > 0)
            return NothingFits(impossible);
        if (search.CannotNest)
        {
            return new(SolutionStatus.Infeasible, [])
            {
                Conflict = ["each budget's portfolio contains that of the budget below it"],
                Explanation =
                    "Each budget has a portfolio, but no one list serves them all: what a smaller budget must fund "
                    + "cannot be kept at a larger one. Ease a limit or a rule, or leave a budget out.",
            };
        }

        if (stop.IsCancellationRequested)
            return Solution.NothingYet;
        const string TooLarge =
            "No list was found, and there are too many projects and budgets to search together. Give fewer budgets.";
        return search.IsTooLargeToJoin ? Solution.Undecided with { Explanation = TooLarge } : Solution.Undecided;
    }

    // The clash is that of the largest such budget, which is the nearest to fitting.
    private Solution NothingFits(List<int> impossible)
    {
        var largest = budgets[impossible[^1]];
        var clash = Solver.Solve(
            studies[impossible[^1]],
            basis,
            new MaxNpvQuestion(),
            options with
            {
                TimeLimit = null,
            },
            stop
        );
        var names = Names.List(impossible.ConvertAll(k => budgets[k].Name));
        var factors = Names.List(impossible.ConvertAll(k => Figures.Exact(budgets[k].Factor)));
        var mend =
            impossible.Count == budgets.Count
                ? "Give larger budgets, or ease one of the limits and rules that clash."
                : $"Leave out {(impossible.Count == 1 ? "that budget" : "those budgets")}, "
                    + "or ease one of the limits and rules that clash.";
        return new(SolutionStatus.Infeasible, [])
        {
            Conflict = [.. clash.Conflict.Select(requirement => $"at {largest.Name}: {requirement}")],
            Explanation = $"What must be funded does not fit at {names} of the budget (factor {factors}). {mend}",
            Warnings = clash.Warnings,
        };
    }
}
