using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection.Frontier;
using PortfolioWeb.Engine.Selection.Heuristics;
using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection;

/// <summary>Says why a question has no answer: which limits and rules clash, or how far the frontier reaches.</summary>
internal sealed class Infeasibility(
    Searches searches,
    DecisionVariables variables,
    List<Requirement> requirements,
    CancellationToken stop
)
{
    // The ends are quoted to the user, so they are worth some effort to know exactly.
    private const long EndEffort = 3_000 * Effort.Millisecond;

    /// <param name="objective">Its name, for the message.</param>
    public Solution Explain(Question question, string objective)
    {
        if (question is FrontierQuestion or MaxNpvQuestion)
            return Solution.Clashing(Clash());
        var scheduler = searches.Scheduler;
        var most = scheduler.Run(searches.MostValue(0), EndEffort);
        var isClash = most is { IsProven: true, Best: null };
        if (!most.IsFinished)
        {
            var rough = scheduler.Run(searches.MostValue(searches.Gap));
            most.Offer(rough.Best);
            isClash = rough is { IsProven: true, Best: null };
        }

        if (most.Best is null)
            return Solution.Clashing(isClash ? Clash() : null);
        var safest = scheduler.Run(scheduler.NewTree(LeastRisk.AtAnyValue(searches.Scales, searches.Gap)), EndEffort);
        new TieBreaker(searches).Break([scheduler.Pool.All[0]]);
        return Solution.OutOfReach(
            question,
            objective,
            scheduler.Pool.All[0],
            scheduler.Pool.All[^1],
            most.IsProven ? null : -most.Bound,
            safest.IsProven
        );
    }

    private Conflict Clash() =>
        ConflictFinder.Among(requirements, requirement => requirement.Description, IsProvenImpossible, stop);

    private bool IsProvenImpossible(List<Requirement> kept)
    {
        var bare = SearchModel.Of(variables, kept, new double[variables.Count], LinearTotal.None(variables.Count));
        var scheduler = StandardHeuristics.NestedScheduler(Presolve.Of(bare).Model, stop);
        var tree = scheduler.NewTree(new MostValue(bare.Scales, 0));
        while (tree is { Best: null, IsFinished: false } && !scheduler.IsStopped)
            scheduler.Round([tree]);
        return tree is { Best: null, IsProven: true };
    }
}
