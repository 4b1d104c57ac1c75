using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <param name="Sources">Their cells name resources.</param>
/// <param name="Period">Its cells name periods.</param>
/// <param name="Amounts">They fill the new columns.</param>
internal sealed record LongLayout(List<Column> Sources, Column? Period, List<Column> Amounts);

/// <summary>
/// Makes one row of all the rows of a project. Each source becomes a resource, and so does their sum.
/// </summary>
internal sealed class RowFolder(RequestList list, LongLayout layout)
{
    private const int MostColumns = 2_000;

    private readonly Table table = list.Table;

    private List<Column> Naming => [.. layout.Sources, .. new[] { layout.Period }.OfType<Column>()];

    private bool HasOneQuantity { get; } =
        layout.Amounts.Select(column => QuantityOf(list, column)).Distinct(Names.Comparer).Count() == 1;

    /// <summary>A row with no id goes on with the project above it.</summary>
    public static List<List<Line>> RowsByProject(RequestList list)
    {
        var byId = new OrderedDictionary<string, List<Line>>(Names.Comparer);
        var idColumn = list.Id;
        var id = "";
        foreach (var line in list.Table.Lines)
        {
            id = line.Text(idColumn) ?? id;
            byId.TryAdd(id, []);
            byId[id].Add(line);
        }

        return [.. byId.Values];
    }

    public void Fold()
    {
        table.LeaveOut(table.Lines.FindAll(IsTotal), "they are totals");
        var rowCount = table.Lines.Count;
        var projects = RowsByProject(list);
        var sums = projects.ToDictionary(rows => rows[0].Row, Sums);
        var headers = sums.Values.SelectMany(sum => sum.Keys).Distinct().OrderBy(OrderOf).ToList();
        if (headers.Count > MostColumns)
        {
            table.Problem(null, Naming[0], $"The rows name over {MostColumns:N0} sources and periods. Use fewer.");
            return;
        }

        var own = table.Columns.Except(Naming).Except(layout.Amounts).ToList();
        var addsValues = AddsValues(projects);
        var folded = projects.ConvertAll(rows => Merge(rows, own, addsValues));
        table.Lines.Clear();
        table.Lines.AddRange(folded);
        table.Columns.RemoveAll(column => !own.Contains(column));
        foreach (var header in headers)
        {
            table.Add($"{header}", RoleOf(header), line =>
                sums[line.Row].TryGetValue(header, out var sum) ? TableEdits.CellOf(sum) : new("")
            );
        }

        WarnOfMisspellings();
        var by = Naming.Headers();
        table.Note(
            $"The {rowCount:N0} rows are {projects.Count:N0} projects, by {by}. "
                + $"Their amounts became {Names.List([.. headers.Select(header => $"{header}")])}."
        );
    }

    private static (string, int?, string?) OrderOf(NewColumn header) =>
        (header.Resource, Periods.Number(header.Period ?? ""), header.Period);

    // A source may be called anything, even "max", but cash flows by year are no resource.
    private static string? RoleOf(NewColumn header) =>
        Synonyms.Of(TableKind.Projects, $"{header}") is { } flow
        && flow.StartsWith("cash flow ", StringComparison.Ordinal)
            ? flow
        : Names.Same(header.Resource, "cash flow") ? null
        : Column.ResourcePrefix + header;

    // Years alone, beside a source of money, can only hold costs.
    private static string QuantityOf(RequestList list, Column column) =>
        BareYears.IsPeriod(column.Key) ? "cost" : list.AmountOf(column).Resource;

    private NewColumn HeaderOf(Column column, Line line)
    {
        var own = BareYears.IsPeriod(column.Key) ? Vocabulary.WithoutUnit(column.Name) : list.AmountOf(column).Period;
        var period = line.Text(layout.Period) is { } written ? Vocabulary.PlainYear(written) : own;
        return new(QuantityOf(list, column), period, column.Unit);
    }

    // A project that is spelt in two ways becomes two, and each has all of its value and part of its cost.
    private void WarnOfMisspellings()
    {
        if (list.Values is not [var value, ..])
            return;
        var alike = table
            .Lines.Where(line => list.Value(line, value) is not (null or 0))
            .GroupBy(line => (list.Value(line, value), Start(line), Digits(line)))
            .Where(same => same.Count() > 1);
        foreach (var same in alike)
        {
            table.Warn(
                $"{table.Name(same)} have like ids and the same value. If they are one project, spell it alike."
            );
        }

        string Start(Line line) => string.Concat(WordList.Plain(line[list.Id].Text).Where(char.IsLetter).Take(6));

        string Digits(Line line) => string.Concat(line[list.Id].Text.Where(char.IsDigit));
    }

