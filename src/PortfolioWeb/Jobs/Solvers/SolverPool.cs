using System.Collections.Concurrent;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Hosting;

namespace PortfolioWeb.Jobs.Solvers;

/// <summary>Keeps solver processes between runs, since starting one takes longer than most solves.</summary>
internal sealed class SolverPool(Settings settings) : IDisposable
{
    private readonly ConcurrentStack<SolverProcess> idle = [];
    private readonly ConcurrentDictionary<SolverProcess, int> busy = [];

    /// <summary>The ids of the processes that are solving.</summary>
    public ICollection<int> Busy => busy.Values;

    public void Warm()
    {
        if (settings.RunsAtOnce > 0)
            idle.Push(new(settings.SolverBytes));
    }

    /// <inheritdoc cref="SolverProcess.SolveAsync"/>
    public async Task<Solution> SolveAsync(
        Study study,
        Scenario choices,
        Action<Progress> onProgress,
        CancellationToken stop
    )
    {
        SolverProcess? solver;
        while (idle.TryPop(out solver) && !solver.IsReusable)
            solver.Dispose();
        solver ??= new(settings.SolverBytes);
        busy[solver] = solver.Id;
        var answered = false;
        try
        {
            var solution = await solver.SolveAsync(study, choices, onProgress, stop);
            answered = true;
            return solution;
        }
        finally
        {
            busy.TryRemove(solver, out _);
            if (answered && solver.IsReusable && idle.Count < settings.RunsAtOnce)
                idle.Push(solver);
            else
                solver.Dispose();
        }
    }

    public void Dispose()
    {
        while (idle.TryPop(out var solver))
            solver.Dispose();
    }
}
