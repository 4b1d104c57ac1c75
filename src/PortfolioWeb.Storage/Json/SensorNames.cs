using PortfolioWeb.Engine.Sensors;

namespace PortfolioWeb.Storage.Json;

/// <summary>The stored names of a study of sensors, its choices and its result.</summary>
internal static class SensorNames
{
    public static IReadOnlyList<StoredRecord> Records { get; } =
    [
        new(typeof(SensorStudy))
        {
            [nameof(SensorStudy.Times)] = "times",
            [nameof(SensorStudy.Rows)] = "rows",
            [nameof(SensorStudy.Cost)] = "cost",
            [nameof(SensorStudy.Signals)] = "signals",
            [nameof(SensorStudy.Sensors)] = "sensors",
            [nameof(SensorStudy.Currency)] = "currency",
        },
        new(typeof(Sensor))
        {
            [nameof(Sensor.Name)] = "name",
            [nameof(Sensor.Companion)] = "companion",
            [nameof(Sensor.Bias)] = "bias",
            [nameof(Sensor.NoiseSd)] = "noiseSd",
            [nameof(Sensor.UpgradeCost)] = "upgradeCost",
        },
        new(typeof(SensorChoices))
        {
            [nameof(SensorChoices.Improvement)] = "improvement",
            [nameof(SensorChoices.Bias)] = "bias",
            [nameof(SensorChoices.From)] = "from",
            [nameof(SensorChoices.To)] = "to",
        },
        new(typeof(SensorResult)) { [nameof(SensorResult.Days)] = "days" },
        new(typeof(Day))
        {
            [nameof(Day.From)] = "from",
            [nameof(Day.To)] = "to",
            [nameof(Day.Priced)] = "priced",
            [nameof(Day.MeanCost)] = "meanCost",
            [nameof(Day.CostVariance)] = "costVariance",
            [nameof(Day.Penalty)] = "penalty",
            [nameof(Day.Fit)] = "fit",
            [nameof(Day.Sensors)] = "sensors",
            [nameof(Day.Unheeded)] = "unheeded",
        },
        new(typeof(SensorDay))
        {
            [nameof(SensorDay.Effect)] = "effect",
            [nameof(SensorDay.Saving)] = "saving",
            [nameof(SensorDay.VarianceRemoved)] = "varianceRemoved",
            [nameof(SensorDay.NoiseSd)] = "noiseSd",
            [nameof(SensorDay.Spikes)] = "spikes",
        },
        new(typeof(Spike))
        {
            [nameof(Spike.Reading)] = "reading",
            [nameof(Spike.Expected)] = "expected",
            [nameof(Spike.IsReal)] = "isReal",
        },
    ];
}
