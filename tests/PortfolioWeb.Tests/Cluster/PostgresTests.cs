using System.Collections.Concurrent;
using System.IO.Compression;
using System.Net;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.SignalR.Client;
using Microsoft.EntityFrameworkCore;
using PortfolioWeb.Storage;
using PortfolioWeb.Storage.Accounts;
using PortfolioWeb.Storage.Databases;
using PortfolioWeb.Tests.Durability;
using PortfolioWeb.Tests.Storage;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Cluster;

public sealed class PostgresTests(Postgres postgres) : IClassFixture<Postgres>, IAsyncDisposable
{
    private readonly string connection = postgres.NewDatabase();
    private readonly TestServer first = new();
    private readonly TestServer second = new();

    private string[] Shared => ["--Data:ConnectionString", connection, "--Runs:FailoverSeconds", "4"];

    public async ValueTask DisposeAsync()
    {
        await first.DisposeAsync();
        await second.DisposeAsync();
    }

    [Fact]
    public async Task A_run_of_an_unchanged_scenario_is_current()
    {
        await first.StartAsync([.. Shared, "--Runs:AtOnce", "0"]);
        await first.StartRunAsync(Given.Hedged(3), new());

        var scenario = Assert.Single(await first.Get<RunStore>().ComparableAsync());

        Assert.True(Assert.Single(scenario.Runs).IsCurrent);
    }

    [Fact]
    public async Task A_run_whose_worker_is_killed_finishes_on_the_other_and_is_seen_from_another_server()
    {
        await Task.WhenAll(
            first.StartAsync([.. Shared, "--Runs:AtOnce", "0"]),
            second.StartAsync([.. Shared, "--Runs:AtOnce", "0"])
        );
        var workers = await Task.WhenAll(
            Enumerable.Range(0, 2).Select(_ => ServerProcess.StartedAsync(["worker", .. Shared, "--Runs:AtOnce", "1"]))
        );
        using ServerProcess one = workers[0];
        using ServerProcess two = workers[1];
        var id = await first.StartRunAsync(Given.Hedged(300), Given.Endless with { TimeLimitSeconds = 6 });

        await using var hub = new HubConnectionBuilder().WithUrl($"{second.Address}/hubs/runs").Build();
        var points = new ConcurrentDictionary<string, bool>();
        var states = new ConcurrentQueue<string>();
        hub.On<Guid, JsonNode>("PointFound", (_, point) => points[(string)point["key"]] = true);
        hub.On<Guid, string>("PointDropped", (_, key) => points.TryRemove(key, out var _));
        hub.On<JsonNode>("Progress", progress => states.Enqueue((string)progress["state"]));
        await hub.StartAsync();
        await hub.InvokeAsync("Watch", id);
        await Eventually.Async(() => !points.IsEmpty && workers.Any(worker => Logged(worker, "started")));

        var killed = workers.Single(worker => Logged(worker, "started"));
        killed.Kill();
        await Eventually.Async(() => states.Contains("finished") && workers.Any(worker => Logged(worker, "ended")));
        var run = await first.WaitAsync(id);
        Assert.Equal((RunState.Finished, 2, false), (run.State, run.Attempts, Logged(killed, "ended")));
        Assert.Equal(run.Points.Select(point => point.Key).Order(), points.Keys.Order());

        using var survivor = new ApiClient(workers.Single(worker => worker != killed).Address);
        Assert.Equal("Healthy", await survivor.Http.GetStringAsync("healthz/ready"));
        Assert.Equal(HttpStatusCode.NotFound, (await survivor.RawAsync("GET api/studies")).StatusCode);

        bool Logged(ServerProcess worker, string what) => worker.Log.Any(line => line.Contains($"Run {id} {what}"));
    }

