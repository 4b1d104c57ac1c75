using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace PortfolioWeb.Engine.Sensors;

/// <summary>Finds a signal's spikes, and asks its companion which of them really happened.</summary>
internal static class Spikes
{
    // How far from its pattern a spike is, in units of the signal's usual scatter. Ordinary noise goes this far about
    // once in 5,000 readings.
    private const double Far = 3.7;
    private const int Neighbours = 7;

    // The standard deviation of a normal, in units of its median absolute deviation.
    private const double SdPerMedian = 1.4826;

    /// <summary>Numbered by their places in the signal, which has no gaps. The companion may have.</summary>
    public static List<Spike> In(double[] signal, double[]? companion, double noiseSd)
    {
        var far = Far * Math.Max(noiseSd, Scatter(signal));
        var suspects = Enumerable.Range(0, signal.Length).Where(t => StandsOut(signal, t, far)).ToList();
        if (suspects.Count == 0)
            return [];

        // The pursuit is only as exact as a share of the largest reading, so a wild one is reined in first.
        var middle = signal.Median();
        var reach = 10 * (far + signal.InterquartileRange());
        var reined = (double[])signal.Clone();
        if (reach > 0 && suspects.Exists(t => Math.Abs(signal[t] - middle) > reach))
            suspects.ForEach(t => reined[t] = Math.Clamp(signal[t], middle - reach, middle + reach));
        var pattern = Pursuit.Pattern(reined);
        suspects.RemoveAll(t => Math.Abs(signal[t] - pattern[t]) <= far);
        var confirms = companion is null ? null : Witness(signal, companion, [.. suspects]);
        return suspects.ConvertAll(t => new Spike(t, pattern[t], confirms?.Invoke(t, pattern[t]) == true));
    }

    // From the steps between readings, which drift hardly affects, leaving out those that spikes cause.
    private static double Scatter(double[] signal)
    {
        double[] steps = [.. signal.Skip(1).Select((value, t) => Math.Abs(value - signal[t]))];
        var median = steps.Median();
        var rough = median > 0 ? SdPerMedian * median : steps.RootMeanSquare();
        var usual = steps.Where(step => step <= 3.5 * rough).RootMeanSquare() / Math.Sqrt(2);

        // A meter that shows few digits flickers by its last one.
        var finest = steps.Where(step => step > 0).DefaultIfEmpty().Min();
        return Math.Max(usual, steps.Count(step => step > 0) > steps.Length / 10 ? finest / 2 : 0);
    }

    // A change of level stands out from one side only, and is not a spike.
    private static bool StandsOut(double[] signal, int t, double far)
    {
        var before = Above(signal[Math.Max(0, t - Neighbours)..t]);
        var after = Above(signal[(t + 1)..Math.Min(signal.Length, t + 1 + Neighbours)]);
        var one = before ?? after ?? 0;
        var other = after ?? before ?? 0;
        return one * other > 0 && Math.Min(Math.Abs(one), Math.Abs(other)) > 0.75 * far;

        double? Above(double[] side) => side.Length < 3 ? null : signal[t] - ArrayStatistics.MedianInplace(side);
    }

    /// <summary>
    /// Fits the companion to the ordinary readings. A spike is real when the companion has left the 95% band around
    /// what the pattern predicts, and lies nearer to what the spike predicts.
    /// </summary>
    private static Func<int, double, bool>? Witness(double[] signal, double[] companion, HashSet<int> spikes)
    {
        var ordinary = Enumerable
            .Range(0, signal.Length)
            .Where(t => !spikes.Contains(t) && !double.IsNaN(companion[t]))
            .ToList();
        if (Line(ordinary) is not { } rough)
            return null;

        // The companion has faults of its own, which would tilt the line and widen the band.
        var typical = ordinary.Select(t => Math.Abs(companion[t] - rough(signal[t]))).Median();
        ordinary.RemoveAll(t => Math.Abs(companion[t] - rough(signal[t])) > 6 * typical);
        if (Line(ordinary) is not { } line)
            return null;
        var freedom = ordinary.Count - 2;
        var residualVariance = ordinary.Sum(t => Math.Pow(companion[t] - line(signal[t]), 2)) / freedom;
        var band = StudentT.InvCDF(0, 1, freedom, 0.975) * Math.Sqrt(residualVariance * (1 + (1.0 / ordinary.Count)));
        return (t, expected) =>
            Math.Abs(companion[t] - line(expected)) > Math.Max(band, Math.Abs(companion[t] - line(signal[t])));

        Func<double, double>? Line(List<int> rows) =>
            rows.Count >= 5 && rows.Exists(t => signal[t] != signal[rows[0]])
                ? MathNet.Numerics.Fit.LineFunc([.. rows.Select(t => signal[t])], [.. rows.Select(t => companion[t])])
                : null;
    }
}
