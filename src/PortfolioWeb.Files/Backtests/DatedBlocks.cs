using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Recognisers;
using PortfolioWeb.Files.Recognisers.Series;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Tables;
using PortfolioWeb.Files.TimeSeries;

namespace PortfolioWeb.Files.Backtests;

/// <param name="First">The first column that can hold an asset. Those before it number or label the rows.</param>
internal readonly record struct Layout(int Dates, int First)
{
    public bool IsAsset(int column) => column >= First && column != Dates;

    public IEnumerable<Cell> Assets(Line line) =>
        line.Cells.Skip(First).Take(Math.Max(0, Dates - First)).Concat(line.Cells.Skip(Dates + 1));
}

/// <summary>One of the tables in a sheet: a header, and the dated rows under it.</summary>
/// <param name="Header">Null when there is none.</param>
internal sealed record DatedBlock(Sheet Sheet, string Title, Line? Header, Layout Layout, List<Line> Lines)
{
    /// <summary>Rows among or below the dated ones that hold no figures, or only a summary of them.</summary>
    public List<int> Skipped { get; } = [];

    /// <summary>What stands above the figures, but for the assets' names, and what the sheet is called.</summary>
    public List<string> Titles { get; init; } = [];

    /// <summary>Its rows are numbered in place of dates, or have no label.</summary>
    public bool IsUndated { get; init; }
}

/// <summary>
/// Finds the tables of figures by date in a sheet, which may have titles, and several tables one under another.
/// </summary>
internal static class DatedBlocks
{
    private const int SampleRows = 100;
    private const int FurthestDates = 30;

    private static readonly HashSet<string> DateHeaders = FoldedWords.Set(
        "Datum, fecha, data, trade date, trading date, price date, datadate, timestamp, дата, 日期, 日付"
    );

    public static List<DatedBlock> In(Sheet sheet, List<Line> lines, int? headerRow)
    {
        var below = lines.FindAll(line => line.Row >= (headerRow ?? 0));
        var dates = DateColumn(below);

        // Row numbers come before dates, since those from 1600 on would pass for years.
        if (dates == 0 && UndatedRows.AreNumbered(below))
            return Undated(new(0, 1), line => UndatedRows.NumberOf(line) is not null);
        var layout = LayoutOf(below, dates);
        var dated = Blocks(sheet, lines, headerRow, layout, line => IsDated(line, dates));

        // No date or label is a negative number, so such a first column is of returns.
        if (dated.Count == 0 && below.Exists(line => StartsWithFigure(line) && At(line, 0).Text.StartsWith('-')))
            return Undated(new(below.Max(line => line.Cells.Length), 0), StartsWithFigure);
        return dated;

        List<DatedBlock> Undated(Layout own, Func<Line, bool> isRow) =>
            Blocks(sheet, lines, headerRow, own, isRow).ConvertAll(block => block with { IsUndated = true });

        static bool StartsWithFigure(Line line) => Table.IsFigure(At(line, 0));
    }

    private static List<DatedBlock> Blocks(
        Sheet sheet,
        List<Line> lines,
        int? headerRow,
        Layout layout,
        Func<Line, bool> isRow
    )
    {
        var blocks = new List<DatedBlock>();
        var above = new List<Line>();
        foreach (var line in lines)
        {
            if (line.Row <= headerRow || !isRow(line))
            {
                above.Add(line);
                continue;
            }

            var last = blocks.LastOrDefault();
            var header = above.Find(one => one.Row == headerRow);
            if (header is null && above.Count > 0)
                header = HeaderAmong(above, line, layout, isFirst: last is null);
            var title = above
                .Where(one => one.Row >= (headerRow ?? 0))
                .LastOrDefault(one => one.Row < header?.Row && one.Cells.Count(cell => cell.Text.Length > 0) == 1)
                ?.Cells.First(cell => cell.Text.Length > 0)
                .Text;
            var isRepeat =
                header is not null && title is null && last?.Header?.Cells.SequenceEqual(header.Cells) == true;
            if (last is not null)
            {
                Leftovers(
                    last,
                    above.Where(one => header is null || isRepeat || (one.Row < header.Row && HasFigures(one, layout)))
                );
            }
            if (last is null || (header is not null && !isRepeat))
            {
                List<string> titles = [.. TitlesAmong(above, header, layout), sheet.Name];
                header = StackedHeader.Joined(above, layout) ?? header;
                blocks.Add(new(sheet, title ?? sheet.Name, header, layout, []) { Titles = titles });
            }

            blocks[^1].Lines.Add(line);
            above.Clear();
        }

        if (blocks.Count > 0)
            Leftovers(blocks[^1], above);
        return blocks;
    }

