using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Simulation;

namespace PortfolioWeb.Engine.Risk;

/// <summary>A portfolio's NPV in every trial: its mean, plus a deviation per trial.</summary>
internal sealed record Outcomes(double Mean, double[] Deviations, double[] Weights)
{
    /// <summary>Sums of trials' weights this close are equal: 29 of 100 trials are 0.29, whatever floating point says.</summary>
    public const double SameChance = 1e-10;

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
            size += Kernels.Dot(column, column) is > 0 and var squares
                ? Math.Abs(trials.Means[i]) + Math.Sqrt(squares / column.Length)
                : 0;
        }

        var outcomes = new Outcomes(mean.Value, deviations, trials.Weights);
        return IsRounding(outcomes.Semivariance(), size)
            ? outcomes with
            {
                Deviations = new double[trials.Count],
            }
            : outcomes;
    }

    /// <summary>Projects that cancel exactly leave only rounding, and that is no risk.</summary>
    /// <param name="size">The sum of the uncertain projects' means and spreads.</param>
    public static bool IsRounding(double semivariance, double size) => Math.Sqrt(semivariance) <= 1e-15 * size;

    /// <summary>The mean square of the shortfall below the mean.</summary>
    public double Semivariance()
    {
        var sum = 0.0;
        for (var j = 0; j < Deviations.Length; j++)
        {
            var shortfall = Math.Min(0, Deviations[j]);
            sum += Weights[j] * shortfall * shortfall;
        }

        return sum;
    }

    public double ChanceBelow(double npv)
    {
        // An outcome that equals the level but for rounding is not below it.
        var level = npv - Mean - (1e-12 * Math.Abs(npv - Mean));
        return Math.Min(1, Weights.Where((_, j) => Deviations[j] < level).Sum());
    }

    /// <summary>The worst trials, from the bottom up to the first that takes their probability past the share.</summary>
    public int[] Worst(double share)
    {
        // The best of those kept is on top, and goes as soon as the others are enough.
        var kept = new PriorityQueue<int, double>();
        var weight = 0.0;
        var line = double.PositiveInfinity;
        for (var j = 0; j < Deviations.Length; j++)
        {
            if (Deviations[j] >= line || Weights[j] == 0)
                continue;
            kept.Enqueue(j, -Deviations[j]);
            for (weight += Weights[j]; weight - Weights[kept.Peek()] > share + SameChance; )
                weight -= Weights[kept.Dequeue()];
            line = weight > share + SameChance ? Deviations[kept.Peek()] : line;
        }

        var worst = new int[kept.Count];
        while (kept.Count > 0)
            worst[kept.Count - 1] = kept.Dequeue();
        return worst;
    }

    /// <summary>For each share, the least outcome with more than that share of the probability at or below it.</summary>
    public double[] Percentiles(params double[] shares)
    {
        var sorted = Deviations.ToArray();
        var weights = Weights.ToArray();
        Array.Sort(sorted, weights);
        return
        [
            .. shares.Select(share =>
            {
                var j = 0;
                var reached = weights[0];
                while (reached <= share + SameChance && j < sorted.Length - 1)
                    reached += weights[++j];
                return Mean + sorted[j];
            }),
        ];
    }
}
