using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Backtests;
using PortfolioWeb.Files.Tables;
using PortfolioWeb.Files.TimeSeries;

namespace PortfolioWeb.Files.Recognisers.Series;

/// <summary>A table with a row for each date and asset. Its first column is the dates.</summary>
internal static class LongPrices
{
    public const string Question = "column of figures";

    private const int MostAnswers = 8;

    private static readonly HashSet<string> NameHeaders = FoldedWords.Set(
        """
        ticker, tickers, symbol, symbols, tic, ric, isin, cusip, sedol, wkn, permno, code, id, name, asset, security,
        instrument, stock, fund, company, series, variable, ticker symbol, stock code, security id, asset id,
        fund name, Wertpapier, Aktie, Fonds, Kürzel, titre, symbole, nom, activo, símbolo, nombre, titolo, nome,
        ativo, código, naam, тикер, 代码, 股票代码, 銘柄
        """
    );

    public static bool IsNameHeader(string header) => NameHeaders.Contains(FoldedWords.Key(header));

    /// <summary>The column that tells apart the rows of one date. Null when the table is not long.</summary>
    public static Column? NamesIn(Table table)
    {
        var lines = table.Lines;
        var dates = table.Columns[0];
        var candidates = table.Columns[1..].FindAll(column => IsNameHeader(column.Header) || IsText(lines, column));
        if (candidates.Count == 0)
            return null;

        List<string> stamps = [.. lines.Select(line => line[dates].Text).Distinct()];
        if (!AreRepeated(stamps.Count))
        {
            // Exchanges close at different hours, but so do the sessions of one day, so the header must vouch for it.
            candidates.RemoveAll(column => !IsNameHeader(column.Header));
            if (!AreRepeated(stamps.Select(DayOf).Distinct().Count()))
                return null;
        }

        return candidates
            .Where(column => AreRepeated(lines.Select(line => line[column].Text).Distinct().Count()))
            .Select(column => (Column: column, Pairs: Pairs(column)))
            .Where(candidate => candidate.Pairs >= 0.9 * lines.Count)
            .OrderByDescending(candidate => (candidate.Pairs, IsNameHeader(candidate.Column.Header)))
            .Select(candidate => candidate.Column)
            .FirstOrDefault();

        bool AreRepeated(int different) => different <= 0.8 * lines.Count;

        int Pairs(Column column) => lines.Select(line => (line[dates].Text, line[column].Text)).Distinct().Count();
    }

    /// <summary>The column of prices or returns. Null, with a problem reported, when there is none.</summary>
    public static Column? FiguresIn(Table table, Column names)
    {
        var candidates = table
            .Columns.Skip(1)
            .Where(column => column != names && !IsNameHeader(column.Header))
            .Where(column => table.Lines.Exists(line => Table.IsFigure(line[column])))
            .Where(column => QuoteFields.Of(column.Name)?.CanStandForAsset() != false)
            .ToList();
        var best = candidates.Min(column => QuoteFields.Of(column.Name));
        if (best is not null)
            candidates.RemoveAll(column => QuoteFields.Of(column.Name) != best);
        if (candidates.Count > 1)
            return Asked(table, names, candidates);
        if (candidates.Count == 0)
        {
            table.Problem(
                table.HeaderRow,
                null,
                $"There is a row for each date and \"{names.Header}\", but no column of closing prices or returns. "
                    + "Add one, or name it under \"widen\" in the mapping."
            );
        }

        return candidates.FirstOrDefault();
    }

    /// <summary>The history of each asset by itself, in the order in which they first appear.</summary>
    public static List<AssetHistory> Split(DateTime[] dates, List<Column> names, AssetFigures figures)
    {
        var table = figures.Table;
        var histories = new List<AssetHistory>();
        foreach (var group in Enumerable.Range(0, dates.Length).GroupBy(NameAt, Names.Comparer))
        {
            int[] rows = [.. group.OrderBy(t => dates[t])];
            if (group.Key.Length == 0)
            {
                table.Problem(
                    figures.RowAt(group.First()),
                    names[0],
                    "The row names no asset. Give one, or delete it."
                );
            }
            foreach (
                var (before, after) in rows.Zip(rows.Skip(1)).Where(pair => dates[pair.First] == dates[pair.Second])
            )
            {
                figures.Problem(
                    after,
                    $"Row {figures.RowAt(before)} has the same date and \"{group.Key}\" too. Keep one of the two."
                );
            }
            histories.Add(new(Array.ConvertAll(rows, t => dates[t]), [figures.At(rows) with { Name = group.Key }]));
        }

        List<string> lone = [.. histories.Where(history => history.Dates.Length == 1).Select(Describe)];
        if (lone.Count > 0)
            table.Warn($"Check the spelling of names that are on one row only: {Names.List(lone)}.");
        return histories;

        static string Describe(AssetHistory history) => $"{history.Assets[0].Name} in row {history.Assets[0].RowAt(0)}";

        string NameAt(int t) => string.Join(' ', names.Select(column => table.Lines[t][column].Text)).Trim();
    }

    private static bool IsText(List<Line> lines, Column column) =>
        lines.Take(100).All(line => line.Text(column) is { } text && !Timeline.IsMissing(text))
        && lines.Take(100).Any(line => !Table.IsNumber(line[column]));

    private static DateTime? DayOf(string stamp)
    {
        var read = DateText.Read(stamp);
        return (read.DayFirst ?? read.MonthFirst)?.Date;
    }

    private static Column Asked(Table table, Column names, List<Column> candidates)
    {
        var first = table.Lines[0];
        var answers = candidates
            .Take(MostAnswers)
            .Select(column => new Answer(
                column.Header,
                column.Header,
                $"In row {first.Row}, the figure of {first[names].Text} is {first[column].Text}."
            ));
        var text = $"There is a row for each date and \"{names.Header}\". Which column holds the prices or returns?";
        var chosen = table.Ask(new(Question, text, [.. answers]) { Row = table.HeaderRow });
        return candidates.First(column => column.Header == chosen);
    }
}
