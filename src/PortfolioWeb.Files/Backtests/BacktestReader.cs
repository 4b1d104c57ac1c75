using PortfolioWeb.Engine.Backtests;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Analyses;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Tables;
using PortfolioWeb.Files.TimeSeries;

namespace PortfolioWeb.Files.Backtests;

internal sealed class BacktestReader : AnalysisReader
{
    public const string TableSetting = "table";

    private const int LeastRows = BacktestStudy.LeastWindow + BacktestStudy.LeastPeriods;

    private static readonly TableShape Shape = new("returns", Known: [], Keys: []) { IsOpen = true };

    public override string Kind => BacktestStudy.Name;

    public override Analysis? Read(NamedTables tables)
    {
        tables.ReadSettings(ReturnsOf.Setting, Timeline.OrderSetting, TableSetting);
        tables.Offer(Shape);
        tables.Choices.AddRange(
            new(
                ReturnsOf.Setting,
                "The figures are",
                [
                    (ReturnsOf.Fractions, "Returns: 0.015 is 1.5%"),
                    (ReturnsOf.Percent, "Returns: 1.5 is 1.5%"),
                    (ReturnsOf.Prices, "Prices"),
                ]
            ),
            Timeline.OrderChoice
        );
        var kind = tables.Choice(ReturnsOf.Setting, ReturnsOf.Fractions, ReturnsOf.Percent, ReturnsOf.Prices);
        if (Chosen(tables) is not { } block)
            return null;
        if (TableOf(block, tables) is not { } table)
            return null;
        var dates = Timeline.Dates(table, table.Columns[0], tables);
        if (dates is null || !IsOrdered(table, dates))
            return null;

        var columns = table.Columns[1..];
        var signals = Timeline.Signals(table, columns);
        if (!tables.IsSound)
            return null;
        var assets = new ReturnsOf(table, columns, signals, BacktestStudy.RowsPerYear(dates)).Read(kind);

        // Prices give one row of returns fewer than they have dates.
        var rows = assets.FirstOrDefault()?.Values.Length ?? 0;
        (dates, assets) = TradingDays.Of(table, dates[^rows..], assets);
        var empty = assets.FindAll(asset => Array.TrueForAll(asset.Values, value => value is null));
        if (empty.Count > 0)
            table.Note($"Left out, having no returns: {Names.List(empty.ConvertAll(asset => asset.Name))}.");
        assets.RemoveAll(empty.Contains);
        if (assets.Count is < 2 or > BacktestStudy.MostAssets)
        {
            table.Problem(
                table.HeaderRow,
                null,
                $"A backtest shares money among 2 to {BacktestStudy.MostAssets} assets, "
                    + $"each in a column beside the dates, and this has {assets.Count:N0}."
            );
        }
        else if (assets[0].Values.Length < LeastRows)
        {
            table.Problem(
                null,
                null,
                $"A backtest needs at least {LeastRows} rows of returns, and this has {assets[0].Values.Length}. "
                    + "Add more history."
            );
        }
        return tables.IsSound
            ? new BacktestStudy(dates, assets) { Currency = tables.Setting(NamedTables.Currency) }
            : null;
    }

    public override List<MemoryTable> TablesOf(Analysis analysis)
    {
        if (analysis is not BacktestStudy study)
            return [];
        var header = study.Assets.Select(asset => asset.Name).Prepend("date");
        return [Table("returns", header, Timeline.Rows(study.Dates, study.Assets))];
    }

    public override IEnumerable<(string Name, string? Value)> SettingsOf(Analysis analysis) =>
        base.SettingsOf(analysis).Append((ReturnsOf.Setting, ReturnsOf.Fractions));

    // Numbered projects can pass for years or day numbers, and a list of projects may start with a date, so it takes a
    // table of nothing but dates and figures, with no column that a project would have.
    protected override bool Recognises(List<Sheet> sheets) =>
        !sheets.Exists(sheet => sheet.IsLibrary || Vocabulary.TableOf(sheet.Name) is not (null or TableKind.Settings))
        && sheets.Take(5).Any(HoldsOnlyDatedFigures);

