using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Simulation;

/// <summary>
/// A value, scaled to a variance of 1, as a function of its normal score: Σ aₖ hₖ(z) over the orthonormal Hermite
/// polynomials, from k = 1. By Mehler's formula, two values whose scores have the correlation ρ have the correlation
/// Σ aₖ bₖ ρᵏ.
/// </summary>
internal sealed class ScoreSeries
{
    // Enough for values that jump, up to a correlation of about 0.96, and for smooth ones up to 1.
    private const int MostTerms = 256;

    // A double cannot tell the probability below a higher score from 1.
    private const double Reach = 8;

    // A lognormal with a greater sigma has too much of its variance beyond that reach to be integrated.
    private const double GreatestSigma = 2;

    private const double PanelWidth = 0.5;

    // The error allowed to one panel. Some dozens of panels add up to less than a negligible error.
    private const double PanelError = 1e-8;
    private const int MostHalvings = 16;

    // The seven-point Gauss-Lobatto rule on [−1, 1]. It includes both ends, so it overlooks no kink close to one.
    private static readonly (double At, double Weight)[] Lobatto =
    [
        (-1, 1.0 / 21),
        (-0.830223896278567, 0.276826047361566),
        (-0.468848793470714, 0.431745381209863),
        (0, 256.0 / 525),
        (0.468848793470714, 0.431745381209863),
        (0.830223896278567, 0.276826047361566),
        (1, 1.0 / 21),
    ];

    private readonly double[] coefficients;

    // The standard deviation of the terms that are left off.
    private readonly double rest;

    // For a lognormal, the standard deviation of its logarithm, negative where it is mirrored. Otherwise 0.
    private readonly double sigma;
    private readonly double lognormalSd;

    private ScoreSeries(double[] coefficients, double sigma = 0)
    {
        this.coefficients = coefficients;
        this.sigma = sigma;
        rest = Math.Sqrt(Math.Abs(1 - Kernels.Dot(coefficients, coefficients)));
        lognormalSd = Math.Sign(sigma) * Math.Sqrt(ExpLessOne(sigma * sigma));
    }

    /// <summary>A value of which only a part depends on the score. The rest is independent of everything.</summary>
    /// <param name="share">The part's sd over the value's, negative where the value falls as the part rises.</param>
    private ScoreSeries(ScoreSeries part, double share)
    {
        coefficients = Array.ConvertAll(part.coefficients, coefficient => share * coefficient);
        rest = Math.Abs(share) * part.rest;
    }

    private static ScoreSeries Normal { get; } = new([1]);

    /// <summary>
    /// Each value's series, with terms enough for these correlations. Null for a value whose shape only trials can
    /// tell.
    /// </summary>
    public static ScoreSeries?[] Of(ProjectValue[] values, double[][] ofScores)
    {
        var strongest = 0.0;
        for (var i = 1; i < ofScores.Length; i++)
            strongest = Math.Max(strongest, Kernels.LargestSize(ofScores[i][..i]));
        var series = new ScoreSeries?[values.Length];
        Cores.All().For(series.Length, (k, _) => series[k] = Of(values[k], strongest));
        return series;
    }

    private static ScoreSeries? Of(ProjectValue value, double strongest)
    {
        if (value.Variance() is not { } variance)
            return null;
        if (variance <= 0)
            return Normal;

        if (value is RatedValue rated)
        {
            var factor = rated.Rating.BenefitFactor();
            return new(Of(factor, strongest)!, rated.Benefit() * Math.Sqrt(factor.Variance()!.Value / variance));
        }

        var described = Described(value);
        var terms = TermsFor(strongest);
        if (described is null)
            return null;
        if (described is NormalValue)
            return Normal;
        if (SigmaOf(described) is { } sigma)
            return OfLognormal(sigma, terms);
        if (SigmaOf(described.IfSuccessful()) > GreatestSigma)
            return null;
        return Integrated(Marginals.IntegralOf(described), Math.Sqrt(variance), terms);
    }

    /// <summary>
    /// The correlation of the two values when their scores have the given one. Null where the terms that are left off
    /// could matter: by the Cauchy-Schwarz inequality they add up to no more than |ρ|ⁿ⁺¹ times their two sds.
    /// </summary>
    public double? CorrelationWith(ScoreSeries other, double ofScores)
    {
        if (sigma != 0 && other.sigma != 0)
            return ExpLessOne(ofScores * sigma * other.sigma) / (lognormalSd * other.lognormalSd);

        var terms = Math.Min(coefficients.Length, other.coefficients.Length);
        var sum = 0.0;
        var leftOff = rest * other.rest * Math.Abs(ofScores);
        for (var k = terms - 1; k >= 0; k--)
        {
            sum = ofScores * (sum + (coefficients[k] * other.coefficients[k]));
            leftOff *= Math.Abs(ofScores);
        }

        return leftOff <= Tolerances.Negligible ? sum : null;
    }

