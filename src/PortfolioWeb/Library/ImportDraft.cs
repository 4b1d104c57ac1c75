using System.Security.Cryptography;
using System.Text;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Tables;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Library;

/// <summary>
/// One user's upload between its arrival and its saving: the files, the corrections so far, and what they give.
/// </summary>
internal sealed class ImportDraft(StudyStore studies, MappingStore remembered) : IDisposable
{
    private const string OnlySheet = "*";

    private StagedFiles? staged;
    private CancellationTokenSource? reading;

    /// <summary>Null when there is no upload.</summary>
    public Inspection? Inspection { get; private set; }

    public ImportMapping Mapping { get; private set; } = new();

    public string Name { get; set; } = "";

    /// <summary>To its uploader, from the moment that it is saved.</summary>
    public bool IsRestricted { get; set; }

    /// <summary>Some of the mapping comes from an earlier upload with the same columns.</summary>
    public bool IsRemembered { get; private set; }

    /// <summary>The inspection does not yet reflect the latest correction.</summary>
    public bool IsReading => reading is not null;

    public async Task BeginAsync(StagedFiles files)
    {
        Dispose();
        staged = files;
        Mapping = new();
        IsRemembered = false;
        var earlier = await remembered.ListAsync();
        await ChangeAsync(await Task.Run(() => Recall(files, earlier)));
        Name = files.NameFor(Inspection?.Study);
    }

    public SheetMapping MappingOf(Sheet sheet) => Mapping.Sheets.GetValueOrDefault(sheet.Name) ?? new();

    public Task ChangeAsync(Sheet sheet, SheetMapping mapping) =>
        ChangeAsync(
            Mapping with
            {
                Kind = Inspection?.Reader?.Kind ?? Mapping.Kind,
                Sheets = new(Mapping.Sheets) { [sheet.Name] = mapping },
            }
        );

    public Task ForgetAsync()
    {
        IsRemembered = false;
        return ChangeAsync(new());
    }

    /// <summary>Reads the files again. A later change overtakes one that is still being read.</summary>
    public async Task ChangeAsync(ImportMapping mapping)
    {
        reading?.Cancel();
        using var own = new CancellationTokenSource();
        reading = own;
        var files = staged!.Files;
        Mapping = mapping;
        try
        {
            var inspection = await Task.Run(() => StudyReader.Inspect(files, mapping, Audience.Preview, own.Token));
            if (!own.IsCancellationRequested)
                Inspection = inspection;
        }
        catch (OperationCanceledException)
        {
            // A later change has overtaken this one.
        }
        finally
        {
            if (reading == own)
                reading = null;
        }
    }

    /// <summary>Returns the id of the new study's first scenario. Nothing is saved unless all of it can be.</summary>
    /// <exception cref="BadInputException">The files still have problems.</exception>
    public async Task<Guid> SaveAsync()
    {
        if (IsReading)
            await ChangeAsync(Mapping);
        var (study, notes) = Inspection!.Result();

        // What is remembered is offered to every planner, and can hold a rate or a price.
        if (!IsRestricted)
            await RememberAsync(Inspection);

        return await Task.Run(() =>
            studies.AddAsync(Name, study, notes, Uploads.FirstScenarioOf(study), restricted: IsRestricted)
        );
    }

    public void Dispose()
    {
        reading?.Cancel();
        staged?.Dispose();
        staged = null;
        Inspection = null;
    }

    private static string Digest(IEnumerable<string> headers)
    {
        var keys = headers.Where(header => header.Length > 0).Select(Names.Key).Order(StringComparer.Ordinal);
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', keys))));
    }

    /// <summary>The first lines of a sheet, read in one way. There are none if it cannot be read so.</summary>
    private static List<Line> HeadOf(Sheet sheet, char? separator, string? encoding, Report ignored)
    {
        List<Line> head = [];
        var format = new SheetMapping { Separator = separator, Encoding = encoding };
        SheetFinder.Guard(sheet.Source, ignored, () => head = TableLoader.Head(sheet, format));
        return head;
    }

    private async Task RememberAsync(Inspection inspection)
    {
        foreach (var (sheet, kind, table) in inspection.Sheets)
        {
            if (kind is null || table is null)
                continue;

            // Budgets and single projects' distributions belong to one study, and the rest to the layout.
            var own = new ImportMapping
            {
                Sheets = { [OnlySheet] = MappingOf(sheet) with { HeaderRow = null } },
                Settings = kind == TableKind.Projects ? Mapping.Settings : [],
                Ratings = kind == TableKind.Projects ? Mapping.Ratings : null,
            };
            var isCorrected =
                Mapping.Sheets.ContainsKey(sheet.Name) || own.Settings.Count > 0 || own.Ratings is not null;
            var header = Digest(table.HeaderTexts);
            await remembered.SaveAsync(header, isCorrected ? own.ToJson() : null);
        }
    }

    private ImportMapping Recall(StagedFiles files, List<(string Header, string Mapping)> earlier)
    {
        var mapping = new ImportMapping();
        if (earlier.Count == 0)
            return mapping;

        // A sheet is read once for each separator and encoding that a remembered layout uses.
        var formats = earlier
            .Select(one => (one.Header, Mapping: ImportMapping.Parse(one.Mapping)))
            .ToLookup(one => (one.Mapping.Sheets[OnlySheet].Separator, one.Mapping.Sheets[OnlySheet].Encoding));
        var ignored = new Report();
        foreach (var sheet in SheetFinder.In(files.Files, ignored))
        {
            foreach (var layouts in formats)
            {
                var head = HeadOf(sheet, layouts.Key.Separator, layouts.Key.Encoding, ignored);
                var matches = head.Join(
                    layouts,
                    line => Digest(line.Cells.Select(cell => cell.Text)),
                    layout => layout.Header,
                    (line, layout) => (line, layout.Mapping)
                );
                var (header, found) = matches.FirstOrDefault();
                if (found is null || mapping.Sheets.ContainsKey(sheet.Name))
                    continue;

                mapping.Sheets[sheet.Name] = found.Sheets[OnlySheet] with { HeaderRow = header.Row };
                mapping = mapping with { Ratings = found.Ratings ?? mapping.Ratings };
                IsRemembered = true;

                foreach (var (setting, value) in found.Settings)
                    mapping.Settings[setting] = value;
            }
        }

        return mapping;
    }
}
