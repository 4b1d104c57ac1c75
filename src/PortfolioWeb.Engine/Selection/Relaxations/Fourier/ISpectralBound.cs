using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Risk.Measures;

namespace PortfolioWeb.Engine.Selection.Relaxations.Fourier;

/// <summary>
/// A measure's own part in a <see cref="FourierRelaxation"/>: its Fourier series, and a plane under that. All rest on
/// the triangle wave P/2 − (2δ/π) Σ cos(tₖz) / tₖ², with tₖ = (k + ½)δ and P = 2π/δ. It equals |z| within a period of
/// 0, and is below |z| everywhere.
/// </summary>
internal interface ISpectralBound
{
    /// <summary>The least period, in standard deviations.</summary>
    double LeastPeriod { get; }

    /// <summary>
    /// The measure of the deviation is at least this many standard deviations, whatever the distribution.
    /// </summary>
    double LeastSds => 0;

    /// <summary>
    /// What a unit of the characteristic function's size, at all frequencies beyond a cutoff, can cost the bound.
    /// </summary>
    double TruncationError(double cutoff, double envelope, double sd);

    /// <summary>What the right tail costs the bound. Most series only ever understate, whatever the tails.</summary>
    double AliasingError(double rightTail, double farRightTail, double sd) => 0;

    /// <summary>Null when the boxes are too wide for one.</summary>
    /// <param name="tolerance">An error that is not worth more work.</param>
    SpectralPlane? Under(Spectrum spectrum, double tolerance);

    /// <summary>Null for a measure that has no series.</summary>
    static ISpectralBound? For(Measure measure) =>
        measure switch
        {
            { Threshold: not null } => null,
            Semivariance => new SemivarianceBound(),
            MeanShortfall => new ShortfallBound(),
            TailAverage => new TailAverageBound(measure.Alpha),
            ValueAtRisk => new QuantileBound(measure.Alpha),
            _ => null,
        };
}
