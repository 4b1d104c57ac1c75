using PortfolioWeb.Engine.Numerics;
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

    /// <summary>What the search made great, where that was not expected NPV.</summary>
    public double? Objective { get; init; }

    /// <summary>The total that the search kept low, where that took the place of risk.</summary>
    public double? Other { get; init; }

    /// <summary>What the search made great.</summary>
    public double Value() => Objective ?? ExpectedNpv;

    /// <summary>What the search kept low: the other total, or else the risk.</summary>
    public double SecondAxis() => Other ?? Risk;

    /// <summary>The same in the units of a tolerance, which for a risk are money.</summary>
    public double Level() => Other ?? Deviation();

    public Plan Plan() => new(Shares, Delays);

    /// <summary>
    /// Whether its <see cref="Level"/> is at most an amount, but for the search's rounding. Null is any amount.
    /// </summary>
    public bool IsWithin(double? tolerance)
    {
        if (tolerance is not { } most)
            return true;
        var excess = Level() - most;
        if (excess <= 2 * Tolerances.SameFigure * Math.Abs(most))
            return true;

        // Shares, and a risk that counts the mean, are only as exact as the NPV is.
        var isAsExactAsNpv = !IsSquared || Shares.Values.Any(share => share < 1);
        return isAsExactAsNpv && excess <= Tolerances.SameFigure * (Math.Abs(most) + Math.Abs(ExpectedNpv));
    }

    /// <summary>The risk in money.</summary>
    public double Deviation() => IsSquared ? Math.Sqrt(Risk) : Risk;
}
