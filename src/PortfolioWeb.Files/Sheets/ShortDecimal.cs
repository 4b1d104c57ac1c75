using System.Runtime.CompilerServices;

namespace PortfolioWeb.Files.Sheets;

/// <summary>
/// Reads a number such as -1234.56 about twice as quickly as a general parser. With at most 15 digits, both they and
/// the power of ten are exact in a double, so one division gives the correctly rounded value (Clinger's fast path).
/// </summary>
internal static class ShortDecimal
{
    private const int MostCharacters = 15;

    private static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14];

    /// <summary>False for anything but a minus sign, digits and one decimal mark between them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryParse(ReadOnlySpan<char> text, char mark, out double value)
    {
        value = 0;
        if (text.Length is 0 or > MostCharacters)
            return false;

        var start = text[0] == '-' ? 1 : 0;
        var digits = 0L;
        var decimals = 0;
        for (var k = start; k < text.Length; k++)
        {
            if (char.IsAsciiDigit(text[k]))
                digits = (10 * digits) + (text[k] - '0');
            else if (text[k] == mark && decimals == 0 && k > start && k < text.Length - 1)
                decimals = text.Length - 1 - k;
            else
                return false;
        }

        var sign = 1 - (2 * start);
        value = sign * (digits / PowersOfTen[decimals]);
        return text.Length > start;
    }
}
