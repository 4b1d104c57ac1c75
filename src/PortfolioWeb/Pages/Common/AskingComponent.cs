using Microsoft.AspNetCore.Components;

namespace PortfolioWeb.Pages.Common;

/// <summary>
/// A component that works out its answer in the background, and drops that work when its question changes.
/// </summary>
public abstract class AskingComponent : ComponentBase, IDisposable
{
    private CancellationTokenSource? asking;
    private object? asked;

    protected bool IsBusy { get; private set; }

    public void Dispose()
    {
        asking?.Cancel();
        GC.SuppressFinalize(this);
    }

    /// <summary>Does nothing while the question equals the last one.</summary>
    /// <param name="answer">Must look at its token after each wait, before it shows anything.</param>
    protected void Ask(object question, Func<CancellationToken, Task> answer)
    {
        if (Equals(question, asked) || (AssignedRenderMode is not null && !RendererInfo.IsInteractive))
            return;

        asking?.Cancel();
        asked = question;
        asking = new();
        IsBusy = true;
        _ = AnswerAsync(answer, asking.Token);
    }

    private async Task AnswerAsync(Func<CancellationToken, Task> answer, CancellationToken cancel)
    {
        try
        {
            await answer(cancel);
            cancel.ThrowIfCancellationRequested();
            IsBusy = false;
            StateHasChanged();
        }
        catch (Exception) when (cancel.IsCancellationRequested)
        {
            // A later question has taken over.
        }
        catch (Exception failure)
        {
            await DispatchExceptionAsync(failure);
        }
    }
}
