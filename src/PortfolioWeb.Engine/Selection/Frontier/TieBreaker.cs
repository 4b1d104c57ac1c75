using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Risk.Measures;
using PortfolioWeb.Engine.Selection.BranchAndCut;
using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection.Frontier;

/// <summary>
/// Of equally risky portfolios only the most valuable is efficient. Looks for it, and leaves it in the pool.
/// </summary>
internal sealed class TieBreaker(Searches searches)
{
    private const int MostColumnsToSearchTwins = 50;
    private const long ShortLook = 5 * Effort.Millisecond;

    private readonly SearchModel model = searches.Model;
    private readonly Scheduler scheduler = searches.Scheduler;
    private readonly HashSet<Candidate> seen = [];
    private bool hasSeenLowest;

    /// <summary>Whether there was anything to look at.</summary>
    /// <param name="candidates">Rising in value.</param>
    /// <param name="probesEveryValue">
    /// The caller is tracing a complete frontier, which finds most ties by itself.
    /// </param>
    public bool Break(IEnumerable<Candidate> candidates, bool probesEveryValue = false)
    {
        var fresh = candidates.Where(seen.Add).ToList();
        var hasSearched = false;
        var riskless = model.WholeColumns.Count(model.Risk.Ignores);
        if (model.IsDiscrete && riskless > 0 && riskless < model.Columns)
            hasSearched = Finish([.. fresh.Select(AmongRisklessProjects)], long.MaxValue);
        if (probesEveryValue)
            return hasSearched;

        // With a gap, a tie is within it anyway. A short look is still due where ties are likely enough to be noticed.
        var twins = model.IsDiscrete ? Twins() : [];
        fresh.ForEach(candidate => SwapTwins(candidate, twins));
        var looksAtAll =
            (searches.IsExact && !IsConvex()) || (twins.Count > 0 && model.Columns <= MostColumnsToSearchTwins);
        var tied = fresh.Where((one, k) => looksAtAll || (k == 0 && MayBeFlatAt(one))).ToList();
        hasSeenLowest = true;
        return Finish(tied.ConvertAll(AtTheSameRisk), searches.IsExact ? long.MaxValue : ShortLook) || hasSearched;
    }

    // A convex frontier can be flat only at its low end.
    private bool IsConvex() => model.WholeColumns.Length == 0 && model.Risk is not TrialRisk { Measure: ValueAtRisk };

    // Risk is often flat at the low end, unless it is strictly convex.
    private bool MayBeFlatAt(Candidate lowest) =>
        model.IsDiscrete && model.Scales.Risk.IsSquared ? lowest.Risk == 0 : !hasSeenLowest;

    // Groups of projects with the same spread, the most valuable first.
    private List<int[]> Twins()
    {
        var uncertain = model
            .WholeColumns.Where(i => model.Risk.Spreads[i] > 0)
            .OrderByDescending(i => model.Objective[i]);
        return
        [
            .. uncertain
                .GroupBy(i => (float)model.Risk.Spreads[i], (_, same) => same.ToArray())
                .Where(same => same.Length > 1),
        ];
    }

    // Tries each group's most valuable projects in the places of those that are funded.
    private void SwapTwins(Candidate candidate, List<int[]> twins)
    {
        foreach (var group in twins)
        {
            double[] x = [.. candidate.X];
            var funded = group.Count(i => x[i] == 1);
            foreach (var (place, i) in group.Index())
                x[i] = place < funded ? 1 : 0;
            if (
                model.ValueOf(x) <= candidate.Value + model.Scales.Value.Rounding
                || model.TryEvaluate(x) is not { } swapped
            )
            {
                continue;
            }
            if (swapped.Risk <= candidate.Risk + model.Scales.Risk.Tolerance(candidate.Risk))
                candidate = swapped;
        }

        scheduler.Pool.Add(candidate);
    }

    private Tree AtTheSameRisk(Candidate candidate)
    {
        var tree = scheduler.NewTree(new MostValueWithin(model.Scales, searches.Gap, candidate.Risk));
        tree.Offer(candidate);
        return tree;
    }

    private Tree AmongRisklessProjects(Candidate candidate)
    {
        Fixing[] fixings = [.. candidate.X.Select((amount, i) => model.Risk.Ignores(i) ? Fixing.Free : (Fixing)amount)];
        var tree = scheduler.NewTree(new MostValue(model.Scales, searches.Gap), domain: new(fixings));
        tree.Offer(candidate);
        return tree;
    }

    private bool Finish(List<Tree> trees, long effort)
    {
        while (!scheduler.IsStopped)
        {
            var active = trees.FindAll(tree => !tree.IsFinished && tree.Spent < effort);
            if (active.Count == 0)
                break;
            scheduler.Round(active);
        }

        return trees.Count > 0;
    }
}
