using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;

namespace PortfolioWeb.Files.Tables;

/// <summary>The ways in which a table is put into the product's own layout before it is read.</summary>
internal static class TableEdits
{
    /// <summary>The column that has the role in its place.</summary>
    /// <param name="keepsUnit">False when what the header has in brackets is not the unit.</param>
    public static Column SetRole(this Table table, Column column, string role, bool keepsUnit = true)
    {
        var changed = new Column(column.Index, column.Header, role)
        {
            IsAdded = column.IsAdded,
            HasUnitInHeader = keepsUnit && column.HasUnitInHeader,
        };
        Replace(table.Columns);
        Replace(table.AllColumns);
        if (role == SheetMapping.Ignore)
            table.Columns.Remove(changed);
        return changed;

        void Replace(List<Column> columns)
        {
            var place = columns.FindIndex(other => other.Index == column.Index);
            if (place >= 0)
                columns[place] = changed;
        }
    }

    public static void Drop(this Table table, Column column) => table.SetRole(column, SheetMapping.Ignore);

    /// <summary>A column that the file does not have.</summary>
    public static Column Add(this Table table, string header, string? role, Func<Line, Cell> cellOf)
    {
        var used = table.Columns.Concat(table.AllColumns).Select(column => column.Index + 1);
        var index = used.Concat(table.Lines.Select(line => line.Cells.Length)).Max();
        var column = new Column(index, header, role) { IsAdded = true, HasUnitInHeader = role is null };
        table.Rewrite(column, cellOf);
        table.Columns.Add(column);
        return column;
    }

    public static void Rewrite(this Table table, Column column, Func<Line, Cell> cellOf)
    {
        for (var k = 0; k < table.Lines.Count; k++)
        {
            var line = table.Lines[k];
            var missing = Math.Max(0, column.Index + 1 - line.Cells.Length);
            Cell[] cells = [.. line.Cells, .. Enumerable.Repeat(new Cell(""), missing)];
            cells[column.Index] = cellOf(line);
            table.Lines[k] = line with { Cells = cells };
        }
    }

    /// <summary>Says yes for some rows in a yes-or-no column, which is added if the table lacks it.</summary>
    public static void Tick(this Table table, string key, List<Line> lines)
    {
        var rows = lines.Select(line => line.Row).ToHashSet();
        var column = table[key] ?? table.Add(key, null, _ => new(""));
        table.Rewrite(column, line => rows.Contains(line.Row) ? new("yes") : line[column]);
    }

    /// <summary>What is not a number stays, to be reported where it is used.</summary>
    public static void Scale(this Table table, Column column, double factor) =>
        table.Rewrite(column, line => table.Value(line, column) is { } value ? CellOf(value * factor) : line[column]);

    /// <summary>Takes rows out, and keeps them for the messages about whatever still refers to them.</summary>
    /// <param name="why">Follows "because".</param>
    public static void LeaveOut(this Table table, IReadOnlyCollection<Line> lines, string why)
    {
        if (lines.Count == 0)
            return;
        var rows = lines.Select(line => line.Row).ToHashSet();
        table.Omit($"Left out, because {why}: {table.Name(lines)}.");
        table.LeftOut.AddRange(lines.Select(line => (line, why)));
        table.Lines.RemoveAll(line => rows.Contains(line.Row));
    }

    /// <summary>Such as "Pool (row 4) and Depot (row 9)".</summary>
    public static string Name(this Table table, IEnumerable<Line> lines)
    {
        var column = table["name"] ?? table["project"] ?? table["id"];
        return Names.List([.. lines.Select(NameOf)]);

        string NameOf(Line line)
        {
            var place = line.IsHidden ? $"hidden row {line.Row}" : $"row {line.Row}";
            return (line.Text(column) ?? line.Text(table["id"])) is { } name ? $"{name} ({place})" : place;
        }
    }

    /// <summary>Their headers, in quotes.</summary>
    public static string Headers(this IEnumerable<Column> columns) =>
        Names.List([.. columns.Select(column => $"\"{column.Header}\"")]);

    /// <summary>Null for a blank and for anything that is not a number. Nothing is reported.</summary>
    public static double? Value(this Table table, Line line, Column? column) =>
        line[column].Stored ?? (line.Text(column) is { } text ? table.Read(text) : null);

    /// <summary>
    /// As <see cref="Table.Number(Line, Column?)"/>. Under a header with "%", numbers with no sign of their own are in
    /// per cent, unless every such number in the table is as small as a fraction.
    /// </summary>
    public static double? Fraction(this Table table, Line line, Column? column)
    {
        var number = table.Number(line, column);
        if (number is not { } value || !IsBare(line, column!))
            return number;
        var areHundredths = table.Lines.Exists(row =>
            table.Columns.Exists(one => IsBare(row, one) && Math.Abs(table.Value(row, one) ?? 0) >= 1)
        );
        if (
            !areHundredths
            && ReferenceEquals(line, table.Lines.Find(row => row.Text(column) is not null && IsBare(row, column!)))
        )
        {
            table.Warn($"\"{column!.Header}\" says per cent, but its numbers were read as fractions: 0.1 is 10%.");
        }
        return areHundredths ? value / 100 : value;

        static bool IsBare(Line row, Column one) => one.Header.Contains('%') && !row[one].Text.Contains('%');
    }

    public static Cell CellOf(double value)
    {
        var tidy = double.IsFinite(value) ? Figures.Tidy(value) + 0.0 : value;
        return new(MemoryTable.TextOf(tidy), tidy);
    }
}
