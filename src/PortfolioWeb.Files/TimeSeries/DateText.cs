using System.Globalization;
using System.Text.RegularExpressions;

namespace PortfolioWeb.Files.TimeSeries;

/// <summary>What one cell can mean as a date. The two readings differ only for a date such as 03/04/2020.</summary>
/// <param name="Assumption">Something that had to be assumed, for a note.</param>
internal readonly record struct DateReading(DateTime? DayFirst, DateTime? MonthFirst, string? Assumption = null)
{
    public bool IsDate => (DayFirst ?? MonthFirst) is not null;
}

/// <summary>Dates as people download them. The machine's language never matters.</summary>
internal static partial class DateText
{
    public const string Dotted = "Dates with dots were read as day.month.year.";

    private const string ShortYear = "Years of two digits were read as 1950 to 2049.";
    private const string Serial = "The dates are a spreadsheet's day numbers, and were read as such.";
    private const string Unix = "The times count from 1970, and were read as UTC.";

    private static readonly string[] Months = [.. CultureInfo.InvariantCulture.DateTimeFormat.MonthNames.Take(12)];

    public static DateReading Read(string text)
    {
        if (text.Length is 0 or > 60)
            return default;
        if (DayNumber().IsMatch(text))
        {
            var days = double.Parse(text.Replace(',', '.'), CultureInfo.InvariantCulture);
            var toTheSecond = Math.Round(86_400 * days) / 86_400;
            return Plain(DateTime.FromOADate(toTheSecond)) with { Assumption = Serial };
        }

        if (UnixTime().IsMatch(text))
        {
            var milliseconds = long.Parse(text.PadRight(13, '0'));
            return Plain(DateTime.UnixEpoch.AddMilliseconds(milliseconds)) with { Assumption = Unix };
        }

        var clock = Clock().Match(text);
        var date = clock.Success ? text[..clock.Index].TrimEnd(' ', ',', 'T') : text;
        var time = clock.Success ? TimeOf(clock) : TimeSpan.Zero;
        var read = DateOf(Weekday().Replace(date, ""));
        return read with { DayFirst = read.DayFirst + time, MonthFirst = read.MonthFirst + time };
    }

    /// <summary>Null unless the text is a time of day and nothing else.</summary>
    public static TimeSpan? TimeAlone(string text) =>
        Clock().Match(text) is { Success: true, Index: 0 } clock ? TimeOf(clock) : null;

