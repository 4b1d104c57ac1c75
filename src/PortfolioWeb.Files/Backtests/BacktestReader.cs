using PortfolioWeb.Engine.Backtests;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Analyses;
using PortfolioWeb.Files.Recognisers.Series;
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
        var sources = ChosenBlocks
            .Of(tables)
            .ConvertAll(block => (Block: block, Found: new BlockTable(block, tables, tables.Report)));
        sources.ForEach(source => tables.Record(source.Found.Table, Shape));
        if (HistoryOf(sources, tables) is not var (dates, figures) || !tables.IsSound)
            return null;
        var table = sources[0].Found.Table;
        var assets = new ReturnsOf(table, figures, BacktestStudy.RowsPerYear(dates)).Read(kind);

        // Prices give one row of returns fewer than they have dates.
        var rows = assets.FirstOrDefault()?.Values.Length ?? 0;
        (dates, assets) = TradingDays.Of(table, dates[^rows..], assets);
        var empty = assets.FindAll(asset => Array.TrueForAll(asset.Values, value => value is null));
        if (empty.Count > 0)
            table.Omit($"Left out, having no returns: {Names.List(empty.ConvertAll(asset => asset.Name))}.");
        assets.RemoveAll(empty.Contains);
        CheckSize(sources[0].Found, assets);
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
        List<string> names = [.. header.Cells.Select(NameOf)];
        if (block.IsUndated || names.Exists(name => name is "project" or "npv" or "cost"))
            return false;
        if (IsDownload(block, header))
            return true;
        if (names.Exists(name => name is "id" or "name"))
            return false;
        var rowsOfFigures = block.Lines.Count(line => block.Layout.Assets(line).All(IsFigureOrGap));
        return rowsOfFigures > 0.8 * block.Lines.Count;

        static string NameOf(Cell cell) => Synonyms.Of(TableKind.Projects, cell.Text) ?? Vocabulary.Bare(cell.Text);

        static bool IsFigureOrGap(Cell cell) =>
            cell.Text.Length == 0 || Timeline.IsMissing(cell.Text) || Tables.Table.IsNumber(cell);
    }

    // Its text columns would not pass for a table of figures, but a list of projects repeats names only by year.
    private static bool IsDownload(DatedBlock block, Line header)
    {
        List<QuoteField> fields = [.. header.Cells.Select(cell => QuoteFields.Of(cell.Text)).OfType<QuoteField>()];
        var names = Array.FindIndex(header.Cells, cell => LongPrices.IsNameHeader(cell.Text));
        var isByYear = block.Lines[0][new(block.Layout.Dates, "")].Text.Length == 4;
        var isLong = names >= 0 && !isByYear && IsRepeated(new(names, ""));
        var hasValue = fields.Exists(field => field.CanStandForAsset());
        var hasBar = fields.Contains(QuoteField.Open) || fields.Contains(QuoteField.Volume);
        return (hasValue && (isLong || (hasBar && names < 0))) || (isLong && header.Cells.Length == 3);

        bool IsRepeated(Column column) =>
            2 * block.Lines.Select(line => line[column].Text).Distinct().Count() <= block.Lines.Count;
    }

    /// <summary>Null, with problems reported, when a table cannot be read.</summary>
    private static AssetHistory? HistoryOf(List<(DatedBlock Block, BlockTable Found)> sources, NamedTables tables)
    {
        if (sources.Count == 0 || !tables.IsSound)
            return null;
        List<AssetHistory> parts =
        [
            .. sources.Select(source => HistoryReader.Read(source.Block, source.Found, tables)).OfType<AssetHistory>(),
        ];
        if (!tables.IsSound || AssetHistory.Joined(parts) is not { } history)
            return null;

        foreach (var twins in history.Assets.GroupBy(asset => asset.Name, Names.Comparer))
        {
            if (twins.ToList() is [var first, var second, ..])
            {
                second.Table.Problem(
                    second.Table.HeaderRow,
                    second.Column,
                    $"{first.Table.Sheet.Source} already has \"{twins.Key}\". Give each asset a name of its own."
                );
            }
        }

        return history.Assets.Count == 0 ? history : SplitDays.Joined(history);
    }

    private static void CheckSize(BlockTable found, List<Signal> assets)
    {
        if (assets.Count is < 2 or > BacktestStudy.MostAssets)
        {
            var advice =
                assets.Count < 2 && found.OtherFigures.Count > 0
                    ? $" Not assets, but other figures of one asset: {Names.List(found.OtherFigures, 12)}. "
                        + "Add a file or a column for each other asset."
                    : "";
            found.Table.Problem(
                found.Table.HeaderRow,
                null,
                $"A backtest shares money among 2 to {BacktestStudy.MostAssets} assets, "
                    + $"each in a column beside the dates, and this has {assets.Count:N0}.{advice}"
            );
        }
        else if (assets[0].Values.Length < LeastRows)
        {
            found.Table.Problem(
                null,
                null,
                $"A backtest needs at least {LeastRows} rows of returns, and this has {assets[0].Values.Length}. "
                    + "Add more history."
            );
        }
    }
}
