using MudBlazor;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Pages.Runs;

/// <summary>Where a run stands, in a word or two.</summary>
public sealed record RunVerdict(string Text, Color Color)
{
    internal static RunVerdict Of(RunState state, RunOutcome? outcome) =>
        (state, outcome?.Status) switch
        {
            (RunState.Queued, _) => new("Waiting", Color.Default),
            (RunState.Running, _) => new("Running", Color.Info),
            (RunState.Failed, _) => new("Failed", Color.Error),
            (RunState.Cancelled, _) => new("Cancelled", Color.Warning),
            (_, SolutionStatus.Optimal) => new("Proven", Color.Success),
            (_, SolutionStatus.Complete) => new("Done", Color.Success),
            (_, SolutionStatus.Infeasible) => new("Impossible", Color.Error),
            _ when outcome is { Stopped: false } => new("Approximate", Color.Warning),
            _ => new("Time ran out", Color.Warning),
        };
}