    private static bool HoldsOnlyDatedFigures(Sheet sheet)
    {
        List<Line> head = [];
        SheetFinder.Guard(sheet.Source, new(), () => head = TableLoader.Head(sheet, new(), 2 * TableLoader.TitleRows));
        if (DatedBlocks.In(sheet, head, null) is not [{ Header: { } header, Lines.Count: >= LeastRows } block, ..])
            return false;
        if (header.Cells.Any(IsProjectColumn))
            return false;
        var rowsOfFigures = block.Lines.Count(line => block.Layout.Assets(line).All(IsFigureOrGap));
        return rowsOfFigures > 0.8 * block.Lines.Count;

        static bool IsProjectColumn(Cell cell)
        {
            var name = Synonyms.Of(TableKind.Projects, cell.Text) ?? Vocabulary.Bare(cell.Text);
            return name is "id" or "project" or "name" or "npv" or "cost";
        }

        static bool IsFigureOrGap(Cell cell) =>
            cell.Text.Length == 0 || Timeline.IsMissing(cell.Text) || Tables.Table.IsNumber(cell);
    }

    private static DatedBlock? Chosen(NamedTables tables)
    {
        var blocks = new List<DatedBlock>();
        foreach (var sheet in tables.Unused.Where(sheet => tables.MappingOf(sheet).Table != SheetMapping.Ignore))
        {
            var mapping = tables.MappingOf(sheet);
            SheetFinder.Guard(sheet.Source, tables.Report, () =>
            {
                var lines = TableLoader.Head(sheet, mapping, int.MaxValue);
                blocks.AddRange(DatedBlocks.In(sheet, lines, mapping.HeaderRow));
            });
        }
        blocks.ForEach(block => tables.Take(block.Sheet));
        var asked = tables.Setting(TableSetting);
        var titles = string.Join("; ", blocks.Take(12).Select((block, k) => $"{k + 1}, {block.Title}"));
        if (blocks.Count > 1)
        {
            tables.Choices.Insert(
                0,
                new(TableSetting, "Table to read", [.. blocks.Take(50).Select((block, k) => ($"{k + 1}", block.Title))])
            );
        }
        var chosen = asked is null
            ? blocks.FirstOrDefault()
            : blocks.Where((block, k) => asked == $"{k + 1}" || Names.Same(asked, block.Title)).FirstOrDefault();
        if (blocks.Count == 0 && tables.IsSound)
        {
            tables.Report.Add(
                new(
                    "No row starts with a date. Put dates such as 2025-12-31 in the first column, "
                        + "and the returns or prices of an asset in each of the others.",
                    tables.Sheets.FirstOrDefault()?.Source
                )
            );
        }
        else if (chosen is null && blocks.Count > 0)
        {
            tables.Report.Add(
                new($"There is no table \"{asked}\". Give the number of one of these: {titles}.", TableSetting)
            );
        }
        else if (blocks.Count > 1)
        {
            var advice = asked is null ? $" Choose another in the preview or with --table: {titles}." : "";
            tables.Report.Note(
                chosen!.Sheet.Source,
                $"Of {blocks.Count} tables, only \"{chosen.Title}\" was read.{advice}"
            );
        }
        return chosen;
    }

    /// <summary>With the dates as its first column.</summary>
    private static Table? TableOf(DatedBlock block, NamedTables tables)
    {
        var mapping = tables.MappingOf(block.Sheet);
        var header = block.Header ?? new(block.Lines[0].Row, []);
        var named = header
            .Cells.Select((cell, c) => new Column(c, cell.Text, RoleOf(cell.Text)))
            .Where(column => block.Layout.IsAsset(column.Index) && column.Header.Length > 0)
            .ToList();
        var dates = new Column(
            block.Layout.Dates,
            header.Cells.ElementAtOrDefault(block.Layout.Dates).Text is { Length: > 0 } name
                ? name
                : Tables.Table.Letter(block.Layout.Dates)
        );
        var remarks = named.FindAll(column => Timeline.IsRemark(block.Lines, column));
        using var cursor = block.Sheet.Open(mapping);
        var table = new Table(
            block.Sheet,
            header.Row,
            [dates, .. named.Except(remarks).Where(column => column.Role is not (SheetMapping.Ignore or Column.Label))],
            block.Lines,
            tables.Report
        )
        {
            AllColumns = named,
            LikelyMark = cursor.LikelyMark,
            Separator = cursor.Separator,
        };
        tables.Record(table, Shape);
        table.Mark = mapping.DecimalMark
            ?? cursor.FixedMark
            ?? tables.Mark
            ?? TableLoader.MarkShown(table)
            ?? cursor.LikelyMark;
        if (block.Header is null)
        {
            table.Problem(
                header.Row,
                null,
                "The table needs a header above this row, with the name of each asset. "
                    + "Add one, or mend the date in the row above."
            );
            return null;
        }

        if (cursor.Assumption is { } assumption)
            table.Note(assumption);
        NoteLeftOut(table, block, remarks);
        CheckColumns(table, block.Layout, mapping);
        return tables.IsSound ? table : null;

        string? RoleOf(string text) => mapping.Columns.FirstOrDefault(role => Names.Same(role.Key, text)).Value;
    }

