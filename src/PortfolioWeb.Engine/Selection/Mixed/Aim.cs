namespace PortfolioWeb.Engine.Selection.Mixed;

/// <summary>One question for a mixed tree, which minimises a score: the risk, or else minus the expected NPV.</summary>
/// <param name="Target">The least expected NPV.</param>
/// <param name="Cap">The most risk.</param>
internal sealed record Aim(
    MixedModel Model,
    bool ForRisk,
    double Gap,
    double Target = double.NegativeInfinity,
    double? Cap = null
)
{
    /// <summary>For value at risk: the only trials that may be given up to the tail. The tree then bounds nothing but itself.</summary>
    public IReadOnlySet<int>? Candidates { get; init; }

    public bool UsesRisk => ForRisk || Cap is not null;

    /// <summary>A score that nothing can beat, known without searching.</summary>
    public double Floor =>
        !ForRisk ? -Model.Npv.Total - Model.Npv.Step
        : Model.Measure.CanBeNegative ? -Model.Reach - Model.Npv.Total
        : 0;

    /// <summary>An NPV that every portfolio reaches.</summary>
    public double Lowest => -(2 * Model.Npv.Total) - 1;

    /// <summary>The cap, and what counts as equal to it.</summary>
    public double? Allowed => Cap + (Cap is { } cap ? 0.01 * Model.Blur(cap) : 0);

    /// <summary>What the linear program is held to. Its shares come out on the limit, give or take rounding, so that must be inside what is allowed.</summary>
    public double? Level => Model.IsDiscrete ? Allowed : Cap;

    /// <summary>Infinite for a portfolio that does not answer the question.</summary>
    public double Score(Blend? blend) =>
        blend is null || blend.Npv < Target - Model.NpvBlur(blend.Npv) || blend.Risk > Allowed ? double.PositiveInfinity
        : ForRisk ? blend.Risk
        : -blend.Npv;

    /// <summary>How far a bound may be from a score and still prove it.</summary>
    public double Slack(double score) =>
        Math.Max(
            (1 - 1e-6) * Gap * Math.Abs(score),
            ForRisk ? Model.Blur(score) / 2
                : Model.IsDiscrete ? Model.Npv.Blur / 2
                : (Model.Exact * Math.Abs(score) / 2) + Model.NpvBlur(score)
        );

    /// <summary>A branch whose bound reaches this is closed.</summary>
    public double Cutoff(double best) => double.IsFinite(best) ? best - Slack(best) : best;
}
