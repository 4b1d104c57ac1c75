using MathNet.Numerics.Statistics;
using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Sensors;

/// <summary>How one day's cost follows the readings.</summary>
/// <param name="Fit">Null when the cost or all the inputs stood still.</param>
/// <param name="Effects">For the inputs that moved, and were not mostly missing.</param>
/// <param name="Unheeded">
/// By input, the places of wild readings that the cost did not follow, such as a logger's error codes.
/// </param>
internal sealed record CostModel(RidgeFit? Fit, Dictionary<string, double> Effects, Dictionary<string, int[]> Unheeded)
{
    // A reading is wild when it is this far from the median, in widths of the band that holds four readings in five.
    private const double Wild = 20;
    private const int MostTriedAlone = 5;

    /// <param name="priced">The places of the readings that have a cost.</param>
    public static CostModel Learn(
        IEnumerable<(string Name, double[] Raw)> inputs,
        int[] priced,
        double[] cost,
        CancellationToken stop
    )
    {
        var usable = inputs
            .Where(input => 2 * priced.Count(t => double.IsNaN(input.Raw[t])) <= priced.Length)
            .Select(input => (input.Name, input.Raw, Values: Bridged(input.Raw, [])))
            .Where(input => Moves(input.Values))
            .ToList();
        if (usable.Count == 0 || cost.Min() == cost.Max())
            return new(null, [], []);

        var columns = usable.Select(input => input.Values).ToArray();
        var unheeded = new Dictionary<string, int[]>();
        RidgeFit? fit = null;
        var suspects = usable
            .Select((input, k) => (Input: k, Places: WildIn(input.Raw, input.Values)))
            .Where(one => one.Places.Length > 0)
            .ToList();
        foreach (var group in suspects.Chunk(suspects.Count > MostTriedAlone ? suspects.Count : 1))
        {
            fit ??= Ridge.Fit(columns, cost, stop: stop);
            var tamed = (double[][])columns.Clone();
            Array.ForEach(group, one => tamed[one.Input] = Bridged(usable[one.Input].Raw, one.Places));

            // The wild readings are dropped if the model then leaves at least a tenth less unexplained.
            var other = Ridge.Fit(tamed, cost, stop: stop);
            if (1 - other.Fit < 0.9 * (1 - fit.Fit))
            {
                fit = other;
                columns = tamed;
                Array.ForEach(group, one => unheeded[usable[one.Input].Name] = one.Places);
            }
        }

        // A bridged reading is a guess, and one bad guess tilts every effect, so whole rows are preferred while there
        // are plenty.
        int[] whole = [.. Enumerable.Range(0, priced.Length).Where(k => IsWhole(priced[k]))];
        var plenty = Math.Max(priced.Length / 2, SensorStudy.LeastReadings + (2 * usable.Count));
        if (whole.Length < priced.Length && whole.Length >= plenty)
        {
            var kept = Array.ConvertAll([.. columns, cost], column => Array.ConvertAll(whole, k => column[k]));
            if (Array.TrueForAll(kept, Moves))
                fit = Ridge.Fit(kept[..^1], kept[^1], stop: stop);
        }

        fit ??= Ridge.Fit(columns, cost, stop: stop);
        return new(fit, usable.Zip(fit.Effects).ToDictionary(pair => pair.First.Name, pair => pair.Second), unheeded);

        bool IsWhole(int t) =>
            usable.TrueForAll(input => !double.IsNaN(input.Raw[t]))
            && !unheeded.Values.Any(places => places.Contains(t));

        double[] Bridged(double[] raw, int[] without)
        {
            var holed = (double[])raw.Clone();
            Array.ForEach(without, t => holed[t] = double.NaN);
            var filled = Cleaning.Filled(holed);
            return Array.ConvertAll(priced, t => filled[t]);
        }
    }

    private static bool Moves(double[] values) =>
        values.StandardDeviation() > Tolerances.Rounding * values.MaximumAbsolute();

    private static int[] WildIn(double[] raw, double[] values)
    {
        double[] sorted = [.. values.Order()];
        var middle = sorted[sorted.Length / 2];
        var width = sorted[^(1 + (sorted.Length / 10))] - sorted[sorted.Length / 10];
        return width > 0
            ? [.. Enumerable.Range(0, raw.Length).Where(t => Math.Abs(raw[t] - middle) > Wild * width)]
            : [];
    }
}
