namespace PortfolioWeb.Engine.Selection.Relaxations.Fourier;

/// <summary>
/// min(0, z)² = z²/2 − z|z|/2, and z|z| is twice the integral of |z|. So the semivariance is at least
/// V/2 − (2δ/π) Σ exp(A) sin B / t³, less E[max(0, Z − P)²] for where the wave has turned.
/// </summary>
internal sealed class SemivarianceBound : ISpectralBound
{
    public double LeastPeriod => 12;

    public double TruncationError(double cutoff, double envelope, double sd) => envelope / (Math.PI * cutoff * cutoff);

    public double AliasingError(double rightTail, double farRightTail, double sd) => farRightTail;

    public SpectralPlane Under(Spectrum spectrum, double tolerance)
    {
        var weight = 2 * spectrum.Lattice.Step / Math.PI;
        var terms = Array.ConvertAll(spectrum.Harmonics, one =>
            one.Under(weight / Math.Pow(one.Frequency, 3), Math.PI / 2)
        );
        var allowance = TruncationError(spectrum.Cutoff, spectrum.Envelope, spectrum.MostSd) + spectrum.FarRightTail;
        return new(terms.Sum(term => term.Value) - allowance, 0.5, terms, terms.Sum(term => term.Error) + allowance);
    }
}
