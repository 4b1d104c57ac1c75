using System.Text.RegularExpressions;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Series;

/// <summary>Rows that are numbered 0, 1, 2 or T1, T2, T3 in place of dates.</summary>
internal static partial class UndatedRows
{
    public const string Question = "row length";

    private const int LeastRows = 5;
    private const int MostYears = 400;

    // A count that starts higher is more likely of years.
    private const int HighestStart = 999;

    private static readonly DateTime FirstMonday = new(2000, 1, 3);

    private static readonly (string Name, int InYear, Func<int, DateTime> DateOf)[] Lengths =
    [
        ("day", 260, t => FirstMonday.AddDays((t / 5 * 7) + (t % 5))),
        ("week", 52, t => FirstMonday.AddDays(7 * t)),
        ("month", 12, FirstMonday.AddMonths),
        ("quarter", 4, t => FirstMonday.AddMonths(3 * t)),
        ("year", 1, FirstMonday.AddYears),
    ];

    /// <summary>The number in a row's first cell.</summary>
    public static int? NumberOf(Line line) =>
        line.Cells is [var first, ..] && Count().Match(first.Text) is { Success: true } count
            ? int.Parse(count.Groups[1].ValueSpan)
            : null;

    public static bool AreNumbered(List<Line> lines)
    {
        List<int> numbers = [.. lines.Take(100).Select(NumberOf).OfType<int>()];
        var inTurn = numbers.Skip(1).Where((number, k) => number == numbers[k] + 1).Count();
        return numbers.Count >= LeastRows && numbers[0] <= HighestStart && inTurn >= 0.9 * (numbers.Count - 1);
    }

    /// <summary>Made-up dates. Null, with a problem reported, when the rows are out of turn.</summary>
    /// <param name="areNumbered">False when the rows have no label at all.</param>
    public static DateTime[]? Dates(Table table, bool areNumbered)
    {
        var lines = table.Lines;
        var outOfTurn = lines.Where((line, t) => !(NumberOf(line) > (t == 0 ? -1 : NumberOf(lines[t - 1]))));
        if (areNumbered && outOfTurn.FirstOrDefault() is { } odd)
        {
            table.Problem(
                odd.Row,
                table.Columns[0],
                "The rows are numbered, and this one's number does not follow the last. Correct it, or delete the row."
            );
            return null;
        }

        var lengths = Lengths.Where((length, k) => k == 0 || lines.Count <= MostYears * length.InYear).ToList();
        var answers = lengths.Select(length => new Answer(
            length.Name,
            $"A {length.Name}",
            $"Each row is a {length.Name}, {length.InYear} to a year, with made-up dates from January 2000."
        ));
        const string Text =
            "The rows have no dates, and were taken as oldest first. Figures per year depend on how long a row is. "
            + "How long is it?";
        var chosen = table.Ask(new(Question, Text, [.. answers]) { Row = lines[0].Row, Default = lengths[0].Name });
        var dateOf = lengths.Find(length => length.Name == chosen).DateOf;
        return [.. Enumerable.Range(0, lines.Count).Select(dateOf)];
    }

    [GeneratedRegex(@"^(?:[tTpP]|(?i:day|week|month|period|obs|row))?[ _]?([0-9]{1,7})(?:\.0)?$")]
    private static partial Regex Count();
}
