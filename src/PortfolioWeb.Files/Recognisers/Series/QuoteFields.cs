using System.Text.RegularExpressions;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Series;

/// <summary>
/// What a column of a price download holds. Those that can stand for the asset come first, best first.
/// </summary>
internal enum QuoteField
{
    AdjustedClose,
    Close,
    Price,
    Return,
    Open,
    High,
    Low,
    Volume,
    Other,
}

/// <summary>The words that head the columns of price downloads.</summary>
internal static partial class QuoteFields
{
    private const int MostWords = 4;

    private static readonly (QuoteField Field, string Phrases)[] Phrases =
    [
        (
            QuoteField.AdjustedClose,
            """
            adj close, adjusted close, adjusted, close adj, close adjusted, adj price, adjusted price,
            adjusted closing, bereinigter Schlusskurs, Schlusskurs bereinigt, adj Schluss, ber Schluss,
            clôture ajustée, cours ajusté, cours de clôture ajusté, cierre ajustado, precio ajustado, cierre aj,
            chiusura aggiustata, chiusura adj, chiusura rettificata, fechamento ajustado, fech ajustado,
            aangepaste slotkoers, 調整後終値, 复权收盘价, 수정종가
            """
        ),
        (
            QuoteField.Close,
            """
            close, closing, close last, Schluss, Schlusskurs, clôture, cours de clôture, fermeture, cierre,
            precio de cierre, chiusura, fechamento, fecho, slot, slotkoers, zamknięcie, stängning, slutkurs,
            stängningskurs, sluttkurs, lukkekurs, päätöskurssi, kapanış, закрытие, цена закрытия, 終値, 收盘, 收盘价,
            收盤價, 종가
            """
        ),
        (
            QuoteField.Price,
            """
            price, last, prc, nav, settle, Kurs, Preis, zuletzt, letzter, cours, dernier, prix, precio, último,
            prezzo, preço, cotação, koers, laatste, senaste, cena, şimdi, fiyat, цена
            """
        ),
        (
            QuoteField.Return,
            """
            return, returns, ret, Rendite, Renditen, rendement, rendements, rentabilidad, rendimiento, rendimientos,
            rendimento, rendimenti, retorno, retornos, avkastning, доходность, 收益率
            """
        ),
        (
            QuoteField.Open,
            """
            open, opening, Eröffnung, Eroeffnung, Eröffnungskurs, Eroeffnungskurs, Erster, Eröffn, ouverture, ouv,
            apertura, abertura, openingskoers, otwarcie, öppning, öppningskurs, åpning, açılış, открытие, откр, 始値,
            开盘, 开盘价, 開盤價, 시가
            """
        ),
        (
            QuoteField.High,
            """
            high, max, maximum, Hoch, Tageshoch, Höchstkurs, Hoechstkurs, haut, plus haut, máximo, máxima, alto,
            massimo, hoog, hoogste, najwyższy, högsta, høy, yüksek, максимум, макс, 高値, 最高, 最高价, 最高價, 고가
            """
        ),
        (
            QuoteField.Low,
            """
            low, min, minimum, Tief, Tagestief, Tiefstkurs, bas, plus bas, mínimo, mínima, bajo, laag, laagste,
            najniższy, lägsta, lav, düşük, минимум, мин, 安値, 最低, 最低价, 最低價, 저가
            """
        ),
        (
            QuoteField.Volume,
            """
            volume, vol, volumes, volumen, volumi, volym, volum, wolumen, trading volume, total volume, turnover,
            shares traded, Umsatz, Stück, Stücke, Stuecke, Handelsvolumen, omzet, omsättning, hacim, объём, 出来高,
            成交量, 成交额, 거래량
            """
        ),
        (
            QuoteField.Other,
            """
            dividend, dividends, div cash, dividend amount, ex dividend, stock splits, split, splits, split factor,
            split ratio, split coefficient, capital gains, change, chg, pct change, change percent, prev close,
            previous close, vwap, bid, ask, trades, open interest, open int, market cap, Dividende, Veränderung,
            variation, variación, variazione, variação
            """
        ),
    ];

    private static readonly Dictionary<string, QuoteField> Fields = AllFields();

    public static bool CanStandForAsset(this QuoteField field) => field <= QuoteField.Return;

    /// <summary>Null unless the header is a field and no more, but for a unit or a number as in "4. close".</summary>
    public static QuoteField? Of(string header)
    {
        var text = Numbering().Replace(header, "");
        return Find(FoldedWords.In(text)) ?? Find(FoldedWords.In(Vocabulary.WithoutUnit(text)));
    }

    /// <summary>The two parts of a header such as "OAK Close" or "Close_OAK". Null if it is not of that form.</summary>
    public static (string Asset, QuoteField Field)? Split(string header, bool fieldIsLast) =>
        SplitWords(header, fieldIsLast) ?? SplitWords(Vocabulary.WithoutUnit(header), fieldIsLast);

    private static (string Asset, QuoteField Field)? SplitWords(string header, bool fieldIsLast)
    {
        var words = FoldedWords.In(header);
        for (var count = Math.Min(MostWords, words.Count - 1); count > 0; count--)
        {
            var phrase = fieldIsLast ? words[^count..] : words[..count];
            var rest = fieldIsLast ? header[..phrase[0].Start] : header[phrase[^1].End..];
            if (Find(phrase) is { } field)
                return (FoldedWords.Trimmed(rest), field);
        }

        return null;
    }

    private static QuoteField? Find(List<FoldedWord> words) =>
        Fields.TryGetValue(FoldedWords.Key(words), out var field) ? field : null;

    private static Dictionary<string, QuoteField> AllFields()
    {
        var fields = new Dictionary<string, QuoteField>();
        foreach (var (field, phrases) in Phrases)
        {
            foreach (var key in FoldedWords.Set(phrases))
            {
                fields.TryAdd(key, field);
                fields.TryAdd($"{key}price", field);
                fields.TryAdd($"px{key}", field);
                if (!field.CanStandForAsset())
                    fields.TryAdd($"adj{key}", field);
            }
        }

        return fields;
    }

    [GeneratedRegex(@"^[0-9]\. ")]
    private static partial Regex Numbering();
}
