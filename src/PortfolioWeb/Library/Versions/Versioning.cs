using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Library.Versions;

/// <summary>Adds versions to saved studies, from new files or from the grid.</summary>
internal sealed class Versioning(StudyStore studies, ScenarioStore scenarios, MappingStore mappings, StudyCache cache)
{
    /// <param name="given">Corrections and answers that go on top of the study's own.</param>
    /// <exception cref="StaleException">The study has been deleted.</exception>
    public async Task<NewVersion> BeginAsync(Guid id, StagedFiles files, ImportMapping? given = null)
    {
        var saved = await studies.FindAsync(id) ?? throw StudyStore.Gone();
        var source = await studies.MappingAsync(saved.VersionId) is { } json ? VersionSource.Parse(json) : null;
        var stored = source?.Mapping ?? await new RememberedChoices(mappings).RecallAsync(files) ?? new();
        var predecessor = new Predecessor(
            saved,
            await cache.StudyAsync(saved.VersionId),
            source,
            await ScenariosAsync(id)
        );
        return await Task.Run(() => new NewVersion(predecessor, files.Files, stored, given ?? new()));
    }

    /// <param name="notes">From reading the files.</param>
    /// <exception cref="StaleException">Someone else has saved a version meanwhile.</exception>
    public Task SaveAsync(NewVersion version, VersionProposal proposal, IReadOnlyList<string> notes)
    {
        var saved = version.Predecessor.Saved;
        var kept = proposal.Kept.Select(what => $"Kept from version {saved.Version}: {what}");
        return studies.AddVersionAsync(
            saved.Id,
            proposal.Succession.Later,
            [.. proposal.Warnings, .. kept, .. notes],
            saved.Version,
            proposal.Source.ToJson(),
            scenario => ScenarioFollowing.Follow(scenario, proposal.Succession)
        );
    }

    /// <summary>Saves an edit in the grid. A project whose id was retyped keeps its place in the scenarios.</summary>
    /// <exception cref="StaleException">That version is no longer the latest.</exception>
    public async Task SaveEditAsync(SavedStudy after, Study study, IReadOnlyList<string> notes)
    {
        var succession = new Succession(await cache.StudyAsync(after.VersionId), study);
        await studies.AddVersionAsync(after.Id, study, notes, after.Version, follow: scenario =>
            ScenarioFollowing.Follow(scenario, succession)
        );
    }

    public async Task<List<SavedScenario>> ScenariosAsync(Guid id)
    {
        List<SavedScenario> found = [];
        foreach (var listed in await scenarios.ListAsync(id))
        {
            if (await scenarios.FindAsync(listed.Id) is { } scenario)
                found.Add(scenario);
        }

        return found;
    }
}
