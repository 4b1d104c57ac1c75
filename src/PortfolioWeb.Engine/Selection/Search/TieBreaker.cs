using PortfolioWeb.Engine.Selection.Relaxation;

namespace PortfolioWeb.Engine.Selection.Search;

/// <summary>Of equally risky portfolios only the most valuable is efficient. Looks for it, and leaves it in the archive.</summary>
internal sealed class TieBreaker(Model model, Scheduler scheduler, double gap)
{
    private readonly HashSet<Candidate> seen = [];

    /// <summary>Whether there was anything to look at.</summary>
    /// <param name="complete">Every NPV will be probed anyway, which settles all ties but those among certain projects.</param>
    public bool Break(IEnumerable<Candidate> candidates, bool complete = false)
    {
        var fresh = candidates.Where(seen.Add).ToList();
        var searched = false;
        if (Array.IndexOf(model.Spreads, 0) >= 0 && Array.Exists(model.Spreads, spread => spread > 0))
            searched |= Finish([.. fresh.Select(AmongCertainProjects)]);
        if (gap == 0 && !complete)
            searched |= Finish([.. fresh.Select(one => Seeded(new(model, new MostNpvWithin(one.Risk, 0, model.Npv)), one))]);
        return searched;
    }

    private static Tree Seeded(Tree tree, Candidate candidate)
    {
        tree.Offer(candidate);
        return tree;
    }

    private Tree AmongCertainProjects(Candidate candidate)
    {
        Choice[] choices = [.. candidate.Funded.Select((funded, i) => model.Spreads[i] == 0 ? Choice.Open : funded ? Choice.In : Choice.Out)];
        return Seeded(new(model, new MostNpv(gap, model.Npv), choices), candidate);
    }

    private bool Finish(List<Tree> trees)
    {
        while (!scheduler.IsStopped && !trees.TrueForAll(tree => tree.IsFinished))
            scheduler.Round(trees);
        return trees.Count > 0;
    }
}
