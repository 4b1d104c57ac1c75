using MathNet.Numerics.Distributions;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Distributions;

/// <summary>
/// The shape of each kind of value, or null for one that has to be simulated to be known. Atoms, normals and triangles
/// are exact. A curved density is drawn with a few hundred straight pieces, and then given its exact mean and variance,
/// which leaves an error of about a millionth.
/// </summary>
internal sealed class Shapes : IValueVisitor<Shape?>
{
    // Densities are cut off this many standard deviations of the normal score from what matters.
    private const double ScoreReach = 6;

    // A triangle this much narrower than another adds about a millionth to their variance, and nothing to their form.
    private const double NegligibleWidth = 1e-3;

    private static readonly Shapes Visitor = new();

    public static Shape? Of(ProjectValue value) =>
        value.Varies() && value.Variance() != 0 ? value.Accept(Visitor) : Shape.Certain;

    public Shape? Visit(CertainValue value) => Shape.Certain;

    public Shape? Visit(NormalValue value) => NormalShape(value);

    public Shape? Visit(LognormalValue value)
    {
        var sigma = Math.Sqrt(double.LogP1(Math.Pow(value.Sd / value.Npv, 2)));
        return Continuous(value, Lognormal(sigma).Mapped(Math.Sign(value.Npv), 0, 1));
    }

    public Shape? Visit(TriangularValue value) => Continuous(value, Triangle(value));

    // A beta density, with knots that crowd towards its ends.
    public Shape? Visit(PertValue value)
    {
        const int Pieces = 320;
        var peak = (value.Mode - value.Min) / (value.Max - value.Min);
        var places = Enumerable.Range(0, Pieces + 1).Select(k => (1 - Math.Cos(Math.PI * k / Pieces)) / 2);
        var corners = places.Select(x => (x, Math.Pow(x, 4 * peak) * Math.Pow(1 - x, 4 * (1 - peak))));
        return Continuous(value, new([(0, 0), .. corners, (1, 0)]));
    }

    public Shape? Visit(PercentileValue value)
    {
        if (value.Lognormal() is (double sigma, double scale))
            return Continuous(value, Lognormal(Math.Abs(sigma)).Mapped(Math.Sign(scale), 0, 1));
        var below = value.Middle - value.Low;
        var above = value.High - value.Middle;
        if (below == above)
            return NormalShape(value);
        if (below > 0 && above > 0)
            return Continuous(value, new([.. HalfNormal(-below).Reverse(), .. HalfNormal(above)]));

        // With two percentiles equal, half of the probability stands at the middle.
        var width = (above > 0 ? above : -below) / PercentileValue.Z90;
        var half = new LinearDensity([(0, 0), .. HalfNormal(1)]).Standardised(
            Math.Sqrt(2 / Math.PI),
            1 - (2 / Math.PI)
        );
        var middle = value.Middle - value.Mean();
        return new(value.Variance()!.Value, [new(middle, 0.5)], null, half.Mapped(width, middle, 0.5));
    }

    public Shape? Visit(ChanceValue value)
    {
        var success = Of(value.OnSuccess);
        if (success is null || value.Chance == 1)
            return success;
        var chance = value.Chance;
        var shift = value.OnSuccess.Mean() - value.Mean();
        var failure = new Atom(value.FailureNpv - value.Mean(), 1 - chance);
        var atoms = success.Atoms.Select(atom => new Atom(atom.Position + shift, chance * atom.Mass));
        var normal = success.Normal is { } part ? new NormalPart(chance * part.Mass, part.Mean + shift, part.Sd) : null;
        return new(value.Variance()!.Value, [failure, .. atoms], normal, success.Density?.Mapped(1, shift, chance));
    }

    // Normal flows at a certain rate add up to a normal NPV.
    public Shape? Visit(CashFlowValue value) =>
        value.Flows.Any(flow => value.RateSd(flow.Time) > 0) ? null : NormalShape(value);

    public Shape? Visit(UploadedValue value) => null;

    public Shape? Visit(OilAndGasValue value) => null;

    public Shape? Visit(YearlyValue value) => Shape.Certain;

    public Shape? Visit(RatioValue value) => Shape.Certain;

    public Shape? Visit(RatedValue value)
    {
        TriangularValue[] parts =
        [
            Swing(value.Benefit(), value.Rating.BenefitLow, value.Rating.BenefitHigh),
            Swing(-value.Investment, value.Rating.CostLow, value.Rating.CostHigh),
        ];
        var wide = parts.MaxBy(Width)!;
        var isOneTriangle = parts.Min(Width) < NegligibleWidth * Width(wide);
        return Continuous(value, isOneTriangle ? Triangle(wide) : TriangleSum.Outline(parts[0], parts[1]));

        static TriangularValue Swing(double amount, double low, double high) =>
            amount < 0 ? new(amount * high, 0, amount * low) : new(amount * low, 0, amount * high);

        static double Width(TriangularValue part) => part.Max - part.Min;
    }

    private static LinearDensity Triangle(TriangularValue value)
    {
        // A side that is all but upright is taken as upright, since its slope would swamp the other's.
        var peak = (value.Mode - value.Min) / (value.Max - value.Min);
        if (Math.Min(peak, 1 - peak) < Tolerances.Optimality)
            peak = Math.Round(peak);
        return new([(0, 0), (peak, 2), (1, 0)]);
    }

    private static Shape NormalShape(ProjectValue value)
    {
        var variance = value.Variance()!.Value;
        return new(variance, [], new(1, 0, Math.Sqrt(variance)), null);
    }

    /// <param name="outline">Of the right form, at any place and scale.</param>
    private static Shape Continuous(ProjectValue value, LinearDensity outline)
    {
        var variance = value.Variance()!.Value;
        return new(variance, [], null, outline.Standardised(0, variance));
    }

    // Each knot's triangle gets the probability of its step in the normal score. That spreads the scores by a variance
    // of step² / 6, so they start that much narrower.
    private static LinearDensity Lognormal(double sigma)
    {
        var step = 0.08 / Math.Max(1, sigma);
        var count = (int)Math.Ceiling(2 * (ScoreReach + sigma) / step);
        var scoreSd = Math.Sqrt(1 - (step * step / 6));
        var corners = new (double X, double Height)[count + 1];
        for (var j = 0; j <= count; j++)
        {
            var score = (j * step) - ScoreReach;
            var height = j == 0 || j == count ? 0 : Normal.PDF(0, scoreSd, score) * Math.Exp(-sigma * score);
            corners[j] = (double.ExpM1(sigma * score) / sigma, height);
        }

        return new(corners);
    }

    // From the middle outwards. A negative width goes to the left.
    private static IEnumerable<(double X, double Height)> HalfNormal(double width)
    {
        const int Pieces = 300;
        for (var k = 0; k <= Pieces; k++)
        {
            var score = ScoreReach * k / Pieces;
            yield return (width * score, k == Pieces ? 0 : Normal.PDF(0, 1, score) / Math.Abs(width));
        }
    }
}
