using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Selection.BranchAndCut;
using PortfolioWeb.Engine.Selection.Heuristics;
using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection;

/// <summary>
/// Bounds a list of few, large projects, for which the joint model's relaxation is weak in every tier at once. Each
/// tier is solved by itself. Where a lower tier funds what a higher one does not, it branches: that choice is out up to
/// some tier, or in from that tier on. Every list is in an open node or a closed one, so the bound always holds.
/// </summary>
internal sealed class TierBranching
{
    private const long MostEffortForATier = 100 * Effort.Millisecond;
    private const long EffortOfANewTree = Effort.Millisecond / 20;
    private const int MostOpenNodes = 100_000;

    // A tier of no weight must still be brought into line.
    private const double LeastWeight = 1e-6;

    private readonly IReadOnlyList<SearchModel> tiers;
    private readonly IReadOnlyList<double> weights;
    private readonly double gap;
    private readonly List<Scheduler> schedulers;
    private readonly ILookup<int, int> rivals;
    private readonly PriorityQueue<Part[], double> open = new();
    private double closedBound = double.NegativeInfinity;
    private long spent;

    /// <param name="alone">By tier: a search of it that has found a portfolio.</param>
    /// <param name="gap">For each tier's search.</param>
    public TierBranching(
        IReadOnlyList<SearchModel> tiers,
        IReadOnlyList<double> weights,
        IReadOnlyList<ValueSearch> alone,
        double gap,
        CancellationToken stop
    )
    {
        this.tiers = tiers;
        this.weights = weights;
        this.gap = gap;
        schedulers = [.. tiers.Select(tier => StandardHeuristics.NestedScheduler(tier, stop))];
        rivals = RivalsIn(tiers[^1]);
        var free = Domain.Everything(tiers[0].Columns).Fixings;
        Open([.. alone.Select(search => new Part(free, search.Best!, search.Bound))]);
    }

    /// <summary>No list is worth more than this, or than the value that was to be beaten.</summary>
    public double Bound => open.TryPeek(out _, out var score) ? Math.Max(closedBound, -score) : closedBound;

    /// <summary>Whether it can go on, without having had this much effort in all.</summary>
    public bool HasWorkWithin(long effort) => open.Count is > 0 and < MostOpenNodes && spent < effort;

    /// <summary>Takes the node of highest bound. Returns its points if they are a list, and otherwise null.</summary>
    /// <param name="toBeat">The value of the best list so far. Minus infinity for none.</param>
    public double[][]? Step(double toBeat)
    {
        var node = open.Dequeue();
        if (WorstClash(node) is not var (column, tier))
        {
            // Shares that shrink are left to the joint model, so such a node keeps its bound.
            closedBound = Math.Max(closedBound, BoundOf(node));
            var isNested = node.Zip(node.Skip(1), (lower, upper) => lower.X.Zip(upper.X))
                .All(pairs => pairs.All(pair => pair.First <= pair.Second));
            return isNested ? Array.ConvertAll(node, part => part.X) : null;
        }

        Branch(node, toBeat, (k, fixings) => k > tier || TryFix(fixings, column, Fixing.Zero));
        Branch(node, toBeat, FundFrom);
        return null;

        // The last tier contains all the others, so what it cannot have, none can.
        bool FundFrom(int k, Fixing[] fixings) =>
            (k < tier || TryFix(fixings, column, Fixing.One))
            && rivals[column].All(rival => TryFix(fixings, rival, Fixing.Zero));
    }

    // The columns of which a row allows only one, such as a project's starts.
    private static ILookup<int, int> RivalsIn(SearchModel model)
    {
        var pairs =
            from row in model.Requirements
            where row.Limit == 1 && row.Values.All(value => value == 1) && row.Columns.All(i => model.IsWhole[i])
            from column in row.Columns
            from rival in row.Columns
            where rival != column
            select (column, rival);
        return pairs.ToLookup(pair => pair.column, pair => pair.rival);
    }

    private static bool TryFix(Fixing[] fixings, int column, Fixing end)
    {
        if (fixings[column] == Fixing.Free)
            fixings[column] = end;
        return fixings[column] == end;
    }

    // The choice that makes the most value move in both branches.
    private (int Column, int Tier)? WorstClash(Part[] node)
    {
        (int, int)? worst = null;
        var most = 0.0;
        foreach (var i in tiers[0].WholeColumns)
        {
            var fundedBelow = 0.0;
            for (var k = 0; k < node.Length; k++)
            {
                fundedBelow += node[k].X[i] * (weights[k] + LeastWeight);
                var unfundedAbove = 0.0;
                for (var j = k; j < node.Length; j++)
                    unfundedAbove += (1 - node[j].X[i]) * (weights[j] + LeastWeight);
                var size = Math.Abs(tiers[0].Objective[i]) + tiers[0].Scales.Value.Step;
                var score = size * Math.Sqrt(fundedBelow * unfundedAbove);
                if (score <= most)
                    continue;
                most = score;
                worst = (i, k);
            }
        }

        return worst;
    }

    /// <param name="tryFix">Narrows a tier's fixings. False if they then clash.</param>
    private void Branch(Part[] parent, double toBeat, Func<int, Fixing[], bool> tryFix)
    {
        var node = Array.ConvertAll(parent, part => part with { Fixings = [.. part.Fixings] });
        if (!node.Select((part, k) => tryFix(k, part.Fixings)).All(isPossible => isPossible))
            return;

        foreach (var k in Enumerable.Range(0, node.Length).OrderByDescending(k => weights[k]))
        {
            var domain = new Domain(node[k].Fixings);
            if (domain.Contains(node[k].X))
                continue;

            var tree = schedulers[k].NewTree(new MostValue(tiers[k].Scales, gap), domain: domain);
            tree.AssumeBound(-node[k].Bound);
            if (weights[k] > 0 && double.IsFinite(toBeat))
                tree.AssumeScore(((BoundOf(node) - toBeat) / weights[k]) - node[k].Bound);
            schedulers[k].Run(tree, MostEffortForATier);
            spent += EffortOfANewTree + tree.Spent;
            if (double.IsPositiveInfinity(tree.Bound))
                return;

            node[k] = node[k] with { X = tree.Best?.X ?? [], Bound = -tree.Bound };
            if (tree.Best is null || BoundOf(node) <= toBeat)
            {
                closedBound = Math.Max(closedBound, BoundOf(node));
                return;
            }
        }

        Open(node);
    }

    private double BoundOf(Part[] node) => node.Select((part, k) => weights[k] * part.Bound).Sum();

    private void Open(Part[] node) => open.Enqueue(node, -BoundOf(node));

    /// <summary>One tier of a node: what is decided, the best portfolio found within that, and a bound.</summary>
    private sealed record Part(Fixing[] Fixings, double[] X, double Bound);
}
