using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Studies;

internal sealed record UploadedTrials(Dictionary<string, UploadedValue> Values, double[]? Weights)
{
    public static UploadedTrials None { get; } = new([], null);
}

/// <summary>Streams the trials table into one array per project.</summary>
internal static class TrialsReader
{
    public static UploadedTrials Read(Table table, ProjectIds ids, CancellationToken cancel)
    {
        var (columns, weight) = Match(table, ids);
        List<Column> read = [.. columns.Select(pair => pair.Column)];
        if (weight is not null)
            read.Add(weight);
        var values = ReadColumns(table, read, weight, cancel);
        if (values[0].Length == 0)
        {
            table.Problem(table.HeaderRow + 1, null, "There are no trials. Add a row for each, or remove the table.");
            values = [.. values.Select(_ => new double[1] { 1 })];
        }

        var weights = weight is null ? null : values[^1];
        if (weights is not null && Array.TrueForAll(weights, value => value == 0))
        {
            table.Problem(
                table.HeaderRow,
                weight,
                "Every weight is 0. Give at least one trial a weight, or remove the column."
            );
        }
        return new(
            columns.Index().ToDictionary(pair => pair.Item.Id, pair => UploadedValue.Of(values[pair.Index], weights)),
            weights
        );
    }

    private static (List<(string Id, Column Column)> Projects, Column? Weight) Match(Table table, ProjectIds ids)
    {
        var columns = new Dictionary<string, Column>();
        var unknown = new List<Column>();
        Column? weight = null;
        foreach (var column in table.Columns)
        {
            if (ids.Find(column.Name) is { } id)
            {
                if (!columns.TryAdd(id, column))
                {
                    table.Problem(
                        table.HeaderRow,
                        column,
                        $"{id} already has column {Table.Letter(columns[id].Index)}. Remove one of the two."
                    );
                }
            }
            else if (column.Key == "weight" && weight is null)
            {
                weight = column;
            }
            else
            {
                unknown.Add(column);
            }
        }

        foreach (var column in unknown.Where(column => column.Key is "weight" or "weights" or "probability" or "prob"))
        {
            table.Problem(
                table.HeaderRow,
                column,
                "The trials' weights go in one column called \"weight\". Rename or remove this one."
            );
        }
        foreach (var column in unknown.Take(10))
            table.Note($"Column {Table.Letter(column.Index)} was left out. {ids.Unknown(column.Header)}");
        if (unknown.Count > 10)
            table.Note($"{unknown.Count - 10:N0} more columns name no project, and were left out.");
        return ([.. columns.Select(pair => (pair.Key, pair.Value))], weight);
    }

    private static double[][] ReadColumns(Table table, List<Column> columns, Column? weight, CancellationToken cancel)
    {
        var projects = columns.Count - (weight is null ? 0 : 1);
        var most = (int)Math.Min(SizeLimits.Trials, SizeLimits.TrialCells / Math.Max(1, projects));
        var expected = table.Sheet.GuessRows() - (table.UnitsRow ?? table.HeaderRow);
        var store = new ColumnStore(columns.Count, Math.Clamp(expected, 0, most));
        var blanks = new (int First, int Count)[columns.Count];
        var width = table.AllColumns[^1].Index + 1;
        int[] positions = [.. columns.Select(column => column.Index)];
        var hasLabels = !columns.Exists(column => column.Index == 0);
        using var cursor = table.Sheet.Open(new());
        while (cursor.MoveNext())
        {
            cancel.ThrowIfCancellationRequested();
            if (cursor.Row <= (table.UnitsRow ?? table.HeaderRow) || IsBlank(cursor, columns))
                continue;
            if (hasLabels && Names.Key(cursor.Text(0).ToString()) is "total" or "sum" or "mean" or "average")
            {
                table.Note($"Row {cursor.Row} is a summary, not a trial, and was left out.");
                continue;
            }

            if (store.Rows == most)
            {
                throw new BadInputException([
                    new(
                        $"A study can have {SizeLimits.Trials:N0} trials and {SizeLimits.TrialCells:N0} values in "
                            + $"all. Keep the first {most:N0} trials.",
                        table.Sheet.Source,
                        cursor.Row
                    ),
                ]);
            }
            for (var extra = width; extra < cursor.Count; extra++)
            {
                if (!cursor.Text(extra).IsEmpty)
                {
                    table.Problem(
                        cursor.Row,
                        new(extra, Table.Letter(extra)),
                        "The row has more cells than the header. "
                            + "Remove the extra one, or put in quotes a number that holds the separator."
                    );
                }
            }

            var row = store.NextRow();
            var plain = cursor.TryReadPlain(positions, table.Mark, row) && IsInRange(row);
            for (var k = 0; !plain && k < row.Length; k++)
            {
                var stored = cursor.Stored(columns[k].Index);
                var text = cursor.Text(columns[k].Index);
                if (text.IsEmpty)
                    blanks[k] = (blanks[k].Count == 0 ? cursor.Row : blanks[k].First, blanks[k].Count + 1);
                row[k] = text.IsEmpty ? 0 : table.Number(text, stored, cursor.Row, columns[k]);
            }

            if (weight is not null && row[^1] < 0)
                table.Problem(cursor.Row, weight, "A weight cannot be negative. Use 0 or more.");
        }

        foreach (var (k, (first, count)) in blanks.Index().Where(blank => blank.Item.Count > 0))
        {
            table.Problem(
                first,
                columns[k],
                $"{columns[k].Header} has {store.Rows - count:N0} values for {store.Rows:N0} trials. "
                    + "Fill in every row: trials are matched across projects by row, "
                    + "and a blank is not taken as 0."
            );
        }
        return store.Finish();
    }

    private static bool IsInRange(Span<double> row)
    {
        foreach (var value in row)
        {
            if (!(Math.Abs(value) <= SizeLimits.Magnitude))
                return false;
        }

        return true;
    }

    private static bool IsBlank(RowCursor cursor, List<Column> columns)
    {
        foreach (var column in columns)
        {
            if (!cursor.Text(column.Index).IsEmpty)
                return false;
        }

        return true;
    }
}
