using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Engine.Selection.Relaxations;

namespace PortfolioWeb.Engine.Selection.BranchAndCut;

/// <summary>The ways in which a search finds portfolios apart from its tree. None of them proves anything.</summary>
internal interface IHeuristics
{
    /// <summary>For one thread.</summary>
    INodeHeuristics ForWorker(SearchModel model, Effort effort, CancellationToken cancel);

    /// <summary>Searches to run beside a tree's slices.</summary>
    IEnumerable<ISideSearch> Beside(Tree tree, CancellationToken cancel);
}

/// <summary>The heuristics that are quick enough to run within a slice.</summary>
internal interface INodeHeuristics
{
    /// <summary>
    /// A portfolio near a relaxed solution that keeps the requirements, but may miss the goal. Null for none.
    /// </summary>
    double[]? Round(double[] point, Domain domain);

    /// <summary>
    /// The same portfolio as a fractional solution, if its fractions are only switches that could be on.
    /// </summary>
    double[]? SwitchOn(double[] point);

    /// <summary>
    /// Improves a portfolio in place. False if it missed a target, and could not be brought up to it.
    /// </summary>
    /// <param name="domain">Its fixings are kept.</param>
    /// <param name="risk">Null when the goal does not use risk.</param>
    bool Improve(double[] x, Domain domain, Goal goal, IQuadraticModel? risk);
}

/// <summary>A heuristic that takes whole jobs of a round, and so runs on any core.</summary>
internal interface ISideSearch
{
    /// <summary>The effort of all its jobs that have been merged.</summary>
    long Spent { get; }

    /// <summary>As <see cref="GoalSearch.Plan"/>. It takes only as many lanes as it is due.</summary>
    IReadOnlyList<Job> Plan(int lanes, long budget);

    /// <summary>As <see cref="GoalSearch.Merge"/>.</summary>
    IEnumerable<Candidate> Merge();
}
