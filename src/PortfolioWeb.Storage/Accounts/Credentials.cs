using Microsoft.EntityFrameworkCore;
using PortfolioWeb.Storage.Databases;

namespace PortfolioWeb.Storage.Accounts;

/// <summary>
/// Finds whom a credential stands for at this moment. Null once it has been revoked, or its owner shut out.
/// </summary>
internal sealed class Credentials(Database database)
{
    /// <param name="stamp">Changes when the person signs out or gets a new password.</param>
    public async Task<Actor?> OfSessionAsync(Guid userId, string stamp)
    {
        await using var context = database.Open();
        return await context
            .Users.Where(user => user.Id == userId && user.SecurityStamp == stamp && user.Role != Role.None)
            .Select(user => new Actor(user.Id, user.UserName!, user.Role))
            .FirstOrDefaultAsync();
    }

    /// <param name="isLink">A one-time link for setting a password, in place of an API token.</param>
    public async Task<Actor?> OfTokenAsync(string digest, bool isLink = false)
    {
        await using var context = database.Open();
        var now = DateTime.UtcNow;
        return await context
            .Tokens.Where(token =>
                token.Digest == digest
                && token.IsLink == isLink
                && (token.ExpiresAt == null || token.ExpiresAt > now)
                && token.User.Role != Role.None
            )
            .Select(token => new Actor(
                token.UserId,
                token.User.UserName!,
                token.Role < token.User.Role ? token.Role : token.User.Role
            ))
            .FirstOrDefaultAsync();
    }
}
