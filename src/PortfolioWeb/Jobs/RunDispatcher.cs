using PortfolioWeb.Storage;

namespace PortfolioWeb.Jobs;

/// <summary>Whatever finds a free solver for queued runs: this process alone, or a cluster.</summary>
internal interface IRunSlots
{
    /// <summary>
    /// Only hurries things along. The database is the queue, and a run that nobody was told of still starts.
    /// </summary>
    Task WakeAsync();
}

/// <summary>Starts and cancels runs for one person.</summary>
internal sealed class RunDispatcher(RunStore runs, IRunSlots slots, RunEvents events)
{
    public async Task<Guid> StartAsync(SavedScenario scenario)
    {
        var id = await runs.AddAsync(scenario);
        await slots.WakeAsync();
        events.Publish(id);
        return id;
    }

    public async Task CancelAsync(Guid id)
    {
        await runs.RequestCancelAsync(id);
        events.Publish(id);
    }
}
