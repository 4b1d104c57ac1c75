using Microsoft.AspNetCore.Components;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Jobs;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Pages.Common;

/// <summary>Turns what was tried on a run's page into a scenario of its own.</summary>
internal sealed class Variations(
    Prompts prompts,
    ScenarioStore scenarios,
    RunDispatcher dispatcher,
    NavigationManager navigation
)
{
    /// <summary>Asks for its name, saves it, and goes to its first run.</summary>
    public async Task SaveAsync(SavedRun from, string suggestion, Scenario choices)
    {
        var study = from.Study;
        if (study.Version < study.LatestVersion)
        {
            var warning =
                $"This what-if is on version {study.Version} of the study. "
                + "A scenario uses the latest, so its figures may differ.";
            if (!await prompts.ConfirmAsync("Use the latest data?", warning, "Save"))
                return;
        }

        if (await prompts.AskNameAsync("Save as a scenario", Naming.Shorten(suggestion)) is not { } name)
            return;
        await prompts.TryAsync(async () =>
        {
            var scenarioId = await scenarios.AddAsync(study.Id, name, choices);
            var scenario = await scenarios.FindAsync(scenarioId);
            var runId = await dispatcher.StartAsync(scenario!);
            navigation.NavigateTo($"runs/{runId}");
        });
    }
}
