using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Selection.BranchAndCut;
using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection.Heuristics;

/// <summary>
/// Large neighbourhood search: reopens a few dozen choices of a portfolio, and solves that as a small model of its own.
/// The portfolio is the best so far, or, while that is far from the bound, the root's relaxed solution. Neighbourhoods
/// grow while they can be searched in full, and shrink when they cannot.
/// </summary>
internal sealed class NeighbourhoodSearch(Tree tree, CancellationToken cancel) : ISideSearch
{
    /// <summary>A model with no more whole variables than this is a neighbourhood already.</summary>
    public const int FewestColumns = 50;

    // Most trees finish within a few milliseconds, and would only be held up.
    private const long TreeHeadStart = 2 * Effort.Millisecond;

    // The best portfolio is far off while it is relatively this far from the bound.
    private const double FarOff = 0.01;

    // A tree younger than this counts as still improving.
    private const long EarlyEffort = 20 * Effort.Millisecond;

    // Sorts a variable after all those that compete for the chosen budgets.
    private const double Afterwards = 1e6;

    private readonly SearchModel model = tree.Model;
    private Outcome[] outcomes = [];
    private int searches;
    private int size = 30;

    public long Spent { get; private set; }

    public IReadOnlyList<Job> Plan(int lanes, long budget)
    {
        var count = 0;
        while (count < lanes && IsDue(count * budget))
            count++;
        outcomes = new Outcome[count];
        searches += count;
        return [.. Enumerable.Range(0, count).Select(Job (k) => _ => outcomes[k] = Search(searches - k, budget))];
    }

    public IEnumerable<Candidate> Merge()
    {
        foreach (var outcome in outcomes)
        {
            Spent += outcome.Spent;
            size = Math.Clamp(size + (outcome.IsExhausted ? 3 : -3), 12, 150);
        }

        return outcomes.Select(outcome => outcome.Best).OfType<Candidate>();
    }

    // It gets half of the effort while the best portfolio keeps improving, and ever less once that has stopped.
    private bool IsDue(long planned)
    {
        if (tree is not { Root: { Point.Length: > 0 } root })
            return false;
        var fruitful = Math.Max(1.5 * tree.LastImproved, EarlyEffort);
        var due = (0.5 * Math.Min(tree.Spent, fruitful)) + (0.04 * tree.Spent);
        return Spent + planned < due - (0.3 * root.Effort) - TreeHeadStart;
    }

    private Outcome Search(int seed, long budget)
    {
        var best = tree.Best;
        var isFarOff = best is null || tree.ScoreToBeat - tree.Bound > FarOff * Math.Abs(tree.ScoreToBeat);
        var isAroundRoot = best is null || (isFarOff && seed % 2 == 1);
        var centre = isAroundRoot ? RootPoint() : best!.X;
        var open = Choose(centre, RandomStream.For(seed, "Neighbourhood"));
        var (small, substitution, domain) = Restriction.Of(model, centre, open, tree.Goal.UsesRisk);
        var scheduler = StandardHeuristics.NestedScheduler(small, cancel);
        var search = scheduler.NewTree(tree.Goal with { Gap = tree.Goal.Gap / 50 }, domain: domain);
        search.AssumeScore(tree.ScoreToBeat);
        scheduler.Run(search, budget);

        var restricting =
            (200L * model.Columns) + (20 * model.Rows.Entries) + (tree.Goal.UsesRisk ? model.Risk.Work : 0);
        var spent = restricting + scheduler.SetUpEffort + search.Spent;
        var found = search.Best is { } other ? model.TryEvaluate(substitution.Expand(other.X)) : null;
        return new(found, search.IsFinished, spent);
    }

    // With what is all but whole made whole. The fractions that are left are always reopened.
    private double[] RootPoint()
    {
        var point = new double[model.Columns];
        for (var i = 0; i < point.Length; i++)
        {
            double amount = tree.Root!.Point[i];
            point[i] = Math.Abs(amount - Math.Round(amount)) < Tolerances.Negligible ? Math.Round(amount) : amount;
        }

        return point;
    }

    // Favours the choices that the relaxation finds nearly even, and every other time those that compete for one
    // budget.
    private int[] Choose(double[] best, RandomStream random)
    {
        var root = tree.Root!;
        var extras = model.Shares.Select(share => share.Extra).ToHashSet();
        var candidates = Enumerable.Range(0, model.Columns).Where(i => IsFree(i) && !extras.Contains(i)).ToArray();
        var costs = Array.ConvertAll(candidates, i =>
            Math.Abs(root.Point[i] - best[i]) > 0.5 ? 0 : Math.Abs((double)root.ReducedCosts[i])
        );
        var typical = costs.DefaultIfEmpty().Average() + double.Epsilon;
        var competing = Competing(random);
        var keys = new double[candidates.Length];
        for (var k = 0; k < keys.Length; k++)
        {
            keys[k] = (0.1 + (costs[k] / typical)) * -Math.Log(random.Uniform());
            if (competing.Count > 0 && !competing.Contains(candidates[k]))
                keys[k] += Afterwards;
        }

        Array.Sort(keys, candidates);
        var open = new HashSet<int>();
        foreach (var i in candidates.TakeWhile(_ => open.Count < size))
        {
            open.Add(i);
            open.UnionWith(BoundTo(i, best));
        }

        // The shares of what is reopened, and those that are not at an end, must be free to make up for it.
        open.UnionWith(model.Shares.Where(share => open.Contains(share.Switch)).Select(share => share.Extra).ToList());
        open.UnionWith(Enumerable.Range(0, model.Columns).Where(i => best[i] is > 0 and < 1));
        return [.. open.Order()];
    }

    private HashSet<int> Competing(RandomStream random)
    {
        var budgets = model.Knapsacks.ToList();
        var wanted = random.Below(2) * size * (1 + random.Below(3));
        HashSet<int> competing = [];
        while (competing.Count < wanted && budgets.Count > 0)
        {
            var pick = random.Below(budgets.Count);
            competing.UnionWith(budgets[pick].Columns);
            budgets.RemoveAt(pick);
        }

        return competing;
    }

    // A project can seldom move without what it needs, or what needs it.
    private List<int> BoundTo(int column, double[] best)
    {
        var bound = new List<int>();
        foreach (var (r, value) in model.Rows.Of(column))
        {
            if (model.Rows.Rows[r].Columns is not [var first, var second])
                continue;
            var other = first == column ? second : first;
            var wouldBreakIt = value > 0 == (best[column] == 0);
            if (wouldBreakIt && best[other] == best[column] && model.IsWhole[other] && IsFree(other))
                bound.Add(other);
        }

        return bound;
    }

    private bool IsFree(int column) => tree.Domain.Fixings[column] == Fixing.Free;

    /// <param name="IsExhausted">The whole neighbourhood was searched within the budget.</param>
    private sealed record Outcome(Candidate? Best, bool IsExhausted, long Spent);
}
