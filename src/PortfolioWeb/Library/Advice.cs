using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Library;

/// <summary>
/// Runs the searches behind a what-if or a why, a few at a time and apart from the queue of runs. Questions about quick
/// studies have turns of their own, so they never wait behind one that takes all the time that it is allowed.
/// </summary>
internal sealed class Advice : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    private readonly ConditionalWeakTable<PortfolioAnalyst, Adviser> advisers = [];
    private readonly SemaphoreSlim quickTurns = new(Math.Max(2, Environment.ProcessorCount / 2));
    private readonly SemaphoreSlim slowTurns = new(Math.Max(1, Environment.ProcessorCount / 4));

    public static bool IsQuick(SavedRun run, Engine.Studies.Study study) =>
        run.Outcome is { Stopped: false, Seconds: < 4 } && study.Projects.Count <= 200;

    /// <param name="run">One that has ended. Its adviser lasts as long as its analyst stays in the cache.</param>
    public Consultation About(SavedRun run, PortfolioAnalyst analyst) =>
        new(
            advisers.GetValue(analyst, _ => new(analyst.Scenario, run.Frontier(), Patience)),
            IsQuick(run, analyst.Study) ? quickTurns : slowTurns
        );

    public void Dispose()
    {
        quickTurns.Dispose();
        slowTurns.Dispose();
    }
}

internal sealed class Consultation(Adviser adviser, SemaphoreSlim turns)
{
    public async Task<T> AskAsync<T>(Func<Adviser, T> search, CancellationToken cancel)
    {
        await turns.WaitAsync(cancel);
        try
        {
            return await Task.Factory.StartNew(
                () => search(adviser),
                cancel,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
        }
        finally
        {
            turns.Release();
        }
    }

    /// <summary>
    /// Each answer waits its own turn, so that a long series does not hold up someone else's one question.
    /// </summary>
    public async Task AskEachAsync<T>(
        Func<Adviser, IEnumerable<T>> searches,
        Action<T> answered,
        CancellationToken cancel
    )
    {
        using var next = searches(adviser).GetEnumerator();
        while (await AskAsync(_ => next.MoveNext(), cancel))
        {
            cancel.ThrowIfCancellationRequested();
            answered(next.Current);
        }
    }
}
