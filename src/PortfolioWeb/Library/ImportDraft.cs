using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Recognisers.Lists;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Tables;
using PortfolioWeb.Library.Versions;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Library;

/// <summary>
/// One user's upload between its arrival and its saving: the files, the corrections so far, and what they give.
/// </summary>
internal sealed class ImportDraft(StudyStore studies, MappingStore mappings, Versioning versioning) : IDisposable
{
    private readonly RememberedChoices remembered = new(mappings);
    private StagedFiles? staged;
    private CancellationTokenSource? reading;

    /// <summary>Null when there is no upload.</summary>
    public Inspection? Inspection { get; private set; }

    public ImportMapping Mapping { get; private set; } = new();

    public string Name { get; set; } = "";

    /// <summary>To its uploader, from the moment that it is saved.</summary>
    public bool IsRestricted { get; set; }

    /// <summary>What came from an earlier upload with the same columns. Null when nothing did.</summary>
    public ImportMapping? Remembered { get; private set; }

    /// <summary>A sentence for each remembered answer that does not fit these files.</summary>
    public IReadOnlyList<string> Lapsed { get; private set; } = [];

    /// <summary>
    /// The files are not yet a study. It stays so once they are answered for, so the questions stay too.
    /// </summary>
    public bool NeedsSetUp { get; private set; }

    /// <summary>The inspection does not yet reflect the latest correction.</summary>
    public bool IsReading => reading is not null;

    /// <summary>Null when the files are to be a new study.</summary>
    public NewVersion? Version { get; private set; }

    /// <summary>The new version as it would be saved. Null while the files have problems.</summary>
    public VersionProposal? Proposal { get; private set; }

    /// <summary>Someone else saved a version first, and the files now follow that one.</summary>
    public bool WasOvertaken { get; private set; }

    /// <summary>Begins the next version of a saved study.</summary>
    public async Task BeginAsync(StagedFiles files, Guid studyId)
    {
        Reset(files);
        await FollowLatestAsync(studyId, null);
    }

    public async Task BeginAsync(StagedFiles files)
    {
        Reset(files);
        Remembered = await remembered.RecallAsync(files);
        await ChangeAsync(Remembered ?? new());
        if (Remembered is not null && Inspection is not null)
        {
            (var kept, Lapsed) = LapsedChoices.Sort(Remembered, Inspection);
            if (Lapsed.Count > 0)
                await ChangeAsync(kept);
        }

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
        Remembered = null;
        Lapsed = [];
        return ChangeAsync(new());
    }

    /// <summary>Reads the files again. A later change overtakes one that is still being read.</summary>
    public async Task ChangeAsync(ImportMapping mapping)
    {
        reading?.Cancel();
        using var own = new CancellationTokenSource();
        reading = own;
        var files = staged!.Files;
        var version = Version;
        Mapping = mapping;
        try
        {
            var inspection = await Task.Run(() => StudyReader.Inspect(files, mapping, Audience.Preview, own.Token));
            var proposal = await Task.Run(() => Propose(version, inspection, mapping));
            if (own.IsCancellationRequested)
                return;
            Inspection = inspection;
            Proposal = proposal;
            NeedsSetUp |= IsIncomplete(inspection);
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
            await remembered.SaveAsync(Inspection, Mapping);

        var source = VersionSource.Of(Inspection, Mapping).ToJson();
        return await Task.Run(() =>
            studies.AddAsync(Name, study, notes, Uploads.FirstOnPages(study), restricted: IsRestricted, mapping: source)
        );
    }

    /// <exception cref="BadInputException">The files still have problems.</exception>
    /// <exception cref="StaleException">
    /// Someone else has saved a version meanwhile. The draft now follows theirs, with the answers given so far.
    /// </exception>
    public async Task SaveVersionAsync()
    {
        if (IsReading)
            await ChangeAsync(Mapping);
        var version = Version!;
        var inspection = Inspection!;
        try
        {
            await Task.Run(() => versioning.SaveAsync(version, version.Propose(inspection, Mapping), inspection.Notes));
        }
        catch (StaleException)
        {
            await FollowLatestAsync(version.Predecessor.Saved.Id, ChangesTo(version.Mapping));
            WasOvertaken = true;
            throw;
        }
    }

    public void Dispose()
    {
        reading?.Cancel();
        staged?.Dispose();
        staged = null;
        Inspection = null;
        Proposal = null;
        Version = null;
    }

    private static VersionProposal? Propose(NewVersion? version, Inspection inspection, ImportMapping mapping) =>
        inspection.Problems.Count == 0 && version?.WrongKind(inspection) is null
            ? version?.Propose(inspection, mapping)
            : null;

    private void Reset(StagedFiles files)
    {
        Dispose();
        staged = files;
        Mapping = new();
        NeedsSetUp = false;
        WasOvertaken = false;
        Lapsed = [];
    }

    private async Task FollowLatestAsync(Guid studyId, ImportMapping? given)
    {
        Version = await versioning.BeginAsync(studyId, staged!, given);
        Remembered = Version.Mapping;
        await ChangeAsync(Version.Mapping);
    }

    // Only what this planner has typed may go on top of another planner's version.
    private ImportMapping ChangesTo(ImportMapping offered) =>
        Mapping with
        {
            Settings = Mapping.Settings.Except(offered.Settings).ToDictionary(),
            Budgets = Mapping.Budgets.Except(offered.Budgets).ToDictionary(),
            Ratings = Mapping.Ratings == offered.Ratings ? null : Mapping.Ratings,
            Criteria = Mapping.Criteria == offered.Criteria ? null : Mapping.Criteria,
            Mandatory = Mapping.Mandatory == offered.Mandatory ? null : Mapping.Mandatory,
        };

    private bool IsIncomplete(Inspection inspection)
    {
        if (inspection is not { Reader: null, Study: { Projects.Count: > 0 } study })
            return false;
        var isAnswered =
            Mapping.Budgets.Count > 0
            || Mapping.Ratings is not null
            || Mapping.Criteria is not null
            || Mapping.Mandatory is not null;
        var lacksBudget = !inspection.Has(TableKind.Limits) && study.Resources.Count > 0;
        var isRated = inspection.Projects is { } list && BenefitWords.RatingIn(list) is not null;
        var lacksRanges = isRated && study.LacksNpv != true && !study.HasUncertainValues();
        return isAnswered || inspection.Gaps.Count > 0 || lacksBudget || lacksRanges;
    }
}
