using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Sheets;

namespace PortfolioWeb.Library.Versions;

/// <summary>Fits the corrections that were made to one version's sheets to the sheets of the next.</summary>
internal static class SheetLayouts
{
    /// <summary>
    /// Under the new sheets' names. If one entry and one sheet are left over, that sheet was renamed.
    /// </summary>
    /// <param name="keepsStrays">An entry that fits no sheet stays, for the reader to report.</param>
    public static Dictionary<string, SheetMapping> Renamed(
        Dictionary<string, SheetMapping> entries,
        List<Sheet> sheets,
        bool keepsStrays = false
    )
    {
        var mapping = new ImportMapping { Sheets = entries };
        var renamed = new Dictionary<string, SheetMapping>();
        foreach (var sheet in sheets)
        {
            if (mapping.For(sheet, sheets.Count) is { } own)
                renamed[sheet.Name] = own;
        }

        var strays = entries.Where(entry => !renamed.Values.Any(own => ReferenceEquals(own, entry.Value))).ToList();
        if (keepsStrays)
            return renamed.Concat(strays).ToDictionary();
        var unclaimed = sheets.FindAll(sheet =>
            !renamed.ContainsKey(sheet.Name) && Files.Tables.Vocabulary.TableOf(sheet.Name) is null
        );
        if (strays is [{ Value: { Table: not SheetMapping.Ignore } stray }] && unclaimed is [var only])
            renamed[only.Name] = stray;
        return renamed;
    }

    /// <summary>What is given goes on top of what was stored, matter by matter.</summary>
    public static Dictionary<string, SheetMapping> Overlaid(
        Dictionary<string, SheetMapping> stored,
        Dictionary<string, SheetMapping> given
    )
    {
        var sheets = new Dictionary<string, SheetMapping>(stored);
        foreach (var (name, more) in given)
            sheets[name] = stored.TryGetValue(name, out var own) ? Overlaid(own, more) : more;
        return sheets;
    }

    /// <summary>
    /// A header may have moved by a row or two, so it is sought afresh if the files then read better.
    /// </summary>
    public static (ImportMapping Mapping, Inspection Inspection) Fitted(
        ImportMapping mapping,
        IReadOnlyList<InputFile> files
    )
    {
        var pinned = StudyReader.Inspect(files, mapping);
        if (pinned.Problems.Count == 0 || mapping.Sheets.Values.All(sheet => sheet.HeaderRow is null))
            return (mapping, pinned);

        var sheets = mapping.Sheets.ToDictionary(sheet => sheet.Key, sheet => sheet.Value with { HeaderRow = null });
        var loose = mapping with { Sheets = sheets };
        var sought = StudyReader.Inspect(files, loose);
        var isBetter =
            sought.Study is not null && (pinned.Study is null || sought.Faults.Count() < pinned.Faults.Count());
        return isBetter ? (loose, sought) : (mapping, pinned);
    }

    /// <summary>
    /// Takes out what was said about columns that the sheets no longer have, and says which they were.
    /// </summary>
    /// <param name="given">What came with the files stays, for the reader to report.</param>
    public static (ImportMapping Mapping, List<string> Gone) WithoutGoneColumns(
        ImportMapping mapping,
        Inspection inspection,
        ImportMapping given
    )
    {
        var sheets = new Dictionary<string, SheetMapping>(mapping.Sheets);
        List<string> gone = [];
        foreach (var (sheet, _, table) in inspection.Sheets)
        {
            if (table is null || !sheets.TryGetValue(sheet.Name, out var own))
                continue;
            var missing = HeadersIn(own)
                .Except(table.AllColumns.Select(column => column.Header), Names.Comparer)
                .Except(HeadersIn(given.Sheets.GetValueOrDefault(sheet.Name) ?? new()), Names.Comparer)
                .ToHashSet(Names.Comparer);
            gone.AddRange(missing);
            sheets[sheet.Name] = own with
            {
                Columns = own.Columns.Where(entry => !missing.Contains(entry.Key)).ToDictionary(),
                Scale = own.Scale?.Where(entry => !missing.Contains(entry.Key)).ToDictionary(),
                LeaveOut = own.LeaveOut?.Where(entry => !missing.Contains(entry.Key)).ToDictionary(),
            };
        }

        return (mapping with { Sheets = sheets }, gone);

        static List<string> HeadersIn(SheetMapping sheet) =>
            [.. sheet.Columns.Keys, .. sheet.Scale?.Keys.ToList() ?? [], .. sheet.LeaveOut?.Keys.ToList() ?? []];
    }

    private static SheetMapping Overlaid(SheetMapping own, SheetMapping given) =>
        new()
        {
            Table = given.Table ?? own.Table,
            HeaderRow = given.HeaderRow ?? own.HeaderRow,
            Separator = given.Separator ?? own.Separator,
            DecimalMark = given.DecimalMark ?? own.DecimalMark,
            Encoding = given.Encoding ?? own.Encoding,
            Columns = CarriedMapping.Merged(own.Columns, given.Columns),
            Answers = given.Answers is null ? own.Answers : CarriedMapping.Merged(own.Answers ?? [], given.Answers),
            NumberRows = given.NumberRows ?? own.NumberRows,
            IdFrom = given.IdFrom ?? own.IdFrom,
            Scale = given.Scale ?? own.Scale,
            LeaveOut = given.LeaveOut ?? own.LeaveOut,
            Widen = given.Widen ?? own.Widen,
            Life = given.Life ?? own.Life,
        };
}
