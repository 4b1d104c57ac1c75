using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Recognisers.Lists;
using PortfolioWeb.Files.Sheets;

namespace PortfolioWeb.Files.Tables;

/// <summary>Decides which sheet is which table: by the mapping, then by name, then by what its header holds.</summary>
internal sealed class SheetRoles
{
    private readonly Dictionary<Sheet, SheetMapping> mappings = [];
    private readonly List<Sheet> others = [];
    private readonly Report report;

    public SheetRoles(List<Sheet> found, ImportMapping mapping, Report report)
    {
        this.report = report;
        foreach (var (name, own) in mapping.Sheets)
        {
            // A single file is often renamed from one month to the next.
            var matches =
                found.Count == 1 && mapping.Sheets.Count == 1
                    ? found
                    : found.FindAll(sheet => Names.Same(sheet.Name, name) || Names.Same(sheet.Source, name));
            matches.ForEach(sheet => mappings[sheet] = own);
            if (matches.Count == 0 && own.Table != SheetMapping.Ignore)
            {
                var names = Names.List([.. found.Select(sheet => sheet.Name)]);
                var message = $"There is no sheet or file called \"{name}\". Found: {names}. Correct the mapping.";
                report.Add(new(message, ImportMapping.Source));
            }
        }

        foreach (var sheet in found.OrderBy(sheet => MappingOf(sheet).Table is null))
            Place(sheet, alone: found.Count == 1);
        PlaceMisnamed();
        PlaceByHeaders();
        PreferVisible();

        // Trials can stand alone, with or without settings. Every other table refers to the projects table.
        var needsProjects =
            Sheets.Count == 0 || Sheets.Keys.Any(kind => kind is not (TableKind.Trials or TableKind.Settings));
        if (needsProjects && !Sheets.ContainsKey(TableKind.Projects) && report.ProblemCount == 0)
        {
            var seen = found.Count == 0 ? "" : $" Found: {Names.List([.. found.Select(sheet => sheet.Source)])}.";
            report.Add(
                new(
                    $"There is no projects table.{seen} Name the sheet or file that lists the projects \"projects\", "
                        + "or choose it in the preview or the mapping."
                )
            );
        }
    }

    public Dictionary<TableKind, Sheet> Sheets { get; } = [];

    public SheetMapping MappingOf(Sheet sheet) => mappings.GetValueOrDefault(sheet) ?? new();

    /// <summary>
    /// Once the projects are known, a spare sheet headed by their ids is their trials. The rest are noted as left out.
    /// </summary>
    public void Finish(Func<string, bool> isId)
    {
        var headedByIds = Sheets.ContainsKey(TableKind.Trials) ? [] : others.FindAll(IsHeadedByIds);
        if (headedByIds.Count == 0 && !Sheets.ContainsKey(TableKind.Trials))
            headedByIds = others.FindAll(sheet => Recognisers.Trials.SimulationExport.Fits(Head(sheet), isId));
        if (headedByIds is [var trials])
            Take(trials, TableKind.Trials);
        others.ForEach(LeaveOut);
        others.Clear();

        bool IsHeadedByIds(Sheet sheet) =>
            Head(sheet) is [var header, _, _, ..] head
            && 2 * header.Cells.Count(cell => isId(cell.Text)) > header.Cells.Length
            && head.Skip(1).All(line => line.Cells.All(Table.IsNumber));
    }

    public static bool Resembles(string sheet, string table)
    {
        var words = Vocabulary.Bare(sheet).Split([' ', '-', '.'], StringSplitOptions.RemoveEmptyEntries);
        if (words.Contains(table))
            return true;
        return words is [var word]
            && Names.Nearest(word, [table]) is not null
            && word[0] == table[0]
            && word.Length >= table.Length - 1;
    }

    private static TableKind? KindOf(Sheet sheet, string? chosen, bool alone)
    {
        if (chosen is not null)
            return Vocabulary.TableOf(chosen);
        if (sheet.IsLibrary)
            return TableKind.Trials;
        return alone ? null : Vocabulary.TableOf(sheet.Name);
    }

    private static bool IsHeaderOf(TableKind kind, Line line)
    {
        var names = line
            .Cells.Select(cell => Synonyms.Of(kind, cell.Text) ?? Vocabulary.Bare(cell.Text))
            .Intersect(Vocabulary.ColumnsOf(kind))
            .ToList();
        var compares =
            kind == TableKind.Criteria && line.Cells.Any(cell => Vocabulary.ComparedIn(cell.Text) is not null);
        return (names.Count > 1 || compares) && names.Intersect(Vocabulary.KeysOf(kind)).Any();
    }

    // A sheet called "risks" may be a register that has nothing to do with the study, so its header must agree.
    private bool MayBe(TableKind kind, Sheet sheet)
    {
        if (!Vocabulary.HasEverydayName(kind))
            return true;
        if (kind == TableKind.Criteria)
            return Head(sheet).Exists(line => IsHeaderOf(kind, line));
        var telling = Vocabulary.ColumnsOf(kind)[1..];
        var needed = kind is TableKind.Risks or TableKind.Budgets ? 2 : 1;
        return Head(sheet)
            .Exists(line => line.Cells.Count(cell => telling.Contains(Vocabulary.Bare(cell.Text))) >= needed);
    }

