using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Selection.BranchAndCut;
using PortfolioWeb.Engine.Selection.Heuristics;
using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection;

/// <summary>
/// The tree for a model's greatest value, to be run a little at a time. Its points are in the model's own variables.
/// </summary>
internal sealed class ValueSearch
{
    private readonly Presolve presolve;
    private readonly Scheduler scheduler;
    private readonly Tree tree;

    /// <param name="least">A point of the same variables that each must reach. Null for none.</param>
    /// <param name="most">The same, which none may pass.</param>
    public ValueSearch(
        SearchModel model,
        double gap,
        Cores cores,
        double[]? least,
        double[]? most,
        CancellationToken stop
    )
    {
        var ranges = RangesOfFractions(model, least, most).ToList();
        presolve = Presolve.Of(ranges.Count == 0 ? model : model.WithRows(model.Requirements.Concat(ranges)));
        scheduler = new(presolve.Model, StandardHeuristics.All, cores, stop);
        var domain = Domain.Everything(presolve.Model.Columns);
        foreach (var i in model.WholeColumns)
        {
            if (least?[i] == 1)
                domain.Fixings[presolve.Substitution.NewColumns[i]] = Fixing.One;
            else if (most?[i] == 0)
                domain.Fixings[presolve.Substitution.NewColumns[i]] = Fixing.Zero;
        }

        tree = scheduler.NewTree(new MostValue(model.Scales, gap), domain: domain);
    }

    public double[]? Best => tree.Best is { } best ? presolve.Substitution.Expand(best.X) : null;

    /// <summary>No portfolio is worth more.</summary>
    public double Bound => -tree.Bound;

    public bool IsFinished => tree.IsFinished;

    public bool IsImpossible => tree is { Best: null, IsProven: true };

    /// <summary>Takes a bound that was proven elsewhere.</summary>
    public void AssumeBound(double bound) => tree.AssumeBound(-presolve.Model.Scales.Value.Floor(bound));

    /// <summary>Takes a portfolio that was found elsewhere, within the same ends.</summary>
    public void Offer(double[] x)
    {
        if (presolve.Substitution.Reduce(x) is { } point)
            tree.Offer(presolve.Model.TryEvaluate(point));
    }

    /// <summary>Goes on until it has had this much effort in all.</summary>
    public void Run(long effort, Action? afterRound = null) => scheduler.Run(tree, effort, afterRound);

    public void RunUntilFound() => RunWhile(() => tree.Best is null);

    /// <summary>For a wider gap than its own.</summary>
    public void RunUntilWithin(double gap) => RunWhile(() => !IsWithin(gap));

    public bool IsWithin(double gap)
    {
        if (tree.Best is not { Value: var value })
            return false;
        var rounding = presolve.Model.Scales.Value.ProofTolerance(value);
        return tree.IsProven || Bound - value <= Math.Max(rounding, gap * Math.Abs(value));
    }

    // A domain holds only whole variables.
    private static IEnumerable<Row> RangesOfFractions(SearchModel model, double[]? least, double[]? most)
    {
        foreach (var i in Enumerable.Range(0, model.Columns).Where(i => !model.IsWhole[i]))
        {
            if (least?[i] > 0)
                yield return new([i], [-1], -least[i]);
            if (most?[i] < 1)
                yield return new([i], [1], most[i]);
        }
    }

    private void RunWhile(Func<bool> isWanted)
    {
        while (!tree.IsFinished && !scheduler.IsStopped && isWanted())
            scheduler.Round([tree]);
    }
}
