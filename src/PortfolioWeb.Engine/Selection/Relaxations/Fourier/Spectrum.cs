using PortfolioWeb.Engine.Distributions;

namespace PortfolioWeb.Engine.Selection.Relaxations.Fourier;

/// <summary>What is known of the characteristic functions of all the portfolios of a region.</summary>
/// <param name="Envelope">Their size is at most this at all frequencies beyond the harmonics.</param>
/// <param name="RightTail">E[max(0, Z − period / 2)²] is at most this.</param>
/// <param name="FarRightTail">The same from a whole period up.</param>
internal sealed record Spectrum(
    Lattice Lattice,
    Harmonic[] Harmonics,
    double Envelope,
    double MostSd,
    double RightTail,
    double FarRightTail
)
{
    /// <summary>The frequency at which the harmonics end.</summary>
    public double Cutoff => Harmonics.Length * Lattice.Step;
}

/// <summary>A plane under a measure of the deviation, in terms of the variance and each harmonic's A and B.</summary>
/// <param name="Value">At the middle of every box, and a variance of 0.</param>
internal sealed record SpectralPlane(double Value, double PerVariance, TermPlane[] Terms, double Error);
