using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Studies;

/// <summary>What a row of the limits says it is about, before the projects' columns are known.</summary>
/// <param name="Resource">As <see cref="Vocabulary.Bare"/> gives it.</param>
/// <param name="Period">As <see cref="Names.Key"/> gives it.</param>
/// <param name="IsNegative">Its ceiling or its floor is written as a negative amount.</param>
internal sealed record NamedLimit(string Resource, string Period, bool IsNegative)
{
    public bool HasPeriod => Period is not ("" or "total" or "-");

    public static List<NamedLimit> In(IEnumerable<Table> limits) => [.. limits.SelectMany(table => table.Lines, Of)];

    private static NamedLimit Of(Table table, Line line) =>
        new(
            Vocabulary.Bare(line[table["resource"]].Text),
            Names.Key(line[table["period"]].Text),
            table.Value(line, table["max"]) < 0 || table.Value(line, table["min"]) < 0
        );
}
