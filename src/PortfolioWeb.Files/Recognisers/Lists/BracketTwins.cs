using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>
/// Headers that differ only inside their brackets, such as "Cost (2027)" and "Cost (2028)". Brackets usually hold a
/// unit and do not count, but here they are part of the name.
/// </summary>
internal static class BracketTwins
{
    public static void Apply(Table table)
    {
        var twins = table
            .Columns.Where(column => column.Role != Column.Label && !column.IsChosen)
            .GroupBy(column => Vocabulary.Bare(column.Header))
            .Where(same =>
                same.Count() > 1 && same.DistinctBy(column => column.Header, Names.Comparer).Count() == same.Count()
            )
            .ToList();
        foreach (var same in twins)
        {
            // Two units for one column leave it unclear which is meant, and that is reported.
            var bracketed = same.Where(column => Vocabulary.UnitOf(column.Header) is not null).ToList();
            if (bracketed.TrueForAll(column => MoneyUnit.Of(NameOf(column).Inside) is not null))
                continue;
            var named = bracketed.FindAll(column => MoneyUnit.Of(NameOf(column).Inside) is null);
            foreach (var column in named)
            {
                var name = NameOf(column).Whole;
                var synonym = Synonyms.Of(TableKind.Projects, name);
                var isFlow = synonym?.StartsWith("cash flow ", StringComparison.Ordinal) == true;
                table.SetRole(column, isFlow ? synonym! : name, keepsUnit: false);
            }

            table.Note($"The brackets are part of the name in {named.Headers()}.");
        }
    }

    /// <summary>A limit that spells such a header as the list does means that column.</summary>
    public static void RenameInLimits(Table projects, Table limits)
    {
        var renamed = projects.Columns.FindAll(column => !column.HasUnitInHeader && !column.IsAdded);
        if (limits["resource"] is not { } resource)
            return;
        limits.Rewrite(resource, line =>
            renamed.Find(column => Names.Same(column.Header, line[resource].Text)) is { } twin
                ? new(twin.Name)
                : line[resource]
        );
    }

    // The first brackets that hold no unit of money are opened.
    private static (string Whole, string Inside) NameOf(Column column)
    {
        var parts = column.Header.Split(['(', ')', '[', ']']);
        var inside = parts.Where((_, k) => k % 2 == 1).ToList();
        var unit = inside.Find(text => MoneyUnit.Of(text) is not null);
        var name = Vocabulary.WithoutUnit(string.Join(' ', parts.Where(part => part != unit)).Replace("%", "percent"));
        return (unit is null ? name : $"{name} ({unit})", inside.Find(text => text != unit) ?? unit ?? "");
    }
}
