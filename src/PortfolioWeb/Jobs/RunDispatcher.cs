using System.Collections.Concurrent;
using PortfolioWeb.Hosting;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Jobs;

/// <summary>Starts and cancels runs. The database is the queue; the signals here only spare it being polled often.</summary>
internal sealed partial class RunDispatcher(RunStore runs, RunQueue queue, RunExecutor executor, RunEvents events, Settings settings, ILogger<RunDispatcher> log)
    : BackgroundService
{
    private static readonly TimeSpan Poll = TimeSpan.FromSeconds(2);

    private readonly SemaphoreSlim queued = new(0);
    private readonly ConcurrentDictionary<Guid, CancellationTokenSource> running = [];

    public async Task<Guid> StartAsync(SavedScenario scenario)
    {
        var id = await runs.AddAsync(scenario);
        queued.Release();
        events.Publish(id);
        return id;
    }

    public async Task CancelAsync(Guid id)
    {
        await queue.RequestCancelAsync(id);
        if (running.TryGetValue(id, out var cancel))
            await cancel.CancelAsync();
        events.Publish(id);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await queue.RequeueInterruptedAsync();
        await Task.WhenAll(Enumerable.Range(0, settings.RunsAtOnce).Select(_ => Task.Run(() => WorkAsync(stoppingToken), CancellationToken.None)));
    }

    [LoggerMessage(LogLevel.Error, "The queue of runs cannot be read or written. Trying again shortly.")]
    private static partial void LogQueueFailure(ILogger logger, Exception failure);

    private async Task WorkAsync(CancellationToken shutdown)
    {
        Guid? claimed = null;
        while (!shutdown.IsCancellationRequested)
        {
            try
            {
                // A run whose ending could not be stored is still claimed, and is tried again.
                if ((claimed ??= await queue.ClaimAsync()) is { } id)
                {
                    await executor.ExecuteAsync(id, running.GetOrAdd(id, _ => new()), shutdown);
                    running.TryRemove(id, out _);
                    claimed = null;
                    continue;
                }
            }
            catch (Exception failure)
            {
                LogQueueFailure(log, failure);
            }

            await ((Task)queued.WaitAsync(Poll, shutdown)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
