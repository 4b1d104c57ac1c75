using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Selection.BranchAndCut;
using PortfolioWeb.Engine.Selection.Heuristics;
using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Engine.Selection.Relaxations;

namespace PortfolioWeb.Engine.Selection.Frontier;

/// <summary>
/// Looks near a hard target for one that is easier to prove. Under many limits, few portfolios both fill the limits and
/// land just on a target, so the best of them lies well above the relaxation. A frontier's targets are only there to
/// spread its points, and within a stretch of values there are far more to choose from. The scout seeks the least risk
/// after allowing for value at the frontier's slope, which is a knapsack problem with no target. It proves nothing.
/// </summary>
internal sealed class Scout : GoalSearch
{
    // A new tree starts from nothing, so a move must save this share of the gap.
    private const double LeastSaving = 0.05;

    // A scout younger than this counts as fruitful.
    private const long EarlyEffort = 30 * Effort.Millisecond;

    private readonly SearchModel model;
    private readonly Scheduler nested;
    private readonly Tree search;
    private readonly double price;
    private readonly double lowest;
    private readonly double highest;
    private Candidate? reported;
    private long spentByEarlierProbes;
    private long lastMoved;

    /// <param name="reach">How far the target may move either way.</param>
    public Scout(Tree probe, Tradeoff tradeoff, double reach, CancellationToken cancel)
        : base(probe.Goal)
    {
        Probe = probe;
        model = probe.Model;
        price = tradeoff.Price;
        lowest = Target - reach;
        highest = Target + reach;
        int[] columns = [.. Enumerable.Range(0, model.Columns)];
        Row[] stretch =
        [
            new(columns, model.Objective, highest),
            new(columns, Array.ConvertAll(model.Objective, value => -value), -lowest),
        ];
        var tilted = new SearchModel(
            Array.ConvertAll(columns, i => (price * model.Objective[i]) - tradeoff.Slopes[i]),
            LinearTotal.None(model.Columns),
            model.IsWhole,
            [.. model.Requirements, .. stretch],
            convexConstraints: model.ConvexConstraints
        );
        nested = new(tilted, StandardHeuristics.All, new Cores(1), cancel);
        search = nested.NewTree(new MostValue(tilted.Scales, 0));
        if (probe.Best is { } best)
            search.Offer(tilted.TryEvaluate(best.X));
    }

    /// <summary>The search at the target as it now stands.</summary>
    public GoalSearch Probe { get; private set; }

    /// <summary>It matches the probe's effort while that leads to moves, and gets ever less once it does not.</summary>
    public override bool IsFinished
    {
        get
        {
            var probing = spentByEarlierProbes + Probe.Spent;
            var fruitful = Math.Max(2 * lastMoved, EarlyEffort);
            var due = Math.Min(probing, fruitful) + (0.1 * probing);
            return Probe.IsFinished || search.IsFinished || Spent > due;
        }
    }

    protected override double Proven => double.NegativeInfinity;

    protected override double Unsettled => double.NegativeInfinity;

    private double Target => ((LeastRisk)Probe.Goal).Target;

    /// <summary>The value of the portfolio closest to the relaxation. Null if a move is not worth it.</summary>
    public double? EasierTarget(SolutionPool pool)
    {
        var near = pool.All.Where(one => one.Value >= lowest && one.Value <= highest);
        if (Probe.IsFinished || near.MinBy(RiskAtTarget) is not { } easiest)
            return null;
        var saving = Probe.ScoreToBeat - RiskAtTarget(easiest);
        return saving > LeastSaving * Goal.Gap * Math.Abs(easiest.Risk) ? easiest.Value : null;
    }

    public void Follow(GoalSearch moved)
    {
        spentByEarlierProbes += Probe.Spent;
        lastMoved = spentByEarlierProbes;
        Probe = moved;
    }

    public override IEnumerable<Job> Plan(int lanes, long budget, long memory) =>
        [_ => nested.Run(search, search.Spent + budget)];

    public override List<Candidate> Merge()
    {
        Spent = search.Spent;
        if (search.Best == reported)
            return [];
        reported = search.Best;
        return model.TryEvaluate(reported!.X) is { } found ? [found] : [];
    }

    private double RiskAtTarget(Candidate candidate) => candidate.Risk - (price * (candidate.Value - Target));
}
