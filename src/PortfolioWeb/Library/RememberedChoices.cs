using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Studies;
using PortfolioWeb.Files.Tables;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Library;

/// <summary>
/// Keeps what was answered about a layout of columns, and finds it for the next upload of that layout.
/// </summary>
internal sealed partial class RememberedChoices(MappingStore store)
{
    private const string OnlySheet = "*";

    public async Task SaveAsync(Inspection inspection, ImportMapping mapping)
    {
        foreach (var (sheet, kind, table) in inspection.Sheets)
        {
            if (kind is null || table is null)
                continue;

            var corrections = mapping.Sheets.GetValueOrDefault(sheet.Name);
            var answers = kind == TableKind.Projects ? AnswersIn(mapping, table) : new();
            var isCorrected = corrections is not null || answers.ToJson() != new ImportMapping().ToJson();
            var layout = (corrections ?? new()) with { HeaderRow = null };
            await store.SaveAsync(Digest(table.HeaderTexts), JsonWith(layout));
            if (kind == TableKind.Projects && table.HeaderTexts.Any(Year().IsMatch))
                await store.SaveAsync(DigestOfAnyYears(table.HeaderTexts), JsonWith(ForAnyYears(layout)));

            string? JsonWith(SheetMapping own) =>
                isCorrected ? (answers with { Sheets = new() { [OnlySheet] = own } }).ToJson() : null;
        }
    }

    /// <summary>Null when none of the sheets has been seen before.</summary>
    public async Task<ImportMapping?> RecallAsync(StagedFiles files)
    {
        var earlier = await store.ListAsync();
        return earlier.Count == 0 ? null : await Task.Run(() => Recall(files, earlier));
    }

    // Single projects' distributions belong to one study, and so does its first period. Ids that were made from rows
    // fit no other file.
    private static ImportMapping AnswersIn(ImportMapping mapping, Table projects) =>
        new()
        {
            Settings = mapping.Settings.Where(setting => setting.Key != SettingsReader.FirstPeriod).ToDictionary(),
            Budgets = mapping.Budgets,
            Ratings = mapping.Ratings,
            Criteria = mapping.Criteria,
            Mandatory = projects["id"] is { IsAdded: true } ? null : mapping.Mandatory,
        };

    // Next year's list has other years in its headers, so what was said about one year's column does not carry over.
    private static SheetMapping ForAnyYears(SheetMapping layout) =>
        layout with
        {
            Columns = layout.Columns.Where(role => !Year().IsMatch(role.Key)).ToDictionary(),
        };

    private static string Digest(IEnumerable<string> headers)
    {
        var keys = headers.Where(header => header.Length > 0).Select(Names.Key).Order(StringComparer.Ordinal);
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', keys))));
    }

    private static string DigestOfAnyYears(IEnumerable<string> headers) =>
        Digest(headers.Select(header => Year().Replace(header, "<year>")).Distinct(Names.Comparer));

    /// <summary>The first lines of a sheet, read in one way. There are none if it cannot be read so.</summary>
    private static List<Line> HeadOf(Sheet sheet, char? separator, string? encoding, Report ignored)
    {
        List<Line> head = [];
        var format = new SheetMapping { Separator = separator, Encoding = encoding };
        SheetFinder.Guard(sheet.Source, ignored, () => head = TableLoader.Head(sheet, format));
        return head;
    }

    private static ImportMapping? Recall(StagedFiles files, List<(string Header, string Mapping)> earlier)
    {
        // A sheet is read once for each separator and encoding that a remembered layout uses.
        var formats = earlier
            .Select(one => (one.Header, Mapping: ImportMapping.Parse(one.Mapping)))
            .ToLookup(one => (one.Mapping.Sheets[OnlySheet].Separator, one.Mapping.Sheets[OnlySheet].Encoding));
        var ignored = new Report();
        var mapping = new ImportMapping();
        foreach (var sheet in SheetFinder.In(files.Files, ignored))
        {
            foreach (var layouts in formats)
            {
                var head = HeadOf(sheet, layouts.Key.Separator, layouts.Key.Encoding, ignored);
                var (header, found) = Matches(Digest).Concat(Matches(DigestOfAnyYears)).FirstOrDefault();
                if (found is null || mapping.Sheets.ContainsKey(sheet.Name))
                    continue;

                mapping.Sheets[sheet.Name] = found.Sheets[OnlySheet] with { HeaderRow = header.Row };
                mapping = WithAnswers(mapping, found);

                IEnumerable<(Line Header, ImportMapping Found)> Matches(Func<IEnumerable<string>, string> digest) =>
                    head.Join(
                        layouts,
                        line => digest(line.Cells.Select(cell => cell.Text)),
                        layout => layout.Header,
                        (line, layout) => (line, layout.Mapping)
                    );
            }
        }

        return mapping.Sheets.Count > 0 ? mapping : null;
    }

    private static ImportMapping WithAnswers(ImportMapping mapping, ImportMapping found) =>
        mapping with
        {
            Settings = found.Settings.Count > 0 ? found.Settings : mapping.Settings,
            Budgets = found.Budgets.Count > 0 ? found.Budgets : mapping.Budgets,
            Ratings = found.Ratings ?? mapping.Ratings,
            Criteria = found.Criteria ?? mapping.Criteria,
            Mandatory = found.Mandatory ?? mapping.Mandatory,
        };

    [GeneratedRegex("(?<![0-9])(20[0-9]{2}|(?<=fy ?)[0-9]{2})([-/][0-9]{2})?(?![0-9])", RegexOptions.IgnoreCase)]
    private static partial Regex Year();
}
