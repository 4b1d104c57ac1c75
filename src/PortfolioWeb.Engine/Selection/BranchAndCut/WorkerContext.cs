using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Engine.Selection.Relaxations;

namespace PortfolioWeb.Engine.Selection.BranchAndCut;

/// <summary>One thread's tools, and what the slice that it is working on has found and pruned so far.</summary>
internal sealed class WorkerContext
{
    // A relaxed solution's risk is relatively at most this far above that of the portfolio which it rounds to.
    private const double RoundingGain = 1e-5;

    private readonly Lazy<IQuadraticModel?> riskModel;
    private readonly Lazy<NodeSolver> forRisk;
    private readonly Lazy<NodeSolver> forValue;
    private Domain rootDomain = null!;
    private double[]? incumbent;
    private double[] lastEvaluated = [];
    private double score;

    public WorkerContext(
        SearchModel model,
        RelaxationFactory relaxations,
        IHeuristics heuristics,
        CancellationToken cancel
    )
    {
        Model = model;
        Cancel = cancel;
        Propagator = new(model, Effort);
        Heuristics = heuristics.ForWorker(model, Effort, cancel);
        riskModel = new(() => relaxations.CreateRiskModel(Effort));
        forRisk = new(() => new(this, relaxations.CreateForRisk(riskModel.Value, OfferPoint, Effort, cancel)));
        forValue = new(() => new(this, relaxations.CreateForValue(OfferPoint, Effort, cancel)));
    }

    public SearchModel Model { get; }

    public CancellationToken Cancel { get; }

    public Effort Effort { get; } = new();

    public Propagator Propagator { get; }

    public INodeHeuristics Heuristics { get; }

    public PseudoCosts PseudoCosts { get; private set; } = null!;

    public Goal Goal { get; private set; } = null!;

    public Cutoffs Cutoffs { get; private set; }

    /// <summary>Null unless the slice has beaten its tree's best.</summary>
    public Candidate? Found { get; private set; }

    /// <summary>The least bound of all that the slice has pruned.</summary>
    public double PrunedBound { get; private set; }

    /// <summary>Forgets the last slice, so that this one depends on nothing but its tree.</summary>
    public NodeSolver Begin(Tree tree)
    {
        Effort.Reset();
        Goal = tree.Goal;
        Cutoffs = tree.Cutoffs;
        PseudoCosts = tree.PseudoCosts.Copy();
        Found = null;
        PrunedBound = double.PositiveInfinity;
        rootDomain = tree.Domain;
        incumbent = tree.Best?.X;
        lastEvaluated = [];
        score = tree.ScoreToBeat;
        var solver = Goal.UsesRisk ? forRisk.Value : forValue.Value;
        if (Goal.UsesRisk)
            riskModel.Value?.Reset();
        solver.Begin(tree.Checkpoint);
        return solver;
    }

    /// <summary>Notes that some portfolios, none of which beats the bound, will not be looked at.</summary>
    public void Discard(double bound) => PrunedBound = Math.Min(PrunedBound, bound);

    public bool TryPrune(Node node)
    {
        if (!(node.Bound >= Cutoffs.Score))
            return false;
        Discard(node.Bound);
        return true;
    }

    /// <summary>
    /// Keeps a whole solution if it is the best yet, and then tries to improve it. False if it is not.
    /// </summary>
    /// <param name="relaxedRisk">Its risk as far as that is known, which can save working it out exactly.</param>
    public bool Offer(double[] point, double relaxedRisk = double.NegativeInfinity)
    {
        var x = Model.Snap(point);
        var before = incumbent;
        if (!TryAccept(x, relaxedRisk - (RoundingGain * Math.Abs(relaxedRisk))))
            return false;

        // Shares improve by many small steps, and the projects are worth changing only once.
        if (before is null || !Array.TrueForAll(Model.WholeColumns, i => x[i] == before[i]))
            Improve([.. x]);
        return true;
    }

    public void OfferPoint(double[] point) => Offer(point);

    /// <summary>
    /// Takes over a portfolio that keeps the requirements, and keeps what the local search makes of it.
    /// </summary>
    public void Improve(double[] x)
    {
        var risk = Goal.UsesRisk ? riskModel.Value : null;
        if ((Goal.UsesRisk && risk is null) || Heuristics.Improve(x, rootDomain, Goal, risk))
            TryAccept(x, double.NegativeInfinity);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryAccept(double[] x, double leastRisk)
    {
        Effort.Scalar(4 * x.Length);
        if (Goal.Score(Model.ValueOf(x), leastRisk) >= score)
            return false;
        Effort.Scalar(2 * Model.Rows.Entries);

        // A whole solution that the bound cannot prune comes up again in the child that holds it.
        if (x.SequenceEqual(lastEvaluated) || !Model.Admits(x))
            return false;
        lastEvaluated = x;
        var candidate = Model.Evaluate(x);
        Effort.Scalar(Model.Risk.Work / 2);
        if (Goal.Score(candidate) >= score)
            return false;
        Found = candidate;
        incumbent = x;
        score = Goal.Score(candidate);
        Cutoffs = Goal.CutoffsFor(score);
        return true;
    }
}