    private bool IsTotal(Line line)
    {
        var isNamedSo = Naming.Append(list.Id).Any(column => SummaryRows.IsPlainTotal(line[column].Text));
        var isUnnamed = Naming.TrueForAll(column => line.Text(column) is null);
        return isNamedSo || (isUnnamed && line.Cells.Any(cell => SummaryRows.HasTotalWord(cell.Text)));
    }

    private Dictionary<NewColumn, double> Sums(List<Line> rows)
    {
        var sums = new Dictionary<NewColumn, double>();
        foreach (var (line, column) in rows.SelectMany(_ => layout.Amounts, (line, column) => (line, column)))
        {
            if (table.Number(line, column) is not { } amount || double.IsNaN(amount))
                continue;
            if (Naming.Find(naming => line.Text(naming) is null) is { } blank)
            {
                if (amount != 0)
                    table.Problem(line.Row, blank, "The row has an amount, and this cell is blank. Fill it in.");
                continue;
            }

            var total = HeaderOf(column, line);
            sums[total] = sums.GetValueOrDefault(total) + amount;
            if (layout.Sources.Count == 0)
                continue;
            var source = string.Join(' ', layout.Sources.Select(one => Vocabulary.WithoutUnit(line[one].Text)));
            var ofSource = total with { Resource = HasOneQuantity ? source : $"{source} {total.Resource}" };
            if (ofSource != total)
                sums[ofSource] = sums.GetValueOrDefault(ofSource) + amount;
        }

        return sums;
    }

    // Exports repeat a project's NPV on each of its rows. Where the figures differ, each row may have its own part.
    private bool AddsValues(List<List<Line>> projects)
    {
        foreach (var (column, rows) in list.Values.SelectMany(_ => projects, (column, rows) => (column, rows)))
        {
            var figures = rows.Select(line => list.Value(line, column)).OfType<double>().ToList();
            if (figures.Where(figure => figure != 0).Distinct().Count() < 2)
                continue;
            var name = list.NameOf(rows[0]);
            var question = new ReadingQuestion(
                "values on several rows",
                $"The rows of {name} differ in \"{column.Header}\". What is the project's own?",
                new Answer("sum", "The sum of its rows", $"{name} has {Figures.Rounded(figures.Sum())}."),
                new Answer("first", "That of its first row", $"{name} has {Figures.Rounded(figures[0])}.")
            );
            return table.Ask(question with { Row = rows[0].Row, Column = column.Header }) == "sum";
        }

        return false;
    }

    private Line Merge(List<Line> rows, List<Column> own, bool addsValues)
    {
        var cells = Enumerable.Repeat(new Cell(""), own.Max(column => column.Index) + 1).ToArray();
        var values = list.Values;
        foreach (var column in own)
        {
            var filled = rows.FindAll(line => line.Text(column) is not null);
            var texts = filled.Select(line => line[column].Text).Distinct(Names.Comparer).ToList();
            if (filled.Count == 0)
                continue;
            var isNumeric = filled.TrueForAll(line => list.Value(line, column) is not null);
            var telling = filled.Find(line => list.Value(line, column) != 0) ?? filled[0];
            cells[column.Index] = telling[column];
            if (values.Contains(column) && isNumeric)
            {
                if (addsValues)
                    cells[column.Index] = TableEdits.CellOf(filled.Sum(line => list.Value(line, column)!.Value));
            }
            else if (texts.Count > 1 && (isNumeric || (Vocabulary.IsColumn(column.Key) && column.Key != "requires")))
            {
                table.Problem(
                    filled[^1].Row,
                    column,
                    $"{list.NameOf(rows[0])} has different entries here on its rows. Make them the same, "
                        + "or leave the column out in the preview or the mapping."
                );
            }
            else if (texts.Count > 1)
            {
                cells[column.Index] = new(string.Join("; ", texts));
            }
        }

        return new(rows[0].Row, cells);
    }

    /// <summary>Sources and periods match whatever their letter case.</summary>
    private sealed record NewColumn(string Resource, string? Period, string? Unit)
    {
        public bool Equals(NewColumn? other) =>
            Names.Same(Resource, other?.Resource) && Names.Same(Period, other?.Period);

        public override int GetHashCode() => HashCode.Combine(Names.Key(Resource), Names.Key(Period ?? ""));

        public override string ToString() => $"{Resource} {Period}".Trim() + (Unit is null ? "" : $" ({Unit})");
    }
}
