using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;

namespace PortfolioWeb.Files.Tables;

/// <param name="Stored">The value, when the file holds it as a number.</param>
internal readonly record struct Cell(string Text, double? Stored = null)
{
    /// <summary>See <see cref="RowCursor.IsMergedDown"/>.</summary>
    public bool IsMergedDown { get; init; }

    /// <summary>See <see cref="RowCursor.IsMergedAcross"/>.</summary>
    public bool IsMergedAcross { get; init; }
}

/// <param name="Role">What it stands for, when that is not what its header says.</param>
internal sealed record Column(int Index, string Header, string? Role = null)
{
    public const string Label = "label";
    public const string ResourcePrefix = "resource:";

    public bool IsResource => Role?.StartsWith(ResourcePrefix, StringComparison.Ordinal) == true;

    /// <summary>The mapping gave it its role, so no recogniser second-guesses it.</summary>
    public bool IsChosen { get; init; }

    /// <summary>The file does not have it: a recogniser made it from other cells.</summary>
    public bool IsAdded { get; init; }

    /// <summary>False where the brackets in its header hold something else.</summary>
    public bool HasUnitInHeader { get; init; } = true;

    public string Name => IsResource ? Role![ResourcePrefix.Length..] : Role ?? Header;

    public string Key { get; } = Vocabulary.Bare(Role?.Replace(ResourcePrefix, "") ?? Header);

    public string? Unit => Vocabulary.UnitOf(Name) ?? (HasUnitInHeader ? Vocabulary.UnitOf(Header) : null);
}

internal sealed record Line(int Row, Cell[] Cells)
{
    public Cell this[Column? column] =>
        column is not null && column.Index < Cells.Length ? Cells[column.Index] : new("");

    public bool IsHidden { get; init; }

    public bool IsBlank => Array.TrueForAll(Cells, cell => cell.Text.Length == 0);

    /// <summary>Null for a blank cell or a missing column.</summary>
    public string? Text(Column? column) => this[column].Text is { Length: > 0 } text ? text : null;

    public static Line At(RowCursor cursor)
    {
        var cells = new Cell[cursor.Count];
        for (var k = 0; k < cells.Length; k++)
        {
            cells[k] = new(cursor.Text(k).ToString(), cursor.Stored(k))
            {
                IsMergedDown = cursor.IsMergedDown(k),
                IsMergedAcross = cursor.IsMergedAcross(k),
            };
        }

        return new(cursor.Row, cells) { IsHidden = cursor.IsHidden };
    }
}

/// <summary>A sheet with its header found. Reading a cell reports what is wrong with it, with its place.</summary>
internal sealed class Table(Sheet sheet, int headerRow, List<Column> columns, List<Line> lines, Report report)
{
    private static readonly string[] YesWords =
    [
        "yes",
        "y",
        "true",
        "1.0",
        "x",
        "ja",
        "oui",
        "sí",
        "si",
        "wahr",
        "vrai",
    ];
    private static readonly string[] NoWords =
    [
        "",
        "no",
        "n",
        "false",
        "0.0",
        "-",
        "–",
        "nein",
        "non",
        "falsch",
        "faux",
    ];

    private readonly Dictionary<Column, string> currencies = [];

    public Sheet Sheet => sheet;

    public int HeaderRow => headerRow;

    public List<Column> Columns => columns;

    /// <summary>The rows below the header that are not blank. For trials, only the first few.</summary>
    public List<Line> Lines => lines;

    /// <summary>Null when nothing shows it; a number that depends on it is then a problem.</summary>
    public DecimalMark? Mark { get; set; }

    /// <summary>With those that the user asked to leave out.</summary>
    public required List<Column> AllColumns { get; init; }

    public SheetMapping Mapping { get; init; } = new();

    public Audience Audience => report.Audience;

    /// <summary>False when the header lacks the column that names the rows.</summary>
    public bool IsUsable { get; init; }

    public char? Separator { get; init; }

    /// <summary>The row of units under the header, if there is one.</summary>
    public Line? Units { get; set; }

    public int? UnitsRow => Units?.Row;

    /// <summary>The header's cells as the file has them, by which its layout is remembered.</summary>
    public IReadOnlyList<string> HeaderTexts { get; init; } = [];

    /// <summary>The rows that were taken out, each with a clause that follows "because".</summary>
    public List<(Line Line, string Why)> LeftOut { get; } = [];

    /// <summary>The words that say where its projects stand, asked about or not.</summary>
    public List<Recognisers.Lists.StatusWord> Statuses { get; } = [];

    /// <summary>The ids of the rows that were left out as finished.</summary>
    public HashSet<string> Finished { get; } = new(Names.Comparer);

    /// <summary>The ids of the rows that were left out as cancelled, or as needing a cancelled project.</summary>
    public HashSet<string> Cancelled { get; } = new(Names.Comparer);

    /// <summary>The places of the columns that are known to be use with no period, and no total.</summary>
    public HashSet<int> WithoutPeriod { get; } = [];

    /// <summary>The keys of the columns that other tables, or answers, choose projects by.</summary>
    public HashSet<string> ChosenBy { get; } = [];

    public DecimalMark? LikelyMark { get; init; }

    public Column? this[string key] => columns.Find(column => column.Key == key);

    public static string Letter(int index) =>
        (index >= 26 ? Letter((index / 26) - 1) : "") + (char)('A' + (index % 26));

    public static bool IsYes(string text) => text == "1" || YesWords.Contains(Names.Key(text));

    public static bool IsNo(string text) => text == "0" || NoWords.Contains(Names.Key(text));

    public static bool IsNumber(Cell cell) =>
        cell.Stored is not null
        || (NumberText.Parse(cell.Text, DecimalMark.Point) ?? NumberText.Parse(cell.Text, DecimalMark.Comma))
            is not null;

