using PortfolioWeb.Engine.Selection.BranchAndCut;
using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection.Frontier;

/// <summary>A proof from elsewhere: no portfolio with at least this value has less than this risk.</summary>
internal readonly record struct KnownBound(double Value, double Risk);

/// <summary>Starts the searches that one question takes, and passes on its answer as that improves.</summary>
/// <param name="report">Is given a way to make the answer so far, which it may call if it wants it.</param>
internal sealed class Searches(
    Scheduler scheduler,
    ISearchMethod method,
    double gap,
    IReadOnlyList<KnownBound> knownBounds,
    Action<Func<Findings>> report
)
{
    public Scheduler Scheduler => scheduler;

    public SearchModel Model => scheduler.Model;

    public Scales Scales => Model.Scales;

    public double Gap => gap;

    /// <summary>At a gap of 0, whole projects have exactly one right answer, ties included.</summary>
    public bool IsExact => gap == 0 && Model.IsDiscrete;

    public bool IsApproximate => method.IsApproximate;

    public IReadOnlyList<KnownBound> KnownBounds => knownBounds;

    public GoalSearch LeastRisk(double target, GoalSearch? neighbour = null)
    {
        var search = method.Begin(new LeastRisk(Scales, gap, target), neighbour);
        foreach (var known in knownBounds.Where(known => Scales.Value.Reaches(target, known.Value)))
            search.AssumeBound(known.Risk);
        scheduler.Share(search);
        return search;
    }

    public GoalSearch MostValueWithin(double cap, GoalSearch? neighbour = null)
    {
        var search = method.Begin(new MostValueWithin(Scales, gap, cap), neighbour);
        scheduler.Share(search);
        return search;
    }

    public Tree MostValue(double itsGap, GoalSearch? neighbour = null) =>
        scheduler.NewTree(new MostValue(Scales, itsGap), neighbour);

    public void Report(Func<Findings> findings) => report(findings);
}
