using System.Security.Cryptography;
using System.Text;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Tables;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Library;

/// <summary>One user's upload between its arrival and its saving: the files, the corrections so far, and what they give.</summary>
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
        using var own = reading = new();
        var files = staged!.Files;
        Mapping = mapping;
        try
        {
            var inspection = await Task.Run(() => StudyReader.Inspect(files, mapping, own.Token));
            Inspection = own.IsCancellationRequested ? Inspection : inspection;
        }
        catch (OperationCanceledException)
        {
            // Overtaken.
        }
        finally
        {
            reading = reading == own ? null : reading;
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
        foreach (
            var (sheet, kind, table) in Inspection.Sheets.Where(sheet =>
                sheet is { Kind: not null, Table: not null } && !IsRestricted
            )
        )
        {
            // Budgets and single projects' distributions belong to one study, and the rest to the layout.
            var own = new ImportMapping
            {
                Sheets = { [OnlySheet] = MappingOf(sheet) with { HeaderRow = null } },
                Settings = kind == TableKind.Projects ? Mapping.Settings : [],
            };
            await remembered.SaveAsync(
                Digest(table!.AllColumns.Select(column => column.Header)),
                Mapping.Sheets.ContainsKey(sheet.Name) || own.Settings.Count > 0 ? own.ToJson() : null
            );
        }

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

    private static string Digest(IEnumerable<string> headers) =>
        Convert.ToHexStringLower(
            SHA256.HashData(
                Encoding.UTF8.GetBytes(
                    string.Join(
                        '\n',
                        headers.Where(header => header.Length > 0).Select(Names.Key).Order(StringComparer.Ordinal)
                    )
                )
            )
        );

    private ImportMapping Recall(StagedFiles files, List<(string Header, string Mapping)> earlier)
    {
        var mapping = new ImportMapping();
        var ignored = new Report();
        var known = earlier.ConvertAll(one => (one.Header, Mapping: ImportMapping.Parse(one.Mapping)));
        foreach (var sheet in known.Count == 0 ? [] : SheetFinder.In(files.Files, ignored))
        {
            foreach (
                var alike in known.GroupBy(one =>
                    (one.Mapping.Sheets[OnlySheet].Separator, one.Mapping.Sheets[OnlySheet].Encoding)
                )
            )
            {
                List<Line> head = [];
                SheetFinder.Guard(sheet.Source, ignored, () =>
                    head = TableLoader.Head(
                        sheet,
                        new() { Separator = alike.Key.Separator, Encoding = alike.Key.Encoding }
                    )
                );
                var (line, found) = head.Join(
                        alike,
                        line => Digest(line.Cells.Select(cell => cell.Text)),
                        one => one.Header,
                        (line, one) => (line, one.Mapping)
                    )
                    .FirstOrDefault();
                if (
                    found is null
                    || !mapping.Sheets.TryAdd(sheet.Name, found.Sheets[OnlySheet] with { HeaderRow = line.Row })
                )
                {
                    continue;
                }
                IsRemembered = true;
                foreach (var (setting, value) in found.Settings)
                    mapping.Settings[setting] = value;
            }
        }

        return mapping;
    }
}
