using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Selection.BranchAndCut;
using PortfolioWeb.Engine.Selection.Heuristics;
using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Engine.Solvers;

namespace PortfolioWeb.Engine.Staged;

/// <summary>
/// A small mixed program on the one branch-and-cut search. Each variable is scaled to run from 0 to 1, and a last one
/// that is always 1 carries the constant of the objective.
/// </summary>
internal sealed class CoreSearch
{
    private readonly MixedProgram core;
    private readonly Scheduler scheduler;

    public CoreSearch(MixedProgram core, double gap, CancellationToken stop)
    {
        this.core = core;
        var variables = core.Variables;
        var constant = core.Offset + variables.Sum(variable => variable.Cost * variable.Low);
        double[] objective = [.. variables.Select((variable, k) => -variable.Cost * WidthOf(k)), -constant];
        bool[] isWhole = [.. variables.Select(variable => variable.Whole), true];
        var risk = new LinearTotal(new double[objective.Length], Array.TrueForAll(isWhole, whole => whole));
        var model = new SearchModel(objective, risk, isWhole, core.Rows.Select(Scaled));
        var domain = Domain.Everything(model.Columns);
        domain.Fixings[^1] = Fixing.One;
        scheduler = StandardHeuristics.NestedScheduler(model, stop);
        Tree = scheduler.NewTree(new MostValue(model.Scales, gap), domain: domain);
    }

    /// <summary>Its scores are the program's costs.</summary>
    public Tree Tree { get; }

    /// <summary>
    /// Searches for about so much more effort. Returns the program's values, if it has found better ones.
    /// </summary>
    public double[]? Advance(long effort, double costToBeat)
    {
        var before = Tree.Best;
        Tree.AssumeScore(costToBeat);
        scheduler.Run(Tree, Tree.Spent + effort);
        if (Tree.Best is not { } best || best == before)
            return null;
        return [.. core.Variables.Select((variable, k) => variable.Low + (WidthOf(k) * best.X[k]))];
    }

    private double WidthOf(int variable) => core.Variables[variable].High - core.Variables[variable].Low;

    private Row Scaled(Inequality row)
    {
        var atLows = row.Variables.Select((k, at) => row.Values[at] * core.Variables[k].Low).Sum();
        double[] values = [.. row.Variables.Select((k, at) => row.Values[at] * WidthOf(k))];
        return new(row.Variables, values, row.Limit - atLows + (Tolerances.DotProduct * (1 + Math.Abs(row.Limit))));
    }
}
