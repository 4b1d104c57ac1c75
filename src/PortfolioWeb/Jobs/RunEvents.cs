using System.Threading.Channels;
using Microsoft.AspNetCore.SignalR;
using PortfolioWeb.Api;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Jobs;

/// <summary>Tells pages and hub clients about runs, always after the change is stored.</summary>
internal sealed partial class RunEvents : IDisposable
{
    private readonly IHubContext<RunHub, IRunWatcher> hub;
    private readonly RunStore runs;
    private readonly Dictionary<Guid, IReadOnlyList<SavedPoint>> sent = [];

    // One line of messages keeps a newcomer's snapshot in order with the changes, and keeps slow clients away from the solver.
    private readonly Channel<Func<Task>> outbox = Channel.CreateUnbounded<Func<Task>>(new() { SingleReader = true });

    public RunEvents(IHubContext<RunHub, IRunWatcher> hub, RunStore runs, ILogger<RunEvents> log)
    {
        (this.hub, this.runs) = (hub, runs);
        _ = DeliverAsync(log);
    }

    /// <summary>For pages: the run with this id has changed, or is gone. Raised on any thread.</summary>
    public event Action<Guid>? Changed;

    public void Publish(Guid runId)
    {
        Changed?.Invoke(runId);
        outbox.Writer.TryWrite(async () =>
        {
            sent.Remove(runId, out var before);
            if (await runs.FindAsync(runId) is not { } run)
                return;
            if (run.IsActive)
                sent[runId] = run.Points;
            await SendAsync(hub.Clients.Group(runId.ToString()), run, before ?? []);
        });
    }

    /// <summary>False when there is no such run.</summary>
    public async Task<bool> JoinAsync(string connectionId, Guid runId)
    {
        if (await runs.FindAsync(runId) is null)
            return false;
        return outbox.Writer.TryWrite(async () =>
        {
            if (await runs.FindAsync(runId) is not { } run)
                return;

            // The newcomer must hold exactly what the others do, or later differences would not add up.
            var before = sent.GetValueOrDefault(runId);
            await SendAsync(hub.Clients.Group(runId.ToString()), run, before ?? run.Points);
            await hub.Groups.AddToGroupAsync(connectionId, runId.ToString());
            await SendAsync(hub.Clients.Client(connectionId), run, []);
            if (run.IsActive || before is not null)
                sent[runId] = run.Points;
        });
    }

    public void Dispose() => outbox.Writer.TryComplete();

    private static async Task SendAsync(IRunWatcher watchers, SavedRun run, IReadOnlyList<SavedPoint> before)
    {
        var known = before.ToDictionary(point => point.Key, point => point.Portfolio.Bound);
        foreach (var point in run.Points)
        {
            if (!known.Remove(point.Key, out var bound) || bound != point.Portfolio.Bound)
                await watchers.PointFound(run.Id, RunPoint.Of(point));
        }

        foreach (var key in known.Keys)
            await watchers.PointDropped(run.Id, key);
        await watchers.Progress(RunProgress.Of(run));
    }

    [LoggerMessage(LogLevel.Warning, "A run's progress could not be sent.")]
    private static partial void LogUndelivered(ILogger logger, Exception failure);

    private async Task DeliverAsync(ILogger log)
    {
        await foreach (var send in outbox.Reader.ReadAllAsync())
        {
            try
            {
                await send();
            }
            catch (Exception failure)
            {
                LogUndelivered(log, failure);
            }
        }
    }
}
