using System.Buffers;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Trials;

/// <summary>
/// Tells trials from the rows of descriptions and labelled statistics around them, as they stream past. A trial costs
/// it no more than a glance at its label and its first figure.
/// </summary>
internal sealed class TrialRows
{
    public const string Question = "rows without a number";

    private const string AsTrials = "trials";
    private const int MostLabelColumns = 4;
    private const int MostOddRows = 50;
    private const int LeastNumbered = 5;

    private static readonly SearchValues<char> NumberSigns = SearchValues.Create("0123456789.,' ");

    private readonly Table table;
    private readonly List<Column> columns;
    private readonly int[] labelColumns;
    private readonly bool areNumbered;
    private readonly bool oddRowsAreTrials;
    private readonly List<string> statistics = [];
    private readonly List<string> descriptions = [];

    // Each row that is no trial belongs to a run, known by the number of trials before it.
    private readonly HashSet<int> runsWithStatistics = [];
    private readonly List<(Line Line, string Label, int Run)> oddRows = [];

    private bool labelsAreScenarios;
    private int oddCount;
    private int trials;
    private int? secondHeader;
    private string stem = "";

    /// <param name="columns">Those that are read.</param>
    public TrialRows(Table table, List<Column> columns)
    {
        this.table = table;
        this.columns = columns;
        var read = columns.Select(column => column.Index).ToHashSet();
        labelColumns = [.. Enumerable.Range(0, read.Max() + 2).Where(k => !read.Contains(k)).Take(MostLabelColumns)];
        var labels = table.Lines.ConvertAll(LabelOf);
        areNumbered = labels.Count(label => label.Length > 0 && label.All(char.IsAsciiDigit)) >= LeastNumbered;
        labelsAreScenarios = AreScenarios(labels);
        oddRowsAreTrials = Names.Same(table.Mapping.AnswerTo(Question), AsTrials);
    }

    public bool IsTrial(RowCursor cursor)
    {
        var label = LabelOf(cursor);
        if ((!StartsWithFigure(cursor) && IsDescription(cursor, label)) || IsLabelledOtherwise(cursor, label))
            return false;
        if (secondHeader is { } row)
        {
            table.Problem(row, null, "A second table starts here, under the same names. Keep only the trials of NPV.");
            secondHeader = null;
        }

        trials++;
        return true;
    }

    /// <summary>Says what was left out, and asks about the rows that nothing explains.</summary>
    /// <param name="values">The trials of each project, in the order of their columns.</param>
    public void Finish(double[][] values)
    {
        if (descriptions.Count > 0)
            table.Omit($"Left out, as descriptions and not trials: row {Names.List(descriptions)}.");

        var odd = oddRows.ConvertAll(row => $"{row.Line.Row} ({row.Label})");
        if (oddCount > 0 && (oddRowsAreTrials || oddCount > oddRows.Count || !oddRows.TrueForAll(IsExplained)))
            Ask(odd);
        else
            statistics.AddRange(odd);
        if (statistics.Count > 0)
            table.Omit($"Left out, as statistics and not trials: row {Names.List(statistics, 12)}.");

        bool IsExplained((Line Line, string Label, int Run) row) =>
            runsWithStatistics.Contains(row.Run) || StatisticValues.IsStatistic(FiguresOf(row.Line), values);

        double[] FiguresOf(Line line) =>
            [
                .. columns
                    .Take(values.Length)
                    .Select(column => line[column].Stored ?? table.Read(line[column].Text) ?? double.NaN),
            ];
    }

    // "P10, P50, P90" or "Min, Base, Max" may be the trials themselves, or sort many trials into cases.
    private static bool AreScenarios(List<string> labels)
    {
        var byKind = labels.ToLookup(label =>
            label.Length == 0 || IsNumbering(label) ? StatisticLabel.None : StatisticLabels.Of(label)
        );
        if (byKind[StatisticLabel.Outcome].CountBy(label => label).Any(label => label.Value > 2))
            return true;
        return !byKind.Contains(StatisticLabel.Spread)
            && byKind[StatisticLabel.None].All(label => label is [.., not (>= '0' and <= '9')]);
    }

