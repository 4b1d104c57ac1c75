using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection.Relaxations;

/// <summary>
/// Value at risk is not convex, and has no planes. Instead, each trial either loses no more than it or is given up to
/// the tail, which has room for only so many. The linear program knows just the trials that a node has kept, and the
/// search branches on the trial that its solution loses most in. This is Babat's Algorithm B, as one tree.
/// </summary>
internal sealed class ValueAtRiskRelaxation(
    SearchModel model,
    TrialRisk risk,
    Action<double[]> offer,
    Effort effort,
    CancellationToken cancel
) : OuterApproximation(model, offer, effort, cancel)
{
    private readonly SearchModel model = model;
    private readonly Effort effort = effort;
    private readonly Payoffs payoffs = risk.Payoffs;
    private readonly Dictionary<int, Row> rowsByTrial = [];
    private readonly bool[] isDecided = new bool[risk.Payoffs.TrialCount];
    private LocalRows keptRows = null!;
    private bool branchesOnTrials;

    // The probability that the tail can still take.
    private double room;

    public override bool IsInformative => branchesOnTrials;

    public override void Begin(Goal goal, Checkpoint? ofTree)
    {
        base.Begin(goal, ofTree);
        rowsByTrial.Clear();
        keptRows = NewLocalRows();
    }

    public override void Enter(Domain domain, RowSet newRows, Checkpoint? ofParent, int? stepsBack, Cutoffs cutoffs)
    {
        // Whole projects can be branched on instead, which is quicker unless they far outnumber the tail's trials.
        var tailTrials = risk.Measure.Alpha * payoffs.TrialCount;
        branchesOnTrials = !model.IsDiscrete || domain.TailCandidates is not null || 2 * tailTrials < model.Columns;
        Array.Clear(isDecided);
        room = risk.Measure.Alpha + Outcomes.SameChance;
        var kept = new List<Row>();
        foreach (var (trial, isKept) in domain.Trials)
        {
            isDecided[trial] = true;
            if (isKept)
                kept.Add(RowOf(trial));
            else
                room -= payoffs.Weights[trial];
        }

        keptRows.ReplaceWith(kept);
        effort.Scalar(60L * kept.Count);
        base.Enter(domain, newRows, ofParent, stepsBack, cutoffs);
    }

    public override double QuickBound(Domain domain, Cutoffs cutoffs)
    {
        if (!model.IsDiscrete || !domain.Trials.IsEmpty)
            return double.NegativeInfinity;
        var least = LeastWithForesight(domain.Fixings);
        if (Goal is LeastRisk)
            return least;
        return least > cutoffs.Cap ? double.PositiveInfinity : double.NegativeInfinity;
    }

    public override bool Refine(Cutoffs cutoffs, Diligence diligence, bool isWhole, int pass) => false;

    public override Domain[] Disjunction(Domain domain, Cutoffs cutoffs)
    {
        var trial = branchesOnTrials ? WorstTrial(Goal is LeastRisk ? RelaxedLevel : cutoffs.Cap) : -1;
        if (trial < 0)
            return [];
        var kept = domain with { Trials = domain.Trials.Push((trial, true)) };
        var mayBeGivenUp = payoffs.Weights[trial] <= room && domain.TailCandidates?.Contains(trial) != false;
        return mayBeGivenUp ? [kept, domain.Copy() with { Trials = domain.Trials.Push((trial, false)) }] : [kept];
    }

    // The loss in the trial is at most the value at risk.
    private Row RowOf(int trial)
    {
        if (rowsByTrial.TryGetValue(trial, out var row))
            return row;
        var losses = new double[model.Columns];
        for (var i = 0; i < losses.Length; i++)
            losses[i] = -payoffs.Means[i] - payoffs.DeviationIn(trial, i);
        row = LevelAtLeast(new(losses, 0));
        rowsByTrial[trial] = row;
        effort.Scalar(40L * losses.Length);
        return row;
    }

    // The undecided trial that the solution loses most in, or -1 when all that lose more than the level fit in the
    // tail.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int WorstTrial(double level)
    {
        var outcomes = payoffs.OutcomesOf(Point);
        var deviations = outcomes.Deviations;
        var line = -level - outcomes.Mean - (Accuracy * (model.Scales.Risk.Unit + Math.Abs(level)));
        var worst = -1;
        var weight = 0.0;
        for (var j = 0; j < deviations.Length; j++)
        {
            if (deviations[j] >= line || isDecided[j])
                continue;
            weight += outcomes.Weights[j];
            if (worst < 0 || deviations[j] < deviations[worst])
                worst = j;
        }

        effort.Vector(20 + (payoffs.Deviations.Length / 2), deviations.Length);
        return weight <= room ? -1 : worst;
    }

    // No portfolio has less than one that takes, in each trial by itself, just the free projects that gain there.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double LeastWithForesight(Fixing[] fixings)
    {
        var best = payoffs.OutcomesOf(Array.ConvertAll(fixings, fixing => fixing == Fixing.One ? 1.0 : 0));
        var mean = best.Mean;
        for (var i = 0; i < fixings.Length; i++)
        {
            if (fixings[i] != Fixing.Free)
                continue;
            if (payoffs.Sources[i] == Payoffs.Certain)
            {
                mean += Math.Max(0, payoffs.Means[i]);
            }
            else
            {
                Kernels.AddGains(
                    best.Deviations,
                    payoffs.Means[i],
                    payoffs.Factors[i],
                    payoffs.Deviations[payoffs.Sources[i]]
                );
            }
        }

        effort.Vector(40 + model.Columns, payoffs.TrialCount);
        return risk.Measure.Of(best with { Mean = mean }) - (Tolerances.Sum * risk.Reach);
    }
}
