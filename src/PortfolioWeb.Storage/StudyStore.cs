using System.Runtime.InteropServices;
using Microsoft.EntityFrameworkCore;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Storage.Accounts;
using PortfolioWeb.Storage.Tables;

namespace PortfolioWeb.Storage;

internal sealed class StudyStore(Access access)
{
    /// <summary>Saves the study with a first scenario, all or nothing. Returns the scenario's id.</summary>
    /// <param name="restricted">To the person who adds it.</param>
    /// <param name="mapping">How its files were read, for the next version's.</param>
    public async Task<Guid> AddAsync(
        string name,
        Study study,
        IReadOnlyList<string> notes,
        Scenario first,
        string? credit = null,
        string? sample = null,
        bool restricted = false,
        string? mapping = null
    )
    {
        var scenario = new ScenarioRow { Name = "Base case", Choices = Documents.Write(first) };
        var version = new VersionRow
        {
            Document = Documents.Write(study),
            Notes = [.. notes.Select(Naming.Storable)],
            ProjectCount = study.Size(),
            Mapping = mapping,
            Scenarios = [scenario],
        };
        await using var change = await access.BeginAsync(inTurn: false);
        var context = change.Context;
        var row = new StudyRow
        {
            Name = Naming.Clean(name),
            Kind = study.Analysis?.KindName(),
            Credit = credit,
            Sample = sample,
            Versions = [version],
            IsRestricted = restricted,
        };
        if (restricted && access.Actor.Id is { } owner)
            row.Members.Add(new() { UserId = owner });
        context.Add(row);
        await context.SaveChangesAsync();
        await AddTrialsAsync(context, version.Id, study);
        var contents = row.Kind is null ? $"with {study.Projects.Count:N0} projects" : $"of the kind {row.Kind}";
        var sharing = restricted ? ", restricted" : "";
        await change.CommitAsync("added a study", $"\"{row.Name}\", {contents}{sharing}", row.Id);
        return scenario.Id;
    }

    /// <summary>The scenarios move to the new version, and their runs stay with the ones that they used.</summary>
    /// <param name="after">The version that it was made from, which must still be the latest. Null for any.</param>
    /// <param name="mapping">How its files were read. Null for an edit, which keeps the latest version's.</param>
    /// <param name="follow">Puts a scenario's choices into the new version's ids.</param>
    /// <exception cref="StaleException">Someone else has saved a version meanwhile.</exception>
    public async Task AddVersionAsync(
        Guid id,
        Study study,
        IReadOnlyList<string> notes,
        int? after = null,
        string? mapping = null,
        Func<Scenario, Scenario>? follow = null
    )
    {
        await using var change = await access.BeginAsync();
        var context = change.Context;
        var latest = await context
            .StudyVersions.Where(version => version.StudyId == id)
            .OrderByDescending(version => version.Number)
            .Select(version => new { version.Number, version.Mapping })
            .FirstOrDefaultAsync()
            ?? throw Gone();
        if (after is not null && after != latest.Number)
            throw Overtaken(latest.Number);

        var added = new VersionRow
        {
            StudyId = id,
            Number = latest.Number + 1,
            Mapping = mapping ?? latest.Mapping,
            Document = Documents.Write(study),
            Notes = [.. notes.Select(Naming.Storable)],
            ProjectCount = study.Size(),
        };
        context.Add(added);
        await context.SaveChangesAsync();
        await AddTrialsAsync(context, added.Id, study);
        await context
            .Scenarios.Where(scenario => scenario.Version.StudyId == id)
            .ExecuteUpdateAsync(set =>
                set.SetProperty(scenario => scenario.VersionId, added.Id)
                    .SetProperty(scenario => scenario.Revision, scenario => scenario.Revision + 1)
            );
        if (follow is not null)
            await FollowAsync(context, added.Id, follow);
        var name = await NameAsync(context, id);
        var action = mapping is null ? "edited a study" : "uploaded a new version";
        await change.CommitAsync(action, $"\"{name}\", making version {added.Number}", id);
    }

