using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Backtests;

/// <summary>
/// Minimises ½w'Σw − reward'w over weights of 0 or more that sum to 1 and, if asked, have excess'w = 0. A primal
/// active-set method that starts from its last answer. Every move is a trade against one or two anchor assets, which
/// keeps both equalities exact however far apart the variances are. This is the null-space form of the method, as in
/// Nocedal and Wright, "Numerical Optimization", chapter 16.
/// </summary>
internal sealed class LongOnly(int most)
{
    // A weight that falls by less than this is only being moved by rounding, and must not block the step.
    private const double LeastMove = 1e-15;

    private readonly double[] weights = new double[most];
    private readonly double[] slopes = new double[most];
    private readonly double[] shares = new double[most];
    private readonly double[] moves = new double[most];
    private readonly double[] pulls = new double[most];
    private readonly double[] curvature = new double[most * most];
    private readonly int[] held = new int[most];
    private readonly bool[] isHeld = new bool[most];
    private double[] covariances = [];
    private double[]? reward;
    private double[]? excess;
    private int n;
    private int count;

    public void Forget() => count = 0;

    /// <summary>False when the weights, which always keep the constraints, were not shown to be optimal.</summary>
    /// <param name="covariances">Positive definite.</param>
    /// <param name="excess">With entries both at or below 0 and at or above it, and not all 0.</param>
    public bool Solve(double[] covariances, double[]? reward, double[]? excess, Span<double> answer)
    {
        this.covariances = covariances;
        this.reward = reward;
        this.excess = excess;
        n = answer.Length;
        if (count == 0)
            Start();
        if (excess is not null)
            MeetTarget(excess);
        var settled = false;
        Slopes();
        var mostSteps = 100 + (20 * n);
        for (var step = 0; step < mostSteps && !settled; step++)
        {
            if (!Direction())
                break;
            var isFull = Move();
            Slopes();
            settled = isFull && !Admit();
        }

        weights.AsSpan(0, n).CopyTo(answer);
        return settled;
    }

    private void Start()
    {
        Array.Clear(weights);
        Array.Clear(isHeld);
        var best = 0;
        for (var i = 1; i < n; i++)
        {
            if (Alone(i) < Alone(best))
                best = i;
        }

        Hold(best);
        weights[best] = 1;

        double Alone(int i) => (covariances[(i * n) + i] / 2) - (reward?[i] ?? 0);
    }

    private void Hold(int asset)
    {
        if (!isHeld[asset])
        {
            isHeld[asset] = true;
            held[count++] = asset;
        }
    }

    // Blends in an asset from the other side of the target: one already held, if there is one.
    private void MeetTarget(double[] excess)
    {
        var off = 0.0;
        var low = held[0];
        var high = held[0];
        var lowest = 0;
        var highest = 0;
        for (var i = 0; i < n; i++)
        {
            off += weights[i] * excess[i];
            if (excess[i] < excess[lowest])
                lowest = i;
            if (excess[i] > excess[highest])
                highest = i;
            if (isHeld[i] && excess[i] < excess[low])
                low = i;
            if (isHeld[i] && excess[i] > excess[high])
                high = i;
        }

        if (excess[low] >= 0)
            low = lowest;
        if (excess[high] <= 0)
            high = highest;
        Hold(low);
        Hold(high);
        var other = off > 0 ? low : high;
        var part = off == 0 ? 0 : off / (off - excess[other]);
        foreach (var i in held.AsSpan(0, count))
            weights[i] *= 1 - part;
        weights[other] += part;
    }

    private void Slopes()
    {
        for (var i = 0; i < n; i++)
            slopes[i] = -(reward?[i] ?? 0);
        foreach (var i in held.AsSpan(0, count))
            Kernels.AddScaled(slopes.AsSpan(0, n), weights[i], covariances.AsSpan(i * n, n));
    }

