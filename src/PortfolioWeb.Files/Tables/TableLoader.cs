using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Recognisers.Lists;
using PortfolioWeb.Files.Sheets;

namespace PortfolioWeb.Files.Tables;

/// <summary>
/// Finds the header in a sheet, below any titles, gives each column its role, and reads the rows under it.
/// </summary>
/// <param name="isId">Tells the ids that head the columns of trials and of a correlation matrix.</param>
/// <param name="isTaken">Tells a header that other tables refer to, which must therefore keep its name.</param>
internal sealed class TableLoader(
    Sheet sheet,
    SheetMapping mapping,
    TableKind? kind,
    TableShape shape,
    Func<string, bool> isId,
    Func<string, bool> isTaken,
    Report report
)
{
    public const int TitleRows = 30;

    private const int MostRows = 1_000_000;

    // A project may have a row for each of its years and sources of money.
    private const int MostRowsOfProjects = 40 * SizeLimits.Projects;

    private readonly string[] known = shape.Known;
    private readonly string[] keys = shape.Keys;
    private readonly Dictionary<string, string> roles = mapping
        .Columns.DistinctBy(role => role.Key, Names.Comparer)
        .ToDictionary(Names.Comparer);

    public TableLoader(
        Sheet sheet,
        SheetMapping mapping,
        TableKind kind,
        Func<string, bool> isId,
        Func<string, bool> isTaken,
        Report report
    )
        : this(sheet, mapping, kind, TableShape.Of(kind), isId, isTaken, report) { }

    /// <summary>For a table of another kind of study.</summary>
    public TableLoader(Sheet sheet, SheetMapping mapping, TableShape shape, Report report)
        : this(sheet, mapping, null, shape, _ => false, _ => false, report) { }

    /// <summary>
    /// A header will do that has no id, if it has a value or a limited resource. An id is found later.
    /// </summary>
    public bool FindsOwnId { get; init; }

    private bool ByIds => kind is TableKind.Trials or TableKind.Correlations;

    /// <summary>The first rows that are not blank.</summary>
    public static List<Line> Head(Sheet sheet, SheetMapping mapping, int count = TitleRows)
    {
        using var cursor = sheet.Open(mapping);
        return Read(sheet, cursor, count);
    }

    /// <summary>
    /// Null when the sheet is empty. A table with no usable header is returned too, for the user to correct.
    /// </summary>
    public Table? Load()
    {
        using var cursor = sheet.Open(mapping);
        var lines = Read(sheet, cursor, RowsToRead());
        if (kind == TableKind.Projects && lines.Count > MostRowsOfProjects)
        {
            throw new BadInputException(
                $"A study can have {SizeLimits.Projects:N0} projects, in at most {MostRowsOfProjects:N0} rows, "
                    + "and this "
                    + "has more. Merge or remove some.",
                sheet.Source
            );
        }

        if (sheet.IsHidden && mapping.Table is null && mapping.Answers is null)
        {
            report.Warn(
                sheet.Source,
                $"The sheet is hidden, and was read as the {shape.Name} table. Check that it is up to date."
            );
        }
        if (cursor.Assumption is { } assumption)
            report.Note(sheet.Source, assumption);
        if (lines.Count == 0)
        {
            if (kind is TableKind.Projects or TableKind.Trials)
                report.Add(new($"The {shape.Name} table is empty. Give it a header and rows.", sheet.Source));
            else
                report.Note(sheet.Source, "It is empty.");
            return null;
        }

        var header = mapping.HeaderRow is { } row
            ? lines.Find(line => line.Row == row)
            : FindHeader([.. lines.Take(TitleRows)]);
        if (header is null)
        {
            report.Add(
                new(
                    "The row chosen as the header is blank. Choose the row with the columns' names.",
                    sheet.Source,
                    mapping.HeaderRow
                )
            );
        }
        header ??= lines[0];
        var texts = Array.ConvertAll(header.Cells, cell => cell.Text);
        header = WithSecondRow(lines, header);
        var above = lines.IndexOf(header);
        var all = Columns(header);
        var mapped = sheet with { Open = _ => sheet.Open(mapping) };
        var kept = all.FindAll(column => column.Role != SheetMapping.Ignore);
        var table = new Table(mapped, header.Row, kept, lines[(above + 1)..], report)
        {
            AllColumns = all,
            Mapping = mapping,
            HeaderTexts = texts,
            LikelyMark = cursor.LikelyMark,
            Mark = mapping.DecimalMark ?? cursor.FixedMark,
            Separator = cursor.Separator,
            IsUsable = Likeness(header) > 0 || HeadsRequests(header),
        };
        if (table.IsUsable)
            Tidy(table, header, above);
        else
            table.Problem(header.Row, null, NoHeader(all));
        return table;
    }

    /// <summary>The decimal mark that most of a table's numbers show.</summary>
    public static DecimalMark? MarkShown(Table table)
    {
        var columns = table.Columns.FindAll(column =>
            !Vocabulary.IsLabel(column.Key) || (table["correlation"] is null && column.Key is "a" or "b")
        );
        var shown = table
            .Lines.SelectMany(line => columns.Select(column => line[column]))
            .Where(cell => cell.Stored is null)
            .Select(cell => NumberText.Shows(cell.Text))
            .OfType<DecimalMark>()
            .Take(2_000)
            .CountBy(mark => mark)
            .ToList();
        return shown.Count == 0 ? null : shown.MaxBy(mark => (mark.Value, mark.Key == table.LikelyMark)).Key;
    }

    private static int Words(Line line) => line.Cells.Count(cell => cell.Text.Length > 0 && !Table.IsNumber(cell));

    private static List<Line> Read(Sheet sheet, RowCursor cursor, int most)
    {
        var lines = new List<Line>();
        var cells = 0L;
        while (lines.Count < most && cursor.MoveNext())
        {
            if (Line.At(cursor) is { IsBlank: false } line)
                lines.Add(line);
            cells += cursor.Count;
            if (lines.Count > MostRows || cells > SizeLimits.TrialCells)
            {
                throw new BadInputException(
                    $"The table has more than {MostRows:N0} rows or {SizeLimits.TrialCells:N0} cells. "
                        + "Remove what the study does not need.",
                    sheet.Source
                );
            }
        }

        return lines;
    }

    private Line WithSecondRow(List<Line> lines, Line header)
    {
        if (!FindsOwnId || TwoRowHeader.Join(lines, header, IsKept) is not var (joined, other))
            return header;
        lines[lines.IndexOf(header)] = joined;
        lines.Remove(other);
        var first = Math.Min(header.Row, other.Row);
        report.Note(sheet.Source, $"Rows {first} and {first + 1} were read together as the header.");
        return joined;

        bool IsKept(string name) => roles.ContainsKey(name) || isTaken(name) && !IsRepeated(name);

        bool IsRepeated(string name) => header.Cells.Count(cell => Names.Same(cell.Text, name)) > 1;
    }

    // Trials are streamed later, so only their first rows are held here.
    private int RowsToRead()
    {
        if (kind == TableKind.Trials)
            return (mapping.HeaderRow ?? TitleRows) + 30;
        return kind == TableKind.Projects ? MostRowsOfProjects + 1 : MostRows + 1;
    }

    // A row that is mostly ids settles it, which spares looking at thousands of numbers. With nothing to go on, the
    // wordiest row is the best guess.
    private Line FindHeader(List<Line> head)
    {
        if (ByIds && head.Find(IsMostlyIds) is { } header)
            return header;
        var best = head.MaxBy(Rank)!;

        // A project's rating of "Low" or "High" makes its row look a little like a header of NPV ranges.
        var mayBeProject = Likeness(best) == 1 && best.Cells.Any(Table.IsFigure);
        var above = head.TakeWhile(line => mayBeProject && line != best);
        return above.LastOrDefault(line => HeadsRequests(line) && Words(line) > Words(best)) ?? best;

        bool IsMostlyIds(Line line)
        {
            var ids = Likeness(line);
            return ids > 1 && 2 * ids > line.Cells.Count(cell => cell.Text.Length > 0);
        }

        (int Likeness, int Words) Rank(Line line)
        {
            var likeness = Likeness(line);
            return (likeness, likeness > 0 ? 0 : Words(line));
        }
    }

    // A list of costs and scores has none of the product's words, but it names things and says what they cost.
    private bool HeadsRequests(Line line)
    {
        var headers = line.Cells.Select(cell => cell.Text).ToList();
        return FindsOwnId
            && headers.Exists(RequestList.IsCost)
            && headers.Exists(header => MissingId.IsNaming(header) && !RequestList.IsCost(header));
    }

    private List<Column> Columns(Line header)
    {
        var cells = header.Cells.Index().Where(cell => cell.Item.Text.Length > 0).ToList();
        var taken = cells
            .Select(cell => Vocabulary.Bare(roles.GetValueOrDefault(cell.Item.Text, cell.Item.Text)))
            .ToHashSet();
        return cells.ConvertAll(cell => new Column(cell.Index, cell.Item.Text, RoleOf(cell.Item.Text, taken))
        {
            IsChosen = roles.ContainsKey(cell.Item.Text),
        });
    }

    /// <param name="taken">
    /// The names that columns have already. A synonym is used only for a free one, and takes it.
    /// </param>
    private string? RoleOf(string header, HashSet<string> taken)
    {
        if (roles.GetValueOrDefault(header) is { } chosen)
            return chosen;
        if (kind == TableKind.Projects && header.EndsWith(Studies.ProjectColumns.LabelSuffix, StringComparison.Ordinal))
            return Column.Label;
        if (kind is null || Synonyms.Of(kind.Value, header) is not { } name || isTaken(header))
            return null;
        return taken.Add(name) ? name : null;
    }

    /// <summary>How much a row looks like this table's header. 0 means that it cannot be.</summary>
    private int Likeness(Line line)
    {
        var names =
            ByIds && roles.Count == 0
                ? [.. line.Cells.Select(cell => cell.Text).Where(text => text.Length > 0)]
                : Columns(line).ConvertAll(column => column.Name);
        var bare = ByIds && names.Count > 20 ? [] : names.ConvertAll(Vocabulary.Bare);
        var words = bare.Exists(keys.Contains) ? bare.Distinct().Count(known.Contains) : 0;
        if (ByIds)
            return Math.Max(words, names.Distinct().Count(isId));

        // Between rows with as many known words, one with several cells beats a title.
        if (words > 0)
            return (2 * words) + Math.Min(1, names.Count - 1);
        return FindsOwnId && names.Count > 1 && names.Exists(IsValueOrLimited) ? 1 : 0;
    }

    private bool IsValueOrLimited(string name)
    {
        var isValue =
            OtherWords.ValueRoleOf(name) is not null
            || BenefitWords.RoleOf(name) is Studies.BenefitColumns.Benefit or Studies.BenefitColumns.Ratio
            || Vocabulary.Bare(name).StartsWith("cash flow ", StringComparison.Ordinal);
        return isValue || isTaken(name);
    }

    private string NoHeader(List<Column> columns)
    {
        var needed = kind == TableKind.Trials ? "the ids of the projects" : $"\"{keys[0]}\"";
        var found = columns.ConvertAll(column => $"\"{column.Header[..Math.Min(30, column.Header.Length)]}\"");
        return $"The {shape.Name} table needs a header row with {needed}. This row has {Names.List(found, 6)}. "
            + "Rename a column, or give it that role in the preview or the mapping.";
    }

    private void Tidy(Table table, Line header, int above)
    {
        if (above > 0)
            table.Note($"The header is in row {header.Row}; the rows above it were taken as titles.");
        foreach (var missing in roles.Keys.Except(table.AllColumns.Select(column => column.Header), Names.Comparer))
        {
            table.Problem(
                header.Row,
                null,
                $"The mapping names a column \"{missing}\", which this header lacks. Correct the mapping or the file."
            );
        }
        var guessed = table.Columns.FindAll(column =>
            column.Role is not (null or Column.Label) && !roles.ContainsKey(column.Header)
        );
        if (guessed.Count > 0)
        {
            table.Note(
                $"Read {Names.List([.. guessed.Select(column => $"\"{column.Header}\" as {column.Role}")], 12)}."
            );
        }
        var ignored = table.AllColumns.Except(table.Columns).Select(column => column.Header).ToList();
        if (ignored.Count > 0)
            table.Note($"Left out as you asked: {Names.List(ignored)}.");

        DropUnits(table);
        if (FindsOwnId)
            BracketTwins.Apply(table);
        if (table.Lines.Count == 0 && kind is not (TableKind.Projects or TableKind.Trials))
            table.Note("It has no rows below its header.");
        var byKey = table.Columns.Where(column => !ByIds && column.Role != Column.Label).GroupBy(column => column.Key);
        foreach (var twins in byKey.Where(group => group.Count() > 1))
        {
            var letters = Names.List([.. twins.Select(column => Table.Letter(column.Index))]);
            table.Problem(
                table.HeaderRow,
                twins.Last(),
                $"Columns {letters} are both \"{twins.Key}\". Rename or remove all but one."
            );
        }
        if (!ByIds || (kind == TableKind.Correlations && table["correlation"] is not null))
            DropExtras(table, header);
        MappedEdits.RefuseOthers(table, kind);
        if (kind == TableKind.Trials)
            return;
        MappedEdits.LeaveOut(table);
        if (kind == TableKind.Projects)
            MappedIds.Apply(table);
        else
            HiddenRows.Apply(table);
    }

    // A row of units is straight under the header, with no figure in it and nothing in the column that names a row.
    private void DropUnits(Table table)
    {
        if (table.Lines.FirstOrDefault() is not { } first)
            return;
        if (first.Cells.Any(cell => Table.IsError(cell.Text) || (Table.IsFigure(cell) && !IsThousands(cell.Text))))
            return;

        var key =
            kind == TableKind.Trials
                ? null
                : keys.Select(name => table[name]).FirstOrDefault(column => column is not null) ?? new(0, "");
        var hasKey = Vocabulary.Bare(first[key].Text) is not ("" or "-" or "unit" or "units");
        var hasName = kind == TableKind.Projects && first[table["name"]].Text.Length > 1 && key != table["name"];
        if (hasKey || hasName)
            return;

        table.Note($"Row {first.Row} was taken as the columns' units, and left out.");
        table.Lines.RemoveAt(0);
        table.Units = first;
    }

    private static bool IsThousands(string text) => MoneyUnit.Of(text) is not null && !text.Contains('1');

    // A header repeated for printing is dropped. A cell under no header usually means that the row has slipped
    // sideways.
    private static void DropExtras(Table table, Line header)
    {
        var repeats = table.Lines.FindAll(line =>
            table.Columns.TrueForAll(column => line[column].Text == header[column].Text)
        );
        foreach (var line in repeats)
        {
            table.Note($"Row {line.Row} repeats the header, and was left out.");
            table.Lines.Remove(line);
        }

        var named = table.AllColumns.Select(column => column.Index).ToHashSet();
        var strays = table.Lines.SelectMany(
            line => line.Cells.Index().Where(cell => cell.Item.Text.Length > 0 && !named.Contains(cell.Index)),
            (line, cell) => (line, cell.Index, cell.Item)
        );
        foreach (var column in strays.GroupBy(stray => stray.Index))
        {
            var (line, index, cell) = column.First();
            if (index < named.Min())
            {
                table.Note($"Column {Table.Letter(index)} has no header, and was left out.");
            }
            else
            {
                table.Problem(
                    line.Row,
                    new(index, Table.Letter(index)),
                    $"\"{cell.Text}\" stands in a column with no header. Give the column a name or delete it; "
                        + "if a separator inside a cell has split the row, put that cell in quotes."
                );
            }
        }
    }
}
