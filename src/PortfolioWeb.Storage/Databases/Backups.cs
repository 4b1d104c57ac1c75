using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;

namespace PortfolioWeb.Storage.Databases;

/// <summary>A backup is one SQLite file, whichever kind of database it came from or goes to.</summary>
internal static class Backups
{
    /// <summary>Safe while servers are running.</summary>
    public static void Write(Database source, string file) => PrivateFiles.WriteWhole(file, draft =>
        {
            if (source is SqliteDatabase sqlite)
            {
                sqlite.CopyTo(draft);
            }
            else
            {
                ((PostgresDatabase)source).DemandCurrent();
                using var target = new SqliteDatabase(draft, SqliteOpenMode.ReadWriteCreate);
                target.Migrate();
                TableCopy.Between(source, target);
                using var context = target.Open();
                context.Database.ExecuteSqlRaw("PRAGMA journal_mode = DELETE");
            }

            Check(draft);
        });

    /// <summary>
    /// Into a data folder whose server is stopped. Returns where the database that was there has been kept, if there
    /// was one.
    /// </summary>
    public static string? Restore(string file, string directory, bool replace)
    {
        Check(file);
        using var claim = SqliteDatabase.Claim(directory);
        var path = Path.Combine(directory, SqliteDatabase.FileName);
        var kept = default(string);
        if (File.Exists(path) && !replace)
        {
            throw new DatabaseException(
                $"{directory} already holds a database. "
                    + "Add --replace to restore over it; it will be kept in the folder \"backups\"."
            );
        }

        PrivateFiles.WriteWhole(path, draft =>
        {
            Copy(file, draft);

            // The old database is moved as plain files, since it may be too damaged to open.
            var aside = Path.Combine(directory, "backups", $"before-restore-{DateTime.UtcNow:yyyyMMdd-HHmmss-fff}.db");
            foreach (var ending in PrivateFiles.DatabaseEndings.Where(ending => File.Exists(path + ending)))
            {
                PrivateFiles.CreateFolder(Path.GetDirectoryName(aside)!);
                File.Move(path + ending, aside + ending);
                kept = aside;
            }
        });
        return kept;
    }

    /// <summary>
    /// Into an empty PostgreSQL database. The file is left as it is: a copy in the scratch folder is what gets
    /// migrated.
    /// </summary>
    public static void Restore(string file, string connectionString, string scratch)
    {
        Check(file);
        using var target = PostgresDatabase.Serve(connectionString);
        PrivateFiles.WithDraft(Path.Combine(PrivateFiles.CreateFolder(scratch), "restore"), draft =>
        {
            Copy(file, draft);
            using var source = new SqliteDatabase(draft, SqliteOpenMode.ReadWrite);
            source.Migrate();
            TableCopy.Between(source, target);
        });
    }

    private static void Copy(string file, string to)
    {
        using var source = new SqliteDatabase(file, SqliteOpenMode.ReadOnly);
        source.CopyTo(to);
    }

    private static void Check(string file)
    {
        if (!File.Exists(file))
            throw new DatabaseException($"There is no file {file}. Check the path.");

        try
        {
            using var backup = new SqliteDatabase(file, SqliteOpenMode.ReadOnly);
            using var context = backup.Open();

            // Only the refusal of a newer version's database matters here. An older one is migrated later.
            _ = backup.IsOutdated();
            if (!context.Database.GetAppliedMigrations().Any())
                throw new InvalidDataException();

            var integrity = context.Database.SqlQueryRaw<string>("PRAGMA integrity_check(1)").AsEnumerable().Single();
            if (integrity != "ok")
                throw new InvalidDataException();
        }
        catch (Exception failure) when (failure is SqliteException or InvalidDataException)
        {
            throw new DatabaseException(
                $"{file} is damaged, unreadable or not a PortfolioWeb database. "
                    + "Nothing has been changed; use another backup.",
                failure
            );
        }
    }
}
