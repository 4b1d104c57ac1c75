using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;
using PortfolioWeb.Files.TimeSeries;

namespace PortfolioWeb.Files.Recognisers.Series;

/// <summary>A logger's export with a row for each time and signal, in which the cost is one of the signals.</summary>
internal static class LongReadings
{
    private static readonly HashSet<string> ValueHeaders = FoldedWords.Set(
        "value, reading, measurement, Wert, Messwert, valeur, valor, valore, waarde"
    );

    /// <summary>With a column for each signal. The table itself when it is not long, or has a problem.</summary>
    /// <param name="timeKeys">The names of the columns that can give the time.</param>
    public static Table Widened(Table table, string[] timeKeys, Report report)
    {
        var clocks = table.Columns.FindAll(column => timeKeys.Contains(column.Key));
        List<Column> others = [.. table.Columns.Except(clocks)];
        if (table["cost"] is not null || clocks.Count == 0)
            return table;
        var names = others.Find(column => table.Lines.Exists(line => Vocabulary.Bare(line[column].Text) == "cost"));
        var figures = others.FindAll(column => table.Lines.Exists(line => Table.IsFigure(line[column])));
        if (figures.Count > 1)
            figures.RemoveAll(column => !ValueHeaders.Contains(FoldedWords.Key(column.Key)));
        if (names is null || figures is not [var values] || values == names)
            return table;

        var signals = table.Lines.Select(line => line.Text(names)).OfType<string>().Distinct(Names.Comparer).ToList();
        var times = table.Lines.GroupBy(line => string.Join('\n', clocks.Select(clock => line[clock].Text))).ToList();
        if ((long)signals.Count * times.Count > Timeline.MostCells)
        {
            table.Problem(null, null, Timeline.TooManyFigures);
            return table;
        }

        List<string> headers = [.. clocks.Select(clock => clock.Name), .. signals];
        var places = signals.Index().ToDictionary(one => one.Item, one => clocks.Count + one.Index, Names.Comparer);
        List<Column> columns = [.. headers.Select((header, k) => new Column(k, header))];
        List<Line> lines = [.. times.Select(Joined)];
        table.Note($"There is a row for each time and \"{names.Header}\". Readings came from \"{values.Header}\".");
        return new(table.Sheet, table.HeaderRow, columns, lines, report)
        {
            AllColumns = columns,
            Mapping = table.Mapping,
            Mark = table.Mark,
        };

        Line Joined(IEnumerable<Line> rows)
        {
            var first = rows.First();
            Cell[] cells = [.. clocks.Select(clock => first[clock]), .. signals.Select(_ => new Cell(""))];
            foreach (var line in rows.Where(line => line.Text(values) is not null))
            {
                if (line.Text(names) is { } name && cells[places[name]].Text.Length == 0)
                {
                    cells[places[name]] = Checked(line);
                }
                else
                {
                    table.Problem(
                        line.Row,
                        names,
                        "The row names no signal, or repeats its time. Correct or delete it."
                    );
                }
            }

            return new(first.Row, cells);
        }

        // A bad figure is reported here, where its own row is still known.
        Cell Checked(Line line) =>
            Timeline.IsGap(line[values].Text, wordsAreGaps: true) || table.Number(line, values) is not double.NaN
                ? line[values]
                : new("");
    }
}
