using Microsoft.EntityFrameworkCore;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Storage.Tables;

namespace PortfolioWeb.Storage.Accounts;

/// <summary>Who may see a study, by name. Null means everyone with an account. Administrators always may.</summary>
internal sealed class SharingStore(Access access)
{
    public async Task<List<string>?> ReadAsync(Guid studyId)
    {
        await using var context = access.Open();
        var isRestricted = await context
            .Studies.Where(study => study.Id == studyId)
            .Select(study => (bool?)study.IsRestricted)
            .FirstOrDefaultAsync()
            ?? throw StudyStore.Gone();
        if (!isRestricted)
            return null;

        return await context
            .StudyMembers.Where(member => member.StudyId == studyId)
            .OrderBy(member => member.User.NormalizedUserName)
            .Select(member => member.User.UserName!)
            .ToListAsync();
    }

    /// <summary>A planner is always among those that they name, so that they cannot lock themselves out.</summary>
    public async Task SaveAsync(Guid studyId, IReadOnlyList<string>? names)
    {
        await using var change = await access.BeginAsync();
        var study = await change
            .Context.Studies.Include(study => study.Members)
            .FirstOrDefaultAsync(study => study.Id == studyId)
            ?? throw StudyStore.Gone();
        List<string> wanted = [.. names ?? []];
        if (names is not null && !access.Is(Role.Administrator))
            wanted.Add(access.Actor.Name);
        var keys = wanted.Select(PeopleStore.Normalised).ToList();
        var users = await change
            .Context.Users.Where(user => keys.Contains(user.NormalizedUserName!))
            .OrderBy(user => user.NormalizedUserName)
            .ToListAsync();
        BadInputException.ThrowIfAny([
            .. wanted
                .Where(name => !users.Exists(user => user.NormalizedUserName == PeopleStore.Normalised(name)))
                .Select(name => new Problem($"No account is called \"{name}\".", "people")),
        ]);

        study.IsRestricted = names is not null;
        study.Members.RemoveAll(member => !users.Exists(user => user.Id == member.UserId));
        change.Context.AddRange(
            users
                .Where(user => !study.Members.Exists(member => member.UserId == user.Id))
                .Select(user => new MemberRow { StudyId = studyId, UserId = user.Id })
                .ToList()
        );
        var readers = names is null
            ? "everyone"
            : Names.List([.. users.Select(user => user.UserName!), "administrators"], int.MaxValue);
        await change.CommitAsync("changed who can see a study", $"\"{study.Name}\": {readers}", studyId);
    }
}
