using System.Runtime.CompilerServices;

namespace PortfolioWeb.Files.Sheets;

/// <summary>
/// Reads a number such as -1234.56 more quickly than a general parser, and to the same last bit: its digits, as a whole
/// number, are divided by a power of ten that a double holds exactly.
/// </summary>
internal static class BareDecimal
{
    private const int MostCharacters = 23;

    // One more digit than this would not fit a long.
    private const long MostBeforeLastDigit = 100_000_000_000_000_000;

    // A double holds every whole number up to here.
    private const long MostExact = 1L << 53;

    // Far more than the relative error of the correction below.
    private const double Margin = 1e-9;

    private static ReadOnlySpan<double> PowersOfTen =>
        [
            1,
            1e1,
            1e2,
            1e3,
            1e4,
            1e5,
            1e6,
            1e7,
            1e8,
            1e9,
            1e10,
            1e11,
            1e12,
            1e13,
            1e14,
            1e15,
            1e16,
            1e17,
            1e18,
            1e19,
            1e20,
            1e21,
        ];

    /// <summary>
    /// False for anything but a minus sign, digits and one decimal mark between them, and where rounding is in doubt.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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
            if (char.IsAsciiDigit(text[k]) && digits <= MostBeforeLastDigit)
                digits = (10 * digits) + (text[k] - '0');
            else if (text[k] == mark && decimals == 0 && k > start && k < text.Length - 1)
                decimals = text.Length - 1 - k;
            else
                return false;
        }

        var sign = 1 - (2 * start);
        value = sign * Quotient(digits, PowersOfTen[decimals]);
        return text.Length > start && !double.IsNaN(value);
    }

    /// <summary>Correctly rounded, or NaN when it lies too near the middle between two doubles to tell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Quotient(long digits, double power)
    {
        var rounded = (double)digits;
        var quotient = rounded / power;
        if (digits <= MostExact)
            return quotient;

        // A fused multiply-add gives a division's remainder exactly. To that comes what rounding the digits lost.
        var remainder = Math.FusedMultiplyAdd(-quotient, power, rounded) + (digits - (long)rounded);
        var correction = remainder / power;
        var nearer = quotient + (correction * (1 - Margin));
        var further = quotient + (correction * (1 + Margin));
        return nearer == further ? nearer : double.NaN;
    }
}
