using System.Runtime.ExceptionServices;

namespace PortfolioWeb.Engine.Numerics;

/// <summary>Shares independent jobs among a fixed number of threads.</summary>
internal sealed class Cores(int count)
{
    public static Cores All { get; } = new(Environment.ProcessorCount);

    public int Count { get; } = Math.Max(1, count);

    /// <summary>Calls <paramref name="run"/> with each job's number, and the number of the thread that took it.</summary>
    public void For(int jobs, Action<int, int> run)
    {
        var next = -1;
        var threads = Math.Min(Count, jobs);
        if (threads <= 1)
        {
            Drain(0);
            return;
        }

        try
        {
            Parallel.For(0, threads, Drain);
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }

        void Drain(int thread)
        {
            for (int job; (job = Interlocked.Increment(ref next)) < jobs;)
                run(job, thread);
        }
    }
}
