using Microsoft.AspNetCore.Components;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Library;

namespace PortfolioWeb.Pages.Import;

/// <summary>A part of the preview that corrects the draft.</summary>
public abstract class ImportCard : ComponentBase
{
    [Parameter]
    public EventCallback Changed { get; set; }

    [Inject]
    private protected ImportDraft Draft { get; set; } = null!;

    [CascadingParameter]
    private protected Inspection Inspection { get; set; } = null!;

    /// <summary>A copy with one entry set, or removed when the value is blank.</summary>
    private protected static Dictionary<string, string> With(
        Dictionary<string, string> entries,
        string key,
        string? value
    )
    {
        var copy = new Dictionary<string, string>(entries) { [key] = value?.Trim() ?? "" };
        if (copy[key].Length == 0)
            copy.Remove(key);
        return copy;
    }

    /// <summary>Shows that the files are being read, and then what they gave.</summary>
    private protected async Task ApplyAsync(Task change)
    {
        await Changed.InvokeAsync();
        await change;
        await Changed.InvokeAsync();
    }

    private protected Task AnswerAsync(Sheet sheet, ReadingQuestion question, Answer answer)
    {
        var own = Draft.MappingOf(sheet);
        var answers = With(own.Answers ?? [], question.Key, answer.Value);
        return ApplyAsync(Draft.ChangeAsync(sheet, own with { Answers = answers }));
    }

    private protected Task SetSettingAsync(string setting, string? value)
    {
        var settings = With(Draft.Mapping.Settings, setting, value);
        return ApplyAsync(Draft.ChangeAsync(Draft.Mapping with { Settings = settings }));
    }
}