    /// <summary>As it reads back.</summary>
    public static string Write(DateTime time)
    {
        if (time.TimeOfDay == TimeSpan.Zero)
            return time.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);
        var format = time.Second + time.Millisecond == 0 ? "yyyy-MM-dd HH:mm" : "yyyy-MM-dd HH:mm:ss.FFF";
        return time.ToString(format, CultureInfo.InvariantCulture);
    }

    // A zone is dropped: the day that counts is the one on the clock where the figure was taken.
    private static TimeSpan? TimeOf(Match clock)
    {
        var hour = int.Parse(clock.Groups["h"].Value);
        var minute = int.Parse(clock.Groups["m"].Value);
        var half = clock.Groups["half"].Value.ToUpperInvariant();
        var seconds = clock.Groups["s"].Success
            ? double.Parse(clock.Groups["s"].Value.Replace(',', '.'), CultureInfo.InvariantCulture)
            : 0;
        var isTwelveHour = half.Length > 0;
        var isEndOfDay = hour == 24 && minute + seconds == 0;
        var isHour = isTwelveHour ? hour <= 12 : hour <= 23 || isEndOfDay;
        if (!isHour || minute > 59 || seconds >= 61)
            return null;

        if (isTwelveHour)
            hour = (hour % 12) + (half == "PM" ? 12 : 0);
        return new TimeSpan(hour, minute, 0) + TimeSpan.FromMilliseconds(Math.Round(1_000 * seconds));
    }

    private static DateReading DateOf(string text)
    {
        var parts = Part()
            .Matches(text)
            .Select(part => part.Value)
            .Where(part => part is not ("st" or "nd" or "rd" or "th"))
            .ToArray();
        var hasOtherSigns = text.Any(letter =>
            !char.IsAsciiLetterOrDigit(letter) && letter is not (' ' or '-' or '/' or '.' or ',')
        );
        if (hasOtherSigns || text.StartsWith('-'))
            return default;

        return parts switch
        {
            [{ Length: 8 } all] => Plain(Make(all[..4], all[4..6], all[6..])),
            [{ Length: 6 } all] => Plain(Make(all[..4], all[4..], "1")),
            [{ Length: 4 } year] => Plain(Make(year, "1", "1")),
            [{ Length: 4 } year, "Q" or "q", [>= '1' and <= '4' and var quarter]] => Quarter(year, quarter),
            ["Q" or "q", [>= '1' and <= '4' and var quarter], { Length: 4 } year] => Quarter(year, quarter),
            [{ Length: 4 } year, "M" or "m", var month] => Plain(Make(year, month, "1")),
            [var month, var year] when IsWord(month) => Dated(year, month, "1"),
            [{ Length: 4 } year, var month] when IsWord(month) || !text.Contains('.') || month.Length == 2 => Plain(
                Make(year, month, "1")
            ),
            [var month, { Length: 4 } year] when month != "0" && (month.Length == 2 || text.Contains('/')) => Plain(
                Make(year, month, "1")
            ),
            [var month, var day, var year] when IsWord(month) => Dated(year, month, day),
            [{ Length: 4 } year, var month, var day] => Plain(Make(year, month, day)),
            [var day, var month, var year] when IsWord(month) => Dated(year, month, day),
            [var one, var other, var year] => new(
                Make(year, other, one),
                Make(year, one, other),
                year.Length == 2 ? ShortYear : null
            ),
            _ => default,
        };

        static bool IsWord(string part) => char.IsAsciiLetter(part[0]);

        static DateReading Quarter(string year, char quarter) => Plain(Make(year, $"{(3 * (quarter - '1')) + 1}", "1"));

        static DateReading Dated(string year, string month, string day) =>
            Plain(Make(year, month, day)) with
            {
                Assumption = year.Length == 2 ? ShortYear : null,
            };
    }

    private static DateReading Plain(DateTime? date) => new(date, date);

    private static DateTime? Make(string year, string month, string day)
    {
        if (year.Length is not (2 or 4) || day.Length > 2)
            return null;
        if (!int.TryParse(year, out var y) || !int.TryParse(day, out var d))
            return null;

        if (year.Length == 2)
            y += y < 50 ? 2000 : 1900;
        var m = MonthOf(month);
        return y is >= 1600 and <= 2400 && m is >= 1 and <= 12 && d >= 1 && d <= DateTime.DaysInMonth(y, m)
            ? new DateTime(y, m, d)
            : null;
    }

    /// <summary>From its number, or three or more letters of its name. 0 when it is neither.</summary>
    private static int MonthOf(string text)
    {
        if (text.Length <= 2)
            return int.TryParse(text, out var number) ? number : 0;
        return 1 + Array.FindIndex(Months, name => name.StartsWith(text, StringComparison.OrdinalIgnoreCase));
    }

    [GeneratedRegex(@"^[1-7][0-9]{4}([.,][0-9]+)?$")]
    private static partial Regex DayNumber();

    // Seconds or milliseconds, from 2001 to 2030. Later ones would look like a date with its hour.
    [GeneratedRegex("^1[0-8][0-9]{8}([0-9]{3})?$")]
    private static partial Regex UnixTime();

    [GeneratedRegex(
        @"(?<![0-9])(?<h>[0-9]{1,2}):(?<m>[0-9]{2})(:(?<s>[0-9]{2}([.,][0-9]+)?))?"
            + " ?(?<half>[AP]M)? ?(Z|UTC|GMT)?([-+][0-9]{2}(:?[0-9]{2})?)?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Clock();

    [GeneratedRegex(
        @"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]? +",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Weekday();

    [GeneratedRegex("[0-9]+|[A-Za-z]+")]
    private static partial Regex Part();
}
