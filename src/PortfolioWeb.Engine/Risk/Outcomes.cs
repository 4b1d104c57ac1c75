using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Simulation;

namespace PortfolioWeb.Engine.Risk;

/// <summary>A portfolio's NPV in every trial: its mean, plus a deviation per trial.</summary>
internal sealed record Outcomes(double Mean, double[] Deviations, double[] Weights)
{
    /// <summary>
    /// Sums of weights this close are equal: 29 of 100 trials are 0.29, whatever floating point says.
    /// </summary>
    public const double SameChance = 1e-10;

    /// <summary>
    /// Projects that cancel exactly leave a deviation of at most this share of their size, which is no risk.
    /// </summary>
    public const double NoDeviation = 1e-15;

    /// <param name="shares">Each project's share, in the study's order.</param>
    /// <param name="extras">Certain amounts on top.</param>
    public static Outcomes Of(Trials trials, IReadOnlyList<double> shares, params ReadOnlySpan<double> extras)
    {
        ExactSum mean = default;
        foreach (var extra in extras)
            mean.Add(extra);
        var deviations = new double[trials.Count];
        var size = 0.0;
        for (var i = 0; i < shares.Count; i++)
        {
            if (shares[i] == 0)
                continue;
            var column = trials.Deviations[i];
            mean.Add(shares[i] * trials.Means[i]);
            Kernels.AddScaled(deviations, shares[i], column);
            var squares = Kernels.Dot(column, column);
            if (squares > 0)
                size += Math.Abs(trials.Means[i]) + Math.Sqrt(squares / column.Length);
        }

        return new Outcomes(mean.Value, deviations, trials.Weights).WithoutRounding(size);
    }

    /// <summary>With no deviations at all, if they are only rounding.</summary>
    /// <param name="size">The sum of the uncertain projects' means and spreads.</param>
    public Outcomes WithoutRounding(double size) =>
        Math.Sqrt(Semivariance()) <= NoDeviation * size
            ? this with
            {
                Deviations = new double[Deviations.Length],
            }
            : this;

    /// <summary>The mean square of the shortfall below the mean.</summary>
    public double Semivariance()
    {
        var scratch = System.Buffers.ArrayPool<double>.Shared.Rent(Deviations.Length);
        var semivariance = Kernels.Shortfalls(Deviations, Weights, scratch);
        System.Buffers.ArrayPool<double>.Shared.Return(scratch);
        return semivariance;
    }

    public double ChanceBelow(double npv)
    {
        // An outcome that equals the level but for rounding is not below it.
        var level = npv - Mean - (Tolerances.Rounding * Math.Abs(npv - Mean));
        return Math.Min(1, Weights.Where((_, j) => Deviations[j] < level).Sum());
    }

    /// <summary>
    /// The worst trials, from the bottom up to the first that takes their probability past the share.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int[] Worst(double share)
    {
        // The best of those kept is on top of the queue, and goes as soon as the others are enough.
        var kept = new PriorityQueue<int, double>();
        var weight = 0.0;
        var line = double.PositiveInfinity;
        for (var j = 0; j < Deviations.Length; j++)
        {
            if (Deviations[j] >= line || Weights[j] == 0)
                continue;
            kept.Enqueue(j, -Deviations[j]);
            weight += Weights[j];
            while (weight - Weights[kept.Peek()] > share + SameChance)
                weight -= Weights[kept.Dequeue()];
            if (weight > share + SameChance)
                line = Deviations[kept.Peek()];
        }

        var worst = new int[kept.Count];
        for (var place = worst.Length - 1; place >= 0; place--)
            worst[place] = kept.Dequeue();
        return worst;
    }

    /// <summary>
    /// For each share, the least outcome with more than that share of the probability at or below it.
    /// </summary>
    public double[] Percentiles(params double[] shares)
    {
        var sorted = Deviations.ToArray();
        var weights = Weights.ToArray();
        Array.Sort(sorted, weights);
        return Array.ConvertAll(shares, Percentile);

        double Percentile(double share)
        {
            var j = 0;
            var reached = weights[0];
            while (reached <= share + SameChance && j < sorted.Length - 1)
            {
                j++;
                reached += weights[j];
            }

            return Mean + sorted[j];
        }
    }
}
