using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Distributions;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection.Relaxations.Fourier;

/// <summary>
/// Bounds the characteristic functions of a region's portfolios, and makes a linear minorant of the risk from that.
/// </summary>
internal sealed class MinorantBuilder(
    ExactRisk risk,
    CharacteristicTables tables,
    ISpectralBound measure,
    Effort effort
)
{
    private const int BlockSize = Lattice.BlockSize;
    private const int Width = CharacteristicTables.Width;

    // A long tail may double the period so many times. Each doubling also doubles the harmonics.
    private const int MostDoublings = 3;

    // Covers the rounding of the series, and that of the exact figure which the bound is held against, in sds or their
    // square.
    private const double Allowance = 1e-6;

    /// <param name="mostVariance">As far as that is known already.</param>
    /// <param name="tolerance">An error that is not worth more work.</param>
    public Minorant Build(Region region, double mostVariance, double tolerance)
    {
        var (lows, highs) = region.RangesOf(tables.VarianceTable, tables.VarianceTable[0].Length);
        mostVariance = Math.Min(mostVariance, (1 + Tolerances.SameFigure) * highs[0]);
        if (!(mostVariance > 0))
            return WithMeans(new double[risk.Means.Length], 0, 0, 0);
        var sd = Math.Sqrt(mostVariance);
        if (risk.Values.IsNormal)
            return OfNormal(Math.Sqrt(Math.Clamp(lows[0], 0, mostVariance)), sd, mostVariance);
        var scale = risk.Scale.RiskOf(sd);

        // While the variance is still in doubt, only a rough bound can be had, and only a rough one is paid for.
        var doubt = 1 - (Math.Max(0, lows[0]) / mostVariance);
        tolerance = Math.Max(Math.Max(tolerance, Allowance * scale), 0.005 * doubt * doubt * scale);
        var spectrum = SpectrumOf(region, mostVariance, tolerance);
        var plane = measure.Under(spectrum, tolerance);
        effort.Scalar(spectrum.Harmonics.Length * (risk.Measure.TakesAlpha ? 2_000L : 100));
        var fallback = measure.LeastSds * sd;
        if (plane is null || (risk.Measure.DependsOnMean && !(plane.Value > fallback)))
            return WithMeans(new double[risk.Means.Length], fallback, 2 * scale, mostVariance);
        var (slopes, constant) = ByVariable(plane, spectrum);
        var allowance = Allowance * scale / (risk.Measure.TakesAlpha ? risk.Measure.Alpha : 1);
        return WithMeans(slopes, constant - allowance, plane.Error, mostVariance);
    }

    /// <summary>Whether a variable fits within a variance by itself.</summary>
    public bool Fits(int column, double mostVariance) => tables.Variances[column] <= mostVariance;

    // Every measure of a normal deviation is a multiple of the sd, or of its square. The sd is concave in the variance,
    // so its chord lies below it and its tangent above.
    private Minorant OfNormal(double leastSd, double mostSd, double mostVariance)
    {
        var multiple = risk.Measure.OfExact(0, new NormalDeviation(1))!.Value;
        var sum = leastSd + mostSd;
        var intercept = multiple > 0 ? leastSd * mostSd / sum : sum / 4;
        var perVariance = risk.Scale.IsSquared ? multiple : multiple / sum;
        var constant = risk.Scale.IsSquared ? 0 : (multiple * intercept) - (Tolerances.Rounding * mostSd);
        var error = risk.Scale.IsSquared ? 0 : Math.Abs(multiple) * Math.Pow(mostSd - leastSd, 2) / (4 * sum);
        var slopes = Array.ConvertAll(tables.Variances, variance => perVariance * variance);
        return WithMeans(slopes, constant, error, mostVariance);
    }

    // Bennett's inequality covers the projects cut off at a quarter of the level, and their own tails cover the rest:
    // (Z − y)₊² ≤ 2 (Z' − y)₊² + 2 (Σ (X − c)₊)², and (X − c)₊ ≤ (X − c/2)₊² / 2c.
    private double RightTail(int[] possible, double level, double variance)
    {
        var cut = level / 4;
        var ratio = cut * level / variance;
        var rate = double.LogP1(ratio) / cut;
        var chance = Math.Exp(-variance / (cut * cut) * (((1 + ratio) * double.LogP1(ratio)) - ratio));
        var ofBody = chance * Math.Pow(2 / (Math.E * rate), 2);
        var ofTails = Total(tables.UpperSquares(cut)) + Math.Pow(Total(tables.UpperSquares(cut / 2)) / (2 * cut), 2);
        return Math.Min(variance, 2 * (ofBody + ofTails));

        // No more than all that are possible have, nor than the variance at the worst rate among them.
        double Total(double[] squares)
        {
            var sum = 0.0;
            var worst = 0.0;
            foreach (var i in possible)
            {
                sum += squares[i];
                worst = Math.Max(worst, squares[i] / tables.Variances[i]);
            }

            return Math.Min(sum, worst * variance);
        }
    }

    private Spectrum SpectrumOf(Region region, double variance, double tolerance)
    {
        var sd = Math.Sqrt(variance);
        int[] possible = [.. region.Possible.Where(i => tables.Variances[i] > 0 && Fits(i, variance))];
        var widest = possible.Select(i => tables.LeftExtents[i]).Append(0).Max();
        var lattice = Lattice.Covering(measure.LeastPeriod * sd, isDamped: false);
        double rightTail;
        double farRightTail;
        for (var doubling = 0; ; doubling++)
        {
            rightTail = RightTail(possible, lattice.Period / 2, variance);
            farRightTail = RightTail(possible, lattice.Period, variance);

            // A series that understates beyond its period still loses that much, so long tails get a longer one.
            var loss = risk.Scale.IsSquared
                ? 0
                : farRightTail / (sd * (risk.Measure.TakesAlpha ? risk.Measure.Alpha : 1));
            var error = loss + measure.AliasingError(rightTail, farRightTail, sd);
            if (doubling == MostDoublings || (error <= tolerance && lattice.Period >= widest + (2 * sd)))
                break;
            lattice = lattice with { Exponent = lattice.Exponent + 1 };
        }

        effort.Scalar(40L * possible.Length);
        var (blocks, envelope) = EnoughBlocks(region, lattice, sd, tolerance);
        return new(lattice, Harmonics(region, lattice, blocks), envelope, sd, rightTail, farRightTail);
    }

    // The fewest blocks after which the rest of the series is within the tolerance, and the envelope beyond them.
    private (int Blocks, double Envelope) EnoughBlocks(Region region, Lattice lattice, double sd, double tolerance)
    {
        double[] logEnvelopes = [];
        for (var blocks = 1; ; blocks++)
        {
            if (blocks >= logEnvelopes.Length)
            {
                logEnvelopes = region
                    .RangesOf(tables.Envelopes(lattice), blocks == 1 ? 8 : Width, needsLows: false)
                    .Highs;
            }
            var envelope = Math.Exp(Math.Min(0, logEnvelopes[blocks]));
            var error = measure.TruncationError(blocks * BlockSize * lattice.Step, envelope, sd);
            if (error <= tolerance || blocks == CharacteristicTables.MostBlocks)
                return (blocks, envelope);
        }
    }

    private Harmonic[] Harmonics(Region region, Lattice lattice, int blocks)
    {
        var harmonics = new Harmonic[blocks * BlockSize];
        for (var block = 0; block < blocks; block++)
        {
            var (lows, highs) = region.RangesOf(tables.Block(lattice, block), Width);
            for (var k = 0; k < BlockSize; k++)
            {
                var place = (block * BlockSize) + k;
                var highA = Math.Min(0, highs[k]);
                var frequency = lattice.Point(place).Imaginary;
                harmonics[place] = new(
                    frequency,
                    Math.Min(lows[k], highA),
                    highA,
                    lows[BlockSize + k],
                    highs[BlockSize + k]
                );
            }
        }

        return harmonics;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double[] Slopes, double Constant) ByVariable(SpectralPlane plane, Spectrum spectrum)
    {
        var slopes = new double[risk.Means.Length];
        Kernels.AddScaled(slopes, plane.PerVariance, tables.Variances);
        var constant = plane.Value;
        var weights = new double[Width];
        for (var block = 0; block * BlockSize < plane.Terms.Length; block++)
        {
            for (var k = 0; k < BlockSize; k++)
            {
                var term = plane.Terms[(block * BlockSize) + k];
                var harmonic = spectrum.Harmonics[(block * BlockSize) + k];
                weights[k] = term.PerA;
                weights[BlockSize + k] = term.PerB;
                constant -= (term.PerA * harmonic.MiddleA) + (term.PerB * harmonic.MiddleB);
            }

            var table = tables.Block(spectrum.Lattice, block);
            for (var i = 0; i < slopes.Length; i++)
                slopes[i] += Kernels.Dot(weights, table[i]);
            effort.Scalar(8L * slopes.Length);
        }

        return (slopes, constant);
    }

    // A variable with more variance than the whole region allows is 0 in it, so its slope is free, and is made to shut
    // it out.
    private Minorant WithMeans(double[] slopes, double constant, double error, double mostVariance)
    {
        for (var i = 0; i < slopes.Length; i++)
        {
            if (!Fits(i, mostVariance))
                slopes[i] = Math.Max(slopes[i], 4 * risk.Scale.RiskOf(Math.Sqrt(tables.Variances[i])));
        }

        if (risk.Measure.DependsOnMean)
            Kernels.AddScaled(slopes, -1, risk.Means);
        return new(slopes, constant, error, mostVariance);
    }
}
