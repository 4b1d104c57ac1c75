using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Library;

/// <summary>
/// How the frontiers of two runs of the same inputs stand to each other. The API publishes these names.
/// </summary>
internal enum FrontierAgreement
{
    /// <summary>They list the same portfolios, with the same figures.</summary>
    Same,

    /// <summary>
    /// They list other portfolios, but both are proven to the gap, and neither beats the other's bounds.
    /// </summary>
    WithinGap,

    /// <summary>
    /// They list other portfolios and neither beats the other's bounds, but at least one is not proven.
    /// </summary>
    Unproven,

    /// <summary>
    /// Each found a confidence of its own, so their limits differ, and their bounds cannot be compared.
    /// </summary>
    OtherConfidence,

    /// <summary>One lists a portfolio that the other proved impossible, so one of them is wrong.</summary>
    Contradicted,
}

/// <summary>
/// Holds two runs of the same inputs against each other. A search may stop at any portfolio within the gap, so two
/// correct searches can list different ones. What neither can do is beat a bound that the other has proven.
/// </summary>
internal static class FrontierComparison
{
    /// <summary>A shorter list may have dropped an end, to keep the best portfolio within the risk tolerance.</summary>
    private const int FewestPointsWithBothEnds = 3;

    public static FrontierAgreement Of(SavedRun first, SavedRun second)
    {
        if (ListTheSame(first, second))
            return FrontierAgreement.Same;

        var bothHavePoints = first.Points.Count > 0 && second.Points.Count > 0;
        if (bothHavePoints && first.Solved.Confidence != second.Solved.Confidence)
            return FrontierAgreement.OtherConfidence;

        if (Refutes(first, second) || Refutes(second, first))
            return FrontierAgreement.Contradicted;

        return IsProven(first) && IsProven(second) ? FrontierAgreement.WithinGap : FrontierAgreement.Unproven;
    }

    /// <summary>Allows for another kind of processor, which adds in another order.</summary>
    public static bool HaveSameFigures(Portfolio one, Portfolio other) =>
        Math.Abs(one.ExpectedNpv - other.ExpectedNpv) <= Tolerances.SameFigure * Math.Abs(other.ExpectedNpv)
        && Math.Abs(one.Risk - other.Risk) <= Tolerances.SameFigure * Math.Abs(other.Risk)
        && Math.Abs(one.Value() - other.Value()) <= Tolerances.SameFigure * Math.Abs(other.Value());

    private static bool ListTheSame(SavedRun first, SavedRun second) =>
        first.Points.Count == second.Points.Count && first.Points.Zip(second.Points, AreSame).All(same => same);

    private static bool AreSame(SavedPoint one, SavedPoint other) =>
        one.Key == other.Key && HaveSameFigures(one.Portfolio, other.Portfolio);

    private static bool IsProven(SavedRun run) =>
        run.Outcome?.Status == SolutionStatus.Optimal
        && run.Points.Count > 0
        && run.Points.All(point => point.Portfolio.Bound is not null);

    /// <summary>Whether one run lists a portfolio that the other run proved impossible.</summary>
    private static bool Refutes(SavedRun lister, SavedRun prover) =>
        lister.Frontier().Exists(portfolio => IsRuledOut(portfolio, prover));

    private static bool IsRuledOut(Portfolio portfolio, SavedRun run) =>
        run.Outcome?.Status == SolutionStatus.Infeasible
        || run.Points.Any(point => BeatsRiskBound(portfolio, point.Portfolio))
        || BeatsNpvBound(portfolio, run)
        || LiesBeyondAnEnd(portfolio, run);

    /// <summary>A point's bound says that no portfolio with at least its NPV has less risk than the bound.</summary>
    private static bool BeatsRiskBound(Portfolio portfolio, Portfolio point) =>
        point.Bound is { } bound && portfolio.Value() >= point.Value() && IsSaferThan(portfolio, bound);

    /// <summary>A run with a risk tolerance also bounds the NPV of every portfolio within that tolerance.</summary>
    private static bool BeatsNpvBound(Portfolio portfolio, SavedRun run) =>
        run.Outcome?.NpvBoundWithinTolerance is { } bound
        && portfolio.Deviation() <= run.Choices.RiskTolerance
        && IsWorthMoreThan(portfolio, bound);

    /// <summary>
    /// A proven frontier starts within the gap of the least risk, and ends within the gap of the most NPV.
    /// </summary>
    private static bool LiesBeyondAnEnd(Portfolio portfolio, SavedRun run)
    {
        if (!IsProven(run) || run.Choices.Points < FewestPointsWithBothEnds)
            return false;

        var leastRisk = run.Points[0].Portfolio.SecondAxis();
        var mostNpv = run.Points[^1].Portfolio.Value();
        var riskGap = run.Choices.Gap * Math.Max(Math.Abs(leastRisk), Math.Abs(portfolio.SecondAxis()));
        var npvGap = run.Choices.Gap * Math.Max(Math.Abs(mostNpv), Math.Abs(portfolio.Value()));
        return IsSaferThan(portfolio, leastRisk - riskGap) || IsWorthMoreThan(portfolio, mostNpv + npvGap);
    }

    private static bool IsSaferThan(Portfolio portfolio, double risk)
    {
        // A risk near zero is the difference of amounts as large as the NPV, and has their rounding error.
        var rounding = Tolerances.Negligible * Math.Abs(portfolio.ExpectedNpv);
        var allowance = portfolio is { IsSquared: true, Other: null } ? rounding * rounding : rounding;
        return portfolio.SecondAxis() < risk - (Tolerances.Negligible * Math.Abs(risk)) - allowance;
    }

    private static bool IsWorthMoreThan(Portfolio portfolio, double npv)
    {
        var scale = Math.Abs(npv) + Math.Abs(portfolio.Deviation());
        return portfolio.Value() > npv + (Tolerances.Negligible * scale);
    }
}
