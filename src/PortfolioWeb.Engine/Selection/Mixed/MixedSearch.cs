using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Risk.Measures;
using PortfolioWeb.Engine.Selection.Relaxation;

namespace PortfolioWeb.Engine.Selection.Mixed;

/// <summary>
/// Advances mixed trees in rounds, and passes portfolios between them only between rounds, so the answer is the same
/// with any number of threads.
/// </summary>
/// <param name="guide">For value at risk: the same study under a convex measure of the tail, whose portfolios make good starts.</param>
internal sealed class MixedSearch(MixedModel model, MixedModel? guide, int threads, CancellationToken cancel)
{
    private readonly Cores cores = new(threads);
    private readonly List<Blend> efficient = [];
    private readonly Dictionary<MixedTree, TailGuide> guides = [];

    public MixedModel Model => model;

    /// <summary>The portfolios found that no other found one beats. They rise in both NPV and risk.</summary>
    public IReadOnlyList<Blend> Efficient => efficient;

    public bool IsStopped => cancel.IsCancellationRequested;

    public Action? AfterRound { get; set; }

    public void Add(Blend? found)
    {
        if (found is null || Reaching(found.Npv)?.Risk <= found.Risk + Same(found))
            return;
        efficient.RemoveAll(other =>
            other.Npv <= found.Npv + model.NpvBlur(found.Npv) && other.Risk >= found.Risk - Same(found)
        );
        efficient.Insert(efficient.FindLastIndex(other => other.Npv < found.Npv) + 1, found);
    }

    /// <summary>The least risky with at least this NPV.</summary>
    public Blend? Reaching(double npv) => efficient.Find(one => one.Npv >= npv - model.NpvBlur(one.Npv));

    public Blend? BestFor(Aim aim) =>
        aim.ForRisk ? Reaching(aim.Target) : efficient.FindLast(one => double.IsFinite(aim.Score(one)));

    public MixedTree Begin(Aim aim)
    {
        var tree = new MixedTree(aim, cancel);
        tree.Offer(BestFor(aim));
        if (guide is not null && aim is { UsesRisk: true, Model.Measure: ValueAtRisk })
            guides[tree] = new(tree, guide, cancel);
        return tree;
    }

    public void Round(IEnumerable<MixedTree> trees)
    {
        var active = trees.Where(tree => !tree.IsFinished).ToList();
        var jobs = active.ConvertAll(tree => guides.GetValueOrDefault(tree)?.Next() ?? tree);
        cores.For(IsStopped ? 0 : jobs.Count, (k, _) =>
            jobs[k].Advance(Math.Clamp(jobs[k].Spent / 8, 2 * Effort.Millisecond, 25 * Effort.Millisecond))
        );
        foreach (var job in jobs)
        {
            job.Found.ForEach(found => Add(job.Aim.Model == model ? found : model.Evaluate(found.X)));
            job.Found.Clear();
        }

        active.ForEach(tree => tree.Offer(BestFor(tree.Aim)));
        AfterRound?.Invoke();
    }

    /// <summary>Until it is finished, the search is stopped, or it has had the effort.</summary>
    public MixedTree Run(MixedTree tree, long effort = long.MaxValue)
    {
        while (!tree.IsFinished && !IsStopped && tree.Spent < effort)
            Round([tree]);
        return tree;
    }

    private double Same(Blend blend) => 0.01 * model.Blur(blend.Risk);
}
