using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Hosting;
using PortfolioWeb.Jobs;
using PortfolioWeb.Storage;
using PortfolioWeb.Storage.Accounts;

namespace PortfolioWeb.Tests.Support;

/// <summary>The real application on a loopback port, with a data folder of its own.</summary>
internal sealed class TestServer : IAsyncDisposable
{
    private WebApplication app;

    public string Folder { get; } = Directory.CreateTempSubdirectory("portfolioweb-").FullName;

    public string Address => app.Urls.Single();

    public static async Task<TestServer> StartedAsync(params string[] settings)
    {
        var server = new TestServer();
        await server.StartAsync(settings);
        return server;
    }

    public async Task StartAsync(params string[] settings)
    {
        app = Server.Build([
            "--urls",
            "http://127.0.0.1:0",
            "--Data:Directory",
            Folder,
            "--Logging:LogLevel:Microsoft",
            "Error",
            "--Logging:LogLevel:PortfolioWeb",
            "Warning",
            .. settings,
        ]);
        await app.StartAsync();
    }

    public async Task StopAsync()
    {
        if (app is null)
            return;
        await app.StopAsync();
        await app.DisposeAsync();
        app = null;
    }

    /// <summary>As the server itself, with every right.</summary>
    public T Get<T>()
    {
        var scope = app.Services.CreateScope().ServiceProvider;
        scope.GetRequiredService<Access>().Actor = Actor.Server;
        return scope.GetRequiredService<T>();
    }

    public async Task<Guid> StartRunAsync(Study study, Scenario choices, bool restricted = false)
    {
        var scenarioId = await Get<StudyStore>().AddAsync("Plan", study, [], choices, restricted: restricted);
        var scenario = await Get<ScenarioStore>().FindAsync(scenarioId);
        return await Get<RunDispatcher>().StartAsync(scenario);
    }

    /// <summary>Another server on loopback, which answers 200 to everything.</summary>
    public static async Task<WebApplication> MockAsync(Func<HttpRequest, Task> hear)
    {
        var mock = WebApplication.Create(["--urls", "http://127.0.0.1:0", "--Logging:LogLevel:Default", "None"]);
        mock.Run(context => hear(context.Request));
        await mock.StartAsync();
        return mock;
    }

    /// <summary>The limit is only there so that a fault cannot hang the tests.</summary>
    public async Task<SavedRun> WaitAsync(Guid id, Func<SavedRun, bool> until = null)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        while (true)
        {
            var run = await Get<RunStore>().FindAsync(id);
            if (until?.Invoke(run) ?? !run.IsActive)
                return run;
            await Task.Delay(25, patience.Token);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();

        // A page's last query can outlast the server, and SQLite then makes its side files again.
        for (var tries = 1; Directory.Exists(Folder); tries++)
        {
            try
            {
                Directory.Delete(Folder, recursive: true);
            }
            catch (IOException) when (tries < 50)
            {
                await Task.Delay(100);
            }
        }
    }
}
