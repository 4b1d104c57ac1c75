using PortfolioWeb.Engine.Sensors;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.TimeSeries;

namespace PortfolioWeb.Kinds.Sensors;

/// <summary>A sensor study's result as the sheets of a workbook. Scripts depend on their names and headers.</summary>
internal sealed class SensorSheets(SensorStudy study, SensorResult result, List<Standing> ranked)
{
    public List<MemoryTable> All() =>
        [
            Kind.Sheet(
                "ranking",
                ["sensor", "saving", "saving share", "volatility reduction", "effect", "days judged", "upgrade cost"],
                ranked.Select(RankingRow)
            ),
            Kind.Sheet(
                "days",
                ["day", "sensor", "saving", "volatility reduction", "effect", "noise sd", "fit"],
                DayRows()
            ),
            Kind.Sheet("spikes", ["sensor", "row", "time", "reading", "expected", "verdict"], SpikeRows()),
        ];

    private object?[] RankingRow(Standing one)
    {
        var sensor = study.Sensors[one.Sensor];
        object?[] figures =
            one.Days > 0
                ? [one.Saving, one.SavingShare, one.VolatilityReduction, one.Effect]
                : [null, null, null, null];
        return [sensor.Name, .. figures, (double)one.Days, sensor.UpgradeCost];
    }

    private IEnumerable<object?[]> DayRows()
    {
        foreach (var (day, name, own) in JudgedDays())
        {
            var date = DateText.Write(study.Times[day.From].Date);
            var volatilityReduction = own.VarianceRemoved / day.CostVariance;
            yield return [date, name, own.Saving, volatilityReduction, own.Effect, own.NoiseSd, day.Fit];
        }
    }

    private IEnumerable<object?[]> SpikeRows()
    {
        var signals = study.Signals.ToDictionary(signal => signal.Name, signal => signal.Values);
        foreach (var (_, name, own) in JudgedDays())
        {
            foreach (var spike in own.Spikes)
            {
                double row = study.Rows[spike.Reading];
                var time = DateText.Write(study.Times[spike.Reading]);
                var verdict = spike.IsReal ? "real" : "outlier";
                yield return [name, row, time, signals[name][spike.Reading], spike.Expected, verdict];
            }
        }
    }

    private IEnumerable<(Day Day, string Sensor, SensorDay Own)> JudgedDays()
    {
        foreach (var day in result.Days)
        {
            foreach (var (sensor, own) in study.Sensors.Zip(day.Sensors))
            {
                if (own is not null)
                    yield return (day, sensor.Name, own);
            }
        }
    }
}
