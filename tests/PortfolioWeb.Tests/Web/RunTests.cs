using System.Collections.Concurrent;
using System.Net;
using Microsoft.AspNetCore.SignalR;
using Microsoft.AspNetCore.SignalR.Client;
using PortfolioWeb.Api;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Jobs;
using PortfolioWeb.Library;
using PortfolioWeb.Storage;
using PortfolioWeb.Storage.Databases;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Web;

public class RunTests
{
    [Fact]
    public async Task Every_sample_reaches_a_proven_frontier_and_downloads_as_a_study()
    {
        await using var server = await TestServer.StartedAsync();
        using var http = new HttpClient { BaseAddress = new(server.Address) };
        Assert.Equal(7, server.Get<Samples>().All.Count(sample => sample.Kind is null));
        foreach (var sample in server.Get<Samples>().All)
        {
            var run = await server.WaitAsync(await server.Get<Samples>().OpenAsync(sample));
            Assert.Equal(
                sample.Kind is null or "staged" ? SolutionStatus.Optimal : SolutionStatus.Complete,
                run.Outcome.Status
            );

            // Under CVaR a gain offsets a loss, so few portfolios are efficient.
            var fewest = sample switch
            {
                { Kind: not null } => 0,
                { Risk: "cvar" } => 10,
                _ => 50,
            };
            Assert.InRange(run.Points.Count, fewest, 50);
            Assert.Equal(sample.Kind is not null, run.Progress?.Result is not null);
            Assert.Equal(run.Id, await server.Get<Samples>().OpenAsync(sample));
            var study = StudyReader
                .Read([InputFile.Of("sample.zip", await http.GetByteArrayAsync($"downloads/samples/{sample.Key}.zip"))])
                .Study;
            Assert.Equal(
                Documents.Write(await server.Get<StudyCache>().StudyAsync(run.Study.VersionId)),
                Documents.Write(study)
            );
        }
    }

    [Fact]
    public async Task The_hub_streams_points_and_a_cancel_keeps_them()
    {
        await using var server = await TestServer.StartedAsync();
        await using var hub = new HubConnectionBuilder().WithUrl($"{server.Address}/hubs/runs").Build();
        var points = new ConcurrentDictionary<string, RunPoint>();
        var midway = new TaskCompletionSource();
        var ended = new TaskCompletionSource<RunProgress>();
        hub.On<Guid, RunPoint>("PointFound", (_, point) => points[point.Key] = point);
        hub.On<Guid, string>("PointDropped", (_, key) => points.TryRemove(key, out var _));
        hub.On<RunProgress>("Progress", progress =>
        {
            if (progress is { State: "running", Points: >= 4 })
                midway.TrySetResult();
            if (progress.State == "cancelled")
                ended.TrySetResult(progress);
        });
        await hub.StartAsync();
        await Assert.ThrowsAsync<HubException>(() => hub.InvokeAsync("Watch", Guid.NewGuid()));

        var id = await server.StartRunAsync(Given.Hedged(300), Given.Endless);
        await hub.InvokeAsync("Watch", id);
        await midway.Task.WaitAsync(TimeSpan.FromMinutes(2));
        await server.Get<RunDispatcher>().CancelAsync(id);
        var last = await ended.Task.WaitAsync(TimeSpan.FromMinutes(2));

        var run = await server.WaitAsync(id);
        Assert.Equal(("feasible", run.Points.Count), (last.Status, last.Points));
        Assert.Equal(
            run.Points.Select(point => (point.Key, point.Portfolio.Bound)),
            points.Values.OrderBy(point => point.ExpectedNpv).Select(point => (point.Key, point.Bound))
        );
    }

    [Fact]
    public async Task A_run_cut_off_by_a_restart_is_taken_up_again_and_loses_nothing()
    {
        await using var server = await TestServer.StartedAsync();
        var id = await server.StartRunAsync(Given.Hedged(300), Given.Endless);
        var before = await server.WaitAsync(id, run => run.Points.Count >= 4);
        await server.StopAsync();
        await server.StartAsync();
        await server.WaitAsync(id, run => run.State == RunState.Running);
        await server.Get<RunDispatcher>().CancelAsync(id);
        var after = await server.WaitAsync(id);
        Assert.True(after.Points.Count >= before.Points.Count);
        Assert.True(after.Points[^1].Portfolio.ExpectedNpv >= before.Points[^1].Portfolio.ExpectedNpv);
    }

