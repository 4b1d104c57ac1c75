using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Recognisers.Lists;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Analyses;

/// <summary>The sheets of an upload, found by their tables' names, and its settings.</summary>
internal sealed class NamedTables(List<Sheet> sheets, ImportMapping mapping, Report report)
{
    public const string Currency = "currency";
    public const string DecimalMarkSetting = "decimal mark";

    private static readonly TableShape SettingsShape = new("settings", ["setting", "value"]);

    private readonly List<Sheet> unused = [.. sheets];
    private readonly Dictionary<string, string> settings = [];
    private readonly List<string> offered = [];
    private readonly Dictionary<Sheet, string> assumed = [];
    private readonly Dictionary<Sheet, (TableShape Shape, Table? Table)> read = [];

    public List<Sheet> Sheets => sheets;

    /// <summary>The tables that a sheet could be.</summary>
    public List<string> TableNames => [.. offered.OrderBy(name => name == SettingsShape.Name)];

    public List<SheetReading> Readings =>
        sheets.ConvertAll(sheet =>
            read.TryGetValue(sheet, out var one)
                ? new SheetReading(sheet, null, one.Table) { Shape = one.Shape }
                : new(sheet, null, null)
        );

    /// <summary>Those that no table has yet been read from.</summary>
    public List<Sheet> Unused => [.. unused];

    /// <summary>What the preview offers to change.</summary>
    public List<ReadingChoice> Choices { get; } = [];

    public Report Report => report;

    public bool IsSound => report.ProblemCount == 0;

    public DecimalMark? Mark { get; private set; }

    public static bool IsNamed(Sheet sheet, string table)
    {
        var name = Vocabulary.Bare(sheet.Name);
        return name == table || name == table.TrimEnd('s');
    }

    public SheetMapping MappingOf(Sheet sheet) => mapping.For(sheet, sheets.Count) ?? new();

    /// <summary>Call it first. The mapping's settings override the table's.</summary>
    public void ReadSettings(params string[] own)
    {
        ReportUnmatchedEntries();
        string[] known = [Currency, DecimalMarkSetting, .. own];
        var table = Load(SettingsShape)[SettingsShape.Name];
        var rows = new List<(string Name, string Value, string Source, int? Row)>();
        if (table is not null)
        {
            foreach (var line in table.Lines)
                rows.Add((line[table["setting"]].Text, line[table["value"]].Text, table.Sheet.Source, line.Row));
        }

        foreach (var (name, value) in mapping.Settings)
            rows.Add((name, value, ImportMapping.Source, null));
        foreach (var (name, value, source, row) in rows.Where(row => row.Value.Length > 0))
        {
            if (!known.Contains(Vocabulary.Bare(name)))
            {
                report.Add(
                    new(
                        $"\"{name}\" is not a setting of this kind of study.{Names.Suggestion(name, known)} Its "
                            + $"settings are {Names.List(known)}.",
                        source,
                        row
                    )
                );
            }
            else if (row is not null && settings.ContainsKey(Vocabulary.Bare(name)))
            {
                report.Add(new($"\"{name}\" is already set. Keep one of the two.", source, row));
            }
            settings[Vocabulary.Bare(name)] = value;
        }

        if (mapping.Budgets.Count + mapping.Distributions.Count > 0 || mapping.Ratings?.Count > 0)
        {
            report.Add(
                new(
                    "Ratings, budgets and distributions apply only to a selection of projects. "
                        + "Remove them from the mapping.",
                    ImportMapping.Source
                )
            );
        }

        Mark = Choice(DecimalMarkSetting, "point", "comma") switch
        {
            "point" => DecimalMark.Point,
            "comma" => DecimalMark.Comma,
            _ => null,
        };
    }

    public string? Setting(string name) => settings.GetValueOrDefault(name);

    public string? Choice(string name, params string[] options)
    {
        var word = Setting(name) is { } text ? Names.Key(text) : null;
        if (word is not null && !options.Contains(word))
        {
            report.Add(
                new($"The setting \"{name}\" cannot be \"{word}\". Write {string.Join(" or ", options)}.", "settings")
            );
        }
        return options.Contains(word) ? word : null;
    }

    /// <summary>Marks a sheet as read by other means.</summary>
    public void Take(Sheet sheet) => unused.Remove(sheet);

    public void Offer(TableShape shape) => offered.Add(shape.Name);

