using System.Threading.Channels;
using PortfolioWeb.Storage.Databases;

namespace PortfolioWeb.Jobs.Cluster;

/// <summary>
/// Carries <see cref="RunEvents"/> between processes, so that a page on any of them follows a run on any other.
/// </summary>
internal sealed partial class ClusterEvents(Database database, RunEvents events, ILogger<ClusterEvents> log)
    : BackgroundService
{
    private readonly PostgresNotices notices = new((PostgresDatabase)database);
    private readonly Channel<Guid> outbox = Channel.CreateBounded<Guid>(
        new BoundedChannelOptions(1_000) { FullMode = BoundedChannelFullMode.DropOldest }
    );

    public override Task StartAsync(CancellationToken cancellationToken)
    {
        events.ChangedHere += id => outbox.Writer.TryWrite(id);
        return base.StartAsync(cancellationToken);
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Task.WhenAll(
            KeepOnAsync(() => notices.ListenAsync(events.Relay, stoppingToken), stoppingToken),
            KeepOnAsync(() => SendAsync(stoppingToken), stoppingToken)
        );

    [LoggerMessage(LogLevel.Warning, "Progress cannot pass between processes: {Reason}. Trying again shortly.")]
    private static partial void LogBreak(ILogger logger, string reason);

    private async Task SendAsync(CancellationToken stop)
    {
        while (await outbox.Reader.WaitToReadAsync(stop) && outbox.Reader.TryPeek(out var id))
        {
            await notices.SendAsync(id);
            outbox.Reader.TryRead(out _);
        }
    }

    private async Task KeepOnAsync(Func<Task> work, CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            try
            {
                await work();
            }
            catch (Exception failure)
            {
                if (!stop.IsCancellationRequested)
                    LogBreak(log, failure.Message);
                await Task.Delay(TimeSpan.FromSeconds(2), stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }
}
