using MudBlazor;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Storage;
using PortfolioWeb.Storage.Databases;

namespace PortfolioWeb.Pages.Common;

/// <summary>The dialogs and notices with which every page asks and tells its user.</summary>
internal sealed partial class Prompts(IDialogService dialogs, ISnackbar snackbar, ILogger<Prompts> log)
{
    /// <summary>Null when the user backs out.</summary>
    public async Task<string?> AskNameAsync(string title, string name)
    {
        var dialog = await dialogs.ShowAsync<NameDialog>(
            title,
            new DialogParameters<NameDialog> { { prompt => prompt.Name, name } }
        );
        return (await dialog.Result)?.Data as string;
    }

    /// <summary>Opens a dialog that does its own work, and so keeps what was typed if that is refused.</summary>
    public async Task ShowAsync<TDialog>(string title, DialogParameters<TDialog> parameters)
        where TDialog : Microsoft.AspNetCore.Components.IComponent
    {
        var options = new DialogOptions { MaxWidth = MaxWidth.Small, BackdropClick = false };
        var dialog = await dialogs.ShowAsync<TDialog>(title, parameters, options);
        await dialog.Result;
    }

    public async Task<bool> ConfirmAsync(string title, string message, string verb) =>
        await dialogs.ShowMessageBoxAsync(title, message, yesText: verb, cancelText: "Cancel") == true;

    /// <summary>
    /// Does something that may be refused, and says why if it is. The page, and what was typed into it, stay.
    /// </summary>
    public async Task<bool> TryAsync(Func<Task> action, string? done = null)
    {
        try
        {
            await action();

            // An earlier refusal stays until it is closed, and would seem to be about this.
            snackbar.Clear();
            if (done is not null)
                snackbar.Add(done, Severity.Success);
            return true;
        }
        catch (Exception refusal) when (refusal is BadInputException or RefusedException)
        {
            snackbar.Add(refusal.Message, Severity.Error, options => options.RequireInteraction = true);
        }
        catch (Exception failure) when (StorageFailure.Describe(failure) is { } words)
        {
            LogFailure(log, failure);
            snackbar.Add($"Nothing was changed. {words}", Severity.Error, options => options.RequireInteraction = true);
        }

        return false;
    }

    [LoggerMessage(LogLevel.Error, "A change could not be saved.")]
    private static partial void LogFailure(ILogger logger, Exception failure);
}
