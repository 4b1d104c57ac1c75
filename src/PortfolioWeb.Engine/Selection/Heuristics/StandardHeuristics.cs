using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Risk.Measures;
using PortfolioWeb.Engine.Selection.BranchAndCut;
using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Engine.Selection.Relaxations;

namespace PortfolioWeb.Engine.Selection.Heuristics;

/// <summary>Rounding and local search within every slice, and the larger searches beside a tree.</summary>
internal sealed class StandardHeuristics : IHeuristics
{
    private readonly bool hasSideSearches;

    private StandardHeuristics(bool hasSideSearches) => this.hasSideSearches = hasSideSearches;

    public static StandardHeuristics All { get; } = new(hasSideSearches: true);

    /// <summary>For a search that is itself part of a heuristic.</summary>
    public static StandardHeuristics WithinSlices { get; } = new(hasSideSearches: false);

    /// <summary>A scheduler for a small search that runs within one job.</summary>
    public static Scheduler NestedScheduler(SearchModel model, CancellationToken cancel) =>
        new(model, WithinSlices, new Cores(1), cancel);

    public INodeHeuristics ForWorker(SearchModel model, Effort effort, CancellationToken cancel) =>
        new NodeHeuristics(model, new(model, effort, cancel));

    public IEnumerable<ISideSearch> Beside(Tree tree, CancellationToken cancel)
    {
        if (!hasSideSearches)
            yield break;
        if (tree.Goal.UsesRisk && tree.Model.Risk is TrialRisk { Measure: ValueAtRisk } risk)
            yield return new TailSearch(tree, risk, cancel);
        if (tree.Model.WholeColumns.Length > NeighbourhoodSearch.FewestColumns)
            yield return new NeighbourhoodSearch(tree, cancel);
    }

    private sealed class NodeHeuristics(SearchModel model, LocalSearch localSearch) : INodeHeuristics
    {
        public double[]? Round(double[] point, Domain domain) => Rounding.ByThreshold(model, point, domain);

        public double[]? SwitchOn(double[] point) => Rounding.SwitchedOn(model, point);

        public bool Improve(double[] x, Domain domain, Goal goal, IQuadraticModel? risk) =>
            localSearch.Improve(x, domain.Fixings, goal, risk);
    }
}
