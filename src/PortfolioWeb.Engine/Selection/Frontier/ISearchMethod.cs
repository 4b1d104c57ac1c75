using PortfolioWeb.Engine.Selection.BranchAndCut;
using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection.Frontier;

/// <summary>
/// How the goals about risk are pursued. Side questions, such as ties and clashes, always go to a tree.
/// </summary>
internal interface ISearchMethod
{
    /// <summary>The method's answers come with no proof, and are to be left as it gave them.</summary>
    bool IsApproximate { get; }

    /// <param name="neighbour">A search for a similar goal.</param>
    GoalSearch Begin(Goal goal, GoalSearch? neighbour);
}

/// <summary>The automatic method.</summary>
internal sealed class BranchAndCutMethod(Scheduler scheduler) : ISearchMethod
{
    public bool IsApproximate => false;

    public GoalSearch Begin(Goal goal, GoalSearch? neighbour) => scheduler.NewTree(goal, neighbour);
}
