using Microsoft.EntityFrameworkCore;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Storage.Accounts;
using PortfolioWeb.Storage.Json;
using PortfolioWeb.Storage.Tables;

namespace PortfolioWeb.Storage;

internal sealed class ScenarioStore(Access access)
{
    public async Task<Guid> AddAsync(Guid studyId, string name, Scenario choices)
    {
        await using var change = await access.BeginAsync();
        var latest = await change
            .Context.StudyVersions.Where(version => version.StudyId == studyId)
            .OrderByDescending(version => version.Number)
            .Select(version => new { version.Id, version.Study.Name })
            .FirstOrDefaultAsync()
            ?? throw StudyStore.Gone();
        var row = new ScenarioRow
        {
            VersionId = latest.Id,
            Name = Naming.Clean(name),
            Choices = Documents.Write(StoredEvaluation.ForScenario(choices)),
        };
        change.Context.Add(row);
        await change.CommitAsync("added a scenario", $"\"{row.Name}\" of \"{latest.Name}\"", studyId);
        return row.Id;
    }

    public async Task<List<ScenarioSummary>> ListAsync(Guid studyId)
    {
        await using var context = access.Open();
        return await context
            .Scenarios.Where(scenario => scenario.Version.StudyId == studyId)
            .OrderBy(scenario => scenario.CreatedAt)
            .Select(scenario => new ScenarioSummary(scenario.Id, scenario.Name))
            .ToListAsync();
    }

    public async Task<SavedScenario?> FindAsync(Guid id)
    {
        await using var context = access.Open();
        var row = await context.Scenarios.AsNoTracking().FirstOrDefaultAsync(scenario => scenario.Id == id);
        if (row is null || await StudyStore.HeaderAsync(context, row.VersionId) is not { } study)
            return null;
        return new(row.Id, row.Name, row.Revision, StoredEvaluation.ReadScenario(row.Choices), study);
    }

    /// <summary>Returns the scenario as saved.</summary>
    /// <exception cref="StaleException">Someone else has saved or deleted it since it was read.</exception>
    public async Task<SavedScenario> SaveAsync(SavedScenario read, Scenario choices)
    {
        await using var change = await access.BeginAsync();
        var unchanged = change.Context.Scenarios.Where(row => row.Id == read.Id && row.Revision == read.Revision);
        var row = await unchanged.FirstOrDefaultAsync()
            ?? throw new StaleException(
                "This scenario or its study has been changed or deleted since you opened it. "
                    + "Use \"Save as new\" to keep your changes, or reload to see what is saved."
            );
        var before = Documents.Write(read.Choices);
        var after = Documents.Write(choices);
        if (before == after)
            return read;

        row.Choices = after;
        row.Revision = read.Revision + 1;
        await change.CommitAsync(
            "changed a scenario",
            $"\"{row.Name}\" of \"{read.Study.Name}\": {Documents.Changes(before, after)}",
            read.Study.Id
        );
        return read with { Choices = choices, Revision = row.Revision };
    }

    public async Task RenameAsync(Guid id, string name)
    {
        await using var change = await access.BeginAsync();
        var (title, studyId) = await TitleAsync(change.Context, id) ?? throw Gone();
        await change
            .Context.Scenarios.Where(row => row.Id == id)
            .ExecuteUpdateAsync(set => set.SetProperty(row => row.Name, Naming.Clean(name)));
        await change.CommitAsync("renamed a scenario", $"{title} to \"{Naming.Clean(name)}\"", studyId);
    }

    /// <summary>Without its runs.</summary>
    public async Task<Guid> CopyAsync(Guid id)
    {
        var original = await FindAsync(id) ?? throw Gone();
        return await AddAsync(original.Study.Id, Naming.CopyOf(original.Name), original.Choices);
    }

    /// <summary>With its runs.</summary>
    public async Task DeleteAsync(Guid id)
    {
        await using var change = await access.BeginAsync();
        if (await TitleAsync(change.Context, id) is not var (title, studyId))
            return;

        await DecisionStore.RefuseIfDecidedAsync(change.Context, "scenario", decision => decision.Run.ScenarioId == id);
        await change.Context.Scenarios.Where(row => row.Id == id).ExecuteDeleteAsync();
        await change.CommitAsync("deleted a scenario", title, studyId);
    }

    internal static StaleException Gone() => new("The scenario has been deleted, or is no longer open to you.");

    /// <summary>How the audit log names it.</summary>
    internal static async Task<(string Title, Guid StudyId)?> TitleAsync(PortfolioContext context, Guid id)
    {
        var found = await context
            .Scenarios.Where(row => row.Id == id)
            .Select(row => new
            {
                row.Name,
                row.Version.StudyId,
                Study = row.Version.Study.Name,
            })
            .FirstOrDefaultAsync();
        return found is null ? null : ($"\"{found.Name}\" of \"{found.Study}\"", found.StudyId);
    }
}
