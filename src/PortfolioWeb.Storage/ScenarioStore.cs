using Microsoft.EntityFrameworkCore;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Storage.Tables;

namespace PortfolioWeb.Storage;

internal sealed class ScenarioStore(Database database)
{
    public async Task<Guid> AddAsync(Guid studyId, string name, Scenario choices)
    {
        await using var context = database.Open();
        var versionId = await context.StudyVersions.Where(version => version.StudyId == studyId).OrderByDescending(version => version.Number).Select(version => (Guid?)version.Id).FirstOrDefaultAsync()
            ?? throw new StaleException("The study has been deleted.");
        var row = context.Add(new ScenarioRow { VersionId = versionId, Name = Naming.Clean(name), Choices = Documents.Write(choices) }).Entity;
        await context.SaveChangesAsync();
        return row.Id;
    }

    public async Task<List<ScenarioSummary>> ListAsync(Guid studyId)
    {
        await using var context = database.Open();
        return await context.Scenarios.Where(scenario => scenario.Version.StudyId == studyId).OrderBy(scenario => scenario.CreatedAt)
            .Select(scenario => new ScenarioSummary(scenario.Id, scenario.Name)).ToListAsync();
    }

    public async Task<SavedScenario?> FindAsync(Guid id)
    {
        await using var context = database.Open();
        return await context.Scenarios.AsNoTracking().FirstOrDefaultAsync(scenario => scenario.Id == id) is { } row
            && await StudyStore.Headers(context.StudyVersions.Where(version => version.Id == row.VersionId)).FirstOrDefaultAsync() is { } study
            ? new(row.Id, row.Name, row.Revision, Documents.Read<Scenario>(row.Choices), study)
            : null;
    }

    /// <summary>Returns the scenario as saved.</summary>
    /// <exception cref="StaleException">Someone else has saved or deleted it since it was read.</exception>
    public async Task<SavedScenario> SaveAsync(SavedScenario read, Scenario choices)
    {
        await using var context = database.Open();
        var document = Documents.Write(choices);
        if (document == Documents.Write(read.Choices) && await context.Scenarios.AnyAsync(row => row.Id == read.Id && row.Revision == read.Revision))
            return read;
        var saved = await context.Scenarios.Where(row => row.Id == read.Id && row.Revision == read.Revision)
            .ExecuteUpdateAsync(set => set.SetProperty(row => row.Choices, document).SetProperty(row => row.Revision, read.Revision + 1));
        return saved == 1
            ? read with { Choices = choices, Revision = read.Revision + 1 }
            : throw new StaleException("This scenario or its study has been changed or deleted since you opened it. Use \"Save as new\" to keep your changes, or reload to see what is saved.");
    }

    public async Task RenameAsync(Guid id, string name)
    {
        await using var context = database.Open();
        if (await context.Scenarios.Where(row => row.Id == id).ExecuteUpdateAsync(set => set.SetProperty(row => row.Name, Naming.Clean(name))) == 0)
            throw Gone();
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
        await using var context = database.Open();
        await DecisionStore.RefuseIfDecidedAsync(context, "scenario", decision => decision.Run.ScenarioId == id);
        await context.Scenarios.Where(row => row.Id == id).ExecuteDeleteAsync();
    }

    internal static StaleException Gone() => new("The scenario has been deleted.");
}
