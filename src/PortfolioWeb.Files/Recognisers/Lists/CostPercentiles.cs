using System.Text.RegularExpressions;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>
/// A cost given as a range: P10, P50 and P90, or low, likely and high. A budget can hold only one of them, and they are
/// no periods to be added up.
/// </summary>
internal static partial class CostPercentiles
{
    private const string Ordinal = "periods";

    public static void Apply(RequestList list)
    {
        var amounts = list.Amounts;
        var ranges = amounts
            .Where(amount => !amount.Column.IsChosen)
            .Select(amount => (Amount: amount, Match: Estimate().Match(Vocabulary.WithoutUnit(amount.Column.Name))))
            .Where(one => one.Match.Success)
            .Select(one => new Point(one.Amount, one.Match.Groups["name"].Value, one.Match.Groups["case"].Value))
            .GroupBy(point => point.Name, Names.Comparer)
            .Where(range => range.Count() > 1 && !amounts.Exists(amount => IsNumberedPeriod(amount, range.Key)))
            .ToList();
        foreach (var resource in ranges.GroupBy(range => list.AmountOf(new(0, range.Key)).Resource, Names.Comparer))
        {
            // Limits that name each column for itself add nothing up.
            var points = resource.SelectMany(range => range).ToList();
            var isAddedUp = list.Limits.Exists(limit =>
                Names.Same(limit.Resource, resource.Key) && !IsCase(limit.Period)
            );
            var isNamed = points.Exists(point => IsNamed(list, point));
            if (!isAddedUp && (isNamed || !RequestList.IsCost(resource.Key) || points[0].Amount.Period is null))
                continue;
            var hasOwnColumn = resource.All(range => list.Table[Names.Key(range.Key)] is not null);
            var chosen = hasOwnColumn
                ? ""
                : list.Table.Ask(Question(list, resource.Key, [.. resource.First()], isAddedUp));
            if (chosen != Ordinal)
                Keep(list, points, chosen);
        }
    }

    private static bool IsNamed(RequestList list, Point point) =>
        list.IsSingledOut(point.Amount) || list.IsLimited(point.Amount.Column.Key);

    private static bool IsCase(string period) => Estimate().IsMatch($"x {period}");

    // P1, P2 ... P12 are accounting periods.
    private static bool IsNumberedPeriod(Amount amount, string resource) =>
        Names.Same(amount.Resource, resource) && Names.Key(amount.Period ?? "") is "p9" or "p11" or "p4" or "p6";

    private static void Keep(RequestList list, List<Point> points, string chosen)
    {
        var others = points.FindAll(point => !Names.Same(point.Case, chosen) && !IsNamed(list, point));
        foreach (var point in points.Where(point => Names.Same(point.Case, chosen)))
            list.Rename(point.Amount.Column, point.Name);
        foreach (var point in others)
            list.Table.SetRole(point.Amount.Column, Column.Label);
        var headers = others.Select(point => point.Amount.Column).Headers();
        if (others.Count > 0)
            list.Table.Omit($"{headers} are other estimates of the same cost, so they count in no limit.");
    }

    private static ReadingQuestion Question(RequestList list, string resource, List<Point> points, bool isLimited)
    {
        var line = list.Example(points[0].Amount.Column) ?? list.Table.Lines[0];
        var name = list.NameOf(line);
        var rising = points.OrderBy(point => list.Value(line, point.Amount.Column)).ToList();
        var middle = rising[rising.Count / 2];
        var answers = rising
            .OrderBy(point => point != middle)
            .Select(point => new Answer(point.Case, point.Case, $"{name} uses {line[point.Amount.Column].Text}."))
            .ToList();
        var sum = Figures.Rounded(list.Sum(line, points.Select(point => point.Amount.Column)));
        if (middle.Amount.Period is not null)
            answers.Add(new(Ordinal, "They are periods", $"{name} uses {sum} in all."));
        var headers = points.Select(point => point.Amount.Column).Headers();
        return new(
            $"estimate of {resource}",
            $"{headers} look like estimates of one cost. Which should a budget hold?",
            answers
        )
        {
            Row = list.Table.HeaderRow,
            Column = middle.Amount.Column.Header,
            Default = isLimited ? null : middle.Case,
        };
    }

    private const string Case =
        "(?<case>p ?(?:0?5|10|15|20|25|30|50|70|75|80|85|90|95)|low|min|base|likely|most likely|mid|mean|high|max)";

    [GeneratedRegex($"^(?:(?<name>.+?) {Case}|{Case} (?<name>.+))$", RegexOptions.IgnoreCase)]
    private static partial Regex Estimate();

    /// <param name="Name">The column's name without its case.</param>
    private sealed record Point(Amount Amount, string Name, string Case);
}
