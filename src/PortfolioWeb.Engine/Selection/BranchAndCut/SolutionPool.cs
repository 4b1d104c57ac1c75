using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection.BranchAndCut;

/// <summary>The portfolios found so far that no other found one beats. They rise in both value and risk.</summary>
internal sealed class SolutionPool(Scales scales)
{
    private readonly List<Candidate> kept = [];

    public IReadOnlyList<Candidate> All => kept;

    public void Add(Candidate? found)
    {
        if (found is null)
            return;
        var sameRisk = scales.Risk.Tolerance(found.Risk);
        if (Reaching(found.Value)?.Risk <= found.Risk + sameRisk)
            return;
        kept.RemoveAll(other => scales.Value.Reaches(found.Value, other.Value) && other.Risk >= found.Risk - sameRisk);
        kept.Insert(FirstReaching(found.Value), found);
    }

    /// <summary>The least risky with at least this value.</summary>
    public Candidate? Reaching(double value) => kept.ElementAtOrDefault(FirstReaching(value));

    public Candidate? BestFor(Goal goal) =>
        goal is LeastRisk least ? Reaching(least.Target) : kept.FindLast(one => double.IsFinite(goal.Score(one)));

    private int FirstReaching(double value)
    {
        var low = 0;
        var high = kept.Count;
        while (low < high)
        {
            var middle = (low + high) / 2;
            if (scales.Value.Reaches(kept[middle].Value, value))
                high = middle;
            else
                low = middle + 1;
        }

        return low;
    }
}
