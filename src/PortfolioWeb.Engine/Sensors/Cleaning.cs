using MathNet.Numerics.Statistics;

namespace PortfolioWeb.Engine.Sensors;

/// <summary>From one day of a sensor's readings to what it should have read. NaN is a gap.</summary>
internal static class Cleaning
{
    public const int StuckRun = 10;

    /// <summary>
    /// The places of the readings that say something: no gaps, and no long repeats in a signal that otherwise keeps
    /// moving.
    /// </summary>
    public static int[] Live(ReadOnlySpan<double> raw)
    {
        var all = new List<int>();
        var live = new List<int>();
        var repeats = 0;
        var start = 0;
        while (start < raw.Length)
        {
            var length = 1;
            while (start + length < raw.Length && raw[start + length] == raw[start])
                length++;
            if (!double.IsNaN(raw[start]))
            {
                all.AddRange(Enumerable.Range(start, length));
                if (length < StuckRun)
                {
                    live.AddRange(Enumerable.Range(start, length));
                    repeats += length - 1;
                }
            }

            start += length;
        }

        // Where short repeats are common, as with a meter that shows few digits, a long one is no sign of a fault.
        var oftenRepeats = 3 * repeats > live.Count && live.Count >= SensorStudy.LeastReadings;
        return [.. oftenRepeats ? all : live];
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
                if (last < 0)
                    filled[gap] = raw[t];
                else if (t == raw.Length)
                    filled[gap] = raw[last];
                else
                    filled[gap] = raw[last] + ((raw[t] - raw[last]) * (gap - last) / (t - last));
            }
            last = t;
        }

        return filled;
    }

    /// <summary>
    /// Estimates the noise. Noise makes each step undo the last, which a wandering signal does not, so its variance is
    /// minus the mean product of successive steps. It cannot be more than the companion leaves unexplained.
    /// </summary>
    public static double NoiseSd(double[] signal, double[]? companion)
    {
        var meanProduct = Enumerable
            .Range(2, signal.Length - 2)
            .Average(t => (signal[t] - signal[t - 1]) * (signal[t - 1] - signal[t - 2]));
        var undone = Math.Sqrt(Math.Max(0, -meanProduct));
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

    /// <summary>
    /// Replaces each run of readings by its mean. A run ends at a reading over 3 sd from the mean so far.
    /// </summary>
    public static double[] Filter(double[] signal, double noiseSd)
    {
        var filtered = new double[signal.Length];
        var start = 0;
        while (start < signal.Length)
        {
            var mean = signal[start];
            var end = start + 1;
            while (end < signal.Length && Math.Abs(signal[end] - mean) <= 3 * noiseSd)
            {
                mean += (signal[end] - mean) / (end - start + 1);
                end++;
            }

            filtered.AsSpan(start..end).Fill(mean);
            start = end;
        }

        return filtered;
    }
}
