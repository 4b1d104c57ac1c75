using System.Diagnostics;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Hosting;
using PortfolioWeb.Jobs.Solvers;
using PortfolioWeb.Library;
using PortfolioWeb.Storage;
using PortfolioWeb.Storage.Databases;

namespace PortfolioWeb.Jobs;

/// <summary>Claims runs, has a solver process solve each, and stores its points as they are found.</summary>
internal sealed partial class RunExecutor(
    Database database,
    RunQueue queue,
    StudyCache studies,
    SolverPool solvers,
    RunEvents events,
    Telemetry telemetry,
    ILogger<RunExecutor> log
)
{
    public const int MostCrashes = 3;

    /// <summary>
    /// A server that dies is seldom the run's fault, so this is generous. It only keeps one run from bringing the
    /// server down for ever.
    /// </summary>
    public const int MostStarts = 25;

    private static readonly TimeSpan SaveEvery = TimeSpan.FromMilliseconds(200);

    /// <summary>One at a time, until none is waiting.</summary>
    public async Task DrainAsync(string? holder, CancellationToken shutdown)
    {
        while (!shutdown.IsCancellationRequested && await queue.ClaimAsync(holder) is { } claim)
        {
            var runs = new RunStore(database.Unrestricted);
            var run = await PatientlyAsync(() => runs.FindAsync(claim.RunId), shutdown);
            if (run is not null)
                await ExecuteAsync(new(claim, run), shutdown);
        }
    }

    private static (RunState, RunOutcome) Failure(string reason) =>
        (RunState.Failed, new(null) { Explanation = reason });

    private static (RunState, RunOutcome) CancelledBeforeStart(SavedRun run)
    {
        var hasAnswer = run.Points.Count > 0 || run.Progress?.Result is not null;
        var status = hasAnswer ? SolutionStatus.Feasible : SolutionStatus.Unknown;
        return (RunState.Cancelled, new(status) { Stopped = true });
    }

    private static string Explain(SolverFault cause, Exception failure) =>
        cause switch
        {
            SolverFault.Crash => $"The solver stopped unexpectedly {MostCrashes} times. Your study is unchanged. "
                + "Try the automatic method or fewer trials, or tell an administrator.",
            SolverFault.Memory =>
                $"{failure.Message} Use fewer trials, or ask an administrator to raise Runs:MemoryMegabytes.",
            SolverFault.Error => "The run failed inside the server. "
                + "Your study is unchanged; the server's log has the details for an administrator.",
        };

    [LoggerMessage(LogLevel.Information, "Run {RunId} started, attempt {Attempt}.")]
    private static partial void LogStart(ILogger logger, Guid runId, int attempt);

    [LoggerMessage(LogLevel.Information, "Run {RunId} ended as {State}, with {Points} points, after {Seconds:0.00} s.")]
    private static partial void LogEnd(ILogger logger, Guid runId, RunState state, int points, double seconds);

    [LoggerMessage(LogLevel.Error, "Run {RunId} met a failure.")]
    private static partial void LogFailure(ILogger logger, Exception failure, Guid runId);

    [LoggerMessage(LogLevel.Error, "A run cannot be read or stored. Trying again until it can.")]
    private static partial void LogUnstored(ILogger logger, Exception failure);

    private async Task ExecuteAsync(Attempt attempt, CancellationToken shutdown)
    {
        var run = attempt.Run;
        var clock = Stopwatch.StartNew();
        LogStart(log, run.Id, run.Attempts);
        telemetry.RunStarted(DateTime.UtcNow - run.CreatedAt);
        events.Publish(run.Id);
        var ending = run switch
        {
            { CancelRequested: true } => CancelledBeforeStart(run),
            { Attempts: > MostStarts } => Failure(
                $"The server stopped {MostStarts} times during this run, perhaps for lack of memory. Try fewer trials."
            ),
            _ => await SolveWithRetriesAsync(attempt, shutdown),
        };

        if (await PatientlyAsync(() => EndAsync(attempt, ending), shutdown) is { } state)
        {
            LogEnd(log, run.Id, state, attempt.Points.Count, clock.Elapsed.TotalSeconds);
            telemetry.RunEnded(state, clock.Elapsed);
        }

        events.Publish(run.Id);
    }

    /// <summary>Null when the run was put back, or is no longer this worker's.</summary>
    private async Task<RunState?> EndAsync(Attempt attempt, (RunState State, RunOutcome)? ending)
    {
        try
        {
            var held = await queue.SaveAsync(attempt.Claim, attempt.Points, ending, attempt.Progress);
            if (ending is null)
                await queue.PutBackAsync(attempt.Claim);
            return held ? ending?.State : null;
        }
        catch (Exception failure) when (StorageFailure.IsFull(failure) && ending is not null)
        {
            // There may be room for the reason where there is none for the points.
            var failed = Failure($"The result could not be stored. {StorageFailure.Full}");
            var held = await queue.SaveAsync(attempt.Claim, null, failed);
            return held ? RunState.Failed : null;
        }
    }

    /// <summary>Null at a shutdown.</summary>
    private async Task<(RunState, RunOutcome)?> SolveWithRetriesAsync(Attempt attempt, CancellationToken shutdown)
    {
        for (var crashes = 1; ; crashes++)
        {
            try
            {
                var study = await PatientlyAsync(() => studies.StudyAsync(attempt.Run.Study.VersionId), shutdown);
                return await SolveAsync(attempt, study, shutdown);
            }
            catch (Exception refusal) when (refusal is BadInputException or StaleException)
            {
                return Failure(refusal.Message);
            }
            catch (Exception failure) when (!shutdown.IsCancellationRequested)
            {
                LogFailure(log, failure, attempt.Run.Id);
                var cause = (failure as SolverException)?.Cause ?? SolverFault.Error;
                telemetry.SolverFailed(cause);
                if (cause == SolverFault.Crash && crashes < MostCrashes)
                    continue;
                return Failure(Explain(cause, failure));
            }
            catch (SolverException)
            {
                return null;
            }
        }
    }

    private async Task<(RunState, RunOutcome)?> SolveAsync(Attempt attempt, Study study, CancellationToken shutdown)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(shutdown);
        var earlier = attempt.Points;
        var wanted = true;
        var latest = default(Progress);
        var solving = solvers.SolveAsync(
            study,
            attempt.Run.Choices,
            progress => Volatile.Write(ref latest, progress),
            stop.Token
        );
        while (await Task.WhenAny(solving, Task.Delay(SaveEvery, CancellationToken.None)) != solving)
        {
            try
            {
                if (wanted)
                    wanted = await queue.IsWantedAsync(attempt.Claim);
                if (!wanted)
                    await stop.CancelAsync();
                if (Interlocked.Exchange(ref latest, null) is not { } progress)
                    continue;

                attempt.Points = attempt.Merged(earlier, progress.Points);
                attempt.Progress = progress.Analysis;
                if (await queue.SaveAsync(attempt.Claim, attempt.Points, progress: attempt.Progress))
                    events.Publish(attempt.Run.Id);
            }
            catch (Exception failure) when (StorageFailure.Describe(failure) is not null)
            {
                // The search goes on, and its ending is stored when that can be done.
            }
        }

        var solution = await solving;
        var complete = !solution.Stopped;
        if (complete)
            attempt.Points = [.. solution.Points.Select(SavedPoint.Of)];
        else
            attempt.Points = attempt.Merged(solution.Points.Count == 0 ? attempt.Points : earlier, solution.Points);

        if (solution.Result is not null)
        {
            var lastHeard = latest?.Analysis ?? attempt.Progress;
            var steps = Math.Max(1, lastHeard?.Wanted ?? 0);
            var done = complete ? steps : attempt.Progress?.Done ?? 0;
            attempt.Progress = new(done, steps, solution.Result);
        }

        var hasAnswer = attempt.Points.Count > 0 || attempt.Progress?.Result is not null;
        if (!complete && wanted && shutdown.IsCancellationRequested)
            return null;

        var state = complete || wanted ? RunState.Finished : RunState.Cancelled;
        var status = !complete && hasAnswer ? SolutionStatus.Feasible : solution.Status;
        var outcome = new RunOutcome(status)
        {
            Seconds = solution.Seconds,
            Stopped = solution.Stopped,
            Confidence = solution.Confidence,
            NpvBoundWithinTolerance = solution.NpvBoundWithinTolerance,
            Explanation = hasAnswer ? null : solution.Explanation,
            Conflict = solution.Conflict,
            Warnings = solution.Warnings,
            IsExact = study.Analysis is null ? solution.IsExact : null,
        };
        return (state, outcome);
    }

    // A claimed run has nobody else to finish it, so a database that is away is waited for.
    private async Task<T> PatientlyAsync<T>(Func<Task<T>> step, CancellationToken shutdown)
    {
        for (var tries = 0; ; tries++)
        {
            try
            {
                return await step();
            }
            catch (Exception failure)
                when (StorageFailure.Describe(failure) is not null && !shutdown.IsCancellationRequested)
            {
                if (tries % 60 == 0)
                    LogUnstored(log, failure);
                await Task.Delay(TimeSpan.FromSeconds(1), CancellationToken.None);
            }
        }
    }

    private sealed record Attempt(Claim Claim, SavedRun Run)
    {
        public IReadOnlyList<SavedPoint> Points { get; set; } = Run.Points;

        public AnalysisProgress? Progress { get; set; } = Run.Progress;

        // After a restart the search begins again, and what it had found must not get worse meanwhile.
        public List<SavedPoint> Merged(IReadOnlyList<SavedPoint> earlier, IReadOnlyList<Portfolio> found)
        {
            var all = earlier.Select(point => point.Portfolio).Concat(found);
            return Frontiers.Merge(all, Run.Choices.Points, Run.Choices.RiskTolerance).ConvertAll(SavedPoint.Of);
        }
    }
}
