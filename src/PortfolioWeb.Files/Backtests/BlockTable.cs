using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Analyses;
using PortfolioWeb.Files.Recognisers.Series;
using PortfolioWeb.Files.Tables;
using PortfolioWeb.Files.TimeSeries;

namespace PortfolioWeb.Files.Backtests;

/// <summary>A block as a table whose first column is its dates, and which of its other columns hold assets.</summary>
internal sealed class BlockTable
{
    private readonly DatedBlock block;

    public BlockTable(DatedBlock block, NamedTables tables, Report report)
    {
        this.block = block;
        var mapping = tables.MappingOf(block.Sheet);
        var header = block.Header ?? new(block.Lines[0].Row, []);
        var headed = header
            .Cells.Select((cell, c) => new Column(c, cell.Text, RoleOf(cell.Text)))
            .Where(column => column.Index != block.Layout.Dates && column.Header.Length > 0)
            .ToList();
        var dateHeader = header.Cells.ElementAtOrDefault(block.Layout.Dates).Text;
        var dates = new Column(
            block.Layout.Dates,
            string.IsNullOrEmpty(dateHeader) ? Table.Letter(block.Layout.Dates) : dateHeader
        );
        List<Column> columns = [dates, .. headed.Where(column => !IsUnwanted(column))];
        using var cursor = block.Sheet.Open(mapping);
        Table = new(block.Sheet, header.Row, columns, [.. block.Lines], report)
        {
            AllColumns = headed,
            Mapping = mapping,
            LikelyMark = cursor.LikelyMark,
            Separator = cursor.Separator,
        };
        Table.Mark = mapping.DecimalMark ?? cursor.FixedMark ?? tables.Mark;
        Table.Mark ??= TableLoader.MarkShown(Table) ?? cursor.LikelyMark;
        if (cursor.Assumption is { } assumption)
            Table.Note(assumption);
        if (!IsReadable())
            return;

        NoteRows();
        if (!FindLongColumns())
            FindWideColumns();
        CheckStrays();

        string? RoleOf(string text) => mapping.Columns.FirstOrDefault(role => Names.Same(role.Key, text)).Value;
    }

    public Table Table { get; }

    /// <summary>In a long table, the one column of figures.</summary>
    public List<AssetColumn> Assets { get; private set; } = [];

    /// <summary>In a long table, the columns that name each row's asset. Otherwise none.</summary>
    public List<Column> NameColumns { get; private set; } = [];

    /// <summary>The headers of columns that hold an asset's other figures, such as its volume.</summary>
    public List<string> OtherFigures { get; private set; } = [];

    /// <summary>A file of dividends has one column too, but holds no asset.</summary>
    public bool HoldsOneAsset =>
        NameColumns.Count == 0 && Assets is [var only] && QuoteFields.Of(only.Column.Name) is not QuoteField.Other;

    private static bool IsUnwanted(Column column) => column.Role is SheetMapping.Ignore or Column.Label;

    private static string Headers(IEnumerable<Column> columns) =>
        Names.List([.. columns.Select(column => column.Header)]);

    private bool IsReadable()
    {
        if (block.Header is null)
        {
            Table.Problem(
                Table.HeaderRow,
                null,
                "The table needs a header above this row, with the name of each asset. "
                    + "Add one, or mend the date in the row above."
            );
            return false;
        }

        if (!SeriesMapping.Check(Table))
            return false;
        SeriesMapping.LeaveOutRows(Table);
        Recognisers.Lists.HiddenRows.Apply(Table);
        if (Table.Lines.Count == 0)
        {
            Table.Problem(
                Table.HeaderRow,
                null,
                "Every row is left out. Correct the mapping's \"leaveOut\", or show the hidden rows."
            );
        }
        return Table.Lines.Count > 0;
    }

    private void NoteRows()
    {
        var skipped = block.Skipped.ConvertAll(row => $"{row}");
        if (skipped.Count > 0)
            Table.Omit($"Left out, as remarks or summaries: row {Names.List(skipped)}.");
        if (Table.AllColumns.Exists(IsUnwanted))
            Table.Omit($"Left out as you asked: {Headers(Table.AllColumns.Where(IsUnwanted))}.");
        if (block.Sheet.IsHidden)
            Table.Warn("The sheet is hidden, and was read. Check that it is the one you mean.");
    }

