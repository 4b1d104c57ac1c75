using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>The mapping's own changes to a table's rows and numbers.</summary>
internal static class MappedEdits
{
    /// <summary>Null, with a problem reported, when the table has no such header.</summary>
    public static Column? ColumnOf(Table table, string header)
    {
        var column = table.AllColumns.Find(one => Names.Same(one.Header, header));
        if (column is null)
        {
            table.Problem(
                table.HeaderRow,
                null,
                $"The mapping names a column \"{header}\", which this header lacks. Correct the mapping or the file."
            );
        }

        return column;
    }

    public static void LeaveOut(Table table)
    {
        foreach (var (header, values) in table.Mapping.LeaveOut ?? [])
        {
            if (ColumnOf(table, header) is not { } column)
                continue;
            foreach (var value in values)
            {
                var lines = table.Lines.FindAll(line => Names.Same(line[column].Text, value));
                table.LeaveOut(lines, $"their \"{column.Header}\" is \"{value}\"");
                if (lines.Count == 0)
                    table.Note($"No row has \"{value}\" in \"{column.Header}\", so none was left out for it.");
            }
        }
    }

    /// <summary>Call it once the table's decimal mark is settled.</summary>
    public static void Scale(Table table)
    {
        foreach (var (header, factor) in table.Mapping.Scale ?? [])
        {
            if (ColumnOf(table, header) is not { } column)
                continue;
            if (factor == 0 || !table.Lines.Exists(line => table.Value(line, column) is not null))
            {
                table.Problem(
                    table.HeaderRow,
                    column,
                    "The mapping's \"scale\" needs a column of numbers, and a factor other than 0. Correct it."
                );
                continue;
            }

            table.Scale(column, factor);
            table.Note($"\"{column.Header}\" was multiplied by {Figures.Exact(factor)}, as you asked.");
        }
    }

    /// <summary>Reports the entries that a table of this kind has no use for.</summary>
    public static void RefuseOthers(Table table, TableKind? kind)
    {
        var mapping = table.Mapping;
        var shapesRows = mapping.NumberRows == true || mapping.IdFrom is not null || mapping.Widen is not null;
        if (shapesRows && kind != TableKind.Projects)
        {
            table.Problem(
                null,
                null,
                "\"numberRows\", \"idFrom\" and \"widen\" do not apply to this table. Remove them from the mapping."
            );
        }
        if (mapping.Life is not null && kind != TableKind.Projects)
            table.Problem(null, null, "\"life\" applies only to a table of projects. Remove it from the mapping.");
        if (kind == TableKind.Trials && (mapping.Scale is not null || mapping.LeaveOut is not null))
        {
            table.Problem(
                null,
                null,
                "Trials are read as they stand. Remove \"scale\" and \"leaveOut\" from their mapping."
            );
        }
    }
}
