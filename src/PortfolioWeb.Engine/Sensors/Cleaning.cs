using MathNet.Numerics.Statistics;

namespace PortfolioWeb.Engine.Sensors;

/// <summary>From one day of a sensor's readings to what it should have read. NaN is a gap.</summary>
internal static class Cleaning
{
    public const int StuckRun = 10;

    /// <summary>The places of the readings that say something: no gaps, and no long repeats in a signal that otherwise keeps moving.</summary>
    public static int[] Live(ReadOnlySpan<double> raw)
    {
        var all = new List<int>();
        var live = new List<int>();
        var repeats = 0;
        for (int start = 0, end; start < raw.Length; start = end)
        {
            for (end = start + 1; end < raw.Length && raw[end] == raw[start]; )
                end++;
            if (double.IsNaN(raw[start]))
                continue;
            all.AddRange(Enumerable.Range(start, end - start));
            live.AddRange(Enumerable.Range(start, end - start < StuckRun ? end - start : 0));
            repeats += end - start < StuckRun ? end - start - 1 : 0;
        }

        return [.. 3 * repeats > live.Count && live.Count >= SensorStudy.LeastReadings ? all : live];
    }

    /// <summary>With its gaps bridged by straight lines. It must have a reading.</summary>
    public static double[] Filled(double[] raw)
    {
        var filled = (double[])raw.Clone();
        var last = -1;
        for (var t = 0; t <= raw.Length; t++)
        {
            if (t < raw.Length && double.IsNaN(raw[t]))
                continue;
            for (var gap = last + 1; gap < t; gap++)
            {
                filled[gap] =
                    last < 0 ? raw[t]
                    : t == raw.Length ? raw[last]
                    : raw[last] + ((raw[t] - raw[last]) * (gap - last) / (t - last));
            }
            last = t;
        }

        return filled;
    }

    /// <summary>Noise makes one step undo the last, which a wandering signal does not. Nor can it be more than the companion leaves unexplained.</summary>
    public static double NoiseSd(double[] signal, double[]? companion)
    {
        var undone = Math.Sqrt(
            Math.Max(
                0,
                -Enumerable
                    .Range(2, signal.Length - 2)
                    .Average(t => (signal[t] - signal[t - 1]) * (signal[t - 1] - signal[t - 2]))
            )
        );
        var pairs = signal.Zip(companion ?? []).Where(pair => !double.IsNaN(pair.Second)).ToList();
        if (pairs.Count < SensorStudy.LeastReadings)
            return undone;
        var own = pairs.Select(pair => pair.First).StandardDeviation();
        var together = Correlation.Pearson(pairs.Select(pair => pair.First), pairs.Select(pair => pair.Second));
        return double.IsFinite(together)
            ? Math.Min(undone, own * Math.Sqrt(Math.Max(0, 1 - (together * together))))
            : undone;
    }

    /// <summary>Without its faulty spikes, its bias and its noise.</summary>
    /// <param name="from">The place of the day's first reading, from which the spikes are numbered.</param>
    public static double[] Clean(double[] raw, int from, IEnumerable<Spike> spikes, double bias, double noiseSd)
    {
        var clean = (double[])raw.Clone();
        var live = Live(raw);
        foreach (var spike in spikes.Where(spike => !spike.IsReal))
            clean[spike.Reading - from] = spike.Expected;
        foreach (var (k, value) in Filter(Array.ConvertAll(live, t => clean[t]), noiseSd).Index())
            clean[live[k]] = value;
        return Array.ConvertAll(clean, value => value - bias);
    }

    /// <summary>Replaces each run of readings by its mean. A run ends at a reading over 3 sd from the mean so far.</summary>
    public static double[] Filter(double[] signal, double noiseSd)
    {
        var filtered = new double[signal.Length];
        for (int start = 0, end; start < signal.Length; start = end)
        {
            var mean = signal[start];
            for (end = start + 1; end < signal.Length && Math.Abs(signal[end] - mean) <= 3 * noiseSd; end++)
                mean += (signal[end] - mean) / (end - start + 1);
            filtered.AsSpan(start..end).Fill(mean);
        }

        return filtered;
    }
}
