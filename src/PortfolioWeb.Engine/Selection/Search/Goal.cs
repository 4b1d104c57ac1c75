namespace PortfolioWeb.Engine.Selection.Search;

/// <summary>What a branch must achieve to be worth exploring, given the best portfolio so far.</summary>
/// <param name="Target">The expected NPV that the relaxation must reach.</param>
/// <param name="Ceiling">The branch is closed once its objective's level is proven to be at least this.</param>
/// <param name="Cutoff">The score that such a branch is then known not to beat.</param>
internal readonly record struct Bar(double Target, double Ceiling, double Cutoff);

/// <summary>One question for a search tree. Every goal minimises a score.</summary>
internal abstract record Goal(double Gap)
{
    /// <summary>The relative gap in risk that counts as none.</summary>
    public const double Exact = 1e-9;

    /// <summary>Portfolios whose risks are this close, relatively, are equally risky.</summary>
    public const double SameRisk = 1e-11;

    public abstract bool UsesRisk { get; }

    /// <summary>Infinite for a portfolio that does not answer the question.</summary>
    public abstract double Score(double npv, double risk);

    /// <summary>A score that nothing can beat, known without searching.</summary>
    public abstract double Floor { get; }

    public abstract Bar BarFor(double bestScore);

    /// <summary>Turns a proven level of the objective into a proven score.</summary>
    public abstract double ScoreBound(double level, double targetPrice, Bar bar);

    public double Score(Candidate? candidate) =>
        candidate is null ? double.PositiveInfinity : Score(candidate.Npv, candidate.Risk);

    // A hair inside the gap, so that rounding never reports a proven point as just outside it.
    protected double InsideGap => Gap * (1 - 1e-6);
}

/// <summary>Least risk with at least the target NPV. The score is the downside deviation.</summary>
internal sealed record LeastRisk(double Target, double Gap, NpvScale Npv) : Goal(Gap)
{
    public override bool UsesRisk => true;

    public override double Floor => 0;

    public override double Score(double npv, double risk) =>
        npv >= Target - Npv.Rounding ? Math.Sqrt(risk) : double.PositiveInfinity;

    public override Bar BarFor(double bestScore)
    {
        var cutoff = bestScore * Math.Sqrt(1 - Math.Max(InsideGap, Exact / 2));
        return new(Target, cutoff, cutoff);
    }

    public override double ScoreBound(double level, double targetPrice, Bar bar) => level;
}

/// <summary>Greatest expected NPV whatever the risk. The score is minus the NPV.</summary>
internal record MostNpv(double Gap, NpvScale Npv) : Goal(Gap)
{
    public override bool UsesRisk => false;

    public override double Floor => -Npv.Total - Npv.Step;

    public override double Score(double npv, double risk) => -npv;

    public override Bar BarFor(double bestScore)
    {
        if (double.IsPositiveInfinity(bestScore))
            return new(double.NegativeInfinity, bestScore, bestScore);
        var needed = Npv.Above(-bestScore + (InsideGap * Math.Abs(bestScore)));
        var ceiling = -needed + (2 * Npv.Rounding);
        return new(double.NegativeInfinity, ceiling, -Npv.Floor(-ceiling));
    }

    public override double ScoreBound(double level, double targetPrice, Bar bar) => -Npv.Floor(-level);
}

/// <summary>
/// Greatest expected NPV within a cap on risk. Each branch is asked for its least risk at an NPV that would beat
/// the best so far, and is closed when that is over the cap.
/// </summary>
internal sealed record MostNpvWithin(double MaxRisk, double Gap, NpvScale Npv) : MostNpv(Gap, Npv)
{
    public override bool UsesRisk => true;

    private double Allowed => MaxRisk * (1 + SameRisk);

    public override double Score(double npv, double risk) => risk <= Allowed ? -npv : double.PositiveInfinity;

    public override Bar BarFor(double bestScore)
    {
        var plain = base.BarFor(bestScore);
        return new(
            double.IsPositiveInfinity(bestScore) ? Floor : -plain.Ceiling + (2 * Npv.Rounding),
            Math.BitIncrement(Math.Sqrt(Allowed)),
            plain.Cutoff
        );
    }

    // The proof reads: deviation ≥ level + price × (NPV − target).
    public override double ScoreBound(double level, double targetPrice, Bar bar) =>
        targetPrice > 0
            ? -Npv.Floor(bar.Target + ((bar.Ceiling - level) / targetPrice) + Npv.Rounding)
            : double.NegativeInfinity;
}
