using System.Text.RegularExpressions;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Trials;

internal enum StatisticLabel
{
    None,

    /// <summary>Such as "Max" or "P10", which may also be the name of a scenario.</summary>
    Outcome,

    /// <summary>Such as "Mean" or "Count".</summary>
    Summary,

    /// <summary>Such as "Std Dev", which shows that the rows beside it are statistics too.</summary>
    Spread,
}

/// <summary>The words that label a row of statistics.</summary>
internal static partial class StatisticLabels
{
    // In many languages the word for a mean is also that for a middling case, so those are here.
    private static readonly HashSet<string> Outcomes = FoldedWords.Set(
        """
        min, minimum, max, maximum, median, mode, lowest, highest, smallest, largest, expected, expected value,
        mínimo, máximo, mínima, máxima, massimo, mediana, médiane, mediaan, moda, Modus, Modalwert, maks, maksimum,
        minimi, maksimi, mediaani, media, moyenne, Mittel, medel, średnia, ortalama, мин, макс, минимум, максимум,
        медиана, среднее, 最小, 最大, 最小値, 最大値, 中央値, 最小值, 最大值, 中位数, 平均
        """
    );

    private static readonly HashSet<string> Summaries = FoldedWords.Set(
        """
        total, sum, mean, average, avg, mean value, arithmetic mean, count, n, trials, iterations, observations,
        errors, filtered values, skew, skewness, kurtosis, range, range width, simulation, sim, seed, Summe, Gesamt,
        Anzahl, Mittelwert, Durchschnitt, Erwartungswert, Schiefe, somme, espérance, suma, promedio, somma, totale,
        soma, gemiddelde, totaal, medelvärde, gennemsnit, gjennomsnitt, keskiarvo, průměr, сумма, итого, 合計, 合计,
        平均値, 平均值, 均值
        """
    );

    private static readonly HashSet<string> Spreads = FoldedWords.Set(
        """
        sd, std, stdev, std dev, std deviation, st deviation, stdev s, stdev p, standard dev, standard deviation,
        sigma, σ, var, variance, std error, std err, standard error, mean std error, cv, coeff of variation,
        coefficient of variation, coeff of variability, Standardabweichung, Stabw, Std Abw, Streuung, Varianz,
        écart type, desviación estándar, desviación típica, desv est, desv estándar, varianza, deviazione standard,
        dev std, dev st, desvio padrão, variância, standaardafwijking, standaarddeviatie, variantie,
        standardavvikelse, standardavvik, standardafvigelse, varians, keskihajonta, odchylenie standardowe,
        wariancja, směrodatná odchylka, standart sapma, стандартное отклонение, дисперсия, 標準偏差, 分散, 标准差, 方差
        """
    );

    public static StatisticLabel Of(string label)
    {
        var key = FoldedWords.Key(Vocabulary.WithoutUnit(label));
        if (Spreads.Contains(key))
            return StatisticLabel.Spread;
        if (Summaries.Contains(key))
            return StatisticLabel.Summary;
        return Outcomes.Contains(key) || Percentile().IsMatch(label) ? StatisticLabel.Outcome : StatisticLabel.None;
    }

    [GeneratedRegex(
        @"^[pq] ?[0-9]{1,3}([.,][0-9]+)?$|^[0-9]{1,3}([.,][0-9]+)? ?%|per[cz]entil|\bperc\b|\bpctl|[qc]ua[nr]til",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Percentile();
}
