using PortfolioWeb.Engine.Risk;

namespace PortfolioWeb.Tests.Support;

/// <summary>A seeded measure of risk, with its definition written out apart from the engine's.</summary>
internal sealed record RandomMeasure(string Name, decimal Alpha = 0.05m, double? Threshold = null)
{
    public static RandomMeasure Usual { get; } = new("semivariance");

    public Measure Measure => Measure.Named(Name) with { Alpha = (double)Alpha, Threshold = Threshold };

    public static RandomMeasure Of(Random random, double unit, params string[] names) =>
        random.GetItems(names, 1)[0] switch
        {
            var name and ("var" or "cvar") => new(name, random.GetItems([0.05m, 0.125m, 0.25m, 0.29m, 0.5m], 1)[0]),
            "edr" => new("edr", Threshold: unit * random.Next(-5, 30)),
            "below" => new("semivariance", Threshold: unit * random.Next(-5, 30)),
            var name => new(name),
        };

    /// <param name="weights">Whole numbers, so that a tail ends exactly where it should.</param>
    public (double Npv, double Risk) Of(decimal[] values, double[] weights)
    {
        var trials = values
            .Select((value, j) => (Value: value, Weight: (decimal)(weights?[j] ?? 1)))
            .Where(trial => trial.Weight > 0)
            .OrderBy(trial => trial.Value)
            .ToList();
        var total = trials.Sum(trial => trial.Weight);
        var mean = trials.Sum(trial => trial.Value * trial.Weight) / total;
        var level = (decimal?)Threshold ?? mean;
        var tail = Alpha * total;
        var risk = Name switch
        {
            "variance" => Mean(value => Math.Pow((double)(value - mean), 2)),
            "semivariance" => Mean(value => Math.Pow((double)Math.Max(0, level - value), 2)),
            "lsad" or "edr" => Mean(value => (double)Math.Max(0, level - value)),
            "var" => (double)ValueAtRisk(trials, tail),
            "cvar" => (double)TailAverage(trials, tail),
            _ => throw new InvalidOperationException($"The tests have no definition of {Name}."),
        };
        return ((double)mean, risk);

        double Mean(Func<decimal, double> of) =>
            trials.Sum(trial => (double)trial.Weight * of(trial.Value)) / (double)total;
    }

    /// <summary>Minus the least value with more than the tail's weight at or below it.</summary>
    private static decimal ValueAtRisk(List<(decimal Value, decimal Weight)> worstFirst, decimal tail)
    {
        var reached = 0m;
        foreach (var (value, weight) in worstFirst)
        {
            reached += weight;
            if (reached > tail)
                return -value;
        }

        throw new InvalidOperationException("The tail holds every trial.");
    }

    /// <summary>Minus the mean of the tail. The trial on its edge counts in part.</summary>
    private static decimal TailAverage(List<(decimal Value, decimal Weight)> worstFirst, decimal tail)
    {
        var reached = 0m;
        var sum = 0m;
        foreach (var (value, weight) in worstFirst)
        {
            sum += value * Math.Clamp(tail - reached, 0, weight);
            reached += weight;
        }

        return -sum / tail;
    }
}
