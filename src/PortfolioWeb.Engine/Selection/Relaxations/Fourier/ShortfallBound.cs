using System.Runtime.CompilerServices;

namespace PortfolioWeb.Engine.Selection.Relaxations.Fourier;

/// <summary>
/// max(0, η − z) = (η − z + |η − z|) / 2. So the mean shortfall below a level η is at least
/// η/2 + P/4 − (δ/π) Σ exp(A) cos(B + tη) / t². The measure itself has η = 0.
/// </summary>
internal sealed class ShortfallBound : ISpectralBound
{
    public double LeastPeriod => 7;

    public static double Truncation(double cutoff, double envelope) => envelope / (Math.PI * cutoff);

    /// <summary>Writes a plane under each term, and returns the part of the series that has no A or B.</summary>
    /// <param name="reach">How far the level may be from the given one.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Terms(Spectrum spectrum, double level, double reach, Span<TermPlane> terms)
    {
        var weight = spectrum.Lattice.Step / Math.PI;
        for (var k = 0; k < terms.Length; k++)
        {
            ref readonly var harmonic = ref spectrum.Harmonics[k];
            var t = harmonic.Frequency;
            terms[k] = harmonic.Under(weight / (t * t), Math.PI + (t * level), t * reach);
        }

        return (level / 2) + (spectrum.Lattice.Period / 4) - Truncation(spectrum.Cutoff, spectrum.Envelope);
    }

    public double TruncationError(double cutoff, double envelope, double sd) => Truncation(cutoff, envelope);

    public SpectralPlane Under(Spectrum spectrum, double tolerance)
    {
        var terms = new TermPlane[spectrum.Harmonics.Length];
        var rest = Terms(spectrum, 0, 0, terms);
        var error = terms.Sum(term => term.Error) + Truncation(spectrum.Cutoff, spectrum.Envelope);
        return new(rest + terms.Sum(term => term.Value), 0, terms, error);
    }
}
