using System.Diagnostics;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Staged;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Commands;

/// <summary>
/// Keeps a search from seeming to hang. It prints progress as it comes. With no <c>--time-limit</c>, a search at a
/// terminal gets a limit, and one in a script reports what is left at intervals, even while nothing improves.
/// </summary>
internal sealed class ProgressReporter : IDisposable
{
    private static readonly TimeSpan LeastInterval = TimeSpan.FromSeconds(2);

    private readonly TextWriter errors;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Lock writing = new();
    private readonly Timer? reminder;
    private Progress? latest;
    private TimeSpan shown;
    private bool hasEnded;

    public ProgressReporter(TextWriter errors, Waiting waiting, Flags flags)
    {
        this.errors = errors;
        if (flags.HasTimeLimit)
            return;
        if (waiting.IsAtTerminal)
            DefaultLimit = waiting.Patience.TotalSeconds;
        else
            reminder = new(_ => Remind(), null, waiting.Patience, waiting.Patience);
    }

    /// <summary>In seconds. Null in a script, and where the flags say how long to go on.</summary>
    public double? DefaultLimit { get; }

    public void Report(Progress progress)
    {
        lock (writing)
        {
            latest = progress;
            if (clock.Elapsed < shown + LeastInterval)
                return;
            shown = clock.Elapsed;
            var howToStop = progress.Analysis is null ? " Ctrl+C stops with the best so far." : "";
            errors.WriteLine($"{shown.TotalSeconds:0} s: {Standing(progress)}.{howToStop}");
        }
    }

    /// <summary>Says how to go on, if it was the default limit that stopped the search.</summary>
    public void ExplainStop(Solution solution, CancellationToken interrupt)
    {
        if (DefaultLimit is not { } seconds || !solution.Stopped || interrupt.IsCancellationRequested)
            return;
        errors.WriteLine(
            $"It stopped after {Figures.Exact(seconds)} s, the default at a terminal. To go on for longer, "
                + $"run it again with --time-limit {Figures.Exact(10 * seconds)}, or with --time-limit none."
        );
    }

    /// <summary>No reminder is written once this returns.</summary>
    public void StopReminding()
    {
        lock (writing)
            hasEnded = true;
        reminder?.Dispose();
    }

    public void Dispose() => StopReminding();

    private static string Standing(Progress progress)
    {
        if (progress.Analysis is { } steps)
        {
            var gap = (steps.Result as StagedResult)?.Best.Gap() ?? (steps.Result as NestedResult)?.Gap;
            return $"{steps.Done:N0} of {steps.Wanted:N0} steps{(gap is null ? "" : $", gap {gap:0.##%}")}";
        }

        var widest = progress.Points.Max(point => point.Gap);
        var gaps = widest is null ? "no bound yet" : $"widest gap {widest:0.##%}";
        return $"{progress.Proven} of {progress.Points.Count} proven, {gaps}";
    }

    private void Remind()
    {
        lock (writing)
        {
            if (hasEnded)
                return;
            var standing = latest is null ? "still working, with no gap to report yet" : Standing(latest);
            errors.WriteLine(
                $"{clock.Elapsed.TotalSeconds:0} s: {standing}. It has no time limit and goes on until it is done. "
                    + "Give --time-limit SECONDS to stop with the best so far."
            );
        }
    }
}
