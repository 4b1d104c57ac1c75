using PortfolioWeb.Engine.Sensors;
using PortfolioWeb.Pages.Common;
using PortfolioWeb.Pages.Shell;

namespace PortfolioWeb.Kinds.Sensors;

internal sealed class SensorCharts(SensorStudy study, SensorChoices choices, SensorResult result, Money money)
{
    /// <summary>A line of readings is thinned to about this many points.</summary>
    private const int MostPoints = 3_000;

    /// <summary>The ordinary readings in a scatter plot are thinned to about this many.</summary>
    private const int MostDots = 500;

    /// <summary>The positions of the readings on the days that were analysed.</summary>
    private readonly int[] readings =
    [
        .. Enumerable.Range(result.Days[0].From, result.Days[^1].To - result.Days[0].From),
    ];

    /// <summary>One sensor's readings over time, and against those of its companion if it has one.</summary>
    public IEnumerable<Section> Signals(int sensor)
    {
        var raw = Values(study.Sensors[sensor].Name);
        yield return OverTime(sensor, raw);
        if (study.Sensors[sensor].Companion is { } companion)
            yield return AgainstCompanion(sensor, raw, companion);
    }

    /// <summary>What an upgrade would have done on each day, for the first five of these sensors.</summary>
    public IEnumerable<Section> Days(IEnumerable<int> sensors)
    {
        if (result.Days.Count < 2)
            return [];

        var leaders = sensors.Take(SensorResult.Places).ToList();
        var saving = Daily(leaders, money.Heading("Cost saved"), (_, one) => one.Saving);
        var volatility = Daily(leaders, "Share of the cost's variance", (day, one) =>
            one.VarianceRemoved / day.CostVariance
        );
        return
        [
            new("Cost saved, day by day") { IsHalf = true, Plot = saving },
            new("Volatility removed, day by day") { IsHalf = true, Plot = volatility with { IsPercent = true } },
        ];
    }

    private Section OverTime(int sensor, double[] raw)
    {
        const string Hint =
            "Cleaning takes out the outliers, any known bias and the noise. "
            + "A spike that the companion confirms really happened, and stays.";
        var name = study.Sensors[sensor].Name;
        List<Series> series =
        [
            new("As read", Thinned(raw), Mark.Line, ChartColours.Grey),
            new("Cleaned", Thinned(Cleaned(sensor, raw)), Mark.Line, ChartColours.Blue),
            .. SpikeMarks(sensor, t => (Time(t), raw[t])),
        ];
        return new($"Readings of {name}", Hint) { Plot = new("Time", name, series) { IsDated = true } };
    }

    private Section AgainstCompanion(int sensor, double[] raw, string companionName)
    {
        var companion = Values(companionName);
        var stride = 1 + (readings.Length / MostDots);
        var ordinary = readings
            .Except(SpikesOf(sensor).Select(spike => spike.Reading))
            .Where((t, k) => double.IsFinite(raw[t] + companion[t]) && k % stride == 0);
        List<Series> series =
        [
            new("Ordinary", [.. ordinary.Select(Place)], Mark.Dots, ChartColours.Grey),
            .. SpikeMarks(sensor, Place),
        ];
        var hint = $"Real spikes carry {companionName} along with them. Outliers leave it where it was.";
        return new("Against its companion", hint) { Plot = new(study.Sensors[sensor].Name, companionName, series) };

        (double, double) Place(int t) => (raw[t], companion[t]);
    }

    /// <summary>NaN on the days when the sensor was not judged.</summary>
    private double[] Cleaned(int sensor, double[] raw)
    {
        var bias = choices.Bias ? study.Sensors[sensor].Bias : 0;
        var clean = Array.ConvertAll(raw, _ => double.NaN);
        foreach (var day in result.Days)
        {
            if (day.Sensors[sensor] is { } own)
                Cleaning.Clean(raw[day.From..day.To], day.From, own.Spikes, bias, own.NoiseSd).CopyTo(clean, day.From);
        }

        return clean;
    }

    private IEnumerable<Spike> SpikesOf(int sensor) => result.Days.SelectMany(day => day.Sensors[sensor]?.Spikes ?? []);

    private IEnumerable<Series> SpikeMarks(int sensor, Func<int, (double, double)> place)
    {
        var byIsReal = SpikesOf(sensor).ToLookup(spike => spike.IsReal, spike => place(spike.Reading));
        Series[] marks =
        [
            new("Outlier", [.. byIsReal[false]], Mark.Crosses, ChartColours.Red),
            new("Real spike", [.. byIsReal[true]], Mark.Dots, ChartColours.Green),
        ];
        return marks.Where(series => series.Points.Count > 0);
    }

    /// <summary>Keeps the lowest and the highest reading of each stretch, so that no spike is lost.</summary>
    private List<(double, double)> Thinned(double[] values)
    {
        var stretchLength = 1 + (2 * readings.Length / MostPoints);
        return [.. readings.Chunk(stretchLength).SelectMany(Extremes).Select(t => (Time(t), values[t]))];

        IEnumerable<int> Extremes(int[] stretch)
        {
            var lowest = stretch.MinBy(t => double.IsNaN(values[t]) ? double.MaxValue : values[t]);
            var highest = stretch.MaxBy(t => values[t]);
            return new[] { lowest, highest }.Distinct().Order();
        }
    }

    private Plot Daily(List<int> sensors, string up, Func<Day, SensorDay, double> figure)
    {
        return new("Day", up, sensors.ConvertAll(Line)) { IsDated = true };

        Series Line(int sensor) =>
            new(study.Sensors[sensor].Name, [.. result.Days.Select(day => Point(day, sensor))], Mark.Joined);

        (double, double) Point(Day day, int sensor)
        {
            var value = day.Sensors[sensor] is { } own ? figure(day, own) : double.NaN;
            return (study.Times[day.From].Date.ToOADate(), value);
        }
    }

    private double[] Values(string name) => study.Signals.First(signal => signal.Name == name).Dense();

    private double Time(int reading) => study.Times[reading].ToOADate();
}
