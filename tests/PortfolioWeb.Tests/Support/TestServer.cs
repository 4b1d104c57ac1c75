using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using PortfolioWeb.Hosting;
using PortfolioWeb.Storage;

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
        app = Server.Build(["--urls", "http://127.0.0.1:0", "--Data:Directory", Folder, "--Logging:LogLevel:Microsoft", "Error", .. settings]);
        await app.StartAsync();
    }

    public async Task StopAsync()
    {
        await app.StopAsync();
        await app.DisposeAsync();
    }

    public T Get<T>() => app.Services.GetRequiredService<T>();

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
        Directory.Delete(Folder, recursive: true);
    }
}
