using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Risk;

namespace PortfolioWeb.Engine.Insight;

/// <summary>
/// The chance of an NPV from <paramref name="From"/> up to, but not including, <paramref name="To"/>.
/// </summary>
internal sealed record HistogramBar(double From, double To, double Chance);

internal static class Histogram
{
    private const int MostBars = 50;

    private static readonly double[] RoundSteps = [1, 2, 2.5, 5, 10];

    /// <summary>The same for an exact distribution. The bars at the ends take in the tails beyond them.</summary>
    public static List<HistogramBar> Of(ExactNpv npv)
    {
        var (low, high) = npv.Span();
        if (high - low <= Tolerances.Rounding * Math.Abs(high))
            return [];
        var width = RoundWidth((high - low) / MostBars);
        var first = Math.Floor(low / width);
        var count = (int)(Math.Floor(high / width) - first) + 1;
        var bars = new List<HistogramBar>();
        var below = 0.0;
        for (var k = 0; k < count; k++)
        {
            var end = (first + k + 1) * width;
            var upTo = k == count - 1 ? 1 : Math.Max(below, npv.ChanceBelow(end));
            bars.Add(new((first + k) * width, end, upTo - below));
            below = upTo;
        }

        return bars;
    }

    /// <summary>
    /// Bars are a round width and meet at 0, so that none mixes losses with gains. Empty when the NPV is certain.
    /// </summary>
    public static List<HistogramBar> Of(Outcomes outcomes)
    {
        var low = outcomes.Mean + outcomes.Deviations.Min();
        var high = outcomes.Mean + outcomes.Deviations.Max();
        if (high - low <= Tolerances.Rounding * Math.Abs(high))
            return [];

        var width = RoundWidth((high - low) / Math.Clamp(1.5 * Math.Sqrt(outcomes.Deviations.Length), 8, MostBars));
        var first = Math.Floor(low / width);
        var chances = new double[(int)(Math.Floor(high / width) - first) + 1];
        for (var j = 0; j < outcomes.Deviations.Length; j++)
            chances[(int)(Math.Floor((outcomes.Mean + outcomes.Deviations[j]) / width) - first)] += outcomes.Weights[j];

        return
        [
            .. chances.Select((chance, k) => new HistogramBar((first + k) * width, (first + k + 1) * width, chance)),
        ];
    }

    private static double RoundWidth(double rough)
    {
        var power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        return power * RoundSteps.First(step => step * power >= rough || step == 10);
    }
}
