using System.Text.RegularExpressions;

namespace PortfolioWeb.Engine.Studies;

/// <summary>What period labels say about time.</summary>
internal static partial class Periods
{
    /// <summary>
    /// 2027 for "2027", "FY27" or "2027/28"; 3 for "3" or "Year 3"; null for a label such as "2027 Q1".
    /// </summary>
    public static int? Number(string label)
    {
        var match = Counted().Match(label.Trim());
        if (!match.Success)
            return null;

        var digits = match.Groups["number"];
        var number = int.Parse(digits.Value);
        var isTwoDigitYear = match.Groups["year"].Success && digits.Length == 2;
        return isTwoDigitYear ? 2000 + number : number;
    }

    /// <summary>
    /// Each label's distance from the earliest. Labels that are not plain numbers count in the order given.
    /// </summary>
    public static int[] Times(IReadOnlyList<string> labels)
    {
        var numbers = labels.Select(Number).ToList();
        return numbers.Contains(null)
            ? [.. Enumerable.Range(0, labels.Count)]
            : [.. numbers.Select(number => (number - numbers.Min()).GetValueOrDefault())];
    }

    [GeneratedRegex(
        @"^(?:(?<year>fy|cy)|y|yr|year|q|h|p|t|period)? ?'?(?<number>[0-9]{1,4})(?:(?<=[0-9]{4})/[0-9]{2,4})?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Counted();
}
