using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Analyses;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.TimeSeries;

/// <summary>Reads a table of figures over time: its column of dates, and the signals beside it.</summary>
internal static class Timeline
{
    public const string OrderSetting = "date order";
    public const int MostCells = 5_000_000;

    public static string TooManyFigures =>
        $"The table has more than {MostCells:N0} figures. Keep fewer rows or columns.";

    public static ReadingChoice OrderChoice { get; } =
        new(OrderSetting, "Dates", [("dmy", "Day first: 31/12/2025"), ("mdy", "Month first: 12/31/2025")]);

    /// <summary>
    /// Null, with problems reported, unless every row has a date, and nothing leaves day and month in doubt.
    /// </summary>
    public static DateTime[]? Dates(Table table, Column column, NamedTables tables)
    {
        var lines = table.Lines;
        var order = tables.Choice(OrderSetting, "dmy", "mdy");
        var read = lines.ConvertAll(line => DateText.Read(line[column].Text));
        foreach (var (line, _) in lines.Zip(read).Where(row => !row.Second.IsDate))
        {
            var fault = line.Text(column) is { } text
                ? $"\"{text[..Math.Min(40, text.Length)]}\" is not a date"
                : "The row has no date";
            table.Problem(line.Row, column, $"{fault}. Write it like 2025-12-31, or delete the row.");
        }
        if (!read.TrueForAll(one => one.IsDate))
            return null;

        // The first row that can be read only day first, the first only month first, and the first that differs.
        var dayFirst = read.FindIndex(one => one.MonthFirst is null);
        var monthFirst = read.FindIndex(one => one.DayFirst is null);
        var doubt = read.FindIndex(one => one.DayFirst != one.MonthFirst);
        string? shown = null;
        if (dayFirst >= 0 && (monthFirst < 0 || dayFirst < monthFirst))
            shown = "dmy";
        else if (monthFirst >= 0)
            shown = "mdy";

        var canAssumeDayFirst = doubt < 0 || lines[doubt][column].Text.Count('.') >= 2;
        var used = order ?? shown ?? (canAssumeDayFirst ? "dmy" : null);
        var odd = used == "dmy" ? monthFirst : dayFirst;
        if (used is null)
        {
            table.Problem(
                lines[doubt].Row,
                column,
                $"\"{lines[doubt][column].Text}\" could be {read[doubt].DayFirst:d MMMM} or "
                    + $"{read[doubt].MonthFirst:d MMMM}, and no other date shows which. "
                    + $"Choose in the preview, or give --dates or the setting \"{OrderSetting}\" (dmy or mdy)."
            );
        }
        else if (odd >= 0)
        {
            var reason = order is null ? $"row {lines[Math.Min(dayFirst, monthFirst)].Row} does" : "you said";
            table.Problem(
                lines[odd].Row,
                column,
                $"\"{lines[odd][column].Text}\" cannot have its {First(used)} first, as {reason}. "
                    + "Write all dates the same way."
            );
        }
        else if (order is null && doubt >= 0)
        {
            table.Note(
                shown is null
                    ? DateText.Dotted
                    : $"Dates have the {First(used)} first, as "
                        + $"\"{lines[Math.Max(dayFirst, monthFirst)][column].Text}\" shows."
            );
        }
        foreach (var assumption in read.Select(one => one.Assumption).OfType<string>().Distinct())
            table.Note(assumption);
        if (used is null || odd >= 0)
            return null;
        return [.. read.Select(one => (used == "dmy" ? one.DayFirst : one.MonthFirst)!.Value)];

        static string First(string order) => order == "dmy" ? "day" : "month";
    }

    /// <summary>
    /// Blanks, and the usual marks for a missing figure, are gaps. Empty, with a problem reported, when there is too
    /// much.
    /// </summary>
    /// <param name="wordsAreGaps">
    /// A plant's logger writes its state, such as "Bad Input", in place of a reading.
    /// </param>
    public static List<Signal> Signals(Table table, List<Column> columns, bool wordsAreGaps = false)
    {
        if ((long)columns.Count * table.Lines.Count > MostCells)
        {
            table.Problem(null, null, TooManyFigures);
            return [];
        }

        var marks = new Dictionary<string, int>();
        var signals = columns.ConvertAll(column => new Signal(
            column.Name,
            [.. table.Lines.Select(line => Figure(line, column))]
        ));
        if (marks.Count > 0)
            table.Note($"Taken as missing: {Names.List([.. marks.Select(mark => $"{mark.Key} ({mark.Value:N0}×)")])}.");
        return signals;

        double? Figure(Line line, Column column)
        {
            var text = line[column].Text;
            if (!IsGap(text, wordsAreGaps))
            {
                var number = table.Number(line, column);
                if (!StandsForMissing(number))
                    return number;
            }

            marks[text] = marks.GetValueOrDefault(text) + 1;
            return null;
        }
    }

    public static bool IsGap(string text, bool wordsAreGaps) => IsMissing(text) || (wordsAreGaps && IsWords(text));

    /// <summary>Data libraries and loggers write these numbers for a missing figure.</summary>
    public static bool StandsForMissing(double? number) => number is -99.99 or -999 or -9999;

    /// <summary>
    /// A column of words alone. One with digits in it may be figures that are badly written, and must not be dropped.
    /// </summary>
    public static bool IsRemark(List<Line> lines, Column column)
    {
        var texts = lines.Select(line => line[column].Text).Where(text => text.Length > 0);
        return texts.Any() && texts.All(text => IsWords(text) && !IsMissing(text));
    }

    /// <summary>A word in the place of a date, for a row that sums up the others.</summary>
    public static bool IsSummary(string text) =>
        Vocabulary.Bare(text)
            is "total"
                or "sum"
                or "mean"
                or "average"
                or "min"
                or "max"
                or "median"
                or "sd"
                or "stdev";

    public static bool IsMissing(string text) =>
        text.Length is > 0 and <= 4
        && !char.IsDigit(text[^1])
        && text.ToUpperInvariant()
            is "NA"
                or "N/A"
                or "#N/A"
                or "#NV"
                or "NAN"
                or "NULL"
                or "NONE"
                or "ND"
                or "."
                or "-"
                or "--"
                or "–"
                or "—";

    private static bool IsWords(string text) => text.Length > 0 && char.IsLetter(text[0]) && !text.Any(char.IsDigit);

    /// <summary>A table that reads back into them.</summary>
    public static IEnumerable<object?[]> Rows(DateTime[] times, IReadOnlyList<Signal> signals) =>
        times.Select(object?[] (time, t) => [DateText.Write(time), .. signals.Select(signal => signal.Values[t])]);
}
