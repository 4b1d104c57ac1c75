using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>Ids that the mapping makes, for a list in which no one column is unique.</summary>
internal static class MappedIds
{
    public static void Apply(Table table)
    {
        var mapping = table.Mapping;
        if (mapping is { NumberRows: true, IdFrom: not null } || mapping.IdFrom is [])
        {
            table.Problem(
                null,
                null,
                "The mapping must give either \"numberRows\", or columns in \"idFrom\". Correct it."
            );
        }
        else if (mapping.NumberRows == true)
        {
            NumberRows(table);
        }
        else if (
            mapping.IdFrom?.ConvertAll(header => MappedEdits.ColumnOf(table, header)) is { } parts
            && !parts.Contains(null)
        )
        {
            SetIds(table, line => Joined(line, parts.OfType<Column>()));
        }
    }

    public static string Joined(Line line, IEnumerable<Column> parts) =>
        string.Join(" / ", parts.Select(line.Text).OfType<string>());

    public static void NumberRows(Table table) => SetIds(table, line => $"{line.Row}");

    // A heading or a total gets no id, so that it is still recognised.
    private static void SetIds(Table table, Func<Line, string> idOf)
    {
        if (table["id"] is { } old)
            table.SetRole(old, table["name"] is null ? "name" : Column.Label);
        table.Add("id", null, line =>
        {
            var filled = line.Cells.Where(cell => cell.Text.Length > 0).ToList();
            if (filled.Find(cell => SummaryRows.IsPlainTotal(cell.Text)) is { Text: not null } total)
                return total;
            return new(filled.Count > 1 ? idOf(line) : "");
        });
    }
}