    /// <summary>How a version's files were read. Null if that was not kept.</summary>
    public async Task<string?> MappingAsync(Guid versionId)
    {
        await using var context = access.Open();
        return await context
            .StudyVersions.Where(version => version.Id == versionId)
            .Select(version => version.Mapping)
            .FirstOrDefaultAsync();
    }

    /// <summary>Newest first.</summary>
    public async Task<List<VersionSummary>> VersionsAsync(Guid id)
    {
        await using var context = access.Open();
        return await context
            .StudyVersions.Where(version => version.StudyId == id)
            .OrderByDescending(version => version.Number)
            .Select(version => new VersionSummary(version.Number, version.ProjectCount, version.CreatedAt))
            .ToListAsync();
    }

    public async Task<List<StudySummary>> ListAsync()
    {
        await using var context = access.Open();
        return await context
            .Studies.OrderByDescending(study => study.CreatedAt)
            .Select(study => new StudySummary(
                study.Id,
                study.Name,
                study.Versions.OrderByDescending(version => version.Number).First().ProjectCount,
                context.Scenarios.Count(scenario => scenario.Version.StudyId == study.Id),
                study.CreatedAt,
                context
                    .Runs.Where(run => run.Scenario.Version.StudyId == study.Id)
                    .Where(run => !run.Choices.Contains(Json.InquiryNames.Mark))
                    .OrderByDescending(run => run.CreatedAt)
                    .Select(run => (Guid?)run.Id)
                    .FirstOrDefault(),
                study.IsRestricted,
                study.Kind
            ))
            .ToListAsync();
    }

    /// <param name="number">Of the version; null for the latest.</param>
    public async Task<SavedStudy?> FindAsync(Guid id, int? number = null)
    {
        await using var context = access.Open();
        var versions = context
            .StudyVersions.Where(version => version.StudyId == id && (number == null || version.Number == number))
            .OrderByDescending(version => version.Number);
        return await Headers(versions).FirstOrDefaultAsync();
    }

    public async Task<Study> LoadAsync(Guid versionId)
    {
        await using var context = access.Open();
        var document = await context
            .StudyVersions.Where(version => version.Id == versionId)
            .Select(version => version.Document)
            .FirstOrDefaultAsync();
        var study = Documents.Read<Study>(document ?? throw Gone());
        var projects = study.Projects.ToArray();
        var columns = context.TrialColumns.AsNoTracking().Where(column => column.VersionId == versionId);
        await foreach (var column in columns.AsAsyncEnumerable())
        {
            var value = (UploadedValue)projects[column.Position].Value with
            {
                Trials = MemoryMarshal.Cast<byte, double>(column.Values).ToArray(),
            };
            projects[column.Position] = projects[column.Position] with { Value = value };
        }

        // Trials can only be missing if the study was deleted between the two queries.
        if (projects.Any(project => project.Value is UploadedValue { Trials.IsEmpty: true }))
            throw Gone();
        return study with { Projects = projects };
    }

    public async Task RenameAsync(Guid id, string name)
    {
        await using var change = await access.BeginAsync();
        var before = await NameAsync(change.Context, id) ?? throw Gone();
        await change
            .Context.Studies.Where(study => study.Id == id)
            .ExecuteUpdateAsync(set => set.SetProperty(study => study.Name, Naming.Clean(name)));
        await change.CommitAsync("renamed a study", $"\"{before}\" to \"{Naming.Clean(name)}\"", id);
    }

