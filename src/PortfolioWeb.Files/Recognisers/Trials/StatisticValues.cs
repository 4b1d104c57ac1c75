using MathNet.Numerics.Statistics;

namespace PortfolioWeb.Files.Recognisers.Trials;

/// <param name="Which">Its place among the formulas, or among the percentiles.</param>
/// <param name="Chance">Roughly how likely a real trial is to match as well.</param>
internal readonly record struct StatisticMatch(bool IsPercentile, int Which, double Chance)
{
    public const double Common = 0.2;

    public bool IsRare => Chance < Common;
}

/// <summary>Says whether a row's figures are one statistic of the trials in every column, to their rounding.</summary>
internal sealed class StatisticValues(double[][] columns, Range trials)
{
    private const int SampleSize = 256;
    private const double CopyCorrelation = 0.7;

    // What adding up many doubles can lose, as a share of the result.
    private const double Noise = 1e-12;

    private static readonly Func<Moments, double>[] Anchors = [all => all.Mean, all => all.SampleSd, all => all.Sd];

    private static readonly Func<Moments, double>[] Formulas =
    [
        .. Anchors,
        all => all.SampleVariance,
        all => all.Variance,
        all => all.Mean * all.Count,
        all => all.Count,
        all => all.SampleSd / Math.Sqrt(all.Count),
    ];

    private static readonly double[] Percents = [1, 2.5, .. Enumerable.Range(1, 19).Select(k => 5.0 * k), 97.5, 99];

    // A spreadsheet's two ways, and the nearest rank.
    private static readonly QuantileDefinition[] Definitions =
    [
        QuantileDefinition.R7,
        QuantileDefinition.R6,
        QuantileDefinition.R1,
    ];

    private readonly Moments?[] moments = new Moments?[columns.Length];
    private readonly double[]?[] sorted = new double[]?[columns.Length];

    /// <summary>For a row whose label already casts doubt on it.</summary>
    public static bool IsStatistic(double[] row, double[][] columns) =>
        columns[0].Length > 1 && new StatisticValues(columns, ..).Match(row) is not null;

    /// <summary>
    /// A quick look at one column: whether some of the figures are its mean, its sd, or both its ends.
    /// </summary>
    public static bool HintsAtStatistics(double[] figures, Moments all, ReadOnlySpan<double> trials)
    {
        var areEndsRare = all.AtLeast + all.AtMost < 2 * StatisticMatch.Common * all.Count;
        if (areEndsRare && figures.Contains(all.Least) && figures.Contains(all.Most))
            return true;
        foreach (var figure in figures)
        {
            foreach (var anchor in Anchors)
            {
                if (ChanceOf(figure, anchor(all), all, trials) < StatisticMatch.Common)
                    return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Null when the row is no statistic. A percentile proves nothing, since many trials are near one.
    /// </summary>
    public StatisticMatch? Match(double[] row)
    {
        double?[] chances =
        [
            .. Formulas.Select(formula => Joint(k => ChanceOf(row[k], formula(Of(k)), Of(k), Trials(k)))),
            Joint(k => ChanceOfEnd(row[k], Of(k).Least, Of(k).AtLeast, Of(k))),
            Joint(k => ChanceOfEnd(row[k], Of(k).Most, Of(k).AtMost, Of(k))),
        ];
        if (chances.Min() is { } best)
            return new(IsPercentile: false, Array.IndexOf(chances, best), best);
        var place = Array.FindIndex(Percents, percent => Definitions.Any(way => IsPercentile(row, percent, way)));
        return place < 0 ? null : new(IsPercentile: true, place, Chance: 1);
    }

    /// <summary>Whether the trials lie evenly about the row, as made-up scenarios do about a base case.</summary>
    public bool IsCentre(double[] row) =>
        Enumerable.Range(0, columns.Length).All(k => IsNear(row[k], (Of(k).Least + Of(k).Most) / 2));

    private static bool IsNear(double figure, double exact) => Math.Abs(figure - exact) <= Rounding(figure);

    /// <summary>Half a unit in the last decimal place.</summary>
    private static double Rounding(double figure)
    {
        var decimals = 0;
        while (decimals < 12 && Math.Round(figure, decimals) != figure)
            decimals++;
        return (0.5 * Math.Pow(10, -decimals)) + (Noise * Math.Abs(figure));
    }

    private static double? ChanceOf(double figure, double statistic, Moments all, ReadOnlySpan<double> trials)
    {
        var miss = Math.Abs(figure - statistic);
        var tolerance = Rounding(figure);

        // The statistic may have been worked out before the trials were rounded.
        if (miss > tolerance)
            tolerance += 2 * Math.Min(Rounding(trials[0]), Rounding(trials[^1])) / Math.Sqrt(all.Count);
        if (!(miss <= tolerance))
            return null;

        // Where most trials are 0, a mean that rounds to 0 is no sign of anything.
        var sample = trials[..Math.Min(SampleSize, trials.Length)];
        var share = (double)sample.Count(figure) / sample.Length;
        return share > StatisticMatch.Common ? 1 : Math.Min(1, Math.Max(share, 2 * tolerance / all.Sd));
    }

    private static double? ChanceOfEnd(double figure, double end, int trialsThere, Moments all)
    {
        if (figure != end)
            return IsNear(figure, end) ? 1 : null;
        var share = (double)trialsThere / all.Count;
        return share > StatisticMatch.Common ? 1 : Math.Min(share, trialsThere * 2 * Rounding(figure) / all.Sd);
    }

    // Every column must match, but one that moves with its neighbour is no further evidence.
    private double? Joint(Func<int, double?> chanceIn)
    {
        var product = 1.0;
        var ofAlike = 1.0;
        for (var k = 0; k < columns.Length; k++)
        {
            if (chanceIn(k) is not { } chance)
                return null;
            if (k > 0 && Math.Abs(Correlation.Pearson(Sample(k - 1), Sample(k))) < CopyCorrelation)
            {
                product *= ofAlike;
                ofAlike = 1;
            }
            ofAlike = Math.Min(ofAlike, chance);
        }

        return product * ofAlike;
    }

    private bool IsPercentile(double[] row, double percent, QuantileDefinition way) =>
        Enumerable
            .Range(0, columns.Length)
            .All(k => IsNear(row[k], SortedArrayStatistics.QuantileCustom(Sorted(k), percent / 100, way)));

    private ReadOnlySpan<double> Trials(int k) => columns[k].AsSpan(trials);

    private double[] Sample(int k) => [.. Trials(k)[..Math.Min(SampleSize, Of(k).Count)]];

    private Moments Of(int k) => moments[k] ??= new(Trials(k));

    private double[] Sorted(int k) => sorted[k] ??= [.. columns[k][trials].Order()];
}
