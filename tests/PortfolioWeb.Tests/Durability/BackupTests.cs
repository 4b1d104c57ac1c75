using System.IO.Compression;
using System.Net;
using Microsoft.EntityFrameworkCore;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Storage;
using PortfolioWeb.Storage.Databases;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Durability;

public sealed class BackupTests : IAsyncDisposable
{
    private readonly TestServer server = new();
    private readonly TestServer other = new();

    private string Backup => Path.Combine(other.Folder, "backup.db");

    private string Stored => Path.Combine(server.Folder, SqliteDatabase.FileName);

    public static TheoryData<string> Schemas()
    {
        using var context = new SqliteDatabase("unused", Microsoft.Data.Sqlite.SqliteOpenMode.Memory).Open();
        return [.. context.Database.GetMigrations()];
    }

    public async ValueTask DisposeAsync()
    {
        await server.DisposeAsync();
        await other.DisposeAsync();
    }

    [Fact]
    public async Task A_backup_of_a_live_server_restores_the_same_studies_and_results()
    {
        await server.StartAsync("--Auth:Mode", "Accounts");
        var token = await Contents.FillAsync(server);
        var before = await Contents.ReadAsync(server.Address, token);
        var running = await server.StartRunAsync(Given.Hedged(300), Given.Endless, restricted: true);
        await server.WaitAsync(running, run => run.Points.Count > 0);

        Contents.Succeed("backup", Backup, "--Data:Directory", server.Folder);
        Assert.Contains(
            "Stop the other",
            Contents.Command("restore", Backup, "--replace", $"--Data:Directory={server.Folder}").Said
        );
        Contents.Succeed("restore", Backup, "--Data:Directory", other.Folder);
        await other.StartAsync("--Auth:Mode", "Accounts");
        Assert.Equal(before, await Contents.ReadAsync(other.Address, token));
        await other.WaitAsync(running, run => run is { State: RunState.Running, Attempts: 2 });
    }

    [Fact]
    public async Task A_restore_keeps_what_it_replaces_and_refuses_a_damaged_file()
    {
        await server.StartAsync();
        await server.Get<StudyStore>().AddAsync("Old", Given.Hedged(9), [], new());
        Contents.Succeed("backup", Backup, "--Data:Directory", server.Folder);
        Assert.Contains("exists", Contents.Command("backup", Backup, "--Data:Directory", server.Folder).Said);
        await server.Get<StudyStore>().AddAsync("New", Given.Hedged(9), [], new());
        await server.StopAsync();

        var cut = Path.Combine(other.Folder, "cut.db");
        await File.WriteAllBytesAsync(cut, (await File.ReadAllBytesAsync(Backup))[..^9_000]);
        Assert.Contains(
            "damaged",
            Contents.Command("restore", cut, "--replace", "--Data:Directory", server.Folder).Said
        );
        Assert.Contains("--replace", Contents.Command("restore", Backup, "--Data:Directory", server.Folder).Said);
        Contents.Succeed("restore", Backup, "--replace", "--Data:Directory", server.Folder);
        Contents.Succeed(
            "restore",
            Directory.GetFiles(Path.Combine(server.Folder, "backups"), "*.db").Single(),
            "--Data:Directory",
            other.Folder
        );
        await Task.WhenAll(server.StartAsync(), other.StartAsync());
        Assert.Equal(
            (1, 2),
            ((await server.Get<StudyStore>().ListAsync()).Count, (await other.Get<StudyStore>().ListAsync()).Count)
        );
    }

    // Each fixture was written by the application as it was when its migration was the last.
    [Theory]
    [MemberData(nameof(Schemas))]
    public async Task A_database_of_every_schema_opens_whole_after_a_backup(string migration)
    {
        await UnpackAsync(migration);
        using var database = SqliteDatabase.Serve(server.Folder);
        Assert.Equal(migration != Schemas().Last().Data, database.BackedUpTo is not null);
        if (database.BackedUpTo is not null)
        {
            using var kept = new SqliteDatabase(database.BackedUpTo, Microsoft.Data.Sqlite.SqliteOpenMode.ReadOnly);
            using var context = kept.Open();
            Assert.Equal(migration, context.Database.GetAppliedMigrations().Last());
        }

        await AssertWholeAsync(database, decided: string.CompareOrdinal(migration, "20261220044") > 0);
    }

