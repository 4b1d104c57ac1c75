using PortfolioWeb.Hosting;
using PortfolioWeb.Storage;
using Quartz;

namespace PortfolioWeb.Jobs.Cluster;

/// <summary>
/// Quartz only tells a worker that work is waiting: each new run schedules a <see cref="TicketJob"/>, which names no
/// run. The worker that gets the job then picks the run whose turn it is. A process that solves nothing only schedules
/// these jobs, and never starts its own scheduler.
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
            // Another process has already scheduled the sweep.
        }

        await scheduler.Start(cancellationToken);
    }

    public async Task StopAsync(CancellationToken cancellationToken)
    {
        var scheduler = await schedulers.GetScheduler(CancellationToken.None);
        await scheduler.Shutdown(waitForJobsToComplete: true, cancellationToken);
    }

    public async Task WakeAsync()
    {
        try
        {
            var ticket = JobBuilder.Create<TicketJob>().WithIdentity($"{Guid.NewGuid():N}").RequestRecovery().Build();
            var scheduler = await schedulers.GetScheduler();
            await scheduler.ScheduleJob(ticket, TriggerBuilder.Create().StartNow().Build());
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

/// <summary>
/// Solves waiting runs until none is left. Quartz stores the names of this type and the next, so never rename or move
/// them.
/// </summary>
internal sealed class TicketJob(RunQueue queue, RunExecutor executor, IHostApplicationLifetime lifetime) : IJob
{
    public async ValueTask Execute(IJobExecutionContext context, CancellationToken cancellationToken = default)
    {
        if (context.Recovering)
            await queue.RequeueInterruptedAsync(context.JobDetail.Key.Name);
        await executor.DrainAsync(context.JobDetail.Key.Name, lifetime.ApplicationStopping);
    }
}

/// <summary>
/// Finds runs that no worker was told of: those put back at a shutdown, restored from a backup, or stored just before a
/// crash. Quartz only runs it in a process that has room for another run.
/// </summary>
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
