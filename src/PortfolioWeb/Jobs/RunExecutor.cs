using PortfolioWeb.Engine;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Library;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Jobs;

/// <summary>Solves one claimed run, and stores its points as they are found.</summary>
internal sealed partial class RunExecutor(RunStore runs, RunQueue queue, StudyCache studies, RunEvents events, ILogger<RunExecutor> log)
{
    private const int MostAttempts = 5;

    private static readonly TimeSpan SaveEvery = TimeSpan.FromMilliseconds(200);

    public async Task ExecuteAsync(Guid id, CancellationTokenSource cancel, CancellationToken shutdown)
    {
        if (await runs.FindAsync(id) is not { } run)
            return;
        events.Publish(id);
        var points = run.Points;
        (RunState, RunOutcome)? ending;
        try
        {
            ending = run switch
            {
                { CancelRequested: true } => (RunState.Cancelled, new(points.Count > 0 ? SolutionStatus.Feasible : SolutionStatus.Unknown)),
                { Attempts: > MostAttempts } => Failure($"The server stopped {MostAttempts} times during this run, perhaps for lack of memory. Try fewer trials."),
                _ => await SolveAsync(),
            };
        }
        catch (Exception failure) when (failure is BadInputException or StaleException)
        {
            ending = Failure(failure.Message);
        }
        catch (Exception failure)
        {
            LogFailure(log, failure, id);
            ending = Failure("The run failed inside the server. Your study is unchanged; the server's log has the details for an administrator.");
        }

        await queue.SaveAsync(id, points, ending);
        if (ending is null)
            await queue.PutBackAsync(id);
        events.Publish(id);

        async Task<(RunState, RunOutcome)?> SolveAsync()
        {
            var study = await studies.StudyAsync(run.Study.VersionId);
            using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel.Token, shutdown);
            Progress? latest = null;
            var solving = Task.Factory.StartNew(
                () => ScenarioSolver.Solve(study, run.Choices, new FrontierQuestion(run.Choices.Points), progress => Volatile.Write(ref latest, progress), stop.Token, Adviser.Gap),
                CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
            try
            {
                while (await Task.WhenAny(solving, Task.Delay(SaveEvery, CancellationToken.None)) != solving)
                {
                    if (!await queue.IsWantedAsync(id))
                        await cancel.CancelAsync();
                    if (Interlocked.Exchange(ref latest, null) is not { } progress)
                        continue;
                    await queue.SaveAsync(id, points = WithEarlier(run, progress.Points));
                    events.Publish(id);
                }
            }
            finally
            {
                await stop.CancelAsync();
            }

            var solution = await solving;
            var complete = !solution.Stopped;
            points = complete ? [.. solution.Points.Select(SavedPoint.Of)] : WithEarlier(run, solution.Points);
            if (!complete && shutdown.IsCancellationRequested && !cancel.IsCancellationRequested)
                return null;
            return (!complete && cancel.IsCancellationRequested ? RunState.Cancelled : RunState.Finished, new(!complete && points.Count > 0 ? SolutionStatus.Feasible : solution.Status)
            {
                Seconds = solution.Seconds,
                Stopped = solution.Stopped,
                NpvBoundWithinTolerance = solution.NpvBoundWithinTolerance,
                Explanation = points.Count > 0 ? null : solution.Explanation,
                Conflict = solution.Conflict,
                Warnings = solution.Warnings,
            });
        }
    }

    private static (RunState, RunOutcome) Failure(string reason) => (RunState.Failed, new(null) { Explanation = reason });

    // After a restart the search begins again, and what it had found must not get worse meanwhile.
    private static List<SavedPoint> WithEarlier(SavedRun run, IReadOnlyList<Portfolio> found) =>
        [.. Frontiers.Merge(run.Points.Select(point => point.Portfolio).Concat(found), run.Choices.Points, run.Choices.RiskTolerance * run.Choices.RiskTolerance).Select(SavedPoint.Of)];

    [LoggerMessage(LogLevel.Error, "Run {Id} failed.")]
    private static partial void LogFailure(ILogger logger, Exception failure, Guid id);
}