    private static bool IsNumbering(ReadOnlySpan<char> label) =>
        label is [>= '0' and <= '9', ..] and not ['0', '.' or ',', ..] && !label.ContainsAnyExcept(NumberSigns);

    private string LabelOf(Line line) =>
        labelColumns.Select(k => line.Text(new(k, ""))).FirstOrDefault(text => text is not null) ?? "";

    private ReadOnlySpan<char> LabelOf(RowCursor cursor)
    {
        foreach (var column in labelColumns)
        {
            if (cursor.Text(column) is { IsEmpty: false } text)
                return text;
        }

        return [];
    }

    private bool StartsWithFigure(RowCursor cursor) =>
        cursor.Stored(columns[0].Index) is not null
        || cursor.Text(columns[0].Index) is [>= '0' and <= '9', ..] or ['-', >= '0' and <= '9', ..];

    // Among the trials, a row of words is a fault to report, unless it heads the statistics under them.
    private bool IsDescription(RowCursor cursor, ReadOnlySpan<char> label)
    {
        if (IsNumbering(label) || (trials > 0 && !RepeatsHeader(cursor)))
            return false;
        var line = Line.At(cursor);
        if (columns.Exists(column => IsMeantAsFigure(line[column])))
            return false;

        var headers = columns.Select(column => column.Header).ToHashSet();
        if (!RepeatsHeader(cursor) && columns.Count(column => headers.Contains(line[column].Text)) > 1)
        {
            table.Problem(
                line.Row,
                null,
                $"The names here are in another order than in row {table.HeaderRow}. "
                    + "Choose this row as the header in the preview or the mapping."
            );
        }
        if (trials > 0)
            secondHeader = line.Row;
        descriptions.Add($"{line.Row}");
        return true;

        static bool IsMeantAsFigure(Cell cell) =>
            cell.Text.Length > 0
            && (Table.IsNumber(cell) || Table.IsError(cell.Text) || TimeSeries.Timeline.IsMissing(cell.Text));
    }

    private bool RepeatsHeader(RowCursor cursor) =>
        columns.TrueForAll(column => cursor.Text(column.Index).SequenceEqual(column.Header));

    private bool IsLabelledOtherwise(RowCursor cursor, ReadOnlySpan<char> label)
    {
        // "Trial 18" needs no second look after "Trial 17".
        var start = label.TrimEnd("0123456789");
        if (label.IsEmpty || IsNumbering(label) || (start.Length < label.Length && start.SequenceEqual(stem)))
            return false;

        var text = label.ToString();
        var kind = StatisticLabels.Of(text);
        if (kind > StatisticLabel.Outcome || (kind == StatisticLabel.Outcome && !labelsAreScenarios))
        {
            labelsAreScenarios &= trials < 2 * LeastNumbered;
            statistics.Add($"{cursor.Row} ({text})");
            runsWithStatistics.Add(trials);
            return true;
        }

        if (!areNumbered || kind == StatisticLabel.Outcome)
        {
            stem = start.ToString();
            return false;
        }

        oddCount++;
        if (oddRows.Count < MostOddRows)
            oddRows.Add((Line.At(cursor), text, trials));
        return !oddRowsAreTrials;
    }

    private void Ask(List<string> odd)
    {
        var (line, label, _) = oddRows[0];
        var figure = $"{line[columns[0]].Text} for {columns[0].Header} in the row \"{label}\"";
        var question = new ReadingQuestion(
            Question,
            $"The trials are numbered, but not row {Names.List(odd)}. Are such rows trials?",
            new("leave out", "Leave them out", $"{figure} is not used."),
            new(AsTrials, "They are trials", $"{figure} counts as much as any trial.")
        )
        {
            Row = line.Row,
        };
        table.Ask(question);
    }
}
