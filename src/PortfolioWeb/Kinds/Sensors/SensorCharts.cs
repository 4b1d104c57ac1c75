using PortfolioWeb.Engine.Sensors;
using PortfolioWeb.Pages.Common;
using PortfolioWeb.Pages.Shell;

namespace PortfolioWeb.Kinds.Sensors;

internal sealed class SensorCharts(SensorStudy study, SensorChoices choices, SensorResult result, Money money)
{
    private const int MostPoints = 3_000;

    public IEnumerable<Section> Signals(int s)
    {
        var sensor = study.Sensors[s];
        var raw = Values(sensor.Name);
        var readings = Enumerable.Range(result.Days[0].From, result.Days[^1].To - result.Days[0].From).ToList();
        var clean = Array.ConvertAll(raw, _ => double.NaN);
        foreach (var day in result.Days.Where(day => day.Sensors[s] is not null))
        {
            Cleaning
                .Clean(
                    raw[day.From..day.To],
                    day.From,
                    day.Sensors[s]!.Spikes,
                    choices.Bias ? sensor.Bias : 0,
                    day.Sensors[s]!.NoiseSd
                )
                .CopyTo(clean, day.From);
        }
        var spikes = result
            .Days.SelectMany(day => day.Sensors[s]?.Spikes ?? [])
            .ToLookup(spike => spike.IsReal, spike => spike.Reading);

        yield return new(
            $"Readings of {sensor.Name}",
            "Cleaning takes out the outliers, any known bias and the noise. A spike that the companion confirms really happened, and stays."
        )
        {
            Plot = new(
                "Time",
                sensor.Name,
                [
                    new("As read", Thinned(raw), Mark.Line, ChartColours.Grey),
                    new("Cleaned", Thinned(clean), Mark.Line, ChartColours.Blue),
                    .. Marked(t => (Time(t), raw[t])),
                ]
            )
            {
                IsDated = true,
            },
        };
        if (sensor.Companion is not { } name)
            yield break;
        var companion = Values(name);
        var ordinary = readings
            .Except(spikes.SelectMany(kind => kind))
            .Where((t, k) => double.IsFinite(raw[t] + companion[t]) && k % (1 + (readings.Count / 500)) == 0);
        yield return new(
            "Against its companion",
            $"Real spikes carry {name} along with them. Outliers leave it where it was."
        )
        {
            Plot = new(
                sensor.Name,
                name,
                [
                    new("Ordinary", [.. ordinary.Select(t => (raw[t], companion[t]))], Mark.Dots, ChartColours.Grey),
                    .. Marked(t => (raw[t], companion[t])),
                ]
            ),
        };

        IEnumerable<Series> Marked(Func<int, (double, double)> place) =>
            new Series[]
            {
                new("Outlier", [.. spikes[false].Select(place)], Mark.Crosses, ChartColours.Red),
                new("Real spike", [.. spikes[true].Select(place)], Mark.Dots, ChartColours.Green),
            }.Where(series => series.Points.Count > 0);

        // The extremes of each stretch, so that no spike is lost.
        List<(double, double)> Thinned(double[] values) =>
            [
                .. readings
                    .Chunk(1 + (2 * readings.Count / MostPoints))
                    .SelectMany(part =>
                        new[]
                        {
                            part.MinBy(t => double.IsNaN(values[t]) ? double.MaxValue : values[t]),
                            part.MaxBy(t => values[t]),
                        }
                            .Distinct()
                            .Order()
                    )
                    .Select(t => (Time(t), values[t])),
            ];
    }

    /// <summary>For the first five of these sensors.</summary>
    public IEnumerable<Section> Days(IEnumerable<int> sensors)
    {
        return result.Days.Count < 2
            ? []
            :
            [
                new("Cost saved, day by day")
                {
                    IsHalf = true,
                    Plot = Daily(money.Heading("Cost saved"), (_, one) => one.Saving),
                },
                new("Volatility removed, day by day")
                {
                    IsHalf = true,
                    Plot = Daily("Share of the cost's variance", (day, one) =>
                        one.VarianceRemoved / day.CostVariance
                    ) with
                    {
                        IsPercent = true,
                    },
                },
            ];

        Plot Daily(string up, Func<Day, SensorDay, double> figure) =>
            new(
                "Day",
                up,
                [
                    .. sensors
                        .Take(SensorResult.Places)
                        .Select(s => new Series(
                            study.Sensors[s].Name,
                            [
                                .. result.Days.Select(day =>
                                    (
                                        study.Times[day.From].Date.ToOADate(),
                                        day.Sensors[s] is { } one ? figure(day, one) : double.NaN
                                    )
                                ),
                            ],
                            Mark.Joined
                        )),
                ]
            )
            {
                IsDated = true,
            };
    }

    private double[] Values(string name) => study.Signals.First(signal => signal.Name == name).Dense();

    private double Time(int reading) => study.Times[reading].ToOADate();
}
