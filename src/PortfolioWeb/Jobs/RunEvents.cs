namespace PortfolioWeb.Jobs;

/// <summary>Says that a run has changed or is gone, always after that is stored. Raised on any thread.</summary>
internal sealed class RunEvents
{
    /// <summary>In any process. Null when any run may have.</summary>
    public event Action<Guid?>? Changed;

    /// <summary>In this process, for the others to be told.</summary>
    public event Action<Guid>? ChangedHere;

    public void Publish(Guid runId)
    {
        Changed?.Invoke(runId);
        ChangedHere?.Invoke(runId);
    }

    public void Relay(Guid? runId) => Changed?.Invoke(runId);
}