    private void LeaveOut(Sheet sheet)
    {
        if (Vocabulary.TableOf(sheet.Name) is { } kind && !MayBe(kind, sheet))
        {
            var columns = Names.List(Vocabulary.ColumnsOf(kind));
            report.Warn(
                sheet.Source,
                $"It was left out. To be the {Vocabulary.NameOf(kind)} table, it needs the columns {columns}."
            );
            return;
        }

        report.Omit(
            sheet.Source,
            $"It is {(sheet.IsHidden ? "hidden, and " : "")}not named after one of the study's tables, so "
                + "it was left out."
        );
    }

    private void Place(Sheet sheet, bool alone)
    {
        var chosen = MappingOf(sheet).Table;
        var kind = KindOf(sheet, chosen, alone);
        if (chosen is null && kind is { } named && !MayBe(named, sheet))
            kind = null;
        if (chosen == SheetMapping.Ignore)
        {
            report.Note(sheet.Source, "It was left out, as you asked.");
        }
        else if (chosen is not null && kind is null)
        {
            var tables = string.Join(", ", Enum.GetValues<TableKind>().Select(Vocabulary.NameOf));
            report.Add(new($"\"{chosen}\" is not a table. Use {tables} or ignore.", ImportMapping.Source));
        }
        else if (kind is null && alone)
        {
            Sheets[IsAllTrials(sheet) ? TableKind.Trials : TableKind.Projects] = sheet;
        }
        else if (kind is null)
        {
            if (!Names.Same(sheet.Name, Template.HelpSheet))
                others.Add(sheet);
        }
        else if (!Sheets.TryAdd(kind.Value, sheet))
        {
            var name = Vocabulary.NameOf(kind.Value);
            var message = $"{Sheets[kind.Value].Source} is already the {name} table. Keep one of the two.";
            report.Add(new(message, sheet.Source));
        }
    }

    // "limit" or "limits 2027" is far more likely a misnamed table than a sheet to skip, and skipping it would lift
    // every limit.
    private void PlaceMisnamed()
    {
        foreach (var kind in Enum.GetValues<TableKind>().Where(kind => !Sheets.ContainsKey(kind)))
        {
            var name = Vocabulary.NameOf(kind);
            var alike = Visible(others.FindAll(sheet => Resembles(sheet.Name, name) && MayBe(kind, sheet)));
            if (alike is [var only])
            {
                Take(only, kind);
            }
            else
            {
                var message = $"More than one sheet or file could be the {name} table. Name the right one \"{name}\".";
                alike.ForEach(sheet => report.Add(new(message, sheet.Source)));
            }
        }
    }

    private void PlaceByHeaders()
    {
        TableKind[] recognisable = [TableKind.Limits, TableKind.Rules, TableKind.Projects];
        foreach (var kind in recognisable.Where(kind => !Sheets.ContainsKey(kind)))
        {
            // The projects come last, and take the one sheet that is left whatever its header.
            var fitting =
                kind == TableKind.Projects && others.Count == 1
                    ? [.. others]
                    : others.FindAll(sheet => Head(sheet).Exists(line => IsHeaderOf(kind, line)));
            if (Visible(fitting) is [var only])
                Take(only, kind);
        }
    }

    // Hidden sheets are guessed at only where there is no other.
    private static List<Sheet> Visible(List<Sheet> sheets) =>
        sheets.TrueForAll(sheet => sheet.IsHidden) ? sheets : sheets.FindAll(sheet => !sheet.IsHidden);

    private void PreferVisible()
    {
        foreach (var (kind, hidden) in Sheets.Where(role => role.Value.IsHidden).ToList())
        {
            var visible = others.Find(sheet =>
                !sheet.IsHidden
                && (
                    Resembles(sheet.Name, Vocabulary.NameOf(kind)) || Head(sheet).Exists(line => IsHeaderOf(kind, line))
                )
            );
            var mapping = MappingOf(hidden);
            if (
                visible is null
                || mapping.Table is not null
                || !HiddenSheets.GivesWay(hidden, mapping, visible, kind, report)
            )
            {
                continue;
            }
            report.Omit(hidden.Source, "It is hidden, and was left out.");
            Take(visible, kind);
        }
    }

    // A SIPmath library saved as CSV: names that mean nothing as columns, over nothing but numbers.
    private bool IsAllTrials(Sheet sheet) =>
        Head(sheet) is [var header, .. { Count: >= 20 } rows]
        && header.Cells.All(cell =>
            cell.Text.Length > 0
            && !Table.IsNumber(cell)
            && !Vocabulary.IsColumn(cell.Text)
            && Synonyms.Of(TableKind.Projects, cell.Text) is null
        )
        && MappingOf(sheet).Columns.Count == 0
        && rows.TrueForAll(line => line.Cells.All(Table.IsNumber));

    // A sheet that cannot be read is reported if it turns out to be needed.
    private List<Line> Head(Sheet sheet)
    {
        List<Line> head = [];
        SheetFinder.Guard(sheet.Source, new(), () => head = TableLoader.Head(sheet, MappingOf(sheet)));
        return head;
    }

    private void Take(Sheet sheet, TableKind kind)
    {
        others.Remove(sheet);
        Sheets[kind] = sheet;
        report.Note(sheet.Source, $"It was taken as the {Vocabulary.NameOf(kind)} table.");
    }
}
