using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Engine.Selection.Relaxations;

namespace PortfolioWeb.Engine.Selection.BranchAndCut;

/// <summary>
/// Advances the searches of one model in rounds. A round's jobs are fixed before it starts and merged in order after it
/// ends, and are measured in <see cref="Effort"/>, so the result is the same with any number of threads.
/// </summary>
internal sealed class Scheduler(SearchModel model, IHeuristics heuristics, Cores cores, CancellationToken cancel)
{
    // The bytes that all open nodes together may take before the trees go depth first.
    private const long Memory = 100 << 20;

    private readonly RelaxationFactory relaxations = new(model);
    private readonly Lazy<WorkerContext>?[] workers = new Lazy<WorkerContext>?[cores.Count];

    public SearchModel Model => model;

    /// <summary>Every efficient portfolio that any search has found.</summary>
    public SolutionPool Pool { get; } = new(model.Scales);

    /// <summary>The effort of building the relaxations, which belongs to no one search.</summary>
    public long SetUpEffort => relaxations.Spent;

    public CancellationToken Cancel => cancel;

    public bool IsStopped => cancel.IsCancellationRequested;

    /// <param name="neighbour">A search for a similar goal, to start from.</param>
    /// <param name="domain">What is decided from the outset; by default nothing.</param>
    public Tree NewTree(Goal goal, GoalSearch? neighbour = null, Domain? domain = null) =>
        new(model, goal, domain ?? Domain.Everything(model.Columns), neighbour as Tree, tree =>
            heuristics.Beside(tree, cancel)
        );

    public void Round(IReadOnlyList<GoalSearch> searches)
    {
        var active = searches.Where(search => !search.IsFinished).ToList();
        if (active.Count == 0 || IsStopped || !TryPrepareRelaxations(active))
            return;

        // Young trees get short slices, since most finish within them; old ones get long slices and more threads.
        var spent = active.Sum(search => search.Spent);
        var lanes = spent switch
        {
            < 10 * Effort.Millisecond => 2,
            < 2_000 * Effort.Millisecond => 6,
            _ => 12,
        };
        var lanesEach = (lanes + active.Count - 1) / active.Count;
        var budget = Math.Clamp(spent / (10 * lanesEach * active.Count), Effort.Millisecond, 25 * Effort.Millisecond);
        var jobs = active.SelectMany(search => search.Plan(lanesEach, budget, Memory / active.Count)).ToList();
        cores.For(jobs.Count, (k, thread) => jobs[k](WorkerFor(thread)));

        foreach (var found in active.SelectMany(search => search.Merge()))
            Pool.Add(found);
        foreach (var search in searches)
            Share(search);
    }

    /// <summary>Runs until it is finished, the search is stopped, or it has had the effort.</summary>
    public GoalSearch Run(GoalSearch search, long effort = long.MaxValue, Action? afterRound = null)
    {
        Share(search);
        while (!search.IsFinished && !IsStopped && search.Spent < effort)
        {
            Round([search]);
            afterRound?.Invoke();
        }

        return search;
    }

    /// <summary>Offers a search the best portfolio that any other has found.</summary>
    public void Share(GoalSearch search)
    {
        if (Pool.BestFor(search.Goal) is { } best && (search is not Tree tree || tree.Domain.Contains(best.X)))
            search.Offer(best);
    }

    private Lazy<WorkerContext> WorkerFor(int thread)
    {
        workers[thread] ??= new(() => new(model, relaxations, heuristics, cancel));
        return workers[thread]!;
    }

    private bool TryPrepareRelaxations(List<GoalSearch> active)
    {
        var trees = active.FindAll(search => search is Tree { Goal.UsesRisk: true });
        try
        {
            if (trees.Count > 0 && relaxations.Prepare(trees.Sum(tree => tree.Spent), cores, cancel))
                Array.Clear(workers);
            return true;
        }
        catch (OperationCanceledException)
        {
            return false;
        }
    }
}
