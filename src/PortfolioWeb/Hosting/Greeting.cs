using PortfolioWeb.Accounts;
using PortfolioWeb.Storage.Databases;

namespace PortfolioWeb.Hosting;

/// <summary>What an administrator needs to hear at start-up, whatever the log's level.</summary>
internal static class Greeting
{
    public static async Task SayAsync(WebApplication app, bool isWorker)
    {
        var (settings, database) = (app.Services.GetRequiredService<Settings>(), app.Services.GetRequiredService<Database>());
        if (((database as SqliteDatabase)?.BackedUpTo ?? (database as PostgresDatabase)?.BackedUpTo) is { } copy)
            Say($"The database was upgraded, after a backup to {copy}");
        if (!isWorker && settings.Auth.UsesAccounts && await FirstAdministrator.EnsureAsync(database, settings.Auth) is { } link)
            Say($"No administrator can sign in yet. Open this one-time link to set the password of \"{settings.Auth.AdminName}\": {settings.PublicUrl?.AbsoluteUri.TrimEnd('/') ?? Listening.FromHere(app.Urls.First())}/{link}");
        if (!isWorker && settings.Auth is { UsesAccounts: false, IsExposed: true })
            Say("warning: Auth:Mode is Local, so there is no sign-in. Anyone who can reach these addresses can read and delete every study.");

        foreach (var address in app.Urls)
            Say(isWorker ? $"The worker's health is at {address}/healthz/ready" : $"PortfolioWeb is at {address}");
        Say($"Its data is in {(database is SqliteDatabase ? settings.DataDirectory : $"the {database.Place}")}. Ctrl+C stops it.");

        void Say(string line) => Console.WriteLine(settings.LogsJson
            ? System.Text.Json.JsonSerializer.Serialize(new { Timestamp = DateTime.UtcNow, LogLevel = "Information", Category = typeof(Greeting).FullName, Message = line })
            : line);
    }
}
