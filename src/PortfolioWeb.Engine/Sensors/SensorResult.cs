using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Sensors;

/// <param name="Reading">Its place in the study's readings.</param>
/// <param name="Expected">What the signal's pattern suggests there.</param>
/// <param name="IsReal">The companion moved with it, so it is kept.</param>
internal sealed record Spike(int Reading, double Expected, bool IsReal);

/// <summary>What upgrading one sensor would have done on one day.</summary>
/// <param name="Effect">The cost of one more unit on its reading.</param>
/// <param name="Saving">The fall in the mean cost.</param>
/// <param name="VarianceRemoved">The fall in the variance of the cost.</param>
/// <param name="NoiseSd">As given, or as estimated.</param>
internal sealed record SensorDay(double Effect, double Saving, double VarianceRemoved, double NoiseSd, Spike[] Spikes);

/// <param name="From">Its first reading; <paramref name="To"/> is the first after it.</param>
/// <param name="Priced">How many of them have a cost.</param>
/// <param name="Fit">The share of the cost's variance explained on readings that were held out.</param>
/// <param name="Sensors">In the study's order. Null for one that was stuck or mostly missing.</param>
internal sealed record Day(
    int From,
    int To,
    int Priced,
    double MeanCost,
    double CostVariance,
    double Penalty,
    double Fit,
    SensorDay?[] Sensors
)
{
    /// <summary>The signals with wild readings that the cost did not follow.</summary>
    public string[] Unheeded { get; init; } = [];
}

/// <summary>A sensor over the period, from the days on which it could be judged. Each reading counts alike.</summary>
/// <param name="VolatilityReduction">As a share of the cost's variance within days.</param>
internal sealed record Standing(
    int Sensor,
    int Days,
    double Effect,
    double Saving,
    double? SavingShare,
    double VolatilityReduction
);

internal sealed record SensorResult(IReadOnlyList<Day> Days) : AnalysisResult
{
    public const int Places = 5;

    public List<Standing> Standings() => [.. Enumerable.Range(0, Days[0].Sensors.Length).Select(StandingOf)];

    /// <summary>The best first, and those that could not be judged last.</summary>
    public List<Standing> Ranked(Func<Standing, double> by) =>
        [.. Standings().OrderBy(one => one.Days == 0).ThenByDescending(by)];

    /// <summary>
    /// For each sensor, on how many days it came first, second and so on. A gain of nothing earns no place.
    /// </summary>
    public int[][] Placings(Func<SensorDay, double> by)
    {
        var placings = Array.ConvertAll(Days[0].Sensors, _ => new int[Places]);
        foreach (var day in Days)
        {
            var leaders = day
                .Sensors.Index()
                .Where(one => one.Item is not null && by(one.Item) > 0)
                .OrderByDescending(one => by(one.Item!))
                .Take(Places);
            foreach (var (place, one) in leaders.Index())
                placings[one.Index][place]++;
        }

        return placings;
    }

    private Standing StandingOf(int sensor)
    {
        var days = Days.Where(day => day.Sensors[sensor] is not null).ToList();
        var effect = Mean(day => day.Sensors[sensor]!.Effect);
        var saving = Mean(day => day.Sensors[sensor]!.Saving);
        var removed = Mean(day => day.Sensors[sensor]!.VarianceRemoved);
        var cost = Math.Abs(Mean(day => day.MeanCost));
        var variance = Mean(day => day.CostVariance);
        double? savingShare = cost > 0 ? saving / cost : null;
        return new(sensor, days.Count, effect, saving, savingShare, variance > 0 ? removed / variance : 0);

        double Mean(Func<Day, double> figure) =>
            days.Sum(day => day.Priced * figure(day)) / Math.Max(1, days.Sum(day => day.Priced));
    }
}
