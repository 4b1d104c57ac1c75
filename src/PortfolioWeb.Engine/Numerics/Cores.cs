using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace PortfolioWeb.Engine.Numerics;

/// <summary>
/// Shares independent jobs among a fixed number of threads, for one caller at a time. The search deals out a
/// millisecond of work at once, and waking a sleeping thread can take as long, so helpers linger between batches.
/// </summary>
internal sealed class Cores(int count)
{
    private static readonly TimeSpan Linger = TimeSpan.FromMilliseconds(2);

    private readonly int[] helping = new int[Math.Max(1, count)];
    private volatile Batch? current;

    public int Count => helping.Length;

    public static Cores All() => new(Environment.ProcessorCount);

    /// <summary>
    /// Calls <paramref name="run"/> with each job's number, and the number of the thread that took it.
    /// </summary>
    public void For(int jobs, Action<int, int> run)
    {
        var batch = new Batch(jobs, run);
        current = batch;
        for (var thread = 1; thread < Math.Min(Count, jobs); thread++)
        {
            if (Interlocked.Exchange(ref helping[thread], 1) == 0)
                ThreadPool.QueueUserWorkItem(Help, thread, preferLocal: false);
        }

        batch.Work(0);
        var started = Stopwatch.GetTimestamp();
        var spinner = default(SpinWait);
        while (!batch.IsDone)
            spinner.SpinOnce(Stopwatch.GetElapsedTime(started) < 10 * Linger ? -1 : 0);
        current = null;
        batch.Failure?.Throw();
    }

    private void Help(int thread)
    {
        var spinner = default(SpinWait);
        for (var busy = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(busy) < Linger; spinner.SpinOnce(-1))
        {
            if (current?.Work(thread) == true)
                busy = Stopwatch.GetTimestamp();
        }

        Volatile.Write(ref helping[thread], 0);
    }

    private sealed class Batch(int jobs, Action<int, int> run)
    {
        private int taken;
        private int done;

        public ExceptionDispatchInfo? Failure { get; private set; }

        public bool IsDone => Volatile.Read(ref done) == jobs;

        /// <summary>Whether there was anything left to do.</summary>
        public bool Work(int thread)
        {
            var worked = false;
            while (Volatile.Read(ref taken) < jobs)
            {
                var job = Interlocked.Increment(ref taken) - 1;
                if (job >= jobs)
                    break;
                worked = true;
                try
                {
                    if (Failure is null)
                        run(job, thread);
                }
                catch (Exception failure)
                {
                    Failure = ExceptionDispatchInfo.Capture(failure);
                }

                Interlocked.Increment(ref done);
            }

            return worked;
        }
    }
}
