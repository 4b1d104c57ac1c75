using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection.Paper;
using PortfolioWeb.Engine.Selection.Relaxation;

namespace PortfolioWeb.Engine.Selection.Search;

/// <summary>
/// Advances searches in rounds. A round's jobs are fixed before it starts and merged in order after it ends, so
/// the result is the same with any number of threads.
/// </summary>
internal sealed class Scheduler(Model model, Cores cores, CancellationToken cancel, Method method = Method.Auto)
{
    private const long Memory = 100 << 20;

    private readonly Lazy<Explorer>?[] explorers = new Lazy<Explorer>?[cores.Count];
    private Curvature? curvature;
    private int sampled;

    /// <summary>Every efficient portfolio that any tree has found.</summary>
    public Archive Archive { get; } = new(model.Npv);

    /// <summary>See <see cref="SolveOptions.Proofs"/>.</summary>
    public IReadOnlyList<Portfolio> Proofs { get; init; } = [];

    public bool IsStopped => cancel.IsCancellationRequested;

    /// <summary>Null for the tree search.</summary>
    public IRiskFormulation? Formulation { get; } =
        method switch
        {
            Method.Auto => null,
            Method.Milp => new PairwiseShortfalls(model),
            Method.Miqp => new TrialShortfalls(model),
            _ => new BendersCuts(model),
        };

    /// <summary>The method's answers come with no proof, and are to be left as it gave them.</summary>
    public bool Approximates => method == Method.Milp;

    /// <summary>Starts on a goal about risk by the chosen method. Side questions always go to a <see cref="Tree"/>.</summary>
    public Inquiry Begin(Goal goal, Inquiry? neighbour = null)
    {
        Inquiry inquiry = Formulation is null
            ? new Tree(model, goal, neighbour: neighbour)
            : new PaperInquiry(model, goal, Formulation, method, cancel);
        if (
            goal is LeastRisk least
            && Proofs.Where(point => point.ExpectedNpv <= least.Target + model.Npv.Rounding).Max(point => point.Bound)
                is { } bound
        )
        {
            inquiry.Assume(Math.Sqrt(bound));
        }
        Share(inquiry);
        return inquiry;
    }

    public void Round(IReadOnlyList<Inquiry> inquiries)
    {
        var active = inquiries.Where(inquiry => !inquiry.IsFinished).ToList();
        if (
            active.Count == 0
            || IsStopped
            || (
                active.Exists(inquiry => inquiry is Tree { Goal.UsesRisk: true })
                && !TryPrepareRisk(active.Max(inquiry => inquiry.Goal.UsesRisk ? inquiry.Spent : 0))
            )
        )
        {
            return;
        }

        // Young trees get short slices, since most finish within them; old ones get long slices and more threads.
        var spent = active.Sum(inquiry => inquiry.Spent);
        var lanes =
            spent < 10 * Effort.Millisecond ? 2
            : spent < 2_000 * Effort.Millisecond ? 6
            : 12;
        var each = (lanes + active.Count - 1) / active.Count;
        var budget = Math.Clamp(spent / (10 * each * active.Count), Effort.Millisecond, 25 * Effort.Millisecond);
        var jobs = active.SelectMany(inquiry => inquiry.Plan(each, budget, Memory / active.Count)).ToList();
        cores.For(jobs.Count, (k, thread) =>
            jobs[k](explorers[thread] ??= new(() => new(new(model, () => curvature!, cancel))))
        );

        foreach (var found in active.SelectMany(inquiry => inquiry.Merge()))
            Archive.Add(found);
        foreach (var inquiry in inquiries)
            Share(inquiry);
    }

    /// <summary>Runs until it is finished, the search is stopped, or it has had the effort.</summary>
    public Inquiry Run(Inquiry inquiry, long effort = long.MaxValue, Action? afterRound = null)
    {
        Share(inquiry);
        while (!inquiry.IsFinished && !IsStopped && inquiry.Spent < effort)
        {
            Round([inquiry]);
            afterRound?.Invoke();
        }

        return inquiry;
    }

    public void Share(Inquiry inquiry) => inquiry.Offer(Archive.BestFor(inquiry.Goal));

    // A sample of the trials steers an easy search well enough. A hard one gets more, up to what it has itself cost.
    private bool TryPrepareRisk(long spent)
    {
        var perTrial = 1 + ((long)model.Projects * model.Projects / 40);
        var affordable = (int)
            Math.Min(model.Trials.Count, Math.Max(2_000, ((5 * Effort.Millisecond) + spent) / perTrial));
        if (affordable < Math.Min(model.Trials.Count, 3 * sampled))
            return true;
        try
        {
            if (affordable > sampled)
            {
                curvature = Curvature.OfSemivariance(model.Trials, affordable, cores, cancel);
                sampled = affordable;
                Array.Clear(explorers);
            }

            return true;
        }
        catch (OperationCanceledException)
        {
            return false;
        }
    }
}
