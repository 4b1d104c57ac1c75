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
        if (((database as SqliteDatabase)?.BackedUpTo ?? (database as PostgresDatabase)?.BackedUpTo) is { } copy)
            Tell($"The database was upgraded, after a backup to {copy}");
        if (link is not null)
        {
            Tell(
                $"No administrator can sign in yet. Open this one-time link to set the password of \"{settings.Auth.AdminName}\": {settings.PublicUrl?.AbsoluteUri.TrimEnd('/') ?? Listening.FromHere(app.Urls.First())}/{link}"
            );
        }
        if (!isWorker && settings.Auth is { UsesAccounts: false, IsExposed: true })
        {
            Tell(
                "warning: Auth:Mode is Local, so there is no sign-in. Anyone who can reach these addresses can read and delete every study."
            );
        }

        if (
            !isWorker
            && !settings.Auth.UsesAccounts
            && new Storage.Accounts.PeopleStore(database.Unrestricted).ListAsync().GetAwaiter().GetResult().Count > 0
        )
        {
            Tell(
                "warning: This database has accounts, but Auth:Mode is Local. Anyone on this machine is an administrator, and sees restricted studies. Set Auth:Mode to Accounts to ask for sign-in."
            );
        }
        foreach (var address in app.Urls)
            Tell(isWorker ? $"The worker's health is at {address}/healthz/ready" : $"PortfolioWeb is at {address}");
        Tell(
            $"Its data is in {(database is SqliteDatabase ? settings.DataDirectory : $"the {database.Place}")}. Ctrl+C stops it."
        );

        void Tell(string line) =>
            Console.WriteLine(
                settings.LogsJson
                    ? System.Text.Json.JsonSerializer.Serialize(
                        new
                        {
                            Timestamp = DateTime.UtcNow,
                            LogLevel = "Information",
                            Category = typeof(Greeting).FullName,
                            Message = line,
                        }
                    )
                    : line
            );
    }
}