    [Fact]
    public async Task Stored_studies_of_every_kind_still_give_their_stored_figures()
    {
        await UnpackAsync("every-kind");
        using var database = SqliteDatabase.Serve(server.Folder);
        var studies = new StudyStore(database.Unrestricted);
        var runs = new RunStore(database.Unrestricted);
        var all = await studies.ListAsync();
        Assert.Equal([null, null, null, "backtest", "sensors", "staged"], all.Select(study => study.Kind).Order());
        foreach (var summary in all)
        {
            var run = await runs.FindAsync(summary.LatestRun.Value);
            var study = await studies.LoadAsync(run.Study.VersionId);
            if (study.Analysis is { } analysis)
            {
                var kind = Kinds.Kind.Of(analysis);
                var choices = run.Choices.Analysis;
                Assert.Equal(
                    kind.Tell(analysis, choices, analysis.Solve(choices, _ => { }, default).Result).Figures,
                    kind.Tell(analysis, choices, run.Progress.Result).Figures
                );
                continue;
            }

            var analyst = new PortfolioAnalyst(SimulatedScenario.Of(study, run.Choices));
            Assert.NotEmpty(run.Points);
            Assert.All(run.Frontier(), point =>
                Assert.Equal(point.Risk, analyst.Score(point.Plan()).Risk, 1e-9 * Math.Abs(point.Risk))
            );
        }
    }

    /// <summary>
    /// Every stored figure comes out again from the stored study, so a change to the sampling fails here too.
    /// </summary>
    internal static async Task AssertWholeAsync(Database database, bool decided)
    {
        var studies = new StudyStore(database.Unrestricted);
        var runs = new RunStore(database.Unrestricted);
        var all = await studies.ListAsync();
        Assert.Equal([3, 27], all.Select(study => study.Projects).Order());
        foreach (var summary in all)
        {
            var run = await runs.FindAsync(summary.LatestRun.Value);
            var analyst = new PortfolioAnalyst(
                SimulatedScenario.Of(await studies.LoadAsync(run.Study.VersionId), run.Choices)
            );
            Assert.Equal(summary.Projects == 3 ? 5 : 50, run.Points.Count);
            Assert.All(run.Points, point => Assert.Equal(point.Key, SavedPoint.Of(point.Portfolio).Key));
            Assert.All(run.Frontier(), point =>
                Assert.Equal(point.Risk, analyst.Score(point.Plan()).Risk, 1e-9 * point.Risk)
            );
        }

        Assert.Equal(
            decided ? ["Agreed."] : [],
            (await new DecisionStore(database.Unrestricted).ListAsync()).Select(decision => decision.Note)
        );
    }

    [Fact]
    public async Task A_database_from_a_newer_version_is_refused_untouched()
    {
        using (var database = SqliteDatabase.Serve(server.Folder))
        using (var context = database.Open())
            context.Database.ExecuteSqlRaw("INSERT INTO __EFMigrationsHistory VALUES ('29990101000000_Future', '99')");

        var before = await File.ReadAllBytesAsync(Stored);
        Assert.Contains("newer", Assert.Throws<DatabaseException>(() => SqliteDatabase.Serve(server.Folder)).Message);
        Assert.Contains("newer", Contents.Command("restore", Stored, "--Data:Directory", other.Folder).Said);
        Assert.Equal(before, await File.ReadAllBytesAsync(Stored));
    }

    [Fact]
    public async Task A_full_disk_is_named_and_leaves_the_database_whole()
    {
        await server.StartAsync(
            "--Data:MostMegabytes",
            "1",
            "--Logging:LogLevel:PortfolioWeb",
            "None",
            "--Logging:LogLevel:Microsoft",
            "None"
        );
        using var api = new ApiClient(server.Address);
        var run = await api.SolveAsync(Contents.Tables);
        var refusal = await api.SendAsync(
            "POST api/studies",
            ApiClient.Form(ApiClient.TablesOf(Given.Hedged(40, trials: 4_000))),
            HttpStatusCode.InsufficientStorage
        );
        Assert.Contains("storage is full", (string)refusal["detail"]);

        // Its points, each with sixty long ids, are more than fits.
        var names = Enumerable.Range(0, 60).Select(i => $"{new string('P', 1_000)}{i},{i + 1},1");
        var failed = await api.SolveAsync(
            $"projects.csv\nid,npv,sd\n{string.Join('\n', names)}",
            "settings.csv\nsetting,value\ndefault correlation,0.99\ntrials,50"
        );
        Assert.Contains("storage is full", (string)failed["explanation"]);

        Contents.Succeed("backup", Backup, "--Data:Directory", server.Folder);
        Assert.Equal(run.ToJsonString(), (await api.SendAsync($"GET api/runs/{run["id"]}")).ToJsonString());
        Assert.Equal(2, (await api.SendAsync("GET api/studies")).AsArray().Count);
        Assert.Equal("optimal", (string)(await api.SolveAsync(Contents.Tables))["status"]);
    }

    private async Task UnpackAsync(string fixture)
    {
        await using var packed = new GZipStream(
            File.OpenRead(Path.Combine(AppContext.BaseDirectory, "Fixtures", $"{fixture}.db.gz")),
            CompressionMode.Decompress
        );
        await using var file = File.Create(Stored);
        await packed.CopyToAsync(file);
    }
}
