using PortfolioWeb.Hosting;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Jobs;

/// <summary>Works through the queue in the one process that holds a SQLite database.</summary>
internal sealed partial class LocalSlots(
    RunQueue queue,
    RunExecutor executor,
    Settings settings,
    ILogger<LocalSlots> log
) : BackgroundService, IRunSlots
{
    private static readonly TimeSpan Poll = TimeSpan.FromSeconds(2);

    private readonly SemaphoreSlim queued = new(0);

    public Task WakeAsync() => Task.FromResult(queued.Release());

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!await TryAsync(() => queue.RequeueInterruptedAsync()))
            await Task.Delay(Poll, stoppingToken);
        var workers = Enumerable
            .Range(0, settings.RunsAtOnce)
            .Select(_ => Task.Run(() => WorkAsync(stoppingToken), CancellationToken.None));
        await Task.WhenAll(workers);
    }

    [LoggerMessage(LogLevel.Error, "The queue of runs cannot be read or written. Trying again shortly.")]
    private static partial void LogQueueFailure(ILogger logger, Exception failure);

    private async Task WorkAsync(CancellationToken shutdown)
    {
        while (!shutdown.IsCancellationRequested)
        {
            await TryAsync(() => executor.DrainAsync(null, shutdown));
            Task woken = queued.WaitAsync(Poll, shutdown);
            await woken.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task<bool> TryAsync(Func<Task> step)
    {
        try
        {
            await step();
            return true;
        }
        catch (Exception failure)
        {
            LogQueueFailure(log, failure);
            return false;
        }
    }
}