    // The anchors go last in the list: the safest asset or, with a target, the two at its ends.
    private (int Free, int Low, int High) Anchors()
    {
        if (excess is null)
        {
            var safest = MoveLeastToEnd(count, covariances, stride: n + 1, sign: 1);
            return (count - 1, safest, safest);
        }

        var high = MoveLeastToEnd(count, excess, stride: 1, sign: -1);
        var low = MoveLeastToEnd(count - 1, excess, stride: 1, sign: 1);
        return (count - 2, low, high);

        int MoveLeastToEnd(int among, double[] keys, int stride, double sign)
        {
            var best = among - 1;
            for (var k = 0; k < among - 1; k++)
            {
                if (sign * keys[held[k] * stride] < sign * keys[held[best] * stride])
                    best = k;
            }

            (held[best], held[among - 1]) = (held[among - 1], held[best]);
            return held[among - 1];
        }
    }

    /// <summary>How much of a unit bought of an asset is paid for by selling the high anchor.</summary>
    private double Share(int asset, int low, int high) =>
        excess is null ? 0 : (excess[asset] - excess[low]) / (excess[high] - excess[low]);

    /// <summary>
    /// The Newton step among the held assets, from (ZᵀΣZ) p = −Zᵀ slopes. Each column of Z buys one free asset and
    /// sells the anchors. False when there is no such step.
    /// </summary>
    private bool Direction()
    {
        var (free, low, high) = Anchors();
        if (excess is not null && !(excess[high] > excess[low]))
            return false;
        ReadOnlySpan<double> lows = covariances.AsSpan(low * n, n);
        ReadOnlySpan<double> highs = covariances.AsSpan(high * n, n);
        for (var a = 0; a < free; a++)
        {
            var i = held[a];
            var share = Share(i, low, high);
            shares[a] = share;
            var row = covariances.AsSpan(i * n, n);
            var onLow = row[low] - ((1 - share) * lows[low]) - (share * highs[low]);
            var onHigh = row[high] - ((1 - share) * lows[high]) - (share * highs[high]);
            for (var b = 0; b <= a; b++)
            {
                curvature[(a * free) + b] =
                    row[held[b]]
                    - ((1 - share) * lows[held[b]])
                    - (share * highs[held[b]])
                    - ((1 - shares[b]) * onLow)
                    - (shares[b] * onHigh);
            }
            pulls[a] = ((1 - share) * slopes[low]) + (share * slopes[high]) - slopes[i];
        }

        if (!Cholesky.Factor(curvature, free))
            return false;
        Cholesky.Solve(curvature, free, pulls);
        moves[low] = 0;
        moves[high] = 0;
        for (var a = 0; a < free; a++)
        {
            moves[held[a]] = pulls[a];
            moves[low] -= (1 - shares[a]) * pulls[a];
            moves[high] -= shares[a] * pulls[a];
        }

        return true;
    }

    /// <summary>False when an asset ran out on the way, and was dropped.</summary>
    private bool Move()
    {
        var length = 1.0;
        var stop = -1;
        for (var k = 0; k < count; k++)
        {
            if (moves[held[k]] < -LeastMove && weights[held[k]] + (length * moves[held[k]]) < 0)
            {
                length = -weights[held[k]] / moves[held[k]];
                stop = k;
            }
        }

        foreach (var i in held.AsSpan(0, count))
            weights[i] = Math.Max(0, weights[i] + (length * moves[i]));
        if (stop >= 0)
        {
            weights[held[stop]] = 0;
            isHeld[held[stop]] = false;
            count--;
            held[stop] = held[count];
        }
        return stop < 0;
    }

    /// <summary>False when no other asset would help, which proves the weights optimal.</summary>
    private bool Admit()
    {
        var low = held[count - (excess is null ? 1 : 2)];
        var high = held[count - 1];
        var best = -1;
        var steepest = 0.0;
        for (var i = 0; i < n; i++)
        {
            if (isHeld[i])
                continue;
            var share = Share(i, low, high);
            var fromLow = (1 - share) * slopes[low];
            var fromHigh = share * slopes[high];
            var slope = slopes[i] - fromLow - fromHigh;
            var rounding = Tolerances.SameFigure * (Math.Abs(slopes[i]) + Math.Abs(fromLow) + Math.Abs(fromHigh));
            if (slope < steepest && slope < -rounding)
            {
                best = i;
                steepest = slope;
            }
        }

        if (best >= 0)
            Hold(best);
        return best >= 0;
    }
}
