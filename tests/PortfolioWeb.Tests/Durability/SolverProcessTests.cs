using System.Diagnostics;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Jobs;
using PortfolioWeb.Jobs.Solvers;
using PortfolioWeb.Storage;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Durability;

public class SolverProcessTests
{
    [Fact]
    public async Task A_solver_that_keeps_crashing_fails_its_run_and_no_other()
    {
        await using var server = await TestServer.StartedAsync("--Logging:LogLevel:PortfolioWeb", "None");
        var pool = server.Get<SolverPool>();
        var bystander = await server.StartRunAsync(Given.Hedged(300), Given.Endless);
        await Eventually.Async(() => pool.Busy.Count == 1);
        List<int> seen = [.. pool.Busy];
        var doomed = await server.StartRunAsync(Given.Hedged(300), Given.Endless);
        await server.WaitAsync(doomed, run => run.Points.Count > 0);
        for (var crash = 0; crash < RunExecutor.MostCrashes; crash++)
        {
            await Eventually.Async(() => pool.Busy.Except(seen).Any());
            seen.Add(pool.Busy.Except(seen).Single());
            Process.GetProcessById(seen[^1]).Kill();
        }

        var failed = await server.WaitAsync(doomed);
        Assert.Equal(RunState.Failed, failed.State);
        Assert.Contains("stopped unexpectedly 3 times", failed.Outcome.Explanation);
        Assert.NotEmpty(failed.Points);
        Assert.Equal(
            SolutionStatus.Optimal,
            (await server.WaitAsync(await server.StartRunAsync(Given.Hedged(8), new()))).Outcome.Status
        );
        Assert.Equal(
            (RunState.Running, seen[0]),
            ((await server.Get<RunStore>().FindAsync(bystander)).State, pool.Busy.Single())
        );
    }

    [Fact]
    public async Task A_run_that_passes_the_memory_cap_fails_with_that_reason()
    {
        await using var server = await TestServer.StartedAsync(
            "--Runs:MemoryMegabytes",
            "200",
            "--Logging:LogLevel:PortfolioWeb",
            "None"
        );
        var study = Given.Study("projects.csv\nid,npv,sd\n" + Given.Lines(400, i => $"P{i},1,1"));
        var large = await server.StartRunAsync(study, new() { Trials = 100_000 });
        var small = await server.StartRunAsync(Given.Hedged(8), new());
        Assert.Contains("more than the 200 MB", (await server.WaitAsync(large)).Outcome.Explanation);
        Assert.Equal(SolutionStatus.Optimal, (await server.WaitAsync(small)).Outcome.Status);
        var (status, said) = Contents.Command("health", "--urls", server.Address);
        Assert.Equal(
            (0, $"Asking {server.Address.TrimEnd('/')}/healthz/ready\nHealthy"),
            (status, said.Trim().ReplaceLineEndings("\n"))
        );
    }

    [Fact]
    public async Task A_cancel_ends_even_a_solver_that_does_not_answer()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It freezes the solver with a signal.");
        await using var server = await TestServer.StartedAsync();
        var id = await server.StartRunAsync(Given.Hedged(300), Given.Endless);
        var before = await server.WaitAsync(id, run => run.Points.Count > 0);
        Debian.Run(new("sh", ["-c", $"kill -STOP {server.Get<SolverPool>().Busy.Single()}"]));
        await server.Get<RunDispatcher>().CancelAsync(id);

        var after = await server.WaitAsync(id);
        Assert.Equal((RunState.Cancelled, SolutionStatus.Feasible), (after.State, after.Outcome.Status));
        Assert.True(after.Points[^1].Portfolio.ExpectedNpv >= before.Points[^1].Portfolio.ExpectedNpv);
        Assert.Empty(server.Get<SolverPool>().Busy);
    }

    [Fact]
    public async Task Metrics_reach_a_collector()
    {
        var heard = new System.Collections.Concurrent.ConcurrentQueue<string>();
        await using var collector = await TestServer.MockAsync(async request =>
            heard.Enqueue(await new StreamReader(request.Body).ReadToEndAsync())
        );
        await using var server = await TestServer.StartedAsync(
            "--OTEL_EXPORTER_OTLP_ENDPOINT",
            collector.Urls.Single(),
            "--OTEL_EXPORTER_OTLP_PROTOCOL",
            "http/protobuf",
            "--OTEL_METRIC_EXPORT_INTERVAL",
            "200"
        );
        using var api = new ApiClient(server.Address);
        await api.SolveAsync("projects.csv\nid,npv\nA,1");
        string[] names = ["portfolioweb.run.duration", "portfolioweb.runs", "http.server.request.duration"];
        await Eventually.Async(() => heard.Any(batch => names.All(batch.Contains)));
    }
}