    private static void NoteLeftOut(Table table, DatedBlock block, List<Column> remarks)
    {
        var skipped = block.Skipped.ConvertAll(row => $"{row}");
        if (skipped.Count > 0)
            table.Note($"Left out, as remarks or summaries: row {Names.List(skipped)}.");

        var labels = Math.Min(block.Layout.First, block.Layout.Dates);
        if (block.Lines.Exists(line => line.Cells.Take(labels).Any(cell => cell.Text.Length > 0)))
            table.Note("Left out, as labels: the whole numbers or text to the left of the dates.");
        if (remarks.Count > 0)
            table.Note($"Left out, having no figures: {Names.List([.. remarks.Select(column => column.Header)])}.");

        var ignored = table.AllColumns.Except(remarks).Except(table.Columns).Select(column => column.Header).ToList();
        if (ignored.Count > 0)
            table.Note($"Left out as you asked: {Names.List(ignored)}.");
    }

    private static void CheckColumns(Table table, Layout layout, SheetMapping mapping)
    {
        var headers = table.AllColumns.Select(column => column.Header);
        foreach (var missing in mapping.Columns.Keys.Except(headers, Names.Comparer))
        {
            table.Problem(
                table.HeaderRow,
                null,
                $"The mapping names an asset \"{missing}\", which this header lacks. Correct the mapping or the file."
            );
        }

        var byName = table.Columns.Skip(1).GroupBy(column => column.Name, Names.Comparer);
        foreach (var twins in byName.Where(same => same.Count() > 1))
        {
            var letters = Names.List([.. twins.Select(column => Tables.Table.Letter(column.Index))]);
            table.Problem(
                table.HeaderRow,
                twins.Last(),
                $"Columns {letters} are both \"{twins.Key}\". "
                    + "Keep one column for each asset, such as its adjusted close."
            );
        }

        if (table["open"] is not null && table["high"] is not null && table["low"] is not null)
        {
            table.Problem(
                table.HeaderRow,
                table["open"],
                "These are the open, high and low of one asset. "
                    + "Make a table with the adjusted close of each asset in a column of its own."
            );
        }

        var known = table.AllColumns.Select(column => column.Index).ToHashSet();
        var strays = table
            .Lines.SelectMany(line => line.Cells.Select((cell, c) => (line.Row, Index: c, cell.Text)))
            .Where(cell => layout.IsAsset(cell.Index) && cell.Text.Length > 0 && !known.Contains(cell.Index));
        foreach (var stray in strays.DistinctBy(stray => stray.Index))
        {
            table.Problem(
                stray.Row,
                new(stray.Index, Tables.Table.Letter(stray.Index)),
                $"\"{stray.Text}\" stands in a column with no header. Name its asset or delete it; "
                    + "if a separator inside a cell has split the row, put that cell in quotes."
            );
        }
    }

    // One date out of line is more likely mistyped, or has day and month swapped, than a row to be sorted into place.
    private static bool IsOrdered(Table table, DateTime[] dates)
    {
        var rising = 2 * dates.Skip(1).Where((date, t) => date < dates[t]).Count() < dates.Length;
        var odd = Enumerable
            .Range(1, dates.Length - 1)
            .Where(t => dates[t] == dates[t - 1] || dates[t] > dates[t - 1] != rising)
            .Take(5)
            .ToList();
        var whenRepeated = table["month"] is null
            ? "Keep one row for each date, with a column for each asset."
            : "Join the year and the month in one column, like 2025-12.";
        foreach (var t in odd)
        {
            table.Problem(
                table.Lines[t].Row,
                table.Columns[0],
                dates[t] == dates[t - 1]
                    ? $"Row {table.Lines[t - 1].Row} has the same date. {whenRepeated}"
                    : $"{dates[t]:d MMMM yyyy} follows {dates[t - 1]:d MMMM yyyy}, "
                        + "against the order of the other rows. Correct the date, or sort the rows by date."
            );
        }

        if (!rising && odd.Count == 0)
        {
            table.Note("The newest row comes first, so the rows were read from the bottom up.");
            table.Lines.Reverse();
            Array.Reverse(dates);
        }

        return odd.Count == 0;
    }
}
