using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>Outlays written with a minus sign or in brackets, which as they stand would give money back.</summary>
internal static class NegativeCosts
{
    public static void Apply(RequestList list)
    {
        foreach (var resource in list.Amounts.Where(list.IsSpending).GroupBy(one => one.Resource, Names.Comparer))
        {
            var filled = resource.Select(one => one.Column).Where(column => list.Example(column) is not null).ToList();
            var negative = filled.FindAll(column =>
                list.Table.Lines.TrueForAll(line => !(list.Value(line, column) > 0))
            );

            // One project's salvage may be all that a late year holds.
            if (negative.Count < filled.Count)
                negative.RemoveAll(column => list.Table.Lines.Count(line => list.Value(line, column) < 0) < 2);
            if (negative.Count == 0 || IsMeantSo(list, resource.Key))
                continue;
            if (list.Table.Ask(Question(list, resource.Key, negative[0])) == "spent")
                negative.ForEach(column => list.Table.Scale(column, -1));
        }
    }

    // A limit that is negative itself, such as on emissions, shows that the signs are meant.
    private static bool IsMeantSo(RequestList list, string resource) =>
        list.Limits.Exists(limit => Names.Same(limit.Resource, resource) && limit.IsNegative);

    private static ReadingQuestion Question(RequestList list, string resource, Column column)
    {
        var line = list.Example(column)!;
        var name = list.NameOf(line);
        var amount = Figures.Exact(-list.Value(line, column)!.Value);
        return new(
            $"negative {resource}",
            $"Every amount in \"{column.Header}\" is negative. Is that money spent, or money that comes back?",
            new Answer("spent", "It is spent", $"{name} uses {amount}."),
            new Answer("comes back", "It comes back", $"{name} frees {amount} for other projects.")
        )
        {
            Row = line.Row,
            Column = column.Header,
        };
    }
}
