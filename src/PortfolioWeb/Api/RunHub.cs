using Microsoft.AspNetCore.SignalR;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Pages.Common;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Api;

/// <summary>What the hub sends. Outside clients depend on these names: add, but never rename or remove.</summary>
public interface IRunWatcher
{
    Task Progress(RunProgress progress);

    /// <summary>A new point, or a known one with a better bound.</summary>
    Task PointFound(Guid runId, RunPoint point);

    /// <summary>A better portfolio has taken the point's place.</summary>
    Task PointDropped(Guid runId, string key);
}

/// <param name="State">queued, running, finished, cancelled or failed.</param>
/// <param name="Status">Once it has ended: optimal, feasible, infeasible, unknown or complete.</param>
/// <param name="Points">
/// For a study of another kind than selection, this and <paramref name="Wanted"/> count its steps.
/// </param>
public sealed record RunProgress(Guid RunId, string State, string? Status, int Points, int Proven, int Wanted)
{
    internal static RunProgress Of(SavedRun run) =>
        new(
            run.Id,
            run.State.ToString().ToLowerInvariant(),
            run.Outcome?.Status?.ToString().ToLowerInvariant(),
            run.Progress?.Done ?? run.Points.Count,
            run.Points.Count(point => point.Portfolio.Gap <= run.Choices.Gap),
            run.Study.Kind is null ? run.Choices.Points : run.Progress?.Wanted ?? 0
        );
}

public sealed record RunPoint(
    string Key,
    double ExpectedNpv,
    double Risk,
    double? Bound,
    double? Gap,
    IReadOnlyDictionary<string, double> Shares
)
{
    /// <summary>Periods late, for the projects that do not start on time.</summary>
    public IReadOnlyDictionary<string, int> Delays { get; init; } = Engine.Studies.Plan.OnTime;

    /// <summary>The total of the scenario's objective, which is the expected NPV unless it names another.</summary>
    public double Value { get; init; } = ExpectedNpv;

    /// <summary>The total of the scenario's "more" or "less", which the bound is then on. Otherwise null.</summary>
    public double? Other { get; init; }

    internal static RunPoint Of(SavedPoint point, Scenario choices) =>
        new(
            point.Key,
            point.Portfolio.ExpectedNpv,
            point.Portfolio.Risk,
            Axes.BoundOf(point.Portfolio, choices),
            point.Portfolio.Gap,
            point.Portfolio.Shares
        )
        {
            Delays = point.Portfolio.Delays,
            Value = point.Portfolio.Value(),
            Other = Axes.OtherOf(point.Portfolio, choices),
        };
}

internal sealed class RunHub(IHubContext<RunHub, IRunWatcher> hub, IServiceProvider services) : Hub<IRunWatcher>
{
    /// <summary>OpenAPI has no words for a hub, so the document says this at its head.</summary>
    public const string Description =
        "Upload a study, add scenarios, run them, and fetch or export the results. "
        + "With accounts, send an API token as `Authorization: Bearer`. "
        + "Errors are problem details (RFC 9457); bad input adds `problems`, each with its file, row, "
        + "column and message.\n\n"
        + "Progress is pushed by the SignalR hub at `/hubs/runs`. "
        + "Invoke `Watch(runId)` to receive the run as it stands and then every change, "
        + "and `Unwatch(runId)` to stop. It sends "
        + "`PointFound(runId, RunPoint)`, `PointDropped(runId, key)` and `Progress({ runId, state, status, "
        + "points, proven, wanted })`.";

    private const int MostWatched = 200;

    /// <summary>Sends the run as it stands, and from then on every change.</summary>
    public async Task Watch(Guid runId)
    {
        Unwatch(runId);
        if (Context.Items.Values.OfType<RunWatch>().Count(other => !other.HasEnded) >= MostWatched)
            throw new HubException($"One connection can watch {MostWatched} runs at a time.");

        var watch = ActivatorUtilities.CreateInstance<RunWatch>(
            services,
            runId,
            Context.User!,
            hub.Clients.Client(Context.ConnectionId)
        );
        if (!await watch.StartAsync())
            throw new HubException("There is no such run.");
        Context.Items[runId] = watch;
    }

    public void Unwatch(Guid runId)
    {
        if (Context.Items.Remove(runId, out var watch))
            ((RunWatch)watch!).Dispose();
    }

    public override Task OnDisconnectedAsync(Exception? exception)
    {
        Context.Items.Keys.OfType<Guid>().ToList().ForEach(Unwatch);
        return Task.CompletedTask;
    }
}
