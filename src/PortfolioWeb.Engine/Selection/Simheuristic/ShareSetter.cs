using PortfolioWeb.Engine.Selection.Mixed;
using PortfolioWeb.Engine.Selection.Relaxation;

namespace PortfolioWeb.Engine.Selection.Simheuristic;

/// <summary>Sets the shares of a fixed set of starts, and remembers the answer.</summary>
internal sealed class ShareSetter(Options options, Aim aim, CancellationToken cancel)
{
    // Numbers in all the portfolios that the cache holds.
    private const int Room = 8_000_000;

    private readonly MixedModel model = aim.Model;
    private readonly Dictionary<string, Pick> cache = [];

    public Aim Aim => aim;

    public Pick Of(IEnumerable<int> starts)
    {
        int[] sorted = [.. starts.Order()];
        var key = string.Concat(sorted.Select(start => (char)start));
        if (cache.Count * (50L + model.Columns) > Room)
            cache.Clear();
        return cache.TryGetValue(key, out var known) ? known : cache[key] = Solve(sorted);
    }

    /// <summary>How far the rows are broken, even with every share where it suits each row best.</summary>
    public double Excess(IReadOnlyCollection<int> starts)
    {
        var least = options.ValuesOf(starts, model.LeastOf);
        var most = options.ValuesOf(starts, column => model.Upper[column]);
        var excess = 0.0;
        foreach (var row in model.Rows)
        {
            var used = -row.Limit - row.Slack;
            for (var k = 0; k < row.Projects.Length; k++)
                used += row.Values[k] * (row.Values[k] > 0 ? least : most)[row.Projects[k]];
            excess += Math.Max(0, used);
        }

        return excess
            + (
                model.IsDiscrete
                    ? model.Limits.Sum(limit => Math.Max(0, limit.PlaneAt(least).At(least) / limit.Unit))
                    : 0
            );
    }

    private Pick Solve(int[] starts)
    {
        if (Excess(starts) is > 0 and var excess)
            return new(starts, null, 2, excess);
        var least = options.ValuesOf(starts, model.LeastOf);
        int[] free =
        [
            .. starts
                .Select(start => options.AmountOf(options.Starts[start]))
                .Where(column => least[column] < model.Upper[column]),
        ];
        var blend = free.Length == 0 ? model.Evaluate(least) : Shares(least, free);
        return blend is null ? new(starts, null, 2, 0)
            : double.IsFinite(aim.Score(blend)) ? new(starts, blend, 0, aim.Score(blend))
            : new(starts, blend, 1, aim.ForRisk ? -blend.Npv : blend.Risk);
    }

    // Where the target or the cap is out of reach, the nearest miss shows the search which way to go.
    private Blend? Shares(double[] least, int[] free)
    {
        var small = model.Restricted(least, free);
        var best = Best(aim with { Model = small, Gap = 1e-6 }) ?? Best(new(small, !aim.ForRisk, 1e-3));
        return best is null ? null : model.Evaluate(MixedModel.Widened(best.X, least, free));
    }

    private Blend? Best(Aim within)
    {
        var tree = new MixedTree(within, cancel);
        tree.Advance(20 * Effort.Millisecond);
        return tree.Best;
    }
}
