using Microsoft.EntityFrameworkCore;

namespace PortfolioWeb.Storage.Accounts;

internal sealed record AuditEntry(DateTime At, string Who, string Action, string Detail, Guid? StudyId);

/// <summary>Who changed and decided what. Nothing edits or removes a line.</summary>
internal sealed class AuditLog(Access access)
{
    /// <summary>For an event that changes nothing else, such as a sign-in.</summary>
    public async Task NoteAsync(string action, string detail)
    {
        await using var change = await access.BeginAsync(Role.None, inTurn: false);
        await change.CommitAsync(action, detail);
    }

    /// <summary>Newest first.</summary>
    public async Task<List<AuditEntry>> ReadAsync(string? search, int skip, int take)
    {
        access.Demand(Role.Administrator);
        await using var context = access.Open();
        var text = Naming.Storable(search ?? "").Trim();
        var escaped = text.Replace("!", "!!").Replace("%", "!%").Replace("_", "!_");
        var pattern = $"%{escaped}%";
        var found = context.Database.IsSqlite()
            ? context.AuditEntries.Where(row =>
                EF.Functions.Like(row.Who + " " + row.Action + " " + row.Detail, pattern, "!")
            )
            : context.AuditEntries.Where(row =>
                EF.Functions.ILike(row.Who + " " + row.Action + " " + row.Detail, pattern, "!")
            );
        return await found
            .OrderByDescending(row => row.At)
            .ThenByDescending(row => row.Id)
            .Skip(skip)
            .Take(take)
            .Select(row => new AuditEntry(row.At, row.Who, row.Action, row.Detail, row.StudyId))
            .ToListAsync();
    }
}
