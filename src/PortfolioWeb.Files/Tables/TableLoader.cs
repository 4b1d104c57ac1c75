using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;

namespace PortfolioWeb.Files.Tables;

/// <summary>Finds the header in a sheet, below any titles, and the rows under it.</summary>
internal static class TableLoader
{
    private const int TitleRows = 30;
    private const int MostRows = 1_000_000;

    /// <summary>Null, with a problem or a note, when the sheet has no such table.</summary>
    /// <param name="isId">Tells the ids that head the columns of trials and of a correlation matrix.</param>
    public static Table? Load(Sheet sheet, TableKind kind, Func<string, bool> isId, Report report)
    {
        using var cursor = sheet.Open();
        var lines = Read(sheet, cursor, kind == TableKind.Trials ? TitleRows + 30 : MostRows + 1);
        if (cursor.Assumption is { } assumption)
            report.Note(sheet.Source, assumption);
        if (lines.Count == 0 && kind != TableKind.Projects)
        {
            report.Note(sheet.Source, "It is empty.");
            return null;
        }

        var (known, keys) = (Vocabulary.ColumnsOf(kind), Vocabulary.KeysOf(kind));
        var byIds = kind is TableKind.Trials or TableKind.Correlations;
        var header = lines.Take(TitleRows).MaxBy(Likeness);
        if (header is null || Likeness(header) == 0)
        {
            var wanted = kind == TableKind.Trials ? "the ids of the projects" : $"\"{keys[0]}\"";
            var found = lines.Take(TitleRows).MaxBy(line => line.Cells.Count(cell => cell.Text.Length > 0));
            var seen = found is null ? "It is empty." : $"Row {found.Row} has {Names.List([.. found.Cells.Where(c => c.Text.Length > 0).Select(c => $"\"{c.Text[..Math.Min(30, c.Text.Length)]}\"")], 6)}.";
            report.Add(new($"The {Vocabulary.NameOf(kind)} table needs a header row with {wanted}. {seen} Add or rename the header.", sheet.Source, found?.Row));
            return null;
        }

        var above = lines.TakeWhile(line => line != header).ToList();
        if (above.Count > 0)
            report.Note(sheet.Source, $"The header is in row {header.Row}; the rows above it were taken as titles.");
        var columns = header.Cells.Index().Where(cell => cell.Item.Text.Length > 0).Select(cell => new Column(cell.Index, cell.Item.Text)).ToList();
        var table = new Table(sheet, header.Row, columns, lines[(above.Count + 1)..], report) { LikelyMark = cursor.LikelyMark };
        DropUnits(table, kind);
        if (table.Lines.Count == 0 && kind is not (TableKind.Projects or TableKind.Trials))
            table.Note("It has no rows below its header.");
        if (!byIds)
            RefuseTwins(table);
        if (!byIds || (kind == TableKind.Correlations && table["correlation"] is not null))
            DropExtras(table, header);
        return table;

        int Likeness(Line line)
        {
            var names = line.Cells.Where(cell => cell.Text.Length > 0).Select(cell => Vocabulary.Bare(cell.Text)).ToList();
            var words = names.Exists(keys.Contains) ? names.Distinct().Count(known.Contains) : 0;
            return byIds ? Math.Max(words, line.Cells.Select(cell => cell.Text).Distinct().Count(isId)) : words == 0 ? 0 : (2 * words) + Math.Min(1, names.Count - 1);
        }
    }

    /// <summary>The decimal mark that most of a table's numbers show.</summary>
    public static DecimalMark? MarkShown(Table table)
    {
        var columns = table.Columns.FindAll(column => !Vocabulary.IsLabel(column.Key) || table["correlation"] is null && column.Key is "a" or "b");
        var shown = table.Lines.SelectMany(line => columns.Select(column => line[column])).Where(cell => cell.Stored is null)
            .Select(cell => NumberText.Shows(cell.Text)).OfType<DecimalMark>().Take(2_000).CountBy(mark => mark).ToList();
        return shown.Count == 0 ? null : shown.MaxBy(mark => (mark.Value, mark.Key == table.LikelyMark)).Key;
    }

    private static List<Line> Read(Sheet sheet, RowCursor cursor, int most)
    {
        var (lines, cells) = (new List<Line>(), 0L);
        while (lines.Count < most && cursor.MoveNext())
        {
            if (Line.At(cursor) is { IsBlank: false } line)
                lines.Add(line);
            cells += cursor.Count;
            if (lines.Count > MostRows || cells > SizeLimits.TrialCells)
                throw new BadInputException($"The table has more than {MostRows:N0} rows or {SizeLimits.TrialCells:N0} cells. Remove what the study does not need.", sheet.Source);
        }

        return lines;
    }

    // Straight under the header, with no figure in it and nothing in the column that names a row.
    private static void DropUnits(Table table, TableKind kind)
    {
        if (table.Lines.FirstOrDefault() is not { } first || first.Cells.Any(cell => Table.IsError(cell.Text) || (Table.IsNumber(cell) && cell.Text.Any(char.IsDigit))))
            return;
        var key = kind == TableKind.Trials ? null : Vocabulary.KeysOf(kind).Select(name => table[name]).FirstOrDefault(column => column is not null) ?? new(0, "");
        if (Vocabulary.Bare(first[key].Text) is not ("" or "-" or "unit" or "units") || (kind == TableKind.Projects && first[table["name"]].Text.Length > 1 && key != table["name"]))
            return;
        table.Note($"Row {first.Row} was taken as the columns' units, and left out.");
        table.Lines.RemoveAt(0);
        table.UnitsRow = first.Row;
    }

    private static void RefuseTwins(Table table)
    {
        foreach (var twins in table.Columns.GroupBy(column => column.Key).Where(group => group.Count() > 1))
            table.Problem(table.HeaderRow, twins.Last(), $"Columns {Names.List([.. twins.Select(c => Table.Letter(c.Index))])} have the same name. Rename or remove all but one.");
    }

    // A header repeated for printing is dropped. A cell under no header usually means that the row has slipped sideways.
    private static void DropExtras(Table table, Line header)
    {
        foreach (var line in table.Lines.FindAll(line => table.Columns.TrueForAll(column => line[column].Text == header[column].Text)))
        {
            table.Note($"Row {line.Row} repeats the header, and was left out.");
            table.Lines.Remove(line);
        }

        var named = table.Columns.Select(column => column.Index).ToHashSet();
        var strays = table.Lines.SelectMany(line => line.Cells.Index().Where(cell => cell.Item.Text.Length > 0 && !named.Contains(cell.Index)), (line, cell) => (line, cell.Index, cell.Item));
        foreach (var column in strays.GroupBy(stray => stray.Index))
        {
            var (line, index, cell) = column.First();
            if (index < named.Min())
                table.Note($"Column {Table.Letter(index)} has no header, and was left out.");
            else
                table.Problem(line.Row, new(index, Table.Letter(index)), $"\"{cell.Text}\" stands in a column with no header. Give the column a name or delete it; if a separator inside a cell has split the row, put that cell in quotes.");
        }
    }
}
