namespace PortfolioWeb.Engine.Selection.Search;

/// <summary>The portfolios found so far that no other found one beats. They rise in both NPV and risk.</summary>
internal sealed class Archive(NpvScale scale)
{
    private readonly List<Candidate> kept = [];

    public IReadOnlyList<Candidate> All => kept;

    public void Add(Candidate? found)
    {
        if (found is null || (Reaching(found.Npv) is { } rival && rival.Risk <= found.Risk * (1 + Goal.SameRisk)))
            return;
        kept.RemoveAll(other =>
            other.Npv <= found.Npv + scale.Rounding && other.Risk * (1 + Goal.SameRisk) >= found.Risk
        );
        kept.Insert(FirstReaching(found.Npv), found);
    }

    /// <summary>The least risky with at least this NPV.</summary>
    public Candidate? Reaching(double npv) => FirstReaching(npv) is var k && k < kept.Count ? kept[k] : null;

    public Candidate? BestFor(Goal goal) =>
        goal is LeastRisk least ? Reaching(least.Target) : kept.FindLast(one => double.IsFinite(goal.Score(one)));

    private int FirstReaching(double npv)
    {
        var low = 0;
        var high = kept.Count;
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = kept[middle].Npv >= npv - scale.Rounding ? (low, middle) : (middle + 1, high);
        }

        return low;
    }
}
