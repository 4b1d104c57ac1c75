using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using PortfolioWeb.Storage.Tables;

namespace PortfolioWeb.Storage;

/// <summary>The data folder cannot be used. The message says why, for an administrator.</summary>
internal sealed class DataFolderException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>What was asked for is gone or has changed. The message is for the user.</summary>
internal sealed class StaleException(string message) : Exception(message);

/// <summary>The SQLite database in a data folder, held by one server at a time.</summary>
internal sealed class Database : IDisposable
{
    public const string FileName = "portfolioweb.db";

    private readonly string connectionString;
    private readonly DbContextOptions<PortfolioContext> options;
    private readonly FileStream? claim;

    /// <summary>Creates the database, or brings it up to date.</summary>
    /// <exception cref="DataFolderException">The folder is unwritable or in use, or the database is damaged or too new.</exception>
    public Database(string directory)
    {
        connectionString = new SqliteConnectionStringBuilder { DataSource = Path.Combine(directory, FileName), DefaultTimeout = 120 }.ToString();
        options = new DbContextOptionsBuilder<PortfolioContext>().UseSqlite(connectionString).Options;
        try
        {
            Directory.CreateDirectory(directory);

            // A second server would take the first one's runs for interrupted, and start them again.
            claim = new(Path.Combine(directory, "server.lock"), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
            using var context = Open();
            if (context.Database.GetAppliedMigrations().Except(context.Database.GetMigrations()).Any())
                throw new InvalidDataException("Its database was written by a newer PortfolioWeb.");

            // Holding the folder proves that any lock on migrating was left by a server that died.
            context.Database.ExecuteSqlRaw("DROP TABLE IF EXISTS \"__EFMigrationsLock\"");
            context.Database.Migrate();
            context.Database.ExecuteSqlRaw("PRAGMA journal_mode = WAL");
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or SqliteException or InvalidDataException)
        {
            Dispose();
            throw new DataFolderException(
                $"The data folder {directory} cannot be used. {failure.Message} Check that it is writable and that no other PortfolioWeb is using it, or choose another with --Data:Directory.", failure);
        }
    }

    public PortfolioContext Open() => new(options);

    public async Task<bool> IsReachableAsync(CancellationToken cancel)
    {
        await using var context = Open();
        return await context.Database.CanConnectAsync(cancel);
    }

    public void Dispose()
    {
        using var connection = new SqliteConnection(connectionString);
        SqliteConnection.ClearPool(connection);
        claim?.Dispose();
    }
}
