using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Library;

/// <summary>Runs the short searches behind a what-if or a why, a few at a time and apart from the queue of runs.</summary>
internal sealed class Advice : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    private readonly ConditionalWeakTable<PortfolioAnalyst, Adviser> advisers = [];
    private readonly SemaphoreSlim turns = new(Math.Max(2, Environment.ProcessorCount / 2));

    /// <param name="run">One that has ended. Its adviser lasts as long as its analyst stays in the cache.</param>
    public Adviser For(SavedRun run, PortfolioAnalyst analyst) => advisers.GetValue(analyst, _ => new(analyst.Scenario, run.Frontier(), Patience));

    public async Task<T> AskAsync<T>(Func<T> search, CancellationToken cancel)
    {
        await turns.WaitAsync(cancel);
        try
        {
            return await Task.Factory.StartNew(search, cancel, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
        finally
        {
            turns.Release();
        }
    }

    /// <summary>Each answer waits its own turn, so that a long series does not hold up someone else's one question.</summary>
    public async Task AskEachAsync<T>(IEnumerable<T> searches, Action<T> answered, CancellationToken cancel)
    {
        using var next = searches.GetEnumerator();
        while (await AskAsync(next.MoveNext, cancel))
        {
            cancel.ThrowIfCancellationRequested();
            answered(next.Current);
        }
    }

    public void Dispose() => turns.Dispose();
}
