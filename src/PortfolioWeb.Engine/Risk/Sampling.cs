using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Risk;

/// <summary>A figure from the trials, and the range that would hold its true value in 19 samples out of 20.</summary>
internal sealed record Estimate(double Value, double Low, double High)
{
    public static Estimate Exact(double value) => new(value, value, value);
}

/// <summary>How far figures could move with another sample of as many independent trials.</summary>
/// <param name="sampled">
/// The part of each deviation that comes from projects whose mean is itself taken from the trials.
/// </param>
internal sealed class Sampling(Outcomes outcomes, double[] sampled)
{
    // The normal quantile of 97.5%.
    private const double Z = 1.959963984540054;
    private const int HalfSamples = 60;

    // A trial that is left out of a half keeps this much of its weight, so that no half is empty.
    private const double LeftOutWeight = 1e-9;

    private readonly double count = 1 / outcomes.Weights.Sum(weight => weight * weight);

    public Estimate Mean()
    {
        var reach = Z * Error(j => sampled[j]);
        return new(outcomes.Mean, outcomes.Mean - reach, outcomes.Mean + reach);
    }

    /// <summary>In money.</summary>
    public Estimate Of(Measure measure) =>
        measure == Measure.Default || measure is Measures.Variance
            ? Deviation(measure is Measures.Variance)
            : Resampled(measure);

    /// <summary>From the ranks that the true percentile lies between.</summary>
    public Estimate[] Percentiles(params double[] shares)
    {
        var ranks = shares.Select(ChanceOf).Zip(shares, (chance, share) => new[] { share, chance.Low, chance.High });
        var values = outcomes.Percentiles([.. ranks.SelectMany(three => three)]);
        return [.. values.Chunk(3).Select(three => new Estimate(three[0], three[1], three[2]))];
    }

    /// <summary>Wilson's interval, which stays honest for a chance that no trial showed.</summary>
    public Estimate ChanceOf(double chance)
    {
        if (Array.TrueForAll(outcomes.Deviations, deviation => deviation == 0))
            return Estimate.Exact(chance);

        var pull = Z * Z / count;
        var middle = chance + (pull / 2);
        var reach = Math.Sqrt((pull * chance * (1 - chance)) + (pull * pull / 4));
        return new(
            chance,
            Math.Clamp((middle - reach) / (1 + pull), 0, chance),
            Math.Clamp((middle + reach) / (1 + pull), chance, 1)
        );
    }

    // By the delta method, on a log scale.
    private Estimate Deviation(bool bothSides)
    {
        var counted = Array.ConvertAll(outcomes.Deviations, deviation =>
            bothSides ? deviation : Math.Min(0, deviation)
        );
        var risk = counted.Select((value, j) => outcomes.Weights[j] * value * value).Sum();
        var shortfall = counted.Select((value, j) => outcomes.Weights[j] * value).Sum();
        var spread =
            risk == 0
                ? 1
                : Math.Exp(
                    Z * Error(j => (counted[j] * counted[j]) - risk - (2 * shortfall * sampled[j])) / (2 * risk)
                );
        return new(Math.Sqrt(risk), Math.Sqrt(risk) / spread, Math.Sqrt(risk) * spread);
    }

    // A random half of the trials strays from the whole as far as the whole does from the truth, whatever the measure.
    private Estimate Resampled(Measure measure)
    {
        var random = RandomStream.For(1, nameof(Resampled));
        var value = measure.ToMoney(measure.Of(outcomes));
        var meanSquare = Enumerable
            .Range(0, HalfSamples)
            .Average(_ => Math.Pow(OnRandomHalf(measure, random) - value, 2));
        var reach = Z * Math.Sqrt(meanSquare);
        return new(value, measure.CanBeNegative ? value - reach : Math.Max(0, value - reach), value + reach);
    }

    private double OnRandomHalf(Measure measure, RandomStream random)
    {
        var drawn = Array.ConvertAll(outcomes.Weights, weight => weight * (LeftOutWeight + random.Below(2)));
        var total = drawn.Sum();
        var weights = Array.ConvertAll(drawn, weight => weight / total);
        var shift = Kernels.Dot(weights, sampled);
        var deviations = Array.ConvertAll(outcomes.Deviations, deviation => deviation - shift);
        return measure.ToMoney(measure.Of(new(outcomes.Mean + shift, deviations, weights)));
    }

    private double Error(Func<int, double> influence) =>
        Math.Sqrt(outcomes.Weights.Select((weight, j) => Math.Pow(weight * influence(j), 2)).Sum());
}
