using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Recognisers.Trials;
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
    /// <param name="projects">How many the study has. Those with no column here get as many trials at the run.</param>
    public static UploadedTrials Read(Table table, ProjectIds ids, int projects, CancellationToken cancel)
    {
        var (columns, weight) = Match(table, ids);
        List<Column> read = [.. columns.Select(pair => pair.Column)];
        if (weight is not null)
            read.Add(weight);
        var values = ReadColumns(table, read, weight, projects, cancel);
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
        var headedByIds = table.Columns.Select(column => ids.Find(column.Name)).ToHashSet();
        foreach (var column in table.Columns)
        {
            if ((ids.Find(column.Name) ?? OutputOf(column)) is { } id)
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
        var outputs = columns.Where(pair => !headedByIds.Contains(pair.Key)).ToList();
        if (outputs.Count > 0)
            table.Note($"Read {Names.List(outputs.ConvertAll(pair => $"\"{pair.Value.Header}\" as {pair.Key}"))}.");
        return ([.. columns.Select(pair => (pair.Key, pair.Value))], weight);

        // A column that is headed by the id itself comes before one such as "Quarry / NPV".
        string? OutputOf(Column column) =>
            OutputNames.ProjectOf(column.Name, ids) is { } id && !headedByIds.Contains(id) ? id : null;
    }

    private static double[][] ReadColumns(
        Table table,
        List<Column> columns,
        Column? weight,
        int projects,
        CancellationToken cancel
    )
    {
        var most = (int)Math.Min(SizeLimits.Trials, SizeLimits.TrialCells / Math.Max(1, projects));
        var expected = table.Sheet.GuessRows() - (table.UnitsRow ?? table.HeaderRow);
        var store = new ColumnStore(columns.Count, Math.Clamp(expected, 0, most));
        var blanks = new (int First, int Count)[columns.Count];
        var width = table.AllColumns[^1].Index + 1;
        int[] positions = [.. columns.Select(column => column.Index)];
        var sorter = new TrialRows(table, columns);
        var rows = new List<int>();
        var hidden = new List<int>();
        using var cursor = table.Sheet.Open(new());
        while (cursor.MoveNext())
        {
            cancel.ThrowIfCancellationRequested();
            if (cursor.Row <= (table.UnitsRow ?? table.HeaderRow) || IsBlank(cursor, columns))
                continue;
            if (!sorter.IsTrial(cursor))
                continue;

            // The last few rows may yet turn out to be statistics.
            if (store.Rows == most + UnlabelledStatistics.MostRows)
                throw TooMany(table, projects, most, rows[most]);
            rows.Add(cursor.Row);
            if (cursor.IsHidden)
                hidden.Add(cursor.Row);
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
        if (hidden.Count > 0)
        {
            var numbers = Names.List(hidden.ConvertAll(row => $"{row}"));
            table.Warn($"Hidden rows were read as trials: {numbers}. Delete them to leave them out.");
        }

        var values = store.Finish();
        var ofProjects = ..(weight is null ? ^0 : ^1);
        if (table.Audience != Audience.Editor && !table.Sheet.IsLibrary)
            Keep(values, new UnlabelledStatistics(table, values[ofProjects], rows).Trials());
        if (values[0].Length > most)
            throw TooMany(table, projects, most, rows[most]);
        sorter.Finish(values[ofProjects]);
        return values;
    }

    // One column at a time, so that the trials are never held twice.
    private static void Keep(double[][] values, Range rows)
    {
        if (rows.Equals(..))
            return;
        for (var k = 0; k < values.Length; k++)
            values[k] = values[k][rows];
    }

    private static BadInputException TooMany(Table table, int projects, int most, int row) =>
        new([
            new(
                $"A study can have {SizeLimits.Trials:N0} trials and {SizeLimits.TrialCells:N0} values in all, "
                    + $"counting each of its {projects:N0} projects. Keep the first {most:N0} trials.",
                table.Sheet.Source,
                row
            ),
        ]);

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
