using Microsoft.EntityFrameworkCore;
using Npgsql;
using PortfolioWeb.Storage.Tables;

namespace PortfolioWeb.Storage.Databases;

/// <summary>A PostgreSQL database, which any number of processes may share.</summary>
internal sealed class PostgresDatabase : Database
{
    private const long ChangeLock = 0x504F5254_00000001;
    private const long MigrationLock = 0x504F5254_00000002;

    private readonly DbContextOptions<PostgresContext> options;

    /// <summary>Opens nothing yet, and migrates nothing.</summary>
    public PostgresDatabase(string connectionString)
    {
        try
        {
            // A server's stock limit is 100 connections in all, and the driver's is as many for each process.
            var parts = new NpgsqlConnectionStringBuilder(
                "Maximum Pool Size=20;Command Timeout=120;GSS Encryption Mode=Disable;" + connectionString
            );
            ConnectionString = parts.ConnectionString;
            Place = $"PostgreSQL database \"{parts.Database}\" on {parts.Host}";
            ArgumentException.ThrowIfNullOrEmpty(parts.Host);
        }
        catch (Exception failure) when (failure is ArgumentException or FormatException or KeyNotFoundException)
        {
            throw new DatabaseException(
                "The PostgreSQL connection string cannot be read. "
                    + "Write it like Host=db;Database=portfolioweb;Username=portfolioweb;Password=..."
            );
        }

        options = new DbContextOptionsBuilder<PostgresContext>().UseNpgsql(ConnectionString).Options;
    }

    public string ConnectionString { get; }

    public override string Place { get; }

    /// <summary>The schema that its tables were copied to before it was migrated, if it was.</summary>
    public string? BackedUpTo { get; private set; }

    /// <summary>Creates the tables, or brings them up to date. Processes that start together take turns.</summary>
    /// <exception cref="DatabaseException">It cannot be reached, or is too new.</exception>
    public static PostgresDatabase Serve(string connectionString)
    {
        var database = new PostgresDatabase(connectionString);
        try
        {
            // The lock lasts as long as its connection, so that connection must really close, and not go to the pool.
            var unpooled = new NpgsqlConnectionStringBuilder(database.ConnectionString)
            {
                Pooling = false,
                CommandTimeout = 0,
            };
            using var turn = new NpgsqlConnection(unpooled.ConnectionString);
            turn.Open();
            using (var wait = new NpgsqlCommand($"SELECT pg_advisory_lock({MigrationLock})", turn))
                wait.ExecuteNonQuery();

            using var context = database.Open();
            context.Database.SetCommandTimeout(0);
            if (IsOutdated(context, $"The {database.Place}"))
                database.BackedUpTo = database.KeepCopy();
            context.Database.Migrate();
            return database;
        }
        catch (Exception failure) when (StorageFailure.Describe(failure) is not null)
        {
            throw new DatabaseException(
                $"The {database.Place} cannot be used. {failure.GetBaseException().Message}. "
                    + "Check that it is running and exists, and the connection string.",
                failure
            );
        }
    }

    public override PortfolioContext Open() => new PostgresContext(options);

    public override Task TakeTurnAsync(PortfolioContext context) =>
        context.Database.ExecuteSqlAsync($"SELECT pg_advisory_xact_lock({ChangeLock})");

    /// <exception cref="DatabaseException">Another version's tables cannot be read row by row.</exception>
    public void DemandCurrent()
    {
        using var context = Open();
        if (IsOutdated(context, $"The {Place}") || !context.Database.GetAppliedMigrations().Any())
        {
            throw new DatabaseException(
                $"The {Place} is empty, or belongs to an older PortfolioWeb. "
                    + "Use the version that serves it, or start this one on it first."
            );
        }
    }

    /// <summary>
    /// Copies every table's rows into a new schema, and returns its name. Needs no client tools, and knows no version's
    /// columns.
    /// </summary>
    public string KeepCopy()
    {
        var schema = $"before_upgrade_{DateTime.UtcNow:yyyyMMdd_HHmmss_fff}";
        var script = $"""
            CREATE SCHEMA {schema};
            DO $$ DECLARE t text; BEGIN
                FOR t IN
                    SELECT tablename FROM pg_tables WHERE schemaname = current_schema() AND tablename NOT LIKE 'qrtz%'
                LOOP
                    EXECUTE format('CREATE TABLE {schema}.%I AS TABLE %I', t, t);
                END LOOP;
            END $$
            """;
        using var context = Open();
        context.Database.SetCommandTimeout(0);
        using var snapshot = context.Database.BeginTransaction(System.Data.IsolationLevel.RepeatableRead);
        context.Database.ExecuteSqlRaw(script);
        snapshot.Commit();
        return schema;
    }

    public override void Dispose()
    {
        using var connection = new NpgsqlConnection(ConnectionString);
        NpgsqlConnection.ClearPool(connection);
    }
}
