using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using PortfolioWeb.Storage.Tables;

namespace PortfolioWeb.Storage.Databases;

/// <summary>One SQLite file: a data folder's database, or a backup.</summary>
internal sealed class SqliteDatabase : Database
{
    public const string FileName = "portfolioweb.db";

    private readonly string connectionString;
    private readonly DbContextOptions<PortfolioContext> options;
    private FileStream? claim;

    /// <summary>Opens nothing yet, and migrates nothing.</summary>
    /// <param name="mostBytes">It then fails as on a full disk.</param>
    public SqliteDatabase(string path, SqliteOpenMode mode, long? mostBytes = null)
    {
        Place = path;
        connectionString = new SqliteConnectionStringBuilder
        {
            DataSource = path,
            Mode = mode,
            DefaultTimeout = 120,
        }.ToString();
        options = new DbContextOptionsBuilder<PortfolioContext>()
            .UseSqlite(connectionString)
            .AddInterceptors(mostBytes is { } most ? [new SizeCap(most)] : [])
            .Options;
    }

    public override string Place { get; }

    /// <summary>The backup that was made before it was migrated, if it was.</summary>
    public string? BackedUpTo { get; private set; }

    /// <summary>Takes the folder for this process alone, and creates its database or brings that up to date.</summary>
    /// <exception cref="DatabaseException">
    /// The folder is unwritable or in use, or the database is damaged or too new.
    /// </exception>
    public static SqliteDatabase Serve(string directory, long? mostBytes = null)
    {
        var database = new SqliteDatabase(Path.Combine(directory, FileName), SqliteOpenMode.ReadWriteCreate, mostBytes);
        try
        {
            database.claim = Claim(directory);

            database.BackedUpTo = KeepCopyIfOutdated(database.Place);
            database.Migrate();
            return database;
        }
        catch (Exception failure)
        {
            database.Dispose();
            if (failure is IOException or UnauthorizedAccessException or SqliteException)
            {
                throw new DatabaseException(
                    $"The data folder {directory} cannot be used. "
                        + $"{failure.Message} Check that it is writable and has room, "
                        + "or choose another with --Data:Directory.",
                    failure
                );
            }
            throw;
        }
    }

    /// <summary>
    /// Locks the folder. A second server would take the first one's runs for interrupted, and start them again.
    /// </summary>
    public static FileStream Claim(string directory)
    {
        PrivateFiles.CreateFolder(directory);
        var path = Path.Combine(directory, "server.lock");
        try
        {
            return new(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (IOException failure) when (File.Exists(path) && !StorageFailure.IsFull(failure))
        {
            throw new DatabaseException(
                $"The data folder {directory} cannot be used. "
                    + $"{failure.Message} Stop the other PortfolioWeb that is using it, "
                    + "or choose another with --Data:Directory.",
                failure
            );
        }
    }

    public override PortfolioContext Open() => new(options);

    // A transaction here already shuts out every other writer.
    public override Task TakeTurnAsync(PortfolioContext context) => Task.CompletedTask;

    /// <inheritdoc cref="Database.IsOutdated"/>
    public bool IsOutdated()
    {
        using var context = Open();
        return IsOutdated(context, Place);
    }

    public void Migrate()
    {
        PrivateFiles.Create(Place);
        using var context = Open();

        // Only one process comes here, so any lock on migrating was left by one that died.
        context.Database.ExecuteSqlRaw("DROP TABLE IF EXISTS \"__EFMigrationsLock\"");
        context.Database.Migrate();
        context.Database.ExecuteSqlRaw("PRAGMA journal_mode = WAL");
    }

    /// <summary>One moment's data in a new file, whatever is being written meanwhile.</summary>
    public void CopyTo(string path)
    {
        PrivateFiles.Create(path);
        using var context = Open();
        context.Database.SetCommandTimeout(0);
        context.Database.ExecuteSql($"VACUUM INTO {path}");
    }

    /// <summary>A copy in the folder "backups" beside it. Returns its path.</summary>
    public string KeepCopy(string occasion)
    {
        var folder = PrivateFiles.CreateFolder(Path.Combine(Path.GetDirectoryName(Place)!, "backups"));
        var path = Path.Combine(folder, $"{occasion}-{DateTime.UtcNow:yyyyMMdd-HHmmss-fff}.db");
        PrivateFiles.WriteWhole(path, CopyTo);
        return path;
    }

    public override void Dispose()
    {
        using var connection = new SqliteConnection(connectionString);
        SqliteConnection.ClearPool(connection);
        claim?.Dispose();
    }

    private static string? KeepCopyIfOutdated(string path)
    {
        // A process that died in its first migration has left a journal, which only a writer can roll back.
        var mode = File.Exists($"{path}-journal") ? SqliteOpenMode.ReadWrite : SqliteOpenMode.ReadOnly;
        using var stored = new SqliteDatabase(path, mode);
        return File.Exists(path) && stored.IsOutdated() ? stored.KeepCopy("before-upgrade") : null;
    }
}
