namespace PortfolioWeb.Engine.Studies;

/// <summary>One of the things that projects are scored on.</summary>
/// <param name="Name">A resource, which is any column of numbers, or <see cref="Totals.Npv"/>.</param>
/// <param name="Weight">Relative to the other criteria's.</param>
/// <param name="Worst">
/// The figure that scores 0. Null, like <paramref name="Best"/>, if figures are scores already.
/// </param>
/// <param name="Best">The figure that scores 100.</param>
internal sealed record Criterion(
    string Name,
    double Weight,
    double? Worst = null,
    double? Best = null,
    double? WeightMin = null,
    double? WeightMax = null
)
{
    /// <summary>It goes on in a line beyond the worst and the best.</summary>
    public double ScoreOf(double figure) =>
        (Worst, Best) is ({ } worst, { } best) ? 100 * (figure - worst) / (best - worst) : figure;
}
