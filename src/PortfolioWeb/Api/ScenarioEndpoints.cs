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
        api.MapGet("/studies/{id:guid}/scenarios", async (Guid id, StudyStore studies, ScenarioStore store) =>
                (await store.ListAsync((await studies.FindAsync(id).OrMissing("study")).Id)).Select(
                    scenario => new NamedEntry(scenario.Id, scenario.Name)
                )
            )
            .WithSummary("A study's scenarios.");
        api.MapPost("/studies/{id:guid}/scenarios", AddAsync)
            .Needs(Role.Planner)
            .WithSummary("Adds a scenario to a study.");
        api.MapGet("/scenarios/{id:guid}", async (Guid id, ScenarioStore store) =>
                ScenarioDetail.Of(await store.FindAsync(id).OrMissing("scenario"))
            )
            .WithSummary("A scenario with its choices.");
        api.MapPut("/scenarios/{id:guid}", ChangeAsync)
            .Needs(Role.Planner)
            .WithSummary("Replaces a scenario's choices. Its runs keep theirs.");
        api.MapDelete("/scenarios/{id:guid}", async (Guid id, ScenarioStore store) =>
            {
                await store.DeleteAsync((await store.FindAsync(id).OrMissing("scenario")).Id);
                return TypedResults.NoContent();
            })
            .Needs(Role.Planner)
            .WithSummary("Deletes a scenario with its runs, unless a decision rests on it.");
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
        var study = await cache.StudyAsync((await studies.FindAsync(id).OrMissing("study")).VersionId);
        var added = await store.AddAsync(id, body.Name, (body.Choices ?? new()).For(study));
        return TypedResults.Created(
            $"{request.PathBase}/api/scenarios/{added}",
            ScenarioDetail.Of(await store.FindAsync(added).OrMissing("scenario"))
        );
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
                $"The scenario is at revision {read.Revision}, not {body.Revision}. Read it again, and make the change to that."
            );
        }

        var saved = await store.SaveAsync(read, body.Choices.For(await cache.StudyAsync(read.Study.VersionId)));
        if (name != read.Name)
            await store.RenameAsync(id, name);
        return ScenarioDetail.Of(saved with { Name = name });
    }
}
