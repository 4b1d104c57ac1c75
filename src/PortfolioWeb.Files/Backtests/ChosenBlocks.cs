using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Analyses;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Backtests;

/// <summary>Decides which of an upload's tables a backtest reads.</summary>
internal static class ChosenBlocks
{
    private const string TableSetting = BacktestReader.TableSetting;

    /// <summary>
    /// One block, or one from each file when each holds a single asset. None when there is a problem.
    /// </summary>
    public static List<DatedBlock> Of(NamedTables tables)
    {
        var blocks = All(tables);
        if (tables.Setting(TableSetting) is null && OneForEachAsset(blocks, tables) is { Count: > 1 } several)
        {
            var sources = Names.List(several.ConvertAll(block => block.Sheet.Source));
            tables.Report.Note(
                several[0].Sheet.Source,
                $"These hold an asset each, and were joined by date: {sources}."
            );
            foreach (var other in blocks.Except(several))
                tables.Report.Warn(other.Sheet.Source, $"\"{other.Title}\" was left out: it is not one more asset.");
            return several;
        }

        return Chosen(blocks, tables) is { } chosen ? [chosen] : [];
    }

    private static List<DatedBlock> All(NamedTables tables)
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

        // A sheet of numbered remarks must not come before the figures.
        if (blocks.Exists(block => !block.IsUndated))
            blocks.RemoveAll(block => block.IsUndated);
        blocks.ForEach(block => tables.Take(block.Sheet));
        return blocks;
    }

    private static List<DatedBlock> OneForEachAsset(List<DatedBlock> blocks, NamedTables tables)
    {
        List<DatedBlock> firsts = [.. blocks.DistinctBy(block => block.Sheet)];
        if (firsts.Count < 2 || firsts[0].IsUndated)
            return [];

        // A first table with several assets is a study by itself.
        if (Glance(firsts[0]) is { Assets.Count: > 1 } or { NameColumns.Count: > 0 })
            return [];

        // A table whose mapping is at fault shows no asset. It stays in, so that the fault is reported.
        return firsts.FindAll(block =>
            Glance(block) is { HoldsOneAsset: true } or { Assets.Count: 0, OtherFigures.Count: 0 }
        );

        BlockTable Glance(DatedBlock block) => new(block, tables, new());
    }

    private static DatedBlock? Chosen(List<DatedBlock> blocks, NamedTables tables)
    {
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
}
