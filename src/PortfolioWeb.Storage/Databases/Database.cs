using Microsoft.EntityFrameworkCore;
using PortfolioWeb.Storage.Accounts;
using PortfolioWeb.Storage.Tables;

namespace PortfolioWeb.Storage.Databases;

/// <summary>The database or its folder cannot be used. The message says why, for an administrator.</summary>
internal sealed class DatabaseException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>
/// Where everything is kept. Its contexts see every study; stores go through an <see cref="Access"/>.
/// </summary>
internal abstract class Database : IDisposable
{
    /// <summary>For the server's own work.</summary>
    public Access Unrestricted => new(this) { Actor = Actor.Server };

    /// <summary>Where it is, with no secret.</summary>
    public abstract string Place { get; }

    public abstract PortfolioContext Open();

    /// <summary>Inside a transaction: waits until no other user's change is under way.</summary>
    public abstract Task TakeTurnAsync(PortfolioContext context);

    public abstract void Dispose();

    public async Task<bool> IsReachableAsync(CancellationToken cancel)
    {
        try
        {
            await using var context = Open();
            await context.Studies.AnyAsync(cancel);
            return true;
        }
        catch (Exception failure) when (StorageFailure.Describe(failure) is not null)
        {
            return false;
        }
    }

    /// <summary>Whether it holds data that a migration would change. Writes nothing.</summary>
    /// <exception cref="DatabaseException">A newer version wrote it.</exception>
    protected static bool IsOutdated(PortfolioContext context, string place)
    {
        var applied = context.Database.GetAppliedMigrations().ToList();
        var known = context.Database.GetMigrations().ToList();
        if (applied.Except(known).Any())
        {
            throw new DatabaseException(
                $"{place} was written by a newer PortfolioWeb, and has been left untouched. "
                    + "Use that version, or restore a backup from before the upgrade."
            );
        }

        return applied.Count > 0 && applied.Count < known.Count;
    }
}