    /// <summary>False when the table is not long.</summary>
    private bool FindLongColumns()
    {
        Column? figures;
        if (Table.Mapping.Widen is { } widen)
        {
            NameColumns = widen.Names.ConvertAll(header => SeriesMapping.Find(Table, header)!);
            figures = SeriesMapping.Find(Table, widen.Values);
        }
        else if (!block.IsUndated && LongPrices.NamesIn(Table) is { } names)
        {
            NameColumns = [names];
            figures = LongPrices.FiguresIn(Table, names);
        }
        else
        {
            return false;
        }

        if (figures is null)
            return true;
        Assets = [new(figures.Name, figures)];
        Table.Note($"There is a row for each date and {Headers(NameColumns)}. Figures came from {figures.Header}.");
        LeaveOut([.. Table.Columns.Skip(1).Except([figures, .. NameColumns])], "as not needed");
        return true;
    }

    private void FindWideColumns()
    {
        var layout = block.Layout;
        var loneName = Table.Columns.Skip(1).Select(NameThroughout).FirstOrDefault(name => name is not null);
        var labels = Math.Min(layout.First, layout.Dates);
        if (Table.Lines.Exists(line => line.Cells.Take(labels).Any(cell => cell.Text.Length > 0)))
            Table.Omit("Left out, as labels: the whole numbers or text to the left of the dates.");
        LeaveOut(Table.Columns[1..].FindAll(column => !layout.IsAsset(column.Index)), why: null);
        LeaveOut(Table.Columns[1..].FindAll(IsRemark), "having no figures");

        var columns = Table.Columns[1..];
        Assets =
            Table.Audience == Audience.Editor
                ? columns.ConvertAll(column => new AssetColumn(column.Name, column))
                : QuoteColumns.Assets(Table, columns, loneName ?? block.Sheet.Name);
        List<Column> others = [.. columns.Except(Assets.Select(asset => asset.Column))];
        OtherFigures = others.ConvertAll(column => column.Header);
        if (others.Count > 0)
            Table.Note($"Read as the assets: {Headers(Assets.Select(asset => asset.Column))}.");
        LeaveOut(others, "being other figures of the same assets");
        CheckAssets();

        bool IsRemark(Column column) =>
            Timeline.IsRemark(Table.Lines, column)
            || (NameThroughout(column) is not null && !Table.IsNumber(Table.Lines[0][column]));
    }

    /// <summary>The ticker or code that a download repeats on every row.</summary>
    private string? NameThroughout(Column column)
    {
        var name = Table.Lines[0].Text(column);
        var isThroughout = LongPrices.IsNameHeader(column.Header) && Table.Lines.All(line => line.Text(column) == name);
        return isThroughout ? name : null;
    }

    // The preview shows a column as left out by its role.
    private void LeaveOut(List<Column> columns, string? why)
    {
        if (columns.Count > 0 && why is not null)
            Table.Omit($"Left out, {why}: {Headers(columns)}.");
        foreach (var column in columns)
        {
            Table.Columns.Remove(column);
            Table.AllColumns[Table.AllColumns.IndexOf(column)] = column with { Role = SheetMapping.Ignore };
        }
    }

    private void CheckAssets()
    {
        foreach (var twins in Assets.GroupBy(asset => asset.Name, Names.Comparer).Where(same => same.Count() > 1))
        {
            var letters = Names.List([.. twins.Select(asset => Table.Letter(asset.Column.Index))]);
            Table.Problem(
                Table.HeaderRow,
                twins.Last().Column,
                $"Columns {letters} are both \"{twins.Key}\". "
                    + "Keep one column for each asset, such as its adjusted close."
            );
        }

        QuoteField[] bar = [QuoteField.Open, QuoteField.High, QuoteField.Low];
        var found = Array.ConvertAll(bar, field => Assets.Find(asset => QuoteFields.Of(asset.Column.Name) == field));
        if (found is [{ } open, not null, not null])
        {
            Table.Problem(
                Table.HeaderRow,
                open.Column,
                "These are the open, high and low of one asset. "
                    + "Make a table with the adjusted close of each asset in a column of its own."
            );
        }
    }

    private void CheckStrays()
    {
        var known = Table.AllColumns.Select(column => column.Index).ToHashSet();
        var strays = Table
            .Lines.SelectMany(line => line.Cells.Select((cell, c) => (line.Row, Index: c, cell.Text)))
            .Where(cell => block.Layout.IsAsset(cell.Index) && cell.Text.Length > 0 && !known.Contains(cell.Index));
        foreach (var stray in strays.DistinctBy(stray => stray.Index))
        {
            Table.Problem(
                stray.Row,
                new(stray.Index, Table.Letter(stray.Index)),
                $"\"{stray.Text}\" stands in a column with no header. Name its asset or delete it; "
                    + "if a separator inside a cell has split the row, put that cell in quotes."
            );
        }
    }
}
