using Microsoft.AspNetCore.Http.HttpResults;
using PortfolioWeb.Accounts;
using PortfolioWeb.Library;
using PortfolioWeb.Storage;
using PortfolioWeb.Storage.Accounts;

namespace PortfolioWeb.Api;

internal sealed record NewScenario(string Name, ScenarioChoices? Choices = null);

/// <param name="Revision">As it was read. If someone has saved since, the change is refused.</param>
internal sealed record ScenarioChange(int Revision, ScenarioChoices Choices, string? Name = null);

internal sealed record ScenarioDetail(Guid Id, Guid StudyId, string Name, int Revision, ScenarioChoices Choices)
{
    public static ScenarioDetail Of(SavedScenario scenario) =>
        new(scenario.Id, scenario.Study.Id, scenario.Name, scenario.Revision, ScenarioChoices.Of(scenario.Choices));
}

internal static class ScenarioEndpoints
{
    public static void Map(RouteGroupBuilder api)
    {
        api.MapGet("/studies/{id:guid}/scenarios", ListAsync).WithSummary("A study's scenarios.");
        api.MapPost("/studies/{id:guid}/scenarios", AddAsync)
            .Needs(Role.Planner)
            .WithSummary("Adds a scenario to a study.");
        api.MapGet("/scenarios/{id:guid}", DetailAsync).WithSummary("A scenario with its choices.");
        api.MapPut("/scenarios/{id:guid}", ChangeAsync)
            .Needs(Role.Planner)
            .WithSummary("Replaces a scenario's choices. Its runs keep theirs.");
        api.MapDelete("/scenarios/{id:guid}", DeleteAsync)
            .Needs(Role.Planner)
            .WithSummary("Deletes a scenario with its runs, unless a decision rests on it.");
    }

    private static async Task<IEnumerable<NamedEntry>> ListAsync(Guid id, StudyStore studies, ScenarioStore store)
    {
        var study = await studies.FindAsync(id).OrMissing("study");
        var scenarios = await store.ListAsync(study.Id);
        return scenarios.Select(scenario => new NamedEntry(scenario.Id, scenario.Name));
    }

    private static async Task<ScenarioDetail> DetailAsync(Guid id, ScenarioStore store) =>
        ScenarioDetail.Of(await store.FindAsync(id).OrMissing("scenario"));

    private static async Task<NoContent> DeleteAsync(Guid id, ScenarioStore store)
    {
        var scenario = await store.FindAsync(id).OrMissing("scenario");
        await store.DeleteAsync(scenario.Id);
        return TypedResults.NoContent();
    }

    private static async Task<Created<ScenarioDetail>> AddAsync(
        Guid id,
        NewScenario body,
        HttpRequest request,
        StudyStore studies,
        ScenarioStore store,
        StudyCache cache
    )
    {
        var saved = await studies.FindAsync(id).OrMissing("study");
        var study = await cache.StudyAsync(saved.VersionId);
        var added = await store.AddAsync(id, body.Name, (body.Choices ?? new()).For(study));
        return TypedResults.Created($"{request.PathBase}/api/scenarios/{added}", await DetailAsync(added, store));
    }

    private static async Task<ScenarioDetail> ChangeAsync(
        Guid id,
        ScenarioChange body,
        ScenarioStore store,
        StudyCache cache
    )
    {
        var read = await store.FindAsync(id).OrMissing("scenario");
        var name = Naming.Clean(body.Name ?? read.Name);
        if (read.Revision != body.Revision)
        {
            throw new StaleException(
                $"The scenario is at revision {read.Revision}, not {body.Revision}. "
                    + "Read it again, and make the change to that."
            );
        }

        var study = await cache.StudyAsync(read.Study.VersionId);
        var saved = await store.SaveAsync(read, body.Choices.For(study));
        if (name != read.Name)
            await store.RenameAsync(id, name);
        return ScenarioDetail.Of(saved with { Name = name });
    }
}
