namespace PortfolioWeb.Engine.Backtests;

/// <summary>Weights that need no optimiser. Covariances are row by row, as wide as the weights.</summary>
internal static class RiskParity
{
    public static void InverseVariance(ReadOnlySpan<double> covariances, Span<double> weights)
    {
        var total = 0.0;
        for (var i = 0; i < weights.Length; i++)
        {
            weights[i] = 1 / covariances[(i * weights.Length) + i];
            total += weights[i];
        }

        foreach (ref var weight in weights)
            weight /= total;
    }

    /// <summary>
    /// López de Prado's bisection: each half of the ordered assets gets a share in inverse proportion to its variance.
    /// </summary>
    /// <param name="inverse">The weights of <see cref="InverseVariance"/>.</param>
    public static void Hierarchical(
        ReadOnlySpan<double> covariances,
        ReadOnlySpan<double> inverse,
        ReadOnlySpan<int> order,
        Span<double> weights,
        double share = 1
    )
    {
        if (order.Length == 1)
        {
            weights[order[0]] = share;
            return;
        }

        var half = order.Length / 2;
        var left = Variance(covariances, inverse, order[..half]);
        var right = Variance(covariances, inverse, order[half..]);
        var part = left + right > 0 ? right / (left + right) : 0.5;
        Hierarchical(covariances, inverse, order[..half], weights, share * part);
        Hierarchical(covariances, inverse, order[half..], weights, share * (1 - part));
    }

    private static double Variance(
        ReadOnlySpan<double> covariances,
        ReadOnlySpan<double> inverse,
        ReadOnlySpan<int> members
    )
    {
        var variance = 0.0;
        var total = 0.0;
        for (var k = 0; k < members.Length; k++)
        {
            var i = members[k];
            var row = covariances.Slice(i * inverse.Length, inverse.Length);
            var others = 0.0;
            foreach (var j in members[..k])
                others += inverse[j] * row[j];
            variance += inverse[i] * ((2 * others) + (inverse[i] * row[i]));
            total += inverse[i];
        }

        return Math.Max(0, variance) / (total * total);
    }
}
