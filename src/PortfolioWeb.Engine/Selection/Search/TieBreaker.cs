using PortfolioWeb.Engine.Selection.Relaxation;

namespace PortfolioWeb.Engine.Selection.Search;

/// <summary>Of equally risky portfolios only the most valuable is efficient. Looks for it, and leaves it in the archive.</summary>
internal sealed class TieBreaker(Model model, Scheduler scheduler, double gap)
{
    private readonly HashSet<Candidate> seen = [];
    private readonly bool hasTwins = model
        .Spreads.Where(spread => spread > 0)
        .CountBy(spread => (float)spread)
        .Any(same => same.Value > 1);

    /// <summary>Whether there was anything to look at.</summary>
    /// <param name="complete">Every NPV will be probed anyway, which settles all ties but those among certain projects.</param>
    public bool Break(IEnumerable<Candidate> candidates, bool complete = false)
    {
        var fresh = candidates.Where(seen.Add).ToList();
        var searched = false;
        if (Array.IndexOf(model.Spreads, 0) >= 0 && Array.Exists(model.Spreads, spread => spread > 0))
            searched |= Finish([.. fresh.Select(AmongCertainProjects)]);
        if (complete)
            return searched;

        // With a gap, a tie is within it anyway. A short look is still due where ties are likely enough to be noticed.
        var tied = fresh.Where(one => gap == 0 || hasTwins || one.Risk == 0);
        searched |= Finish(
            [.. tied.Select(one => Seeded(new(model, new MostNpvWithin(one.Risk, gap, model.Npv)), one))],
            gap == 0 ? long.MaxValue : 5 * Effort.Millisecond
        );
        return searched;
    }

    private static Tree Seeded(Tree tree, Candidate candidate)
    {
        tree.Offer(candidate);
        return tree;
    }

    private Tree AmongCertainProjects(Candidate candidate)
    {
        Choice[] choices =
        [
            .. candidate.Funded.Select(
                (funded, i) =>
                    model.Spreads[i] == 0 ? Choice.Open
                    : funded ? Choice.In
                    : Choice.Out
            ),
        ];
        return Seeded(new(model, new MostNpv(gap, model.Npv), choices), candidate);
    }

    private bool Finish(List<Tree> trees, long effort = long.MaxValue)
    {
        while (
            !scheduler.IsStopped
            && trees.FindAll(tree => !tree.IsFinished && tree.Spent < effort) is { Count: > 0 } active
        )
        {
            scheduler.Round(active);
        }
        return trees.Count > 0;
    }
}
