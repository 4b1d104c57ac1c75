namespace PortfolioWeb.Engine.Selection.Search;

/// <summary>A piece of a round, given the explorer of the thread that runs it.</summary>
internal delegate void Job(Lazy<Explorer> explorer);

/// <summary>The search for one goal, by whatever method, as it stands between rounds.</summary>
internal abstract class Inquiry(Goal goal)
{
    private double assumed = goal.Floor;

    public Goal Goal => goal;

    public Candidate? Best { get; private set; }

    /// <summary>In the units of <see cref="Relaxation.Effort"/>.</summary>
    public long Spent { get; protected set; }

    /// <summary>A score that no portfolio beats. Infinite when none is possible.</summary>
    public double Bound => Math.Min(Math.Max(assumed, Proven), Goal.Score(Best));

    public virtual bool IsFinished => Math.Max(assumed, Unsettled) >= Bar.Cutoff;

    public Bar Bar => Goal.BarFor(Goal.Score(Best));

    /// <summary>What the search itself has proven of every portfolio but the best.</summary>
    protected abstract double Proven { get; }

    /// <summary>A bound on the portfolios that it has still to look at.</summary>
    protected abstract double Unsettled { get; }

    /// <summary>Takes a bound that was proven elsewhere.</summary>
    public void Assume(double bound) => assumed = Math.Max(assumed, bound);

    public void Offer(Candidate? candidate)
    {
        if (Goal.Score(candidate) < Goal.Score(Best))
            Best = candidate;
    }

    /// <summary>Up to <paramref name="lanes"/> jobs, which change nothing shared and may run in any order.</summary>
    /// <param name="budget">The effort for each.</param>
    /// <param name="memory">The bytes that it may keep between rounds.</param>
    public abstract IEnumerable<Job> Plan(int lanes, long budget, long memory);

    /// <summary>Takes in what the planned jobs found, in the plan's order. Returns their portfolios.</summary>
    public abstract List<Candidate?> Merge();
}