    [Fact]
    public async Task A_run_outlasts_a_clean_stop_and_a_restart_of_the_database_and_a_cookie_works_on_both_servers()
    {
        string[] settings =
        [
            .. Shared,
            "--Auth:Mode",
            "Accounts",
            "--Logging:LogLevel:Default",
            "None",
            "--Logging:LogLevel:Microsoft",
            "None",
            "--Logging:LogLevel:Quartz",
            "None",
        ];
        await first.StartAsync(settings);
        await Team.AddAsync(first.Get<Database>(), "planner", Role.Planner);
        using var api = await Team.SignedInAsync(first.Address, "planner");
        var id = await first.StartRunAsync(Given.Hedged(300), Given.Endless);
        await first.WaitAsync(id, run => run.Points.Count > 0);
        await second.StartAsync(settings);
        await first.StopAsync();
        await second.WaitAsync(id, run => run is { State: RunState.Running, Attempts: 1 });

        postgres.Control("stop");
        Assert.Equal(
            (HttpStatusCode.OK, HttpStatusCode.ServiceUnavailable),
            (await StatusAsync("GET healthz/live"), await StatusAsync("GET healthz/ready"))
        );
        Assert.Equal(HttpStatusCode.ServiceUnavailable, await StatusAsync("GET api/studies"));
        postgres.Control("start");
        await Eventually.Async(async () => await StatusAsync($"POST api/runs/{id}/cancel") == HttpStatusCode.Accepted);
        await Eventually.Async(async () =>
        {
            var response = await api.RawAsync($"GET {second.Address}/api/runs/{id}");
            var text = await response.Content.ReadAsStringAsync();
            return text.Contains("\"cancelled\"");
        });

        async Task<HttpStatusCode> StatusAsync(string request) =>
            (await api.RawAsync(request.Replace(" ", $" {second.Address}/"))).StatusCode;
    }

    [Fact]
    public async Task One_command_moves_an_installation_and_a_backup_brings_it_back()
    {
        await first.StartAsync("--Auth:Mode", "Accounts");
        var token = await Contents.FillAsync(first);
        var before = await Contents.ReadAsync(first.Address, token);
        string[] move = ["move-to-postgres", "--Data:Directory", first.Folder, "--Data:ConnectionString", connection];
        Assert.Contains("Stop the other", Contents.Command(move).Said);
        await first.StopAsync();
        Contents.Succeed(move);
        Assert.Contains("already holds", Contents.Command(move).Said);

        await second.StartAsync([.. Shared, "--Auth:Mode", "Accounts"]);
        Assert.Equal(before, await Contents.ReadAsync(second.Address, token));
        var more = await second.Get<StudyStore>().AddAsync("A\0B", Given.Hedged(3), ["\0"], new());
        var scenarios = second.Get<ScenarioStore>();
        var copy = await scenarios.FindAsync(await scenarios.CopyAsync(more));
        await second.Get<StudyStore>().DeleteAsync(copy.Study.Id);
        Assert.Single(await second.Get<AuditLog>().ReadAsync("DELETED", 0, 9));

        var backup = Path.Combine(second.Folder, "backup.db");
        Contents.Succeed("backup", backup, "--Data:ConnectionString", connection);
        Contents.Succeed("restore", backup, "--replace", "--Data:Directory", first.Folder);
        await first.StartAsync("--Auth:Mode", "Accounts");
        Assert.Equal(before, await Contents.ReadAsync(first.Address, token));
        (await Team.SignedInAsync(first.Address, "planner")).Dispose();
    }

    [Fact]
    public async Task The_queue_and_the_tables_are_as_on_sqlite()
    {
        using var database = PostgresDatabase.Serve(connection);
        await QueueTests.CheckAsync(database);
        using var context = database.Open();
        Assert.False(context.Database.HasPendingModelChanges());
        Assert.Equal(
            ["DataProtectionKey", "IdentityUserClaim`1", "IdentityUserToken`1"],
            context
                .Model.GetEntityTypes()
                .Select(table => table.ClrType)
                .Except(TableCopy.Tables.Select(table => table.Row))
                .Select(row => row.Name)
                .Order()
        );
    }

    [Fact]
    public async Task A_stored_database_of_every_schema_opens_whole_and_a_newer_one_is_refused()
    {
        using var context = new PostgresDatabase(connection).Open();
        foreach (var migration in context.Database.GetMigrations())
        {
            var stored = postgres.NewDatabase();
            var fixture = Path.Combine(AppContext.BaseDirectory, "Fixtures", $"{migration}.sql.gz");
            using (var dump = new StreamReader(new GZipStream(File.OpenRead(fixture), CompressionMode.Decompress)))
                Postgres.Execute(stored, await dump.ReadToEndAsync());

            using var database = PostgresDatabase.Serve(stored);
            await BackupTests.AssertWholeAsync(database, decided: true);
            using var copy = new PostgresDatabase($"{stored};Search Path={database.KeepCopy()}");
            await BackupTests.AssertWholeAsync(copy, decided: true);

            Postgres.Execute(stored, """INSERT INTO "__EFMigrationsHistory" VALUES ('29990101000000_Future', '99')""");
            Assert.Contains("newer", Assert.Throws<DatabaseException>(() => PostgresDatabase.Serve(stored)).Message);
        }
    }
}