    /// <summary>A number written with digits, which a lone dash for 0 is not.</summary>
    public static bool IsFigure(Cell cell) => cell.Text.Any(char.IsDigit) && IsNumber(cell);

    /// <summary>A spreadsheet's sign for a formula that failed, such as #REF!.</summary>
    public static bool IsError(ReadOnlySpan<char> text) =>
        text
            is "#N/A"
                or "#NV"
                or FaultyCells.Uncalculated
                or ['#', >= 'A' and <= 'Z', .., '!' or '?']
                or ['#', '#', '#', ..];

    public void Problem(int? row, Column? column, string message) =>
        report.Add(new(message, sheet.Source, row, column?.Header));

    public void Problem(Gap gap, int? row, Column? column, string message) =>
        report.Add(gap, new(message, sheet.Source, row, column?.Header));

    public void Note(string note) => report.Note(sheet.Source, note);

    /// <summary>A note of something that may mean a wrong answer.</summary>
    public void Warn(string warning) => report.Warn(sheet.Source, warning);

    /// <summary>A note of something that was left out.</summary>
    public void Omit(string what) => report.Omit(sheet.Source, what);

    /// <summary>See <see cref="Report.Ask"/>.</summary>
    public string Ask(ReadingQuestion question) => report.Ask(sheet, Mapping, question);

    /// <summary>Null for a blank. NaN, with a problem reported, for anything else that is not a number.</summary>
    public double? Number(Line line, Column? column)
    {
        var (text, stored) = line[column];
        if (column is null || text.Length == 0)
            return null;
        // Each row of the limits may be about another resource, with a currency of its own.
        var isOneQuantity = column.Key is not ("min" or "max" or "sd") || this["resource"] is null;
        var sign = isOneQuantity && IsNumber(line[column]) ? NumberText.CurrencyOf(text) : null;
        if (sign is not null && !currencies.TryAdd(column, sign) && currencies[column] != sign)
        {
            Problem(
                line.Row,
                column,
                $"This amount is in {sign} and an earlier one in {currencies[column]}; currencies are not converted. "
                    + "Put them all in one."
            );
        }

        return Number(text, stored, line.Row, column);
    }

    public double Number(ReadOnlySpan<char> text, double? stored, int row, Column column)
    {
        if ((stored ?? Read(text)) is { } value && Math.Abs(value) <= SizeLimits.Magnitude)
            return value;
        Problem(row, column, WhyNot(text.ToString(), stored));
        return double.NaN;
    }

    /// <summary>A blank is no.</summary>
    public bool YesOrNo(Line line, Column? column)
    {
        var text = line[column].Text;
        var number = text.Any(char.IsDigit) ? line[column].Stored ?? Read(text) : null;
        var word = Names.Key(text);
        if (number == 1 || YesWords.Contains(word))
            return true;
        if (number != 0 && !NoWords.Contains(word))
            Problem(line.Row, column, $"\"{text}\" is neither yes nor no. Write one of those, or leave it blank.");
        return false;
    }

    /// <summary>Null, with nothing reported, when the text is not plainly a number.</summary>
    public double? Read(ReadOnlySpan<char> text)
    {
        if (Mark is { } mark)
            return NumberText.Parse(text, mark);
        var point = NumberText.Parse(text, DecimalMark.Point);
        var comma = NumberText.Parse(text, DecimalMark.Comma);
        return point is null || comma is null || point == comma ? point ?? comma : null;
    }

    /// <summary>Refuses columns that mean nothing here, unless they are plainly remarks.</summary>
    public void RefuseOtherColumns(TableKind kind) => RefuseOtherColumns(TableShape.Of(kind));

    public void RefuseOtherColumns(TableShape shape, string otherwise = "")
    {
        var known = shape.Known;
        var unknown = columns.Where(column => !known.Contains(column.Key) && column.Role != Column.Label);
        foreach (var column in unknown.Where(column => lines.Exists(line => line.Text(column) is not null)))
        {
            if (lines.Exists(line => IsNumber(line[column])) || Names.Nearest(column.Key, known) is not null)
            {
                Problem(
                    headerRow,
                    column,
                    $"The {shape.Name} table has no such column.{Names.Suggestion(column.Key, known)} Its columns "
                        + $"are {Names.List(known)}; rename or remove this one.{otherwise}"
                );
            }
            else
            {
                Note($"Column \"{column.Header}\" was taken as remarks, and is not used.");
            }
        }
    }

    private string WhyNot(string text, double? stored)
    {
        var point = NumberText.Parse(text, DecimalMark.Point);
        var comma = NumberText.Parse(text, DecimalMark.Comma);
        var shown = text.Length > 40 ? $"{text[..40]}…" : text;
        if (text == FaultyCells.Uncalculated)
            return "This formula was saved without its result. Open the workbook in a spreadsheet and save it again.";
        if (IsError(text))
            return $"The cell holds the spreadsheet error {text}. Mend its formula, or type the number.";
        if ((stored ?? Read(text)) is not null)
            return $"{shown} is too large to work with. Use larger units, such as thousands or millions.";
        if (Mark is null && point is not null && comma is not null)
        {
            return $"\"{text}\" could be {point} or {comma}, and no other number shows which. "
                + "Choose the decimal mark in the preview, or add the setting \"decimal mark\" (point or comma).";
        }
        if ((point ?? comma) is not null)
        {
            var mark = Mark == DecimalMark.Point ? "point" : "comma";
            return $"\"{text}\" does not use the decimal {mark} that the other numbers do. "
                + "Write them all the same way.";
        }

        var example = Mark == DecimalMark.Comma ? "1250,5" : "1250.5";
        return $"\"{shown}\" is not a number. Type one, such as {example}, with no words or units.";
    }
}
