using System.Globalization;
using System.Text.RegularExpressions;

namespace PortfolioWeb.Files.Sheets;

internal enum DecimalMark
{
    Point,
    Comma,
}

/// <summary>Numbers as people and spreadsheets write them. The machine's language never matters.</summary>
internal static partial class NumberText
{
    private const NumberStyles Plain =
        NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    private static readonly NumberFormatInfo WithComma = new()
    {
        NumberDecimalSeparator = ",",
        NumberGroupSeparator = ".",
    };

    /// <summary>Null when the text is not a number under that decimal mark.</summary>
    public static double? Parse(ReadOnlySpan<char> text, DecimalMark mark)
    {
        if (TryParsePlain(text, mark, out var plain))
            return plain;
        if (text.Length > 60)
            return null;
        var withHyphens = text.ToString().Replace('\u2212', '-').Replace('\u2013', '-').Replace('\u2014', '-');
        var match = Dressed().Match(withHyphens);
        if (!match.Success)
            return null;

        var before = match.Groups["before"].Value;
        var digits = match.Groups["digits"].Value;
        var after = match.Groups["after"].Value;
        var around = before + after;
        var minus = around.Count('-');
        var brackets = before.Count('(');
        var percent = around.Count('%');
        if (digits.Length == 0)
            return minus is 1 or 2 && !around.Any(char.IsLetter) ? 0 : null;
        var hasSoundSigns = minus + brackets + around.Count('+') <= 1 && brackets == after.Count(')') && percent <= 1;
        var digitsPattern = mark == DecimalMark.Point ? PointDigits() : CommaDigits();
        if (!hasSoundSigns || !digitsPattern.IsMatch(digits))
            return null;

        // Shifting the exponent, where dividing by 100 would round twice, makes 7% the same number as 0.07.
        var bare = string.Concat(digits.Where(char.IsAsciiDigit));
        var markAt = digits.IndexOf(mark == DecimalMark.Point ? '.' : ',');
        var decimals = markAt >= 0 ? digits.Length - markAt - 1 : 0;
        var exponent = match.Groups["exponent"].Success
            ? int.Parse(match.Groups["exponent"].ValueSpan, CultureInfo.InvariantCulture)
            : 0;
        var value = double.Parse($"{bare}E{exponent - decimals - (2 * percent)}", CultureInfo.InvariantCulture);
        if (!double.IsFinite(value))
            return null;
        return minus + brackets == 1 ? -value : value;
    }

    public static bool TryParsePlain(ReadOnlySpan<char> text, DecimalMark mark, out double value) =>
        double.TryParse(text, Plain, mark == DecimalMark.Point ? NumberFormatInfo.InvariantInfo : WithComma, out value)
        && double.IsFinite(value);

    /// <summary>The one decimal mark under which the text is a number, if there is just one.</summary>
    public static DecimalMark? Shows(ReadOnlySpan<char> text)
    {
        if (!text.ContainsAny('.', ','))
            return null;
        return (Parse(text, DecimalMark.Point), Parse(text, DecimalMark.Comma)) switch
        {
            (not null, null) => DecimalMark.Point,
            (null, not null) => DecimalMark.Comma,
            _ => null,
        };
    }

    /// <summary>
    /// The currency that a text names, as a sign where it has one, so that "USD" and "$" agree. Null for none.
    /// </summary>
    public static string? CurrencyOf(string text) =>
        Currency().Match(text).Value switch
        {
            "" => null,
            "USD" or "CAD" or "AUD" or "BRL" => "$",
            "EUR" => "€",
            "GBP" => "£",
            "JPY" or "CNY" => "¥",
            "INR" => "₹",
            "NOK" or "SEK" or "DKK" or "kr." => "kr",
            "PLN" => "zł",
            var sign when !char.IsLetter(sign[^1]) => sign[^1..],
            var other => other,
        };

    public static string WithoutCurrency(string text) => AnyCaseCurrency().Replace(text, "");

    [GeneratedRegex(Money)]
    private static partial Regex Currency();

    [GeneratedRegex(Money, RegexOptions.IgnoreCase)]
    private static partial Regex AnyCaseCurrency();

    private const string Money =
        @"(?:US|AU?|CA?|NZ|HK|R)?\p{Sc}|USD|EUR|GBP|CHF|JPY|CAD|AUD|NOK|SEK|DKK|PLN|BRL|INR|CNY|kr\.?|zł";

    [GeneratedRegex(
        $@"^'?(?<before>(?:[-+(\s]|{Money})*)"
            + @"(?:(?<digits>[.,]?[0-9](?:[0-9.,'’\s]*[0-9])?[.,]?)(?:[eE](?<exponent>[-+]?[0-9]{1,3}))?)?"
            + $@"(?<after>(?:[-)%\s]|{Money})*)$"
    )]
    private static partial Regex Dressed();

    [GeneratedRegex(
        @"^(?:[0-9]*|[1-9][0-9]{0,2}(?:[,'’\s][0-9]{3})+|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3})(?:\.[0-9]*)?$"
    )]
    private static partial Regex PointDigits();

    [GeneratedRegex(@"^(?:[0-9]*|[1-9][0-9]{0,2}(?:[.'’\s][0-9]{3})+)(?:,[0-9]+)?$")]
    private static partial Regex CommaDigits();
}
