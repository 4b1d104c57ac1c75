using System.Text.Json;
using PortfolioWeb.Storage.Accounts;
using PortfolioWeb.Storage.Databases;

namespace PortfolioWeb.Hosting;

/// <summary>What an administrator needs to hear at start-up, whatever the log's level.</summary>
internal static class Greeting
{
    /// <param name="link">The first administrator's, if one is needed.</param>
    public static void Say(WebApplication app, bool isWorker, string? link)
    {
        var settings = app.Services.GetRequiredService<Settings>();
        var database = app.Services.GetRequiredService<Database>();
        var copy = (database as SqliteDatabase)?.BackedUpTo ?? (database as PostgresDatabase)?.BackedUpTo;
        if (copy is not null)
            Tell($"The database was upgraded, after a backup to {copy}");
        if (link is not null)
        {
            var site = settings.PublicUrl?.AbsoluteUri.TrimEnd('/') ?? Listening.FromHere(app.Urls.First());
            Tell(
                "No administrator can sign in yet. "
                    + $"Open this one-time link to set the password of \"{settings.Auth.AdminName}\": {site}/{link}"
            );
        }
        if (!isWorker && settings.Auth is { UsesAccounts: false, IsExposed: true })
        {
            Tell(
                "warning: Auth:Mode is Local, so there is no sign-in. "
                    + "Anyone who can reach these addresses can read and delete every study."
            );
        }

        if (!isWorker && !settings.Auth.UsesAccounts && HasAccounts(database))
        {
            Tell(
                "warning: This database has accounts, but Auth:Mode is Local. "
                    + "Anyone on this machine is an administrator, and sees restricted studies. "
                    + "Set Auth:Mode to Accounts to ask for sign-in."
            );
        }
        foreach (var address in app.Urls)
            Tell(isWorker ? $"The worker's health is at {address}/healthz/ready" : $"PortfolioWeb is at {address}");
        var place = database is SqliteDatabase ? settings.DataDirectory : $"the {database.Place}";
        Tell($"Its data is in {place}. Ctrl+C stops it.");

        void Tell(string line) => Console.WriteLine(settings.LogsJson ? AsLogEntry(line) : line);
    }

    private static bool HasAccounts(Database database) =>
        new PeopleStore(database.Unrestricted).ListAsync().GetAwaiter().GetResult().Count > 0;

    private static string AsLogEntry(string line)
    {
        var entry = new
        {
            Timestamp = DateTime.UtcNow,
            LogLevel = "Information",
            Category = typeof(Greeting).FullName,
            Message = line,
        };
        return JsonSerializer.Serialize(entry);
    }
}
