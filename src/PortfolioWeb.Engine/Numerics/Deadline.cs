namespace PortfolioWeb.Engine.Numerics;

/// <summary>
/// Cancels after a time, from a thread of its own: a timer would wait for the thread pool that the search keeps busy.
/// </summary>
internal sealed class Deadline : IDisposable
{
    private readonly ManualResetEventSlim ended = new(false, spinCount: 0);
    private readonly Thread watcher;

    public Deadline(CancellationTokenSource source, TimeSpan limit)
    {
        watcher = new(() =>
        {
            if (!ended.Wait(limit))
                source.Cancel();
        })
        {
            IsBackground = true,
        };
        watcher.Start();
    }

    public void Dispose()
    {
        ended.Set();
        watcher.Join();
        ended.Dispose();
    }
}
