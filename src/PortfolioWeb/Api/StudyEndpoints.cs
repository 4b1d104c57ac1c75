using Microsoft.AspNetCore.Http.HttpResults;
using PortfolioWeb.Accounts;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Analyses;
using PortfolioWeb.Library;
using PortfolioWeb.Library.Versions;
using PortfolioWeb.Reports;
using PortfolioWeb.Storage;
using PortfolioWeb.Storage.Accounts;

namespace PortfolioWeb.Api;

internal sealed record StudyEntry(Guid Id, string Name, int Projects, int Scenarios, DateTime CreatedAt, string Kind);

/// <param name="Notes">What was skipped or assumed in reading the files.</param>
/// <param name="Totals">What a scenario can name as its objective, or as its other axis.</param>
internal sealed record StudyDetail(
    Guid Id,
    string Name,
    int Version,
    string? Currency,
    IReadOnlyList<string> Notes,
    IEnumerable<ProjectEntry> Projects,
    IEnumerable<LimitEntry> Limits,
    IEnumerable<NamedEntry> Scenarios,
    string Kind,
    IEnumerable<RatingEntry> Ratings,
    IEnumerable<RiskEntry> Risks,
    IEnumerable<CriterionEntry> Criteria,
    IEnumerable<string> Totals,
    IEnumerable<BudgetEntry> Budgets
);

internal sealed record NamedEntry(Guid Id, string Name);

/// <summary>Describes the upload's form. The form itself is streamed, not bound.</summary>
/// <param name="Files">A workbook, a zip, or CSV files named after their tables.</param>
/// <param name="Mapping">The JSON of a mapping file, for files with their own column names.</param>
/// <param name="Restricted">To the uploader, until others are named.</param>
internal sealed record StudyUpload(
    IFormFileCollection Files,
    string? Name = null,
    string? Mapping = null,
    bool Restricted = false
);

internal static class StudyEndpoints
{
    public static void Map(RouteGroupBuilder api)
    {
        api.MapGet("/studies", ListAsync).WithSummary("The saved studies, newest first.");
        api.MapPost("/studies", UploadAsync)
            .Accepts<StudyUpload>("multipart/form-data")
            .Needs(Role.Planner)
            .WithSummary("Uploads a study, and gives it a first scenario.");
        api.MapGet("/studies/{id:guid}", DetailAsync).WithSummary("A study; its latest version by default.");
        api.MapGet("/studies/{id:guid}/export.xlsx", Downloads.StudyAsync)
            .Produces<Stream>(StatusCodes.Status200OK, ReportFormat.Workbook.MediaType)
            .WithSummary("A study as a workbook that can be uploaded again.");
        api.MapDelete("/studies/{id:guid}", DeleteAsync)
            .Needs(Role.Planner)
            .WithSummary("Deletes a study with its scenarios and runs, unless a decision rests on it.");
    }

    private static async Task<IEnumerable<StudyEntry>> ListAsync(StudyStore store)
    {
        var studies = await store.ListAsync();
        return studies.Select(study => new StudyEntry(
            study.Id,
            study.Name,
            study.Projects,
            study.Scenarios,
            study.CreatedAt,
            study.Kind ?? AnalysisReader.Selection
        ));
    }

    private static async Task<NoContent> DeleteAsync(Guid id, StudyStore store)
    {
        var study = await store.FindAsync(id).OrMissing("study");
        await store.DeleteAsync(study.Id);
        return TypedResults.NoContent();
    }

    private static async Task<StudyDetail> DetailAsync(
        Guid id,
        int? version,
        StudyStore store,
        ScenarioStore scenarios,
        StudyCache cache
    )
    {
        var saved = await store.FindAsync(id, version).OrMissing(version is null ? "study" : "study or version");
        var study = await cache.StudyAsync(saved.VersionId);
        return new(
            id,
            saved.Name,
            saved.Version,
            study.Settings.Currency,
            saved.Notes,
            ProjectEntry.In(study),
            study.Limits.Select(LimitEntry.Of),
            (await scenarios.ListAsync(id)).Select(scenario => new NamedEntry(scenario.Id, scenario.Name)),
            saved.Kind ?? AnalysisReader.Selection,
            (study.Ratings ?? []).Select(RatingEntry.Of),
            (study.Risks ?? []).SelectMany(risk => risk.Losses, RiskEntry.Of),
            (study.Criteria ?? []).Select(CriterionEntry.Of),
            study.Analysis is null ? Totals.In(study) : [],
            (study.Budgets ?? []).Select(BudgetEntry.Of)
        );
    }

    private static async Task<Created<StudyDetail>> UploadAsync(
        HttpContext http,
        Uploads uploads,
        StudyStore store,
        ScenarioStore scenarios,
        StudyCache cache,
        Hosting.Settings settings,
        CancellationToken cancel
    )
    {
        var form = new UploadForm(http, "name", "mapping", "restricted");
        using var staged = await form.StageAsync(uploads);
        if (!bool.TryParse(form.Fields.GetValueOrDefault("restricted", "false"), out var restricted))
            throw new BadInputException("Give true or false.", "restricted");
        AccessEndpoints.DemandAccounts(settings, restricted);
        var mapping = form.Fields.TryGetValue("mapping", out var json) ? ImportMapping.Parse(json, "mapping") : null;
        var inspection = await Task.Run(() => StudyReader.Inspect(staged.Files, mapping, cancel: cancel), cancel);
        var (study, notes) = inspection.Result();
        var name = form.Fields.GetValueOrDefault("name") ?? staged.NameFor(study);
        var scenarioId = await store.AddAsync(
            name,
            study,
            notes,
            Uploads.FirstScenarioOf(study),
            restricted: restricted,
            mapping: VersionSource.Of(inspection, mapping ?? new()).ToJson()
        );
        var first = await scenarios.FindAsync(scenarioId).OrMissing("study");
        return TypedResults.Created(
            $"{http.Request.PathBase}/api/studies/{first.Study.Id}",
            await DetailAsync(first.Study.Id, null, store, scenarios, cache)
        );
    }
}
