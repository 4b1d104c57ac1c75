namespace PortfolioWeb.Engine.Selection.Mixed;

/// <summary>Σ Means × x + Z × √(Own + Σ Variances × x²) ≤ Limit: one end of a limit, held at a confidence.</summary>
/// <param name="Own">The variance of the limit itself.</param>
internal sealed record ChanceRow(int[] Columns, double[] Means, double[] Variances, double Limit, double Own, double Z)
{
    /// <summary>The excess over the limit.</summary>
    public Term AsTerm(bool[] isWhole)
    {
        var size = Math.Abs(Limit) + Means.Sum(Math.Abs) + (Z * Math.Sqrt(Own + Variances.Sum()));
        var unit = Math.Max(Math.Max(Math.Abs(Limit), Z * Math.Sqrt(Own)), size / Math.Max(1, Columns.Length));
        return new(
            Columns.Where((_, k) => Variances[k] > 0).All(i => isWhole[i]) ? Stepwise : Tangent,
            -size,
            0,
            unit,
            40 * Columns.Length
        );
    }

    private Plane Tangent(double[] x)
    {
        var spread = Math.Sqrt(Own + Columns.Select((i, k) => Variances[k] * x[i] * x[i]).Sum());
        return spread == 0
            ? new(Columns, Means, -Limit)
            : new(
                Columns,
                [.. Columns.Select((i, k) => Means[k] + (Z * Variances[k] * x[i] / spread))],
                (Z * Own / spread) - Limit
            );
    }

    // A whole project adds the less to the spread the more is there already, so adding them in any order gives a plane. Largest first gives the highest.
    private Plane Stepwise(double[] x)
    {
        var slopes = Means.ToArray();
        var variance = Own;
        foreach (var k in Enumerable.Range(0, Columns.Length).OrderByDescending(k => x[Columns[k]]))
            slopes[k] += Z * (-Math.Sqrt(variance) + Math.Sqrt(variance += Variances[k]));
        return new(Columns, slopes, (Z * Math.Sqrt(Own)) - Limit);
    }
}
