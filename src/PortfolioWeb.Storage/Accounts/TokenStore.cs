using Microsoft.EntityFrameworkCore;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Storage.Tables;

namespace PortfolioWeb.Storage.Accounts;

internal sealed record TokenSummary(
    Guid Id,
    string Owner,
    string Name,
    Role Role,
    DateTime CreatedAt,
    DateTime? ExpiresAt
);

/// <summary>API tokens. One acts as its owner, with at most the role that it was given.</summary>
internal sealed class TokenStore(Access access)
{
    public const string Prefix = "pw_";

    private const int MostEach = 50;

    /// <summary>Returns the secret, which is never available again.</summary>
    public async Task<string> AddAsync(string name, Role role, TimeSpan? life)
    {
        await using var change = await access.BeginAsync(role > Role.Viewer ? role : Role.Viewer);
        var owner = access.Actor.Id
            ?? throw new BadInputException("Tokens belong to accounts, and this server needs no sign-in.");
        var secret = Secrets.New(Prefix);
        if (await change.Context.Tokens.CountAsync(token => token.UserId == owner) >= MostEach)
            throw new BadInputException($"One person can have {MostEach} tokens. Revoke some first.");

        var row = new TokenRow
        {
            UserId = owner,
            Name = Naming.Clean(name),
            Digest = Secrets.Digest(secret),
            Role = role,
            ExpiresAt = DateTime.UtcNow + life,
        };
        change.Context.Add(row);
        await change.CommitAsync("created an API token", $"\"{row.Name}\", as {role}");
        return secret;
    }

    /// <param name="everyones">For an administrator.</param>
    public async Task<List<TokenSummary>> ListAsync(bool everyones = false)
    {
        await using var context = access.Open();
        var own = access.Actor.Id;
        return await Reachable(context)
            .Where(token => everyones || token.UserId == own)
            .OrderByDescending(token => token.CreatedAt)
            .Select(token => new TokenSummary(
                token.Id,
                token.User.UserName!,
                token.Name,
                token.Role,
                token.CreatedAt,
                token.ExpiresAt
            ))
            .ToListAsync();
    }

    public async Task RevokeAsync(Guid id)
    {
        await using var change = await access.BeginAsync(Role.Viewer);
        var token = await Reachable(change.Context)
            .Include(token => token.User)
            .FirstOrDefaultAsync(token => token.Id == id)
            ?? throw new StaleException("The token has already been revoked.");
        change.Context.Remove(token);
        await change.CommitAsync("revoked an API token", $"\"{token.Name}\" of {token.User.UserName}");
    }

    private IQueryable<TokenRow> Reachable(PortfolioContext context)
    {
        var all = access.Is(Role.Administrator);
        var own = access.Actor.Id;
        return context.Tokens.Where(token => !token.IsLink && (all || token.UserId == own));
    }
}
