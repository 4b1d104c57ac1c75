using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Selection.Relaxations.Fourier;

/// <summary>
/// Value at risk is minus a quantile, and a level η is at or above that quantile wherever the chance below it passes α.
/// That chance is at least the mean of a ramp of width h, which is ½ + (δ/π) Σ w exp(A) sin(B + t(η − h/2)) / t, with w
/// = sin(th/2) / (th/2). The level is made a linear function of A and B that cancels the ramp's first-order change, and
/// is then raised until the rest passes α all over the boxes.
/// </summary>
internal sealed class QuantileBound(double alpha) : ISpectralBound
{
    // The ramp is at least this many standard deviations wide. It costs the bound half its width.
    private const double NarrowestRamp = 2e-4;

    // The exact quantile is itself found to about this much chance.
    private const double ChanceMargin = 2e-6;

    public double LeastPeriod => Math.Max(16, 2 * (Cantelli(alpha) + Cantelli(1 - alpha) + 2));

    public double LeastSds => -Cantelli(alpha);

    /// <summary>
    /// No quantile at this chance is more standard deviations above the mean, by Cantelli's inequality.
    /// </summary>
    public static double Cantelli(double chance) => Math.Sqrt(chance / Math.Max(1 - chance, Tolerances.Rounding));

    /// <summary>About where the quantile lies for the middle of the boxes. It only steers.</summary>
    public static double MiddleQuantile(Spectrum spectrum, double alpha)
    {
        var sd = spectrum.MostSd;
        var sizes = Array.ConvertAll(spectrum.Harmonics, one =>
            Math.Exp(one.MiddleA) * spectrum.Lattice.Step / (Math.PI * one.Frequency)
        );
        return Roots.OfRising(Excess, -Cantelli(1 - alpha) * sd, Cantelli(alpha) * sd, NarrowestRamp * sd);

        double Excess(double level)
        {
            var chance = 0.5;
            foreach (var (k, one) in spectrum.Harmonics.Index())
                chance += sizes[k] * Math.Sin(one.MiddleB + (one.Frequency * level));
            return chance - alpha;
        }
    }

    public double TruncationError(double cutoff, double envelope, double sd) =>
        RampWidth(cutoff, envelope, sd) - (NarrowestRamp * sd);

    public double AliasingError(double rightTail, double farRightTail, double sd) =>
        rightTail / (sd * TypicalDensity());

    public SpectralPlane? Under(Spectrum spectrum, double tolerance)
    {
        var sd = spectrum.MostSd;
        var width = RampWidth(spectrum.Cutoff, spectrum.Envelope, sd);

        // The wave turns a period above the level, where the right tail's chance follows from Markov's inequality.
        var needed = alpha + ChanceMargin + (2 * ShortfallBound.Truncation(spectrum.Cutoff, spectrum.Envelope) / width);
        needed += spectrum.RightTail / (sd * sd);
        var middle = MiddleQuantile(spectrum, alpha);
        var level = middle + (width / 2);
        var reach = 0.0;
        var terms = new TermPlane[spectrum.Harmonics.Length];
        for (var attempt = 0; attempt < 10; attempt++)
        {
            var (chance, density, swing) = Ramp(spectrum, level, width, reach, terms);
            if (!(density > 0) || Math.Abs(level) + reach + width + sd > spectrum.Lattice.Period / 2)
                break;
            if (chance >= needed && swing / density <= reach)
            {
                // The level moves by −(slopes · moves) / density, and value at risk is minus the level.
                var scaled = Array.ConvertAll(terms, term =>
                    term with
                    {
                        PerA = term.PerA / density,
                        PerB = term.PerB / density,
                    }
                );
                return new(-level, 0, scaled, level - middle);
            }

            reach = Math.Max(reach, 1.1 * swing / density);
            level += Math.Max(0, 1.1 * (needed - chance) / density) + (NarrowestRamp * sd / 10);
        }

        return AtFixedLevel(spectrum, middle, width, needed);
    }

    // For wide boxes: one level that does for all of them. It has no slopes, but it narrows the boxes for the next
    // turn.
    private SpectralPlane? AtFixedLevel(Spectrum spectrum, double middle, double width, double needed)
    {
        var terms = new TermPlane[spectrum.Harmonics.Length];
        var highest = Cantelli(alpha) * spectrum.MostSd;
        for (var rise = spectrum.MostSd / 50; middle + rise < highest; rise *= 1.4)
        {
            var (chance, _, swing) = Ramp(spectrum, middle + rise, width, 0, terms);
            if (chance - swing >= needed && width + spectrum.MostSd - middle < spectrum.Lattice.Period / 2)
                return new(-middle - rise, 0, new TermPlane[terms.Length], rise);
        }

        return null;
    }

    // The ramp's lower bound at the middle, its slope in the level, and the most that A and B can move its linear part.
    private static (double Chance, double Density, double Swing) Ramp(
        Spectrum spectrum,
        double level,
        double width,
        double reach,
        TermPlane[] terms
    )
    {
        var chance = 0.5;
        var density = 0.0;
        var swing = 0.0;
        foreach (var (k, one) in spectrum.Harmonics.Index())
        {
            var t = one.Frequency;
            var amplitude = 2 * spectrum.Lattice.Step * Math.Sin(t * width / 2) / (Math.PI * t * t * width);
            var phase = (t * (level - (width / 2))) - (Math.Sign(amplitude) * Math.PI / 2);
            terms[k] = one.Under(Math.Abs(amplitude), phase, t * reach);
            chance += terms[k].Value;
            density += t * terms[k].PerB;
            swing += (Math.Abs(terms[k].PerA) * one.ReachA) + (Math.Abs(terms[k].PerB) * one.ReachB);
        }

        return (chance, density, swing);
    }

    // That of a normal distribution at the quantile, roughly, per standard deviation.
    private double TypicalDensity() => Math.Min(0.4, 2 * Math.Min(alpha, 1 - alpha));

    // A wider ramp has less in its high frequencies. This width balances the two losses.
    private double RampWidth(double cutoff, double envelope, double sd) =>
        (NarrowestRamp * sd) + Math.Sqrt(4 * ShortfallBound.Truncation(cutoff, envelope) * sd / TypicalDensity());
}
