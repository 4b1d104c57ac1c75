using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection.BranchAndCut;

/// <summary>A piece of a round. It is given the context of the thread that runs it.</summary>
internal delegate void Job(Lazy<WorkerContext> worker);

/// <summary>The search for one goal, by whatever method, as it stands between rounds.</summary>
internal abstract class GoalSearch(Goal goal)
{
    private double assumedBound = goal.Floor;
    private double assumedScore = double.PositiveInfinity;

    public Goal Goal => goal;

    public Candidate? Best { get; private set; }

    /// <summary>In the units of <see cref="Effort"/>.</summary>
    public long Spent { get; protected set; }

    /// <summary>A score that no portfolio beats. Infinite when none is possible.</summary>
    public double Bound => Math.Min(Math.Max(assumedBound, Proven), ScoreToBeat);

    /// <summary>Nothing is left to look at. With shares, its bound may still fall short of a proof.</summary>
    public virtual bool IsFinished => Math.Max(assumedBound, Unsettled) >= Cutoffs.Settled;

    public bool IsProven => Math.Max(assumedBound, Proven) >= Cutoffs.Score;

    public double ScoreToBeat => Math.Min(assumedScore, Goal.Score(Best));

    public Cutoffs Cutoffs => Goal.CutoffsFor(ScoreToBeat);

    /// <summary>What the search itself has proven of every portfolio but the best.</summary>
    protected abstract double Proven { get; }

    /// <summary>A bound on the portfolios that it has still to look at.</summary>
    protected abstract double Unsettled { get; }

    /// <summary>Takes a bound that was proven elsewhere.</summary>
    public void AssumeBound(double bound) => assumedBound = Math.Max(assumedBound, bound);

    /// <summary>Takes a score that was reached elsewhere, by something that is not a portfolio of this model.</summary>
    public void AssumeScore(double score) => assumedScore = Math.Min(assumedScore, score);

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
    public abstract List<Candidate> Merge();
}