    /// <summary>eˣ − 1, with all its digits when x is small, which double.ExpM1 does not keep.</summary>
    private static double ExpLessOne(double x) => 2 * Math.Exp(x / 2) * Math.Sinh(x / 2);

    private static int TermsFor(double strongest)
    {
        if (strongest >= 1)
            return MostTerms;
        var enough = Math.Log(Tolerances.SameFigure) / Math.Log(strongest);
        return (int)Math.Clamp(Math.Ceiling(enough), 1, MostTerms);
    }

    /// <summary>
    /// Cash flows at a certain rate add up to a normal value. At an uncertain one they have no formula.
    /// </summary>
    private static ProjectValue? Described(ProjectValue value)
    {
        if (value is ChanceValue chance)
            return Described(chance.OnSuccess) is { } success ? chance with { OnSuccess = success } : null;
        if (value is not CashFlowValue flows)
            return value;
        if (flows.Flows.Any(flow => flows.RateSd(flow.Time) > 0))
            return null;
        return new NormalValue(flows.Mean(), Math.Sqrt(flows.Variance()!.Value));
    }

    private static double? SigmaOf(ProjectValue value) =>
        value switch
        {
            LognormalValue lognormal => Math.Sqrt(Math.Log(1 + Math.Pow(lognormal.Sd / lognormal.Npv, 2))),
            PercentileValue percentiles => percentiles.Lognormal()?.Sigma,
            _ => null,
        };

    /// <summary>exp(σz) has coefficients in proportion to σᵏ / √k!.</summary>
    private static ScoreSeries OfLognormal(double sigma, int terms)
    {
        if (sigma == 0)
            return Normal;
        var coefficients = new double[terms];
        coefficients[0] = Math.Abs(sigma) / Math.Sqrt(ExpLessOne(sigma * sigma));
        for (var k = 1; k < terms; k++)
            coefficients[k] = coefficients[k - 1] * sigma / Math.Sqrt(k + 1);
        return new(coefficients, sigma);
    }

    /// <summary>
    /// Integration by parts gives aₖ = −√k ∫ G(Φ(z)) hₖ₋₁(z) dz, where G is the integral of the quantile function
    /// that <see cref="Marginals"/> gives. G is continuous even where the value jumps.
    /// </summary>
    private static ScoreSeries Integrated(Func<double, double> integral, double sd, int terms)
    {
        var points = new List<Point>();
        for (var from = -Reach; from < Reach; from += PanelWidth)
            Refine(Panel(from, from + PanelWidth), MostHalvings);

        // √k hₖ = z hₖ₋₁ − √(k − 1) hₖ₋₂, at all points at once, each multiplied by its point's area.
        double[] scores = [.. points.Select(point => point.Score)];
        double[] current = [.. points.Select(point => point.Area)];
        var previous = new double[scores.Length];
        var coefficients = new double[terms];
        for (var k = 1; k <= terms; k++)
        {
            var root = Math.Sqrt(k);
            var rootBefore = Math.Sqrt(k - 1);
            coefficients[k - 1] = -root * current.Sum();
            for (var j = 0; j < scores.Length; j++)
                previous[j] = ((scores[j] * current[j]) - (rootBefore * previous[j])) / root;
            (previous, current) = (current, previous);
        }

        return new(coefficients);

        Point[] Panel(double from, double to)
        {
            var half = (to - from) / 2;
            return Array.ConvertAll(Lobatto, node =>
            {
                var score = from + (half * (1 + node.At));
                var below = MathNet.Numerics.Distributions.Normal.CDF(0, 1, score);
                return new Point(score, half * node.Weight * integral(below) / sd);
            });
        }

        // Halves a panel until that no longer changes its area. By Cramér's inequality no polynomial magnifies an
        // error at z by more than about exp(z² / 4).
        void Refine(Point[] whole, int halvings)
        {
            var middle = whole[Lobatto.Length / 2].Score;
            var left = Panel(whole[0].Score, middle);
            var right = Panel(middle, whole[^1].Score);
            var change = Math.Abs(Area(left) + Area(right) - Area(whole));
            if (halvings > 0 && change * Math.Exp(middle * middle / 4) > PanelError)
            {
                Refine(left, halvings - 1);
                Refine(right, halvings - 1);
                return;
            }

            points.AddRange(left);
            points.AddRange(right);
        }

        static double Area(Point[] panel) => panel.Sum(point => point.Area);
    }

    private readonly record struct Point(double Score, double Area);
}
