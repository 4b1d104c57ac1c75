using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection.Heuristics.Vns;

/// <summary>Sets the shares of a fixed set of starts, and remembers the answer.</summary>
internal sealed class ShareSetter(DecisionVariables variables, SearchModel model, Goal goal, CancellationToken cancel)
{
    // How many numbers all the portfolios in the cache may hold.
    private const int CacheRoom = 8_000_000;

    // A near miss only shows the search which way to go, so it need not be exact.
    private const double NearMissGap = 1e-3;

    private readonly Dictionary<string, Pick> cache = [];

    public Goal Goal => goal;

    public Pick Of(IEnumerable<int> starts)
    {
        int[] sorted = [.. starts.Order()];
        var key = string.Concat(sorted.Select(start => (char)start));
        if (cache.Count * (50L + model.Columns) > CacheRoom)
            cache.Clear();
        if (!cache.ContainsKey(key))
            cache[key] = Solve(sorted);
        return cache[key];
    }

    /// <summary>How far the rows are broken, even with every share where it suits each row best.</summary>
    public double Excess(IReadOnlyCollection<int> starts)
    {
        var least = PointOf(starts, 0);
        var most = PointOf(starts, double.PositiveInfinity);
        var excess = 0.0;
        foreach (var row in model.Requirements)
        {
            var over = -row.Limit - row.Slack;
            for (var k = 0; k < row.Columns.Length; k++)
                over += row.Values[k] * (row.Values[k] > 0 ? least : most)[row.Columns[k]];
            excess += Math.Max(0, over);
        }

        if (model.IsDiscrete)
        {
            excess += model.ConvexConstraints.Sum(constraint =>
                Math.Max(0, constraint.PlaneAt(least).At(least) / constraint.Unit)
            );
        }
        return excess;
    }

    private double[] PointOf(IEnumerable<int> starts, double share) =>
        variables.PointOf(starts.Select(start => variables.Starts[start]), _ => share);

    private Pick Solve(int[] starts)
    {
        var excess = Excess(starts);
        if (excess > 0)
            return new(starts, null, Standing.BreaksARequirement, excess);
        var least = PointOf(starts, 0);
        var extras = starts.Select(start => variables.Starts[start].Share.Extra);
        int[] free = [.. extras.Where(extra => extra != ShareVariables.None).Order()];
        var best = free.Length == 0 ? model.TryEvaluate(least) : BestShares(least, free);
        if (best is null)
            return new(starts, null, Standing.BreaksARequirement, 0);
        if (double.IsFinite(goal.Score(best)))
            return new(starts, best, Standing.Answers, goal.Score(best));
        return new(starts, best, Standing.MissesTheGoal, goal is LeastRisk ? -best.Value : best.Risk);
    }

    // Where the target or the cap is out of reach, this gives the nearest miss.
    private Candidate? BestShares(double[] least, int[] free)
    {
        var (small, substitution, domain) = Restriction.Of(model, least, free, keepsRisk: true);
        var scheduler = StandardHeuristics.NestedScheduler(small, cancel);
        Goal nearMiss =
            goal is LeastRisk
                ? new MostValue(model.Scales, NearMissGap)
                : LeastRisk.AtAnyValue(model.Scales, NearMissGap);
        var best = Best(goal with { Gap = Tolerances.Negligible }) ?? Best(nearMiss);
        return best is null ? null : model.TryEvaluate(substitution.Expand(best.X));

        Candidate? Best(Goal within) =>
            scheduler.Run(scheduler.NewTree(within, domain: domain), 20 * Effort.Millisecond).Best;
    }
}
