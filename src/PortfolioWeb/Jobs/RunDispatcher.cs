using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Kinds.Inquiries;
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
    /// <summary>Queues an inquiry with a run's own choices and version, whatever has been saved since.</summary>
    /// <exception cref="BadInputException">It cannot be asked of that study.</exception>
    public Task<Guid> InquireAsync(SavedRun run, Study study, Inquiry inquiry)
    {
        BadInputException.ThrowIfAny([.. inquiry.Problems(run.Solved, run.Solved.ApplyTo(study))]);
        return StartAsync(new(run.Scenario.Id, run.Scenario.Name, 0, run.Solved with { Inquiry = inquiry }, run.Study));
    }

    public async Task<Guid> StartAsync(SavedScenario scenario)
    {
        var kind = scenario.Choices.Inquiry is { } inquiry ? InquiryKind.Of(inquiry).Title : "Run";
        var id = await runs.AddAsync(scenario, kind);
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