    /// <summary>For the preview, a table that was read by other means.</summary>
    public void Record(Table table, TableShape shape) => read[table.Sheet] = (shape, table);

    /// <summary>Takes a sheet for a table, whatever it is called.</summary>
    public void Assume(Sheet sheet, string table) => assumed[sheet] = table;

    /// <summary>
    /// By name; null for one that is missing or unreadable. They share what their numbers show of the decimal mark.
    /// </summary>
    public Dictionary<string, Table?> Load(params TableShape[] shapes)
    {
        Array.ForEach(shapes, Offer);

        // Every table takes its own sheet first, so that none is taken as a misspelling of another.
        var found = shapes.ToDictionary(
            shape => shape.Name,
            shape => Find(sheet => IsMeantAs(sheet, shape.Name), shape.Name)
        );
        var tables = shapes.ToDictionary(
            shape => shape.Name,
            shape => (found[shape.Name] ?? Misnamed(shape.Name)) is { } sheet ? Load(sheet, shape) : null
        );
        var shown = tables
            .Values.OfType<Table>()
            .Where(table => table.Mark is null)
            .ToDictionary(table => table, TableLoader.MarkShown);
        var marks = shown.Values.OfType<DecimalMark>().Distinct().ToList();
        foreach (var table in shown.Keys)
            table.Mark = Mark ?? shown[table] ?? (marks is [var agreed] ? agreed : table.LikelyMark);
        foreach (var table in tables.Values.OfType<Table>())
            MappedEdits.Scale(table);
        return tables;
    }

    /// <summary>Call it last.</summary>
    public void NoteUnused() =>
        unused.ForEach(sheet =>
            report.Note(
                sheet.Source,
                MappingOf(sheet).Table == SheetMapping.Ignore
                    ? "Left out as you asked."
                    : "It is not named after one of the study's tables, so it was left out."
            )
        );

    // An entry that is silently passed over would leave the user thinking that their corrections were made.
    private void ReportUnmatchedEntries()
    {
        if (sheets.Count == 0 || (sheets.Count == 1 && mapping.Sheets.Count == 1))
            return;
        foreach (var (name, own) in mapping.Sheets)
        {
            var isMatched = sheets.Exists(sheet => Names.Same(sheet.Name, name) || Names.Same(sheet.Source, name));
            if (isMatched || own.Table == SheetMapping.Ignore)
                continue;
            var found = Names.List(sheets.ConvertAll(sheet => sheet.Name));
            var message = $"There is no sheet or file called \"{name}\". Found: {found}. Correct the mapping.";
            report.Add(new(message, ImportMapping.Source));
        }
    }

    private bool IsMeantAs(Sheet sheet, string table)
    {
        var chosen = MappingOf(sheet).Table ?? assumed.GetValueOrDefault(sheet);
        return chosen is null ? IsNamed(sheet, table) : chosen == table;
    }

    // Skipping "endowment 2027" would quietly solve another study.
    private Sheet? Misnamed(string table)
    {
        var sheet = Find(sheet => MappingOf(sheet).Table is null && SheetRoles.Resembles(sheet.Name, table), table);
        if (sheet is not null)
            report.Note(sheet.Source, $"It was taken as the {table} table.");
        return sheet;
    }

    private Sheet? Find(Predicate<Sheet> fits, string table)
    {
        var fitting = unused.FindAll(fits);
        unused.RemoveAll(fitting.Contains);
        foreach (var second in fitting.Skip(1))
            report.Add(new($"{fitting[0].Source} is already the {table} table. Keep one of the two.", second.Source));
        return fitting.FirstOrDefault();
    }

    private Table? Load(Sheet sheet, TableShape shape)
    {
        Table? table = null;
        SheetFinder.Guard(sheet.Source, report, () =>
            table = new TableLoader(sheet, MappingOf(sheet), shape, report).Load()
        );
        read[sheet] = (shape, table);
        if (table is not { IsUsable: true })
            return null;
        foreach (var missing in shape.Needed.Where(key => table[key] is null && table.Lines.Count > 0))
        {
            table.Problem(
                table.HeaderRow,
                null,
                $"The {shape.Name} table needs a column \"{missing}\". Add it, or rename one."
            );
        }
        if (!shape.IsOpen)
            table.RefuseOtherColumns(shape);
        return shape.Needed.All(key => table[key] is not null) ? table : null;
    }
}