    private static Cell At(Line line, int column) =>
        line.Cells.ElementAtOrDefault(column) is { Text: not null } cell ? cell : new("");

    private static IEnumerable<string> TitlesAmong(List<Line> above, Line? header, Layout layout) =>
        above
            .SelectMany(line => line == header ? [At(line, layout.Dates)] : line.Cells)
            .Select(cell => cell.Text)
            .Where(text => text.Length is > 0 and < 500);

    // An export may number its rows, or name their assets, in columns before the dates.
    private static int DateColumn(List<Line> lines)
    {
        foreach (var line in lines.Take(TableLoader.TitleRows))
        {
            var named = Array.FindIndex(line.Cells, cell => Vocabulary.Bare(cell.Text) is "date" or "dates");
            if (named >= 0)
                return named;
        }

        // With no such header, the second column must have over twice the first one's dates to be taken instead.
        List<Line> sample = [.. lines.Take(SampleRows)];
        var likely = DatesIn(1) > 2 * DatesIn(0) ? 1 : 0;

        // Prices and share codes can pass for years or day numbers, so a column that is plainly of dates comes first.
        return Enumerable.Range(0, FurthestDates).Prepend(likely).FirstOrDefault(IsPlainlyDates, likely);

        int DatesIn(int column) => sample.Count(line => IsDated(line, column));

        bool IsPlainlyDates(int column)
        {
            List<Cell> dated = [.. sample.Where(line => IsDated(line, column)).Select(line => At(line, column))];
            return 2 * dated.Count > sample.Count
                && (dated.TrueForAll(IsWrittenOut) || sample.Exists(line => IsDateHeader(At(line, column))));
        }

        static bool IsWrittenOut(Cell cell) => !Table.IsNumber(cell) || cell.Text is ['1' or '2', _, _, _, _, _, _, _];

        static bool IsDateHeader(Cell cell) => DateHeaders.Contains(FoldedWords.Key(cell.Text));
    }

    // Left of the dates, whole numbers count rows, years or months, so only a column with fractions can be an asset.
    private static Layout LayoutOf(List<Line> lines, int dates)
    {
        for (var column = 0; column < dates; column++)
        {
            if (lines.Exists(line => IsFraction(At(line, column)) && IsDated(line, dates)))
                return new(dates, column);
        }

        return new(dates, dates + 1);

        static bool IsFraction(Cell cell) => cell.Text.AsSpan().ContainsAny(".,%") && Table.IsNumber(cell);
    }

    private static bool IsDated(Line line, int column) => DateText.Read(At(line, column).Text).IsDate;

    private static bool HasFigures(Line line, Layout layout) => layout.Assets(line).Any(Table.IsFigure);

    // The nearest row that names each column once, which passes over units and a download's extra header rows. Only the
    // first header can be of numbers, such as share codes: further down, such a row is one whose date is mistyped.
    private static Line? HeaderAmong(List<Line> above, Line first, Layout layout, bool isFirst)
    {
        var filled = layout.Assets(first).Count(cell => cell.Text.Length > 0);
        return above
            .Where(line => !HasFigures(line, layout) || (isFirst && CouldBeCodes(line)))
            .Select(line => (Line: line, Names: NamesIn(line)))
            .Where(one => one.Names > 0 && (isFirst || 2 * one.Names >= filled))
            .OrderBy(one => one.Names)
            .LastOrDefault()
            .Line;

        bool CouldBeCodes(Line line) =>
            !At(line, layout.Dates).Text.Any(char.IsDigit) && layout.Assets(line).All(cell => !cell.Text.Contains('.'));

        int NamesIn(Line line) =>
            layout
                .Assets(line)
                .Select(cell => cell.Text)
                .Where(text => text.Length > 0)
                .Distinct(Names.Comparer)
                .Count();
    }

    // A row of figures with no date stays in, to be reported, unless it plainly sums up the others.
    private static void Leftovers(DatedBlock block, IEnumerable<Line> lines)
    {
        foreach (var line in lines)
        {
            if (
                HasFigures(line, block.Layout)
                && !Timeline.IsSummary(At(line, block.Layout.Dates).Text)
                && block.Header?.Cells.SequenceEqual(line.Cells) != true
            )
            {
                block.Lines.Add(line);
            }
            else
            {
                block.Skipped.Add(line.Row);
            }
        }
    }
}
