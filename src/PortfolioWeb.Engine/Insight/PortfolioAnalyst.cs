using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Insight;

/// <summary>The chance of an NPV from <paramref name="From"/> up to, but not including, <paramref name="To"/>.</summary>
internal sealed record HistogramBar(double From, double To, double Chance);

/// <param name="P10">The low case: one trial in ten is worse.</param>
/// <param name="Histogram">Empty when the NPV is certain.</param>
internal sealed record PortfolioProfile(double P10, double P50, double P90, double ChanceOfLoss, IReadOnlyList<HistogramBar> Histogram, IReadOnlyList<LimitUse> Uses);

/// <summary>Describes portfolios of one study for people. Safe to share between threads.</summary>
internal sealed class PortfolioAnalyst(Study study, Trials trials)
{
    private readonly PortfolioAudit audit = new(study);

    public Study Study => study;

    public int TrialCount => trials.Count;

    public PortfolioProfile Profile(IReadOnlyDictionary<string, double> shares)
    {
        var ordered = audit.InOrder(shares);
        var outcomes = Outcomes.Of(trials, ordered);
        var percentiles = outcomes.Percentiles(0.1, 0.5, 0.9);
        return new(percentiles[0], percentiles[1], percentiles[2], outcomes.ChanceBelow(0), Histogram(outcomes), [.. audit.Uses(ordered)]);
    }

    // Bars are a round width and meet at 0, so that none mixes losses with gains.
    private static List<HistogramBar> Histogram(Outcomes outcomes)
    {
        var (low, high) = (outcomes.Mean + outcomes.Deviations.Min(), outcomes.Mean + outcomes.Deviations.Max());
        if (high - low <= 1e-12 * Math.Abs(high))
            return [];
        var rough = (high - low) / Math.Clamp(1.5 * Math.Sqrt(outcomes.Deviations.Length), 8, 50);
        var power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        var width = power * ((double[])[1, 2, 2.5, 5, 10]).First(step => step * power >= rough || step == 10);
        var first = Math.Floor(low / width);
        var chances = new double[(int)(Math.Floor(high / width) - first) + 1];
        for (var j = 0; j < outcomes.Deviations.Length; j++)
            chances[(int)(Math.Floor((outcomes.Mean + outcomes.Deviations[j]) / width) - first)] += outcomes.Weights[j];
        return [.. chances.Select((chance, k) => new HistogramBar((first + k) * width, (first + k + 1) * width, chance))];
    }
}
