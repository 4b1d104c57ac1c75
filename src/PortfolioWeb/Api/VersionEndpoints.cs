using PortfolioWeb.Accounts;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Library;
using PortfolioWeb.Library.Versions;
using PortfolioWeb.Storage;
using PortfolioWeb.Storage.Accounts;

namespace PortfolioWeb.Api;

/// <summary>Describes the form of a new version. The form itself is streamed, not bound.</summary>
/// <param name="Mapping">The JSON of a mapping file, whose entries go on top of the study's own.</param>
/// <param name="DryRun">Only returns the differences.</param>
/// <param name="After">Refuses the upload unless this is still the latest version.</param>
internal sealed record VersionUpload(
    IFormFileCollection Files,
    string? Mapping = null,
    bool DryRun = false,
    int? After = null
);

/// <param name="Version">The new version's number. Null for a dry run.</param>
/// <param name="After">The version that it is compared with.</param>
/// <param name="Kept">What the files lack and that version supplies.</param>
/// <param name="Warnings">What could not be kept as it was, and doubts about the files.</param>
/// <param name="Scenarios">Those that need looking at.</param>
internal sealed record VersionAnswer(
    int? Version,
    int After,
    VersionDifferences Differences,
    IReadOnlyList<string> Kept,
    IReadOnlyList<string> Warnings,
    IReadOnlyList<ScenarioNotice> Scenarios,
    IReadOnlyList<string> Notes
);

internal static class VersionEndpoints
{
    public static void Map(RouteGroupBuilder api) =>
        api.MapPost("/studies/{id:guid}/versions", UploadAsync)
            .Accepts<VersionUpload>("multipart/form-data")
            .Produces<VersionAnswer>()
            .Produces<VersionAnswer>(StatusCodes.Status201Created)
            .Needs(Role.Planner)
            .WithSummary("Uploads a new version of a study, or with dryRun only says how it would differ.");

    private static async Task<IResult> UploadAsync(
        Guid id,
        bool? dryRun,
        HttpContext http,
        Uploads uploads,
        StudyStore store,
        Versioning versioning,
        CancellationToken cancel
    )
    {
        await store.FindAsync(id).OrMissing("study");
        var form = new UploadForm(http, "mapping", "dryRun", "after");
        using var staged = await form.StageAsync(uploads);
        if (!bool.TryParse(form.Fields.GetValueOrDefault("dryRun", "false"), out var isDry))
            throw new BadInputException("Give true or false.", "dryRun");
        var given = form.Fields.TryGetValue("mapping", out var json) ? ImportMapping.Parse(json, "mapping") : null;

        var version = await versioning.BeginAsync(id, staged, given);
        var latest = version.Predecessor.Saved.Version;
        if (!int.TryParse(form.Fields.GetValueOrDefault("after", $"{latest}"), out var after))
            throw new BadInputException("Give the number of a version, such as 1.", "after");
        if (after != latest)
            throw StudyStore.Overtaken(latest);

        var inspection = await Task.Run(
            () => StudyReader.Inspect(staged.Files, version.Mapping, cancel: cancel),
            cancel
        );
        var proposal = version.Propose(inspection, version.Mapping);
        var answer = new VersionAnswer(
            null,
            latest,
            proposal.Differences,
            proposal.Kept,
            [.. proposal.Warnings, .. inspection.Warnings],
            proposal.Scenarios,
            inspection.Notes
        );
        if (isDry || dryRun == true)
            return TypedResults.Ok(answer);

        await versioning.SaveAsync(version, proposal, inspection.Notes);
        var address = $"{http.Request.PathBase}/api/studies/{id}?version={latest + 1}";
        return TypedResults.Created(address, answer with { Version = latest + 1 });
    }
}
