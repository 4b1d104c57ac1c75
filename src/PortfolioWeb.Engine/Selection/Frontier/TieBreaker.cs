using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Selection.BranchAndCut;
using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection.Frontier;

/// <summary>
/// Of equally risky portfolios only the most valuable is efficient. Looks for it, and leaves it in the pool.
/// </summary>
internal sealed class TieBreaker(Searches searches)
{
    private const long ShortLook = 5 * Effort.Millisecond;

    private readonly SearchModel model = searches.Model;
    private readonly Scheduler scheduler = searches.Scheduler;
    private readonly HashSet<Candidate> seen = [];
    private bool hasSeenLowest;

    /// <summary>Whether there was anything to look at.</summary>
    /// <param name="candidates">Rising in value.</param>
    /// <param name="probesEveryValue">That settles all ties but those among projects that leave the risk alone.</param>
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
        var looksAtAll = searches.IsExact || (model.IsDiscrete && HasTwins());
        var tied = fresh.Where((one, k) => looksAtAll || (k == 0 && MayBeFlatAt(one))).ToList();
        hasSeenLowest = true;
        return Finish(tied.ConvertAll(AtTheSameRisk), searches.IsExact ? long.MaxValue : ShortLook) || hasSearched;
    }

    // Risk is often flat at the low end, unless it is strictly convex.
    private bool MayBeFlatAt(Candidate lowest) =>
        model.IsDiscrete && model.Scales.Risk.IsSquared ? lowest.Risk == 0 : !hasSeenLowest;

    private bool HasTwins() =>
        model.Risk.Spreads.Where(spread => spread > 0).CountBy(spread => (float)spread).Any(same => same.Value > 1);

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
