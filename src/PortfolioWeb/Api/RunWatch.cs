using System.Security.Claims;
using System.Threading.Channels;
using PortfolioWeb.Accounts;
using PortfolioWeb.Jobs;
using PortfolioWeb.Storage;
using PortfolioWeb.Storage.Accounts;
using PortfolioWeb.Storage.Databases;

namespace PortfolioWeb.Api;

/// <summary>
/// Keeps one hub client up to date with one run. It reads as the client does, afresh each time, so a revoked token or
/// a restricted study ends it. A slow client misses steps, and holds up nobody.
/// </summary>
internal sealed partial class RunWatch(
    Guid runId,
    ClaimsPrincipal user,
    IRunWatcher client,
    Database database,
    Credentials credentials,
    RunEvents events,
    ILogger<RunWatch> log
) : IDisposable
{
    private readonly Channel<bool> due = Channel.CreateBounded<bool>(
        new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite }
    );
    private Dictionary<string, double?> sent = [];

    public bool HasEnded { get; private set; }

    /// <summary>False when the client can see no such run.</summary>
    public async Task<bool> StartAsync()
    {
        if (await ReadAsync() is null)
            return false;
        events.Changed += OnChanged;
        OnChanged(runId);
        _ = Task.Run(FollowAsync);
        return true;
    }

    public void Dispose()
    {
        HasEnded = true;
        events.Changed -= OnChanged;
        due.Writer.TryComplete();
    }

    [LoggerMessage(LogLevel.Warning, "A run's progress could not be sent. Trying again shortly.")]
    private static partial void LogUndelivered(ILogger logger, Exception failure);

    private void OnChanged(Guid? id)
    {
        if (id is null || id == runId)
            due.Writer.TryWrite(true);
    }

    private async Task<SavedRun?> ReadAsync() =>
        await credentials.CheckAsync(user) is { } actor
            ? await new RunStore(new(database) { Actor = actor }).FindAsync(runId)
            : null;

    private async Task FollowAsync()
    {
        await foreach (var _ in due.Reader.ReadAllAsync())
        {
            try
            {
                var run = HasEnded ? null : await ReadAsync();
                if (run is not null)
                    await SendAsync(run);
                if (run is not { IsActive: true })
                    Dispose();
            }
            catch (Exception failure)
            {
                LogUndelivered(log, failure);
                await Task.Delay(TimeSpan.FromSeconds(2));
                OnChanged(runId);
            }
        }
    }

    private async Task SendAsync(SavedRun run)
    {
        var now = run.Points.ToDictionary(point => point.Key, point => point.Portfolio.Bound);
        foreach (var point in run.Points)
        {
            if (!sent.TryGetValue(point.Key, out var bound) || bound != point.Portfolio.Bound)
                await client.PointFound(runId, RunPoint.Of(point, run.Choices));
        }

        foreach (var key in sent.Keys.Except(now.Keys))
            await client.PointDropped(runId, key);
        await client.Progress(RunProgress.Of(run));
        sent = now;
    }
}
