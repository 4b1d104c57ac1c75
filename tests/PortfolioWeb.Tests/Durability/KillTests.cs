using System.Collections.Concurrent;
using Microsoft.Data.Sqlite;
using PortfolioWeb.Engine;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Storage;
using PortfolioWeb.Storage.Databases;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Durability;

public sealed class KillTests : IDisposable
{
    private const int Kills = 20;

    private static readonly string[] Tables = ApiClient.TablesOf(Given.Hedged(16, trials: 3_000));

    private readonly string folder = Directory.CreateTempSubdirectory("portfolioweb-").FullName;
    private readonly ConcurrentQueue<string> scenarios = [];
    private readonly ConcurrentQueue<string> runs = [];
    private readonly List<string> log = [];

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Fact]
    public async Task Twenty_kills_lose_nothing_acknowledged_and_each_run_finishes_once()
    {
        var random = new Random(11);
        for (var kill = 0; kill < Kills; kill++)
        {
            using var server = await ServerProcess.StartedAsync("--Data:Directory", folder);
            using var api = new ApiClient(server.Address);
            var working = WorkAsync(api);

            // Half the kills follow a run's start and the rest an upload's, so that both happen however slow the
            // machine is.
            var uploaded = scenarios.Count;
            var started = runs.Count;
            await Eventually.Async(() =>
                working.IsCompleted || (kill % 2 == 0 ? runs.Count > started : scenarios.Count > uploaded)
            );
            await Task.Delay(random.Next(kill % 2 == 0 ? 900 : 150));
            Assert.False(working.IsCompleted, $"{working.Exception}");
            server.Kill();
            await Assert.ThrowsAnyAsync<HttpRequestException>(() => working);
            log.AddRange(server.Log);
        }

        using var last = await ServerProcess.StartedAsync("--Data:Directory", folder);
        using var reader = new ApiClient(last.Address);
        var study = Given.Study(Tables);
        var wanted = ScenarioSolver
            .Solve(study, new(), new FrontierQuestion(50), null, default, Adviser.Gap)
            .Points.Select(point => (SavedPoint.Of(point).Key, point.Risk))
            .ToList();
        foreach (var run in runs)
        {
            Assert.Equal(
                wanted,
                (await reader.WaitAsync(run))["points"]
                    .AsArray()
                    .Select(point => ((string)point["key"], (double)point["risk"]))
            );
        }
        foreach (var scenario in scenarios)
            await reader.SendAsync($"GET api/scenarios/{scenario}");

        // An upload that was cut off is there whole or not at all.
        last.Kill();
        using var database = new SqliteDatabase(
            Path.Combine(folder, SqliteDatabase.FileName),
            SqliteOpenMode.ReadWrite
        );
        using var context = database.Open();
        Assert.Equal(
            (context.Studies.Count(), 16 * context.Studies.Count()),
            (context.Scenarios.Count(), context.TrialColumns.Count())
        );
        Assert.Empty(Directory.GetFileSystemEntries(Path.Combine(folder, "incoming")));
        Assert.Contains(context.Runs, run => run.Attempts > 1);
        Assert.All(runs, run =>
            Assert.InRange(log.Concat(last.Log).Count(line => line.Contains($"Run {run} ended")), 0, 1)
        );
        Contents.Succeed("backup", Path.Combine(folder, "checked.db"), "--Data:Directory", folder);
    }

    // Uploads without a pause, and runs the first of them.
    private async Task WorkAsync(ApiClient api)
    {
        var first = await UploadAsync(api);
        var run = await api.SendAsync($"POST api/scenarios/{first}/runs");
        runs.Enqueue((string)run["id"]);
        while (true)
            await UploadAsync(api);
    }

    private async Task<string> UploadAsync(ApiClient api)
    {
        var study = await api.SendAsync("POST api/studies", ApiClient.Form(Tables));
        var scenario = (string)study["scenarios"][0]["id"];
        scenarios.Enqueue(scenario);
        return scenario;
    }
}