    /// <summary>Copies the data, the scenarios and who may see them, without the runs.</summary>
    public async Task<Guid> CopyAsync(Guid id)
    {
        await using var change = await access.BeginAsync();
        var context = change.Context;
        var original = await context
            .Studies.AsNoTracking()
            .AsSplitQuery()
            .Include(study => study.Members)
            .Include(study => study.Versions)
                .ThenInclude(version => version.Scenarios)
            .FirstOrDefaultAsync(study => study.Id == id)
            ?? throw Gone();
        var copy = new StudyRow
        {
            Name = Naming.CopyOf(original.Name),
            Kind = original.Kind,
            Credit = original.Credit,
            IsRestricted = original.IsRestricted,
            Members = original.Members.ConvertAll(member => new MemberRow { UserId = member.UserId }),
            Versions = original.Versions.ConvertAll(CopyOf),
        };
        context.Add(copy);
        await context.SaveChangesAsync();
        foreach (var (from, to) in original.Versions.Zip(copy.Versions))
        {
            await context.Database.ExecuteSqlAsync(
                $"""
                INSERT INTO "TrialColumns" ("VersionId", "Position", "Values")
                SELECT {to.Id}, "Position", "Values" FROM "TrialColumns" WHERE "VersionId" = {from.Id}
                """
            );
        }

        await change.CommitAsync("copied a study", $"\"{original.Name}\" as \"{copy.Name}\"", copy.Id);
        return copy.Id;
    }

    /// <summary>With its scenarios and runs.</summary>
    public async Task DeleteAsync(Guid id)
    {
        await using var change = await access.BeginAsync();
        if (await NameAsync(change.Context, id) is not { } name)
            return;

        await DecisionStore.RefuseIfDecidedAsync(change.Context, "study", decision =>
            decision.Run.Scenario.Version.StudyId == id
        );
        await change.Context.Studies.Where(study => study.Id == id).ExecuteDeleteAsync();
        await change.CommitAsync("deleted a study", $"\"{name}\"", id);
    }

    internal static StaleException Gone() => new("The study has been deleted, or is no longer open to you.");

    internal static StaleException Overtaken(int latest) =>
        new($"The study is now at version {latest}, so nothing was saved. Check the differences from that version.");

    internal static Task<SavedStudy?> HeaderAsync(PortfolioContext context, Guid versionId) =>
        Headers(context.StudyVersions.Where(version => version.Id == versionId)).FirstOrDefaultAsync();

    private static IQueryable<SavedStudy> Headers(IQueryable<VersionRow> versions) =>
        versions.Select(version => new SavedStudy(
            version.StudyId,
            version.Study.Name,
            version.Study.Credit,
            version.Id,
            version.Notes,
            version.Number,
            version.Study.Versions.Max(other => other.Number),
            version.Study.Kind
        ));

    private static async Task FollowAsync(PortfolioContext context, Guid versionId, Func<Scenario, Scenario> follow)
    {
        foreach (var row in await context.Scenarios.Where(row => row.VersionId == versionId).ToListAsync())
        {
            var choices = Json.StoredEvaluation.ReadScenario(row.Choices);
            var followed = Documents.Write(follow(choices));
            if (followed != Documents.Write(choices))
                row.Choices = followed;
        }
    }

    private static async Task AddTrialsAsync(PortfolioContext context, Guid versionId, Study study)
    {
        foreach (var batch in study.Projects.Index().Where(project => project.Item.Value is UploadedValue).Chunk(32))
        {
            context.ChangeTracker.Clear();
            context.AddRange(
                batch.Select(project => new TrialColumnRow
                {
                    VersionId = versionId,
                    Position = project.Index,
                    Values = MemoryMarshal.AsBytes(((UploadedValue)project.Item.Value).Trials.Span).ToArray(),
                })
            );
            await context.SaveChangesAsync();
        }
    }

    private static Task<string?> NameAsync(PortfolioContext context, Guid id) =>
        context.Studies.Where(study => study.Id == id).Select(study => study.Name).FirstOrDefaultAsync();

    private static VersionRow CopyOf(VersionRow version) =>
        new()
        {
            Number = version.Number,
            Document = version.Document,
            Notes = version.Notes,
            Mapping = version.Mapping,
            ProjectCount = version.ProjectCount,
            Scenarios = version.Scenarios.ConvertAll(CopyOf),
        };

    private static ScenarioRow CopyOf(ScenarioRow scenario) =>
        new()
        {
            Name = scenario.Name,
            Choices = scenario.Choices,
            CreatedAt = scenario.CreatedAt,
        };
}
