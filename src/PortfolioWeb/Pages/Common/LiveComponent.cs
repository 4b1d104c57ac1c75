using Microsoft.AspNetCore.Components;
using PortfolioWeb.Jobs;

namespace PortfolioWeb.Pages.Common;

/// <summary>
/// A component that reads its data again when a run changes. Changes that come faster than it can read are merged.
/// </summary>
public abstract class LiveComponent : ComponentBase, IDisposable
{
    private Task reading = Task.CompletedTask;
    private bool stale;
    private bool disposed;

    [Inject]
    private RunEvents Events { get; set; } = null!;

    public void Dispose()
    {
        disposed = true;
        Events.Changed -= OnRunChanged;
        GC.SuppressFinalize(this);
    }

    protected abstract bool Shows(Guid runId);

    protected abstract Task ReadAsync();

    protected override void OnInitialized() => Events.Changed += OnRunChanged;

    protected override Task OnParametersSetAsync() => RefreshAsync();

    protected Task RefreshAsync()
    {
        stale = true;
        if (reading.IsCompleted)
            reading = ReadUntilFreshAsync();
        return reading;
    }

    private async Task ReadUntilFreshAsync()
    {
        while (stale && !disposed)
        {
            stale = false;
            await ReadAsync();
            StateHasChanged();
        }
    }

    // On another thread, so that a page never holds up the run that it is watching.
    private void OnRunChanged(Guid? runId) => _ = Task.Run(() => InvokeAsync(() => RefreshIfShownAsync(runId)));

    private async Task RefreshIfShownAsync(Guid? runId)
    {
        try
        {
            if (runId is null || Shows(runId.Value))
                await RefreshAsync();
        }
        catch (Exception failure) when (Storage.Databases.StorageFailure.Describe(failure) is not null)
        {
            // What is on the page stays until the database is back.
            await Task.Delay(TimeSpan.FromSeconds(2));
            OnRunChanged(runId);
        }
        catch (Exception failure) when (!disposed)
        {
            await DispatchExceptionAsync(failure);
        }
    }
}
