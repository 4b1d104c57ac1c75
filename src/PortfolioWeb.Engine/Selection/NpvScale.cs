namespace PortfolioWeb.Engine.Selection;

/// <summary>How finely expected NPVs can differ. When all are whole cents, so is every portfolio's, and bounds round to that.</summary>
internal sealed class NpvScale
{
    private readonly double grid;

    public NpvScale(double[] means)
    {
        Total = means.Sum(Math.Abs);
        Rounding = 1e-14 * Total;
        for (var decimals = 0; decimals <= 6 && grid == 0; decimals++)
        {
            var places = decimals;
            if (
                Math.Pow(10, -places) > 4 * Rounding
                && Array.TrueForAll(means, mean => Math.Round(mean, places) == mean)
            )
            {
                grid = Math.Pow(10, -places);
            }
        }

        Step = grid > 0 ? grid : 100 * Rounding;
    }

    /// <summary>No portfolio's NPV is further from 0.</summary>
    public double Total { get; }

    /// <summary>NPVs this close are equal.</summary>
    public double Rounding { get; }

    /// <summary>The least difference that counts as more.</summary>
    public double Step { get; }

    /// <summary>A bound this close above an NPV proves that nothing counts as more.</summary>
    public double Blur => grid > 0 ? grid / 2 : Step + Rounding;

    /// <summary>The greatest NPV that a portfolio can have without exceeding the bound.</summary>
    public double Floor(double bound) =>
        grid > 0 ? Math.Min(bound, Math.Floor((bound + Rounding) / grid) * grid) : bound;

    /// <summary>The least NPV that counts as more than the given one.</summary>
    public double Above(double npv) => Floor(npv) + Step;
}
