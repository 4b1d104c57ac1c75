using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection.BranchAndCut;
using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection.Frontier;

/// <summary>Answers the questions that have one portfolio as their answer.</summary>
/// <param name="breaksTies">False when only whether there is an answer matters.</param>
internal sealed class PointSearch(Searches searches, bool breaksTies)
{
    private const long TopEffort = 1_000 * Effort.Millisecond;

    private readonly Scheduler scheduler = searches.Scheduler;
    private readonly ValueScale values = searches.Scales.Value;

    /// <summary>The tree for the greatest value, as far as it has been searched.</summary>
    public Tree Most => field ??= searches.MostValue(searches.Gap);

    /// <summary>Any target below or above these is answered just as they are.</summary>
    public static double Clamped(double target, ValueScale values) =>
        Math.Clamp(target, values.Lowest, 2 * (values.Total + 1));

    public Findings LeastRisk(double target)
    {
        var findings = LeastRiskAt(target);
        if (findings is not { Points: [], IsComplete: true } || searches.Model.IsDiscrete)
            return findings;

        // With shares the greatest value has endless decimals. A target that only rounds it up means that value.
        var highest = scheduler.Run(searches.MostValue(0), TopEffort).Best?.Value ?? double.NegativeInfinity;
        var rounding = Math.Max(values.Tolerance(target), Tolerances.SameFigure * Math.Abs(target));
        return highest < target && target - highest <= rounding ? LeastRiskAt(highest) : findings;
    }

    private Findings LeastRiskAt(double target)
    {
        var search = searches.LeastRisk(Clamped(target, values));
        Tree? reach = null;
        while (!search.IsFinished && !scheduler.IsStopped)
        {
            // Near the top, a search for value alone settles far sooner whether the target can be reached.
            var isInDoubt = search is { Best: null, Spent: > 0 } && !searches.IsApproximate;
            if (isInDoubt)
                reach ??= searches.MostValue(0);
            if (isInDoubt && -reach!.Bound < target - values.Step)
                return new([], IsComplete: true, IsProven: true);
            scheduler.Round(isInDoubt ? [search, reach!] : [search]);
            Report(search);
        }

        if (breaksTies && !searches.IsApproximate && scheduler.Pool.BestFor(search.Goal) is { } best)
            new TieBreaker(searches).Break([best]);
        return FindingsOf(search, search.IsFinished);
    }

    public Findings MostValue() => WithLeastRisk(scheduler.Run(Most, afterRound: () => Report(Most)));

    public Findings MostValueWithin(double cap)
    {
        // While the most valuable portfolio known is within the cap, the search without risk is the quicker proof.
        var search = searches.MostValueWithin(cap);
        while (
            !Most.IsFinished
            && !scheduler.IsStopped
            && (Most.Best is null || double.IsFinite(search.Goal.Score(Most.Best)))
        )
        {
            scheduler.Round([Most]);
        }
        if (Most is { IsProven: true, Best: null })
            return new([], IsComplete: true, IsProven: true);
        search.AssumeBound(Most.Bound);
        return WithLeastRisk(scheduler.Run(search, afterRound: () => Report(search)));
    }

    // Looks for the same value at less risk. That is not what was asked, so it gets a bounded effort.
    private Findings WithLeastRisk(GoalSearch search)
    {
        if (breaksTies && search.Best is { } best && best.Risk > searches.Scales.Risk.Floor)
        {
            var exactEffort = (2_000 * Effort.Millisecond) + (4 * search.Spent);
            var effort = searches.IsExact ? exactEffort : (5 * Effort.Millisecond) + (search.Spent / 8);
            scheduler.Run(scheduler.NewTree(new LeastRisk(searches.Scales, searches.Gap, best.Value), search), effort);
        }

        return FindingsOf(search, search.IsFinished);
    }

    private void Report(GoalSearch search) => searches.Report(() => FindingsOf(search, isComplete: false));

    private Findings FindingsOf(GoalSearch search, bool isComplete)
    {
        if ((scheduler.Pool.BestFor(search.Goal) ?? search.Best) is not { } best)
            return new([], isComplete, search.IsProven);
        var finding =
            search.Goal is LeastRisk
                ? new Finding(best, searches.IsApproximate ? null : search.Bound)
                : new Finding(best, -search.Bound, BoundsValue: true);
        return new([finding], isComplete, IsProven: true);
    }
}
