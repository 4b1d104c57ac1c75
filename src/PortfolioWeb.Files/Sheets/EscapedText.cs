using System.Globalization;
using System.Text.RegularExpressions;

namespace PortfolioWeb.Files.Sheets;

/// <summary>A workbook writes a character that XML cannot hold as _x000D_ and the like.</summary>
internal static partial class EscapedText
{
    /// <summary>The length that one such character takes.</summary>
    public const int EscapeLength = 7;

    public static string Of(string text) => Unwritable().Replace(text, match => $"_x{(int)match.Value[0]:X4}_");

    public static string Read(string escaped) =>
        Escape().Replace(escaped, match => $"{(char)int.Parse(match.ValueSpan[2..6], NumberStyles.HexNumber)}");

    // Control characters, an underscore that would be mistaken for the start of an escape, and half of a pair.
    [GeneratedRegex(
        @"[\x00-\x08\x0B-\x1F\uFFFE\uFFFF]|_(?=x[0-9A-Fa-f]{4}_)"
            + @"|[\uD800-\uDBFF](?![\uDC00-\uDFFF])|(?<![\uD800-\uDBFF])[\uDC00-\uDFFF]"
    )]
    private static partial Regex Unwritable();

    [GeneratedRegex("_x[0-9A-Fa-f]{4}_")]
    private static partial Regex Escape();
}
