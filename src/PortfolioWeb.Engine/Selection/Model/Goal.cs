namespace PortfolioWeb.Engine.Selection.Model;

/// <summary>What a node must achieve to be worth exploring, given the best portfolio so far.</summary>
/// <param name="Score">A node whose bound reaches this is pruned.</param>
/// <param name="Threshold">The same for a relaxation's raw optimum, before it is rounded to whole cents.</param>
/// <param name="Target">The value that a portfolio must reach to be of interest.</param>
/// <param name="Ceiling">A portfolio with this much risk is of no interest.</param>
/// <param name="Cap">The most risk that the question allows.</param>
internal readonly record struct Cutoffs(
    double Score,
    double Threshold,
    double Target = double.NegativeInfinity,
    double Ceiling = double.PositiveInfinity,
    double Cap = double.PositiveInfinity
)
{
    /// <summary>A node whose bound reaches this can at best tie. It is not explored, but it stays open.</summary>
    public double Tie { get; init; } = double.PositiveInfinity;

    /// <summary>A node whose bound reaches this needs no more work.</summary>
    public double Settled => Math.Min(Score, Tie);
}

/// <summary>One question for a search. Every goal minimises a score, to a relative gap.</summary>
internal abstract record Goal(Scales Scales, double Gap)
{
    private const double InsideGap = 0.9999;

    public abstract bool UsesRisk { get; }

    /// <summary>A score that nothing can beat, known without searching.</summary>
    public abstract double Floor { get; }

    /// <summary>Infinite for a portfolio that does not answer the question.</summary>
    public abstract double Score(double value, double risk);

    public double Score(Candidate? candidate) =>
        candidate is null ? double.PositiveInfinity : Score(candidate.Value, candidate.Risk);

    public abstract Cutoffs CutoffsFor(double bestScore);

    // A hair inside the gap, so that a proven point is not reported as just outside it. The point that is shown may be
    // another one that counts as equal, and its figures are worked out again.
    protected double GapAt(double score, double tolerance) =>
        Math.Max(0, (Gap * InsideGap * Math.Abs(score)) - (2 * tolerance));
}

/// <summary>The least risk with at least the target value. The score is the risk.</summary>
internal sealed record LeastRisk(Scales Scales, double Gap, double Target) : Goal(Scales, Gap)
{
    public override bool UsesRisk => true;

    public override double Floor => Scales.Risk.Floor;

    /// <summary>The least risk of any portfolio.</summary>
    public static LeastRisk AtAnyValue(Scales scales, double gap) => new(scales, gap, scales.Value.Lowest);

    public override double Score(double value, double risk) =>
        Scales.Value.Reaches(value, Target) ? risk : double.PositiveInfinity;

    public override Cutoffs CutoffsFor(double bestScore)
    {
        var target = Scales.Value.Ceiling(Target);
        if (double.IsPositiveInfinity(bestScore))
            return new(bestScore, bestScore, target);
        var gap = GapAt(bestScore, Scales.Risk.Tolerance(bestScore));
        var cutoff = bestScore - Math.Max(gap, Scales.Risk.ProofTolerance(bestScore) / 2);
        return new(cutoff, cutoff, target, Scales.Risk.Grid.Implying(cutoff));
    }
}

/// <summary>The greatest value whatever the risk. The score is minus the value.</summary>
internal record MostValue(Scales Scales, double Gap) : Goal(Scales, Gap)
{
    public override bool UsesRisk => false;

    public override double Floor => Scales.Value.Lowest;

    public override double Score(double value, double risk) => -value;

    public override Cutoffs CutoffsFor(double bestScore) =>
        double.IsPositiveInfinity(bestScore) ? new(bestScore, bestScore) : CutoffsBelow(Needed(bestScore));

    /// <summary>The score that is proven once no portfolio is worth more than this.</summary>
    public double ScoreOf(double valueBound) => -Scales.Value.Floor(valueBound);

    // Those that prune a node once no portfolio in it is worth as much as this.
    protected Cutoffs CutoffsBelow(double value)
    {
        var most = Scales.Risk.IsDiscrete ? value - (2 * Scales.Value.Rounding) : value;
        return new(ScoreOf(most), -most);
    }

    protected double Needed(double bestScore) =>
        Scales.Value.Beating(-bestScore, GapAt(bestScore, Scales.Value.Tolerance(bestScore)));
}

/// <summary>The very greatest value of whole projects. No portfolio that is worth as much is ever pruned.</summary>
internal sealed record MostValueWithTies(Scales Scales) : MostValue(Scales, 0)
{
    public override Cutoffs CutoffsFor(double bestScore)
    {
        var toBeat = base.CutoffsFor(bestScore);
        return double.IsFinite(bestScore) ? CutoffsBelow(-bestScore) with { Tie = toBeat.Score } : toBeat;
    }
}

/// <summary>The greatest value within a cap on risk.</summary>
internal sealed record MostValueWithin(Scales Scales, double Gap, double Cap) : MostValue(Scales, Gap)
{
    public override bool UsesRisk => true;

    /// <summary>The cap, and what counts as equal to it.</summary>
    public double Allowed => Cap + Scales.Risk.Tolerance(Cap);

    public override double Score(double value, double risk) => risk <= Allowed ? -value : double.PositiveInfinity;

    public override Cutoffs CutoffsFor(double bestScore) =>
        double.IsPositiveInfinity(bestScore)
            ? CutoffsAt(Scales.Value.Lowest) with
            {
                Score = bestScore,
                Threshold = bestScore,
            }
            : CutoffsAt(Needed(bestScore));

    /// <summary>Those for looking only at portfolios that reach a target.</summary>
    public Cutoffs CutoffsAt(double target)
    {
        // Shares come out on the cap, give or take rounding, so for them it must lie inside what is allowed.
        var cap = Scales.Risk.IsDiscrete ? Allowed : Cap;
        var ceiling = Scales.Risk.Grid.Implying(Allowed + Scales.Risk.Tolerance(Cap));
        return CutoffsBelow(target) with { Target = target, Ceiling = ceiling, Cap = cap };
    }
}
