using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Risk;

/// <summary>A portfolio with figures worked out from its shares, apart from the solver.</summary>
/// <param name="Shares">By project id; projects with no share are left out.</param>
/// <param name="Risk">By the scenario's measure.</param>
/// <param name="Bound">Proven, on whatever was optimised; null when nothing is.</param>
internal sealed record Portfolio(
    IReadOnlyDictionary<string, double> Shares,
    double ExpectedNpv,
    double Risk,
    double? Bound,
    double? Gap
)
{
    /// <summary>Periods late, by project id; projects that start on time are left out.</summary>
    public IReadOnlyDictionary<string, int> Delays { get; init; } = Studies.Plan.OnTime;

    /// <summary>The risk is in money squared.</summary>
    public bool IsSquared { get; init; } = true;

    public Plan Plan() => new(Shares, Delays);

    /// <summary>Whether its risk is at most an amount of money, but for the search's rounding. Null is any amount.</summary>
    public bool IsWithin(double? tolerance) =>
        tolerance is not { } most
        || Deviation() <= most + (2e-9 * Math.Abs(most))
        || (
            Deviation() <= most + (1e-9 * (Math.Abs(most) + Math.Abs(ExpectedNpv)))
            && (!IsSquared || Shares.Values.Any(share => share < 1))
        );

    /// <summary>The risk in money.</summary>
    public double Deviation() => IsSquared ? Math.Sqrt(Risk) : Risk;
}