    [Theory]
    [InlineData(20, "Finished")]
    [InlineData(RunExecutor.MostStarts, "Failed")]
    public async Task A_run_left_by_a_crash_is_finished_unless_it_keeps_crashing(int crashes, string state)
    {
        await using var server = new TestServer();
        Guid id;
        using (var database = SqliteDatabase.Serve(server.Folder))
        {
            var scenario = await new ScenarioStore(database.Unrestricted).FindAsync(
                await new StudyStore(database.Unrestricted).AddAsync("Plan", Given.Hedged(10), [], new())
            );
            id = await new RunStore(database.Unrestricted).AddAsync(scenario);
            for (var crash = 0; crash < crashes; crash++)
            {
                await new RunQueue(database).RequeueInterruptedAsync();
                await new RunQueue(database).ClaimAsync();
            }
        }

        await server.StartAsync();
        Assert.Equal(state, (await server.WaitAsync(id)).State.ToString());
    }

    [Fact]
    public async Task Cancelling_at_once_or_deleting_frees_the_queue()
    {
        await using var server = await TestServer.StartedAsync("--Runs:AtOnce", "1");
        var cancelled = await server.StartRunAsync(Given.Hedged(300), Given.Endless);
        await server.Get<RunDispatcher>().CancelAsync(cancelled);
        var deleted = await server.StartRunAsync(Given.Hedged(300), Given.Endless);
        var quick = await server.StartRunAsync(Given.Hedged(10), new());
        await server
            .Get<StudyStore>()
            .DeleteAsync((await server.WaitAsync(deleted, run => run.State == RunState.Running)).Study.Id);
        Assert.Equal(SolutionStatus.Optimal, (await server.WaitAsync(quick)).Outcome.Status);
        Assert.Equal(RunState.Cancelled, (await server.WaitAsync(cancelled)).State);
    }

    [Fact]
    public async Task A_bad_upload_saves_nothing()
    {
        await using var server = await TestServer.StartedAsync();
        var files = Given
            .Files("projects.csv\nid,npv\nA,1", "limits.csv\nresource,max\ncost,1")
            .Select(file => new IncomingFile(file.Name, file.Open().Length, file.Open));
        using (var draft = server.Get<ImportDraft>())
        {
            await draft.BeginAsync(await server.Get<Uploads>().StageAsync([.. files], _ => { }, default));
            await Assert.ThrowsAsync<BadInputException>(draft.SaveAsync);
        }

        await Assert.ThrowsAsync<BadInputException>(() =>
            server.Get<Uploads>().StageAsync([new("huge.csv", 600L << 20, null)], _ => { }, default)
        );
        Assert.Empty(await server.Get<StudyStore>().ListAsync());
        Assert.Empty(Directory.GetFileSystemEntries(Path.Combine(server.Folder, "incoming")));
    }

    [Fact]
    public async Task Routes_answer_with_content_or_not_found()
    {
        await using var server = await TestServer.StartedAsync();
        using var http = new HttpClient
        {
            BaseAddress = new(server.Address),
            DefaultRequestHeaders = { { "Accept", "text/html" } },
        };
        string[] present =
        [
            "",
            "studies",
            "healthz",
            "openapi/v1.json",
            "app.css",
            "_framework/blazor.web.js",
            "downloads/template.xlsx",
        ];
        foreach (var path in present)
            Assert.NotEmpty(await http.GetByteArrayAsync(path));
        var unknown = Guid.NewGuid();
        string[] absent = ["nowhere", $"runs/{unknown}", $"studies/{unknown}", $"scenarios/{unknown}"];
        foreach (var path in absent)
        {
            using var response = await http.GetAsync(path);
            Assert.Equal(HttpStatusCode.NotFound, response.StatusCode);
            Assert.Contains("nothing at this address", await response.Content.ReadAsStringAsync());
        }
    }
}
