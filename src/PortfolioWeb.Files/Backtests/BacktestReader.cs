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
        if (
            Chosen(tables) is not { } block
            || TableOf(block, tables) is not { } table
            || Timeline.Dates(table, table.Columns[0], tables) is not { } dates
            || !IsOrdered(table, dates)
        )
        {
            return null;
        }

        var columns = table.Columns[1..];
        var signals = Timeline.Signals(table, columns);
        if (!tables.IsSound)
            return null;
        var assets = new ReturnsOf(table, columns, signals, BacktestStudy.RowsPerYear(dates)).Read(kind);
        (dates, assets) = TradingDays.Of(table, dates[^(assets.FirstOrDefault()?.Values.Length ?? 0)..], assets);
        if (
            assets
                .Where(asset => Array.TrueForAll(asset.Values, value => value is null))
                .Select(asset => asset.Name)
                .ToList() is
            { Count: > 0 } empty
        )
        {
            table.Note($"Left out, having no returns: {Names.List(empty)}.");
        }
        assets.RemoveAll(asset => Array.TrueForAll(asset.Values, value => value is null));
        if (assets.Count is < 2 or > BacktestStudy.MostAssets)
        {
            table.Problem(
                table.HeaderRow,
                null,
                $"A backtest shares money among 2 to {BacktestStudy.MostAssets} assets, each in a column beside the dates, and this has {assets.Count:N0}."
            );
        }
        else if (assets[0].Values.Length < LeastRows)
        {
            table.Problem(
                null,
                null,
                $"A backtest needs at least {LeastRows} rows of returns, and this has {assets[0].Values.Length}. Add more history."
            );
        }
        return tables.IsSound
            ? new BacktestStudy(dates, assets) { Currency = tables.Setting(NamedTables.Currency) }
            : null;
    }

    public override List<MemoryTable> TablesOf(Analysis analysis) =>
        analysis is BacktestStudy study
            ?
            [
                Table(
                    "returns",
                    study.Assets.Select(asset => asset.Name).Prepend("date"),
                    Timeline.Rows(study.Dates, study.Assets)
                ),
            ]
            : [];

    public override IEnumerable<(string Name, string? Value)> SettingsOf(Analysis analysis) =>
        base.SettingsOf(analysis).Append((ReturnsOf.Setting, ReturnsOf.Fractions));

    // Numbered projects can pass for years or day numbers, and a list of projects may start with a date, so it takes a
    // table of nothing but dates and figures, with no column that a project would have.
    protected override bool Recognises(List<Sheet> sheets) =>
        !sheets.Exists(sheet => sheet.IsLibrary || Vocabulary.TableOf(sheet.Name) is not (null or TableKind.Settings))
        && sheets
            .Take(5)
            .Any(sheet =>
            {
                List<Line> head = [];
                SheetFinder.Guard(sheet.Source, new(), () =>
                    head = TableLoader.Head(sheet, new(), 2 * TableLoader.TitleRows)
                );
                return DatedBlocks.In(sheet, head, null)
                        is [{ Header: { } header, Lines.Count: >= LeastRows } block, ..]
                    && !header.Cells.Any(cell =>
                        Vocabulary.Bare(cell.Text) is var name
                        && (Synonyms.Of(TableKind.Projects, cell.Text) ?? name)
                            is "id"
                                or "project"
                                or "name"
                                or "npv"
                                or "cost"
                    )
                    && block.Lines.Count(line =>
                        block
                            .Layout.Assets(line)
                            .All(cell =>
                                cell.Text.Length == 0 || Timeline.IsMissing(cell.Text) || Tables.Table.IsNumber(cell)
                            )
                    )
                        > 0.8 * block.Lines.Count;
            });

    private static DatedBlock? Chosen(NamedTables tables)
    {
        var blocks = new List<DatedBlock>();
        foreach (var sheet in tables.Unused.Where(sheet => tables.MappingOf(sheet).Table != SheetMapping.Ignore))
        {
            SheetFinder.Guard(sheet.Source, tables.Report, () =>
                blocks.AddRange(
                    DatedBlocks.In(
                        sheet,
                        TableLoader.Head(sheet, tables.MappingOf(sheet), int.MaxValue),
                        tables.MappingOf(sheet).HeaderRow
                    )
                )
            );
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
                    "No row starts with a date. Put dates such as 2025-12-31 in the first column, and the returns or prices of an asset in each of the others.",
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
            tables.Report.Note(
                chosen!.Sheet.Source,
                $"Of {blocks.Count} tables, only \"{chosen.Title}\" was read.{(asked is null ? $" Choose another in the preview or with --table: {titles}." : "")}"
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
            .Cells.Select(
                (cell, c) =>
                    new Column(
                        c,
                        cell.Text,
                        mapping.Columns.FirstOrDefault(role => Names.Same(role.Key, cell.Text)).Value
                    )
            )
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
                "The table needs a header above this row, with the name of each asset. Add one, or mend the date in the row above."
            );
            return null;
        }

        foreach (
            var note in new[]
            {
                cursor.Assumption,
                block.Skipped.Count > 0
                    ? $"Left out, as remarks or summaries: row {Names.List([.. block.Skipped.Select(row => $"{row}")])}."
                    : null,
                block.Lines.Exists(line =>
                    line.Cells.Take(Math.Min(block.Layout.First, block.Layout.Dates)).Any(cell => cell.Text.Length > 0)
                )
                    ? "Left out, as labels: the whole numbers or text to the left of the dates."
                    : null,
                remarks.Count > 0
                    ? $"Left out, having no figures: {Names.List([.. remarks.Select(column => column.Header)])}."
                    : null,
                named.Except(remarks).Except(table.Columns).Select(column => column.Header).ToList()
                    is { Count: > 0 } ignored
                    ? $"Left out as you asked: {Names.List(ignored)}."
                    : null,
            }.OfType<string>()
        )
        {
            table.Note(note);
        }

        CheckColumns(table, block.Layout, mapping);
        return tables.IsSound ? table : null;
    }

    private static void CheckColumns(Table table, Layout layout, SheetMapping mapping)
    {
        foreach (
            var missing in mapping.Columns.Keys.Except(table.AllColumns.Select(column => column.Header), Names.Comparer)
        )
        {
            table.Problem(
                table.HeaderRow,
                null,
                $"The mapping names an asset \"{missing}\", which this header lacks. Correct the mapping or the file."
            );
        }
        foreach (
            var twins in table
                .Columns.Skip(1)
                .GroupBy(column => column.Name, Names.Comparer)
                .Where(same => same.Count() > 1)
        )
        {
            table.Problem(
                table.HeaderRow,
                twins.Last(),
                $"Columns {Names.List([.. twins.Select(column => Tables.Table.Letter(column.Index))])} are both \"{twins.Key}\". Keep one column for each asset, such as its adjusted close."
            );
        }
        if (((string[])["open", "high", "low"]).All(key => table[key] is not null))
        {
            table.Problem(
                table.HeaderRow,
                table["open"],
                "These are the open, high and low of one asset. Make a table with the adjusted close of each asset in a column of its own."
            );
        }
        var known = table.AllColumns.Select(column => column.Index).ToHashSet();
        foreach (
            var stray in table
                .Lines.SelectMany(
                    line =>
                        line.Cells.Index()
                            .Where(cell =>
                                layout.IsAsset(cell.Index) && cell.Item.Text.Length > 0 && !known.Contains(cell.Index)
                            ),
                    (line, cell) => (line.Row, cell.Index, cell.Item.Text)
                )
                .DistinctBy(stray => stray.Index)
        )
        {
            table.Problem(
                stray.Row,
                new(stray.Index, Tables.Table.Letter(stray.Index)),
                $"\"{stray.Text}\" stands in a column with no header. Name its asset or delete it; if a separator inside a cell has split the row, put that cell in quotes."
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
        foreach (var t in odd)
        {
            table.Problem(
                table.Lines[t].Row,
                table.Columns[0],
                dates[t] == dates[t - 1]
                    ? $"Row {table.Lines[t - 1].Row} has the same date. {(table["month"] is null ? "Keep one row for each date, with a column for each asset." : "Join the year and the month in one column, like 2025-12.")}"
                    : $"{dates[t]:d MMMM yyyy} follows {dates[t - 1]:d MMMM yyyy}, against the order of the other rows. Correct the date, or sort the rows by date."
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
