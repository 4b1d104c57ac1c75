using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using PortfolioWeb.Files.Recognisers.Workbooks;

namespace PortfolioWeb.Files.Sheets.Workbooks;

internal enum NumberKind
{
    Plain,

    /// <summary>0.005 is shown as 0.5%.</summary>
    Percent,

    /// <summary>0.5 is shown as 0.5%, by a sign that is only text.</summary>
    LiteralPercent,

    /// <summary>A date, a time of day, or both.</summary>
    Date,
    Duration,
}

/// <summary>
/// What a cell's format says that its number means. Rounding, and scaling by thousands, are only for show, and are
/// ignored. The codes are those of ECMA-376, part 1, 18.8.30 and 18.8.31.
/// </summary>
/// <param name="Currency">A sign or a code.</param>
internal sealed partial record NumberFormat(NumberKind Kind, string? Currency = null)
{
    public static NumberFormat General { get; } = new(NumberKind.Plain);

    /// <summary>A format that a workbook may use by its number, without giving its code.</summary>
    public static NumberFormat BuiltIn(int id) =>
        id switch
        {
            (>= 5 and <= 8) or 42 or 44 => new(NumberKind.Plain, "$"),
            9 or 10 => new(NumberKind.Percent),
            (>= 14 and <= 22) or (>= 27 and <= 36) or 45 or 47 or (>= 50 and <= 58) => new(NumberKind.Date),
            46 => new(NumberKind.Duration),
            _ => General,
        };

    public static NumberFormat Parse(string code)
    {
        var symbols = new StringBuilder();
        var literals = new StringBuilder();
        string? declared = null;
        var countsElapsedTime = false;
        foreach (Match token in Token().Matches(code))
        {
            symbols.Append(token.Groups["symbol"].Value);
            literals.Append(token.Groups["symbol"].Value).Append(token.Groups["literal"].Value);
            countsElapsedTime |= token.Groups["elapsed"].Success;
            if (token.Groups["currency"].Value.Trim() is { Length: > 0 } currency)
                declared ??= currency;
        }

        var acting = symbols.ToString();
        var shown = literals.ToString();
        if (countsElapsedTime)
            return new(NumberKind.Duration);
        if (acting.Split(';').Any(section => DatePart().IsMatch(section) && !DigitPlace().IsMatch(section)))
            return new(NumberKind.Date);
        if (acting.Contains('%'))
            return new(NumberKind.Percent);
        if (shown.AsSpan().ContainsAny('%', '％') || declared == "%")
            return new(NumberKind.LiteralPercent);
        return new(NumberKind.Plain, FormatCurrency.In(declared, shown));
    }

    /// <summary>With its unit, and every digit that a spreadsheet would give.</summary>
    public string Show(double number)
    {
        if (Kind == NumberKind.Percent)
            return (100 * number).ToString("G13", CultureInfo.InvariantCulture) + "%";
        var digits = number.ToString("G15", CultureInfo.InvariantCulture);
        if (Kind == NumberKind.LiteralPercent)
            return digits + "%";
        if (Currency is null)
            return digits;

        var minus = number < 0 ? "-" : "";
        var space = char.GetUnicodeCategory(Currency[^1]) == UnicodeCategory.CurrencySymbol ? "" : " ";
        return $"{minus}{Currency}{space}{digits.TrimStart('-')}";
    }

    public double Meaning(double number) => Kind == NumberKind.LiteralPercent ? Hundredth(number) : number;

    // Shifting the exponent, where dividing would round twice, makes 1.1% the same number as 0.011.
    private static double Hundredth(double number)
    {
        var digits = number.ToString("R", CultureInfo.InvariantCulture);
        var canShift = double.IsFinite(number) && !digits.Contains('E');
        return canShift ? double.Parse($"{digits}E-2", CultureInfo.InvariantCulture) : number / 100;
    }

    // The sign after _ or * is only padding. Square brackets also hold colours, conditions and languages.
    [GeneratedRegex(
        """
            "(?<literal>[^"]*)"? | \\(?<literal>.) | [_*]. | General
            | \[\$(?<currency>[^-\]]*)[^\]]*\]? | \[(?<elapsed>h+|m+|s+)\] | \[[^\]]*\]? | (?<symbol>.)
            """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.CultureInvariant
    )]
    private static partial Regex Token();

    [GeneratedRegex("[ymdhsYMDHS]")]
    private static partial Regex DatePart();

    // The zeros in ss.00 are parts of a second. Any other makes it a number, whatever letters a script left unquoted.
    [GeneratedRegex("[#?]|(?<![sS][.,]0{0,9})0")]
    private static partial Regex DigitPlace();
}
