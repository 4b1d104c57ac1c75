using System.Runtime.CompilerServices;

namespace PortfolioWeb.Engine.Selection.Relaxations.Fourier;

/// <summary>
/// CVaR is the least, over a level η, of −η + (the mean shortfall below η) / α (Rockafellar and Uryasev). The slopes
/// are those at the likeliest level. The constant must hold for every level, so their range is halved where it is
/// lowest.
/// </summary>
internal sealed class TailAverageBound(double alpha) : ISpectralBound
{
    private const int MostHalvings = 40;

    public double LeastPeriod => 7 + QuantileBound.Cantelli(1 - alpha);

    public double TruncationError(double cutoff, double envelope, double sd) =>
        ShortfallBound.Truncation(cutoff, envelope) / alpha;

    public SpectralPlane? Under(Spectrum spectrum, double tolerance)
    {
        // With the whole distribution as its tail, the measure of the deviation is 0.
        if (alpha >= 1)
            return null;
        var likeliest = QuantileBound.MiddleQuantile(spectrum, alpha);
        var slopes = new TermPlane[spectrum.Harmonics.Length];
        var scratch = new TermPlane[slopes.Length];
        var shortfall =
            ShortfallBound.Terms(spectrum, likeliest, 0, slopes) + slopes.Sum(term => term.Value + term.Error);
        var estimate =
            ((shortfall + ShortfallBound.Truncation(spectrum.Cutoff, spectrum.Envelope)) / alpha) - likeliest;

        // The best level is a quantile, so Cantelli's inequality brackets it.
        var pieces = new PriorityQueue<(double Low, double High), double>();
        Add(-QuantileBound.Cantelli(1 - alpha) * spectrum.MostSd, QuantileBound.Cantelli(alpha) * spectrum.MostSd);
        for (var halving = 0; halving < MostHalvings; halving++)
        {
            pieces.TryPeek(out var piece, out var lowest);
            var middle = (piece.Low + piece.High) / 2;
            var atMiddle = Least(spectrum, middle, 0, slopes, scratch);
            if (atMiddle - lowest <= Math.Max(tolerance, (estimate - atMiddle) / 8))
                break;
            pieces.Dequeue();
            Add(piece.Low, middle);
            Add(middle, piece.High);
        }

        pieces.TryPeek(out _, out var value);
        var scaled = Array.ConvertAll(slopes, term => term with { PerA = term.PerA / alpha, PerB = term.PerB / alpha });
        return new(value, 0, scaled, Math.Max(0, estimate - value));

        void Add(double low, double high) =>
            pieces.Enqueue((low, high), Least(spectrum, (low + high) / 2, (high - low) / 2, slopes, scratch));
    }

    // A constant that makes the given slopes a plane under the objective, for all levels within a reach of one.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Least(Spectrum spectrum, double level, double reach, TermPlane[] slopes, TermPlane[] terms)
    {
        var shortfall = ShortfallBound.Terms(spectrum, level, reach, terms);
        var perLevel = 0.5;
        for (var k = 0; k < terms.Length; k++)
        {
            ref readonly var harmonic = ref spectrum.Harmonics[k];
            var mismatchA = Math.Abs(terms[k].PerA - slopes[k].PerA) * harmonic.ReachA;
            var mismatchB = Math.Abs(terms[k].PerB - slopes[k].PerB) * harmonic.ReachB;
            shortfall += terms[k].Value - mismatchA - mismatchB;
            perLevel += harmonic.Frequency * terms[k].PerB;
        }

        return (shortfall / alpha) - level - (Math.Abs((perLevel / alpha) - 1) * reach);
    }
}
