using PortfolioWeb.Accounts;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Hosting;
using PortfolioWeb.Storage;
using PortfolioWeb.Storage.Accounts;

namespace PortfolioWeb.Api;

/// <param name="People">Names of accounts; null for everyone.</param>
internal sealed record StudyAccess(IReadOnlyList<string>? People);

internal sealed record Caller(string Name, Role Role);

internal static class AccessEndpoints
{
    public static void Map(RouteGroupBuilder api)
    {
        api.MapGet("/me", (Access access) => new Caller(access.Actor.Name, access.Actor.Role))
            .WithSummary("Whom this request acts as.");
        api.MapGet("/studies/{id:guid}/access", ReadAsync).WithSummary("Who may see a study, besides administrators.");
        api.MapPut("/studies/{id:guid}/access", SaveAsync)
            .Needs(Role.Planner)
            .WithSummary("Restricts a study to named people, or opens it to everyone.");
        api.MapGet("/audit", AuditAsync)
            .Needs(Role.Administrator)
            .WithSummary("Who changed and decided what, newest first.");
    }

    public static void DemandAccounts(Settings settings, bool restricts)
    {
        if (restricts && !settings.Auth.UsesAccounts)
        {
            throw new BadInputException(
                "This server has no sign-in, so it cannot restrict a study. Set Auth:Mode to Accounts first."
            );
        }
    }

    private static async Task<StudyAccess> ReadAsync(Guid id, StudyStore studies, SharingStore sharing)
    {
        var study = await studies.FindAsync(id).OrMissing("study");
        return new(await sharing.ReadAsync(study.Id));
    }

    private static async Task<StudyAccess> SaveAsync(
        Guid id,
        StudyAccess body,
        StudyStore studies,
        SharingStore sharing,
        Settings settings
    )
    {
        await studies.FindAsync(id).OrMissing("study");
        DemandAccounts(settings, body.People is not null);
        var people = body.People is null ? null : ScenarioChoices.Whole(body.People, "people");
        await sharing.SaveAsync(id, people);
        return await ReadAsync(id, studies, sharing);
    }

    private static Task<List<AuditEntry>> AuditAsync(AuditLog audit, string? search, int skip = 0, int take = 100)
    {
        if (skip < 0 || take is < 1 or > 10_000)
            throw new BadInputException("Give a skip of 0 or more, and a take from 1 to 10,000.");
        return audit.ReadAsync(search, skip, take);
    }
}
