using System.Text.RegularExpressions;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>Several periods under one label, such as FY27-29, 2027 to 2031 or "years 2-5".</summary>
internal readonly partial record struct YearSpan(int First, int Last)
{
    /// <summary>The part of a pattern that matches a span, with the groups "first" and "last".</summary>
    public const string Pattern =
        @"(?<first>(?:fy|cy)? ?'?[0-9]{1,4}) ?(?:[-–—/]|to|through|thru|bis) ?"
        + @"(?:fy|cy|year|yr|y)? ?'?(?<last>[0-9]{1,4})";

    public int Count => Last - First + 1;

    /// <summary>Two calendar years in a row may also be one financial year, as in 2027-28.</summary>
    public bool MayBeOneYear => First > 1900 && Count == 2;

    public IEnumerable<int> Years => Enumerable.Range(First, Count);

    /// <summary>Null for any other label, and for one such as 2027-03, which is a month.</summary>
    public static YearSpan? Of(string label) => Of(Whole().Match(Names.Key(label)));

    public static YearSpan? Of(Match match)
    {
        if (!match.Success || Periods.Number(match.Groups["first"].Value) is not { } first)
            return null;
        var last = int.Parse(match.Groups["last"].ValueSpan);
        if (first > 1900 && last < 100)
            last += first / 100 * 100;

        // 2027/28 is always one financial year.
        if (match.Value.Contains('/') && last - first < 2)
            return null;
        return last > first && last - first <= 200 ? new(first, last) : null;
    }

    [GeneratedRegex($"^(?:years?|yrs?|y)? ?{Pattern}$")]
    private static partial Regex Whole();
}
