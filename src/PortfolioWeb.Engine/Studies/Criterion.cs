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
    public const string WeightAdvice =
        "Give a weight of 0 or more. For a figure that is better when lower, put its worst above its best.";

    /// <summary>
    /// Where the weights come from comparisons: how many times as much it matters as each other criterion, by name. A
    /// pair needs to be given only once. Null where the weights were typed.
    /// </summary>
    public IReadOnlyDictionary<string, double>? Against { get; init; }

    public static string Unknown(string name, IReadOnlyList<string> known) =>
        $"No column of numbers is called \"{name}\".{Names.Suggestion(name, known)} Use one of: "
        + $"{Names.List(known, 20)}.";

    /// <summary>Its weight may lie anywhere in a range.</summary>
    public bool HasRange() => (WeightMin ?? Weight) < (WeightMax ?? Weight);

    /// <summary>
    /// What is wrong with it, and in which column. NaN stands for a figure that is reported elsewhere.
    /// </summary>
    public (string Column, string Message)? WhyNot()
    {
        if (Weight < 0)
            return ("weight", WeightAdvice);
        if (Worst.HasValue != Best.HasValue)
            return (Worst is null ? "worst" : "best", "Give both the worst and the best figure, or neither.");
        if (Worst is not null && Worst == Best)
            return ("best", "The worst and the best figure are the same. Give the figures that score 0 and 100.");
        if (WeightMin < 0 || WeightMin > Weight)
            return ("weight min", $"Give a least weight from 0 to the weight itself, {Figures.Rounded(Weight)}.");
        if (WeightMax < Weight)
            return ("weight max", $"Give a greatest weight of at least the weight itself, {Figures.Rounded(Weight)}.");
        double?[] figures = [Weight, Worst, Best, WeightMax];
        return figures.Any(figure => Math.Abs(figure ?? 0) > SizeLimits.Magnitude)
            ? ("weight", "A figure is too large to work with. Use smaller ones.")
            : null;
    }

    /// <summary>It goes on in a line beyond the worst and the best.</summary>
    public double ScoreOf(double figure) =>
        (Worst, Best) is ({ } worst, { } best) ? 100 * (figure - worst) / (best - worst) : figure;
}
