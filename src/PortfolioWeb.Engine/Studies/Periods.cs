using System.Text.RegularExpressions;

namespace PortfolioWeb.Engine.Studies;

/// <summary>What period labels say about time.</summary>
internal static partial class Periods
{
    /// <summary>2027 for "2027", "FY27" or "2027/28"; 3 for "3" or "Year 3"; null for a label such as "2027 Q1".</summary>
    public static int? Number(string label) =>
        Counted().Match(label.Trim()) is { Success: true } match
            ? int.Parse(match.Groups["number"].Value) is var number
            && match.Groups["year"].Success
            && match.Groups["number"].Length == 2
                ? 2000 + number
                : number
            : null;

    /// <summary>Each label's distance from the earliest. Labels that are not plain numbers count in the order given.</summary>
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
