using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Backtests;

/// <summary>
/// The weights of all nine strategies for one window after another, each started from the last. For one thread.
/// </summary>
internal sealed class Allocator(History history, bool clusterColumns)
{
    // Mean returns that lie closer together than this leave no target to aim at.
    private const double LeastSpreadOfMeans = 1e-14;

    // A correlation above this is 1 but for rounding, which makes the matrix singular.
    private const double NearlyOne = 1 - 1e-8;

    private readonly Moments moments = new(history);
    private readonly Definite definite = new(history.Assets);
    private readonly LongOnly[] optimisers =
    [
        .. Enumerable.Range(0, Strategies.Count - Strategies.Optimised).Select(_ => new LongOnly(history.Assets)),
    ];
    private readonly double[] filtered = new double[history.Assets * history.Assets];
    private readonly double[] inverse = new double[history.Assets];
    private readonly double[] excess = new double[history.Assets];
    private readonly double[] found = new double[history.Assets];
    private int[] assets = [];
    private Dendrogram? tree;

    public void Forget()
    {
        moments.Forget();
        Array.ForEach(optimisers, optimiser => optimiser.Forget());
    }

    /// <summary>One window with its clustering, to be shown.</summary>
    public Allocation Explain(int from, int to, bool anyHistory)
    {
        Forget();
        var weights = new double[Strategies.Count * history.Assets];
        var used = Weigh(from, to, weights, anyHistory);
        return new(
            [.. weights.Chunk(history.Assets)],
            assets,
            tree?.Merges ?? [],
            Array.ConvertAll(moments.Correlations[..(assets.Length * assets.Length)], value => Math.Round(value, 3)),
            [.. Fallbacks.NamesOf(used)]
        );
    }

    /// <summary>It reads no row from <paramref name="to"/> on.</summary>
    /// <param name="weights">By strategy, then asset.</param>
    /// <param name="anyHistory">Admits assets that do not cover the window.</param>
    public Fallback Weigh(int from, int to, Span<double> weights, bool anyHistory = false)
    {
        weights.Clear();
        var used = Admit(from, to, weights[..history.Assets], anyHistory);
        if (assets.Length == 0)
        {
            for (var strategy = 1; strategy < Strategies.Count; strategy++)
                weights[..history.Assets].CopyTo(weights[(strategy * history.Assets)..]);
            return (used & ~Fallback.Constant)
                | (used.HasFlag(Fallback.Constant) ? Fallback.NothingVaries : Fallback.NoAssets);
        }

        if (used.HasFlag(Fallback.Gaps))
            moments.Pairwise(assets, from, to);
        else
            moments.Roll(assets, from, to);
        var n = assets.Length;
        RiskParity.InverseVariance(moments.Covariances, inverse.AsSpan(0, n));
        Spread(inverse, Strategies.InverseVariance, weights);
        var direct = Dendrogram.Of(moments.Correlations, n);
        tree = clusterColumns ? Dendrogram.Of(Dendrogram.LikenessOfColumns(moments.Correlations, n), n) : direct;
        RiskParity.Hierarchical(moments.Covariances, inverse.AsSpan(0, n), tree.Order, found);
        Spread(found, Strategies.Hrp, weights);

        var least = double.MaxValue;
        var most = double.MinValue;
        foreach (var mean in moments.Means.AsSpan(0, n))
        {
            least = Math.Min(least, mean);
            most = Math.Max(most, mean);
        }
        var target = Math.Clamp(Kernels.Dot(found.AsSpan(0, n), moments.Means), least, most);
        for (var i = 0; i < n; i++)
            excess[i] = moments.Means[i] - target;
        var hasTarget = most - least > LeastSpreadOfMeans;
        if (most < 0)
            used |= Fallback.Losses;

        var deviations = moments.Deviations.AsSpan(0, n);
        used |= definite.From(moments.Correlations, deviations);
        used |= Optimise(Strategies.Optimised, hasTarget, weights);

        // Filtered correlations that all lie from 0 to below 1 are positive definite.
        direct.Filter(filtered);
        var isKnown = n == 1 || (direct.Merges[0].Likeness < NearlyOne && direct.Merges[^1].Likeness >= 0);
        used |= definite.From(filtered, deviations, isKnown);
        used |= Optimise(Strategies.Clustered, hasTarget, weights);
        return used;
    }

    /// <summary>Chooses the assets that this window can use, and sets the equal weights.</summary>
    private Fallback Admit(int from, int to, Span<double> equal, bool anyHistory)
    {
        Span<int> varying = stackalloc int[history.Assets];
        var used = Fallback.None;
        var n = 0;
        var open = 0;
        for (var a = 0; a < history.Assets; a++)
        {
            var isOpen = anyHistory
                ? history.Count(a, from, to) >= BacktestStudy.LeastWindow
                : history.Covers(a, from, to);
            equal[a] = isOpen ? 1 : 0;
            if (!isOpen)
            {
                used |= Fallback.ShortHistory;
                continue;
            }

            open++;
            if (!history.Varies(a, from, to))
            {
                used |= Fallback.Constant;
                continue;
            }

            varying[n++] = a;
            if (history.Count(a, from, to) < to - from)
                used |= Fallback.Gaps;
        }

        foreach (ref var weight in equal)
            weight /= Math.Max(1, open);
        if (!varying[..n].SequenceEqual(assets))
        {
            assets = [.. varying[..n]];
            tree = null;
            Forget();
        }

        return used;
    }

    private Fallback Optimise(int first, bool hasTarget, Span<double> weights)
    {
        var minVariance = Settles(first, reward: null, target: null, weights);
        var meanVariance = Settles(first + 1, moments.Means, target: null, weights);
        var atHrpReturn = Settles(first + 2, reward: null, hasTarget ? excess : null, weights);
        return minVariance && meanVariance && atHrpReturn ? Fallback.None : Fallback.Unsettled;
    }

    private bool Settles(int strategy, double[]? reward, double[]? target, Span<double> weights)
    {
        var optimiser = optimisers[strategy - Strategies.Optimised];
        var settled = optimiser.Solve(definite.Covariances, reward, target, found.AsSpan(0, assets.Length));
        Spread(found, strategy, weights);
        return settled;
    }

    private void Spread(double[] own, int strategy, Span<double> weights)
    {
        for (var i = 0; i < assets.Length; i++)
            weights[(strategy * history.Assets) + assets[i]] = own[i];
    }
}
