using System.Text.RegularExpressions;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Backtests;

namespace PortfolioWeb.Files.Recognisers.Series;

/// <summary>Headers or a title that say that the figures are logarithms, which the figures cannot show.</summary>
internal static partial class Logarithms
{
    public const string Question = "log returns";

    private const string Log = "log";

    // e²⁰ is about 500 million. Anything larger is a price itself, perhaps of timber.
    private const double LargestLogPrice = 20;

    // Letter case matters for "ln" only, since "VOD LN" is a share in London.
    private const string LogWord =
        @"(?:(?i:log(?:ar[iíy]th?m\p{L}*)?|stetige[nr]?|continuous(?:ly[\s_-]*compounded)?|логарифм\p{L}*)"
        + @"|[Ll]n|LN(?=\()|对数|対数)";
    private const string ReturnWord =
        @"(?i:ret(?:urns?|s|ornos?)?|rend(?:ite|ement|imient|iment)\p{L}*|rentabili\p{L}*|avkastning\p{L}*"
        + @"|доходност\p{L}*|收益率|収益率)";
    private const string PriceWord = @"(?i:prices?|close|kurse?|preise?|prix|precios?)";
    private const string Starts = @"(?:(?<!\p{L})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})|(?<=\p{Ll})(?=\p{Lu}))";
    private const string Ends = @"(?!\p{L})";

    /// <summary>Marks those that are logarithms, and takes the words that said so out of their names.</summary>
    /// <param name="assets">Those of one table.</param>
    public static List<AssetFigures> Marked(List<AssetFigures> assets, bool arePrices)
    {
        var allSaySo = assets.TrueForAll(asset => SaysLog().IsMatch(asset.Column.Header));
        var headed = assets.FindAll(asset => IsHeaded(asset.Column.Header, allSaySo));
        var logs = arePrices ? headed.FindAll(IsLogPrice) : LogReturns(assets, headed);
        if (logs.Count > 0)
        {
            var what = arePrices ? "logarithms of prices" : "log returns, and turned into plain ones";
            assets[0].Table.Note($"Read as {what}: {Names.List([.. logs.Select(PlainName)])}.");
        }

        // A saved study holds plain returns, and names that said otherwise would have them converted twice.
        var converted = logs.ToHashSet();
        var renamed = logs.Concat(headed.Where(asset => Returns().IsMatch(asset.Column.Header))).ToHashSet();
        return assets.ConvertAll(asset =>
            asset with
            {
                IsLogarithm = converted.Contains(asset),
                Name = renamed.Contains(asset) ? PlainName(asset) : asset.Name,
            }
        );
    }

    // LOG is a share too, so the word needs either a name and a kind of figure beside it, or to be in every header.
    private static bool IsHeaded(string header, bool allSaySo)
    {
        var saysKind = Returns().IsMatch(header) || Prices().IsMatch(header);
        var hasName = Without(header).Length > 0;
        return SaysLog().IsMatch(header) && (allSaySo ? saysKind || hasName : saysKind && hasName);
    }

    private static bool IsLogPrice(AssetFigures asset) =>
        !Returns().IsMatch(asset.Column.Header)
        && Array.TrueForAll(asset.Values, value => Math.Abs(value ?? 0) < LargestLogPrice);

    private static List<AssetFigures> LogReturns(List<AssetFigures> assets, List<AssetFigures> headed)
    {
        var first = assets[0];
        var title = first.Titles.FirstOrDefault(text => SaysLog().IsMatch(text) && Returns().IsMatch(text));
        var isAnswered = first.Table.Mapping.AnswerTo(Question) is not null;
        var isInDoubt = headed.Count == 0 && title is not null && (!Plain().IsMatch(title) || Denial().IsMatch(title));
        if (!isAnswered && !isInDoubt)
            return headed.Count == 0 && title is not null ? assets : headed;

        var at = Math.Max(0, Array.FindIndex(first.Values, value => value is not (null or 0)));
        var cell = $"{first.TextAt(at)} in row {first.RowAt(at)}";
        var question = new ReadingQuestion(
            Question,
            (title is null ? "" : $"A title says \"{title}\". ") + "Are the figures log returns?",
            new(Log, "Log returns", $"{cell} is the logarithm of 1 plus the return."),
            new("plain", "Plain returns", $"{cell} is the return itself.")
        )
        {
            Row = first.Table.HeaderRow,
        };
        if (first.Table.Ask(question) != Log)
            return [];
        return headed.Count > 0 ? headed : assets;
    }

    private static string PlainName(AssetFigures asset)
    {
        if (asset.Name != asset.Column.Header || !SaysLog().IsMatch(asset.Name))
            return asset.Name;
        return Without(asset.Name) is { Length: > 0 } name ? name : asset.Table.Sheet.Name;
    }

    private static string Without(string header) =>
        FoldedWords.Trimmed(AnyWord().Replace(header, "").Replace("()", ""));

    [GeneratedRegex($"{Starts}{LogWord}(?:{ReturnWord}|{PriceWord})?{Ends}")]
    private static partial Regex SaysLog();

    [GeneratedRegex($"{Starts}{LogWord}?{ReturnWord}{Ends}")]
    private static partial Regex Returns();

    [GeneratedRegex($"{Starts}{LogWord}?{PriceWord}{Ends}")]
    private static partial Regex Prices();

    [GeneratedRegex($"{Starts}(?:{LogWord}?(?:{ReturnWord}|{PriceWord})|{LogWord}){Ends}")]
    private static partial Regex AnyWord();

    // "Daily log returns", "rendements logarithmiques" or "returns (log)", but not "a log of our returns".
    [GeneratedRegex(
        $@"{LogWord}[\s_-]*(?i:(?:daily|weekly|monthly|annual|total|excess)[\s_-]*)*{ReturnWord}"
            + $@"|{ReturnWord}.*(?:[(\[,:]\s*{LogWord}|(?i:logar|continuously))"
    )]
    private static partial Regex Plain();

    [GeneratedRegex(
        @"\b(?:not|no|non|nicht|keine?|pas|simples?|arithmetic|discrete|einfache|diskrete|converted)\b",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Denial();
}
