using PortfolioWeb.Engine.Numerics.Programs;

namespace PortfolioWeb.Engine.Selection.Model;

/// <summary>
/// The sets of whole variables of which at most one can be 1, such as a project's starts from earliest to latest
/// (special ordered sets, after Beale and Tomlin, 1970). Ruling out one member only moves the relaxed solution to the
/// next, so the search branches on a member together with all before it: "has the project started by then?".
/// </summary>
internal sealed class OrderedSets
{
    private readonly int[]?[] setOf;

    public OrderedSets(IEnumerable<Row> rows, bool[] isWhole)
    {
        setOf = new int[]?[isWhole.Length];

        // A variable belongs to one set only. A project's own starts come before an exclusive group that holds them.
        foreach (var row in rows.Where(row => AllowsOne(row, isWhole)).OrderBy(row => row.Columns.Length))
        {
            if (Array.Exists(row.Columns, column => setOf[column] is not null))
                continue;
            int[] members = [.. row.Columns.Order()];
            foreach (var column in members)
                setOf[column] = members;
        }
    }

    public bool Any => Array.Exists(setOf, members => members is not null);

    public bool Contains(int column) => setOf[column] is not null;

    /// <summary>The members of a column's set that come before it. Empty for a column that is in none.</summary>
    public ReadOnlySpan<int> Before(int column) =>
        setOf[column] is { } members ? members.AsSpan(0, Array.IndexOf(members, column)) : [];

    /// <summary>Those that come after it.</summary>
    public ReadOnlySpan<int> After(int column) =>
        setOf[column] is { } members ? members.AsSpan(Array.IndexOf(members, column) + 1) : [];

    private static bool AllowsOne(Row row, bool[] isWhole) =>
        row.Limit == 1
        && Array.TrueForAll(row.Values, value => value == 1)
        && Array.TrueForAll(row.Columns, column => isWhole[column]);
}
