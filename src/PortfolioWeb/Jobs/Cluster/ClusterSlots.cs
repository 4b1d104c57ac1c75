using PortfolioWeb.Hosting;
using PortfolioWeb.Storage;
using Quartz;

namespace PortfolioWeb.Jobs.Cluster;

/// <summary>
/// Each new run puts a ticket into Quartz. A ticket names no run: whoever gets it takes the fairest from the queue
/// at that moment. A process that solves nothing only adds tickets, and never starts its scheduler.
/// </summary>
internal sealed partial class ClusterSlots(ISchedulerFactory schedulers, Settings settings, ILogger<ClusterSlots> log)
    : IHostedService,
        IRunSlots
{
    public async Task StartAsync(CancellationToken cancellationToken)
    {
        var scheduler = await schedulers.GetScheduler(cancellationToken);
        if (settings.RunsAtOnce == 0)
            return;

        try
        {
            var often = TriggerBuilder
                .Create()
                .WithIdentity(nameof(SweepJob))
                .WithPriority(1)
                .WithSimpleSchedule(TimeSpan.FromSeconds(3));
            await scheduler.ScheduleJob(
                JobBuilder.Create<SweepJob>().WithIdentity(nameof(SweepJob)).Build(),
                often.Build(),
                cancellationToken: cancellationToken
            );
        }
        catch (ObjectAlreadyExistsException)
        {
            // Another process was first.
        }

        await scheduler.Start(cancellationToken);
    }

    public async Task StopAsync(CancellationToken cancellationToken) =>
        await (await schedulers.GetScheduler(CancellationToken.None)).Shutdown(
            waitForJobsToComplete: true,
            cancellationToken
        );

    public async Task WakeAsync()
    {
        try
        {
            var ticket = JobBuilder.Create<TicketJob>().WithIdentity($"{Guid.NewGuid():N}").RequestRecovery().Build();
            await (await schedulers.GetScheduler()).ScheduleJob(ticket, TriggerBuilder.Create().StartNow().Build());
        }
        catch (SchedulerException failure)
        {
            LogNoTicket(log, failure);
        }
    }

    [LoggerMessage(
        LogLevel.Warning,
        "A run is stored, but the scheduler could not be told. The next sweep will find it."
    )]
    private static partial void LogNoTicket(ILogger logger, Exception failure);
}

/// <summary>Quartz stores the names of this type and the next: never rename or move them.</summary>
internal sealed class TicketJob(RunQueue queue, RunExecutor executor, IHostApplicationLifetime lifetime) : IJob
{
    public async ValueTask Execute(IJobExecutionContext context, CancellationToken cancellationToken = default)
    {
        if (context.Recovering)
            await queue.RequeueInterruptedAsync(context.JobDetail.Key.Name);
        await executor.DrainAsync(context.JobDetail.Key.Name, lifetime.ApplicationStopping);
    }
}

/// <summary>Finds runs that have no ticket: put back at a shutdown, restored from a backup, or stored just before a crash. It only runs where there is room.</summary>
[DisallowConcurrentExecution]
internal sealed class SweepJob(RunQueue queue, IRunSlots slots) : IJob
{
    public async ValueTask Execute(IJobExecutionContext context, CancellationToken cancellationToken = default)
    {
        var (queued, holders) = await queue.StandingAsync();
        foreach (var holder in holders.OfType<string>())
        {
            if (!await context.Scheduler.Exists(new JobKey(holder), cancellationToken))
                await queue.RequeueInterruptedAsync(holder);
        }

        if (queued > 0)
            await slots.WakeAsync();
    }
}
