using System.Numerics;
using System.Runtime.CompilerServices;

namespace PortfolioWeb.Engine.Distributions;

/// <summary>
/// A density that is linear between knots. Integrating by parts twice gives its transform in closed form:
/// ∫ f(x) exp(−sx) dx = Σⱼ exp(−s xⱼ) (Jⱼ / s + Dⱼ / s²), where f jumps by Jⱼ at knot j and its slope by Dⱼ.
/// </summary>
internal sealed class LinearDensity
{
    // Where s times the density's finest detail is under this, the closed form loses its digits to cancellation.
    private const double LeastDirectArgument = 0.01;

    private readonly (double X, double Height)[] corners;
    private readonly double[] knots;
    private readonly double[] jumps;
    private readonly double[] bends;
    private readonly double jumpTotal;
    private readonly double bendTotal;

    /// <param name="corners">
    /// From left to right, starting and ending at a height of 0. Two at one place make a jump.
    /// </param>
    public LinearDensity((double X, double Height)[] corners)
    {
        this.corners = corners;
        var jumpAt = new double[corners.Length];
        var bendAt = new double[corners.Length];
        for (var j = 0; j + 1 < corners.Length; j++)
        {
            var rise = corners[j + 1].Height - corners[j].Height;
            var run = corners[j + 1].X - corners[j].X;
            if (run == 0)
            {
                jumpAt[j] += rise;
                continue;
            }

            bendAt[j] += rise / run;
            bendAt[j + 1] -= rise / run;
        }

        knots = ExponentialSums.Padded(corners.Select(corner => corner.X));
        jumps = ExponentialSums.Padded(jumpAt);
        bends = ExponentialSums.Padded(bendAt);
        jumpTotal = jumpAt.Sum(Math.Abs);
        bendTotal = bendAt.Sum(Math.Abs);
    }

    public double Lowest => corners[0].X;

    public double Highest => corners[^1].X;

    /// <summary>With nothing below a level. Null when that leaves nothing.</summary>
    public LinearDensity? Above(double level)
    {
        var next = Array.FindIndex(corners, corner => corner.X > level);
        if (next <= 0)
            return next == 0 ? this : null;
        var (left, leftHeight) = corners[next - 1];
        var (right, rightHeight) = corners[next];
        var height = leftHeight + ((rightHeight - leftHeight) * (level - left) / (right - left));
        return new([(level, 0), (level, height), .. corners[next..]]);
    }

    /// <summary>With the given mean and variance, and a mass of 1.</summary>
    public LinearDensity Standardised(double mean, double variance)
    {
        var mass = UpperMoment(double.NegativeInfinity, 0, 0);
        var oldMean = UpperMoment(double.NegativeInfinity, 0, 1) / mass;
        var stretch = Math.Sqrt(variance * mass / UpperMoment(double.NegativeInfinity, oldMean, 2));
        return Mapped(stretch, mean - (stretch * oldMean), 1 / mass);
    }

    /// <summary>The density of stretch × x + shift, times a weight. A negative stretch mirrors it.</summary>
    public LinearDensity Mapped(double stretch, double shift, double weight)
    {
        var mapped = Array.ConvertAll(corners, corner =>
            ((stretch * corner.X) + shift, weight * corner.Height / Math.Abs(stretch))
        );
        if (stretch < 0)
            Array.Reverse(mapped);
        return new(mapped);
    }

    /// <summary>
    /// ∫ (x − centre) to a power of at most 2, times the density, from a level up. Simpson's rule is exact for it.
    /// </summary>
    public double UpperMoment(double from, double centre, int power)
    {
        var sum = 0.0;
        for (var j = corners.Length - 1; j > 0 && corners[j].X > from; j--)
        {
            var (right, rightHeight) = corners[j];
            var run = right - corners[j - 1].X;
            if (run == 0)
                continue;
            var left = Math.Max(corners[j - 1].X, from);
            var leftHeight = rightHeight + ((corners[j - 1].Height - rightHeight) * (right - left) / run);
            var middle = 2 * (leftHeight + rightHeight) * Power((left + right) / 2);
            sum += (right - left) / 6 * ((leftHeight * Power(left)) + middle + (rightHeight * Power(right)));
        }

        return sum;

        double Power(double x) => power == 0 ? 1 : (x - centre) * (power == 1 ? 1 : x - centre);
    }

    /// <summary>A size that its characteristic function stays under from this frequency up.</summary>
    public double Envelope(double frequency)
    {
        var variation = corners.Zip(corners.Skip(1), (left, right) => Math.Abs(right.Height - left.Height)).Sum();
        return Math.Min(variation, jumpTotal + (bendTotal / frequency)) / frequency;
    }

    /// <summary>Adds its transform at s = first + i k step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTransform(Span<Complex> sums, Complex first, double step)
    {
        Span<Complex> ofJumps = stackalloc Complex[sums.Length];
        Span<Complex> ofBends = stackalloc Complex[sums.Length];
        if (jumpTotal > 0)
            ExponentialSums.Add(ofJumps, knots, jumps, first, step);
        ExponentialSums.Add(ofBends, knots, bends, first, step);
        var least = LeastDirectArgument * Math.Max(jumpTotal, Math.Sqrt(bendTotal));
        for (var k = 0; k < sums.Length; k++)
        {
            var s = new Complex(first.Real, first.Imaginary + (k * step));
            var squaredSize = (s.Real * s.Real) + (s.Imaginary * s.Imaginary);
            var inverse = Complex.Conjugate(s) / squaredSize;
            sums[k] += squaredSize < least * least ? NearZero(s) : (ofJumps[k] + (ofBends[k] * inverse)) * inverse;
        }
    }

    // The same sum with 1 and 1 + y taken off each exp(y). Those parts add up to nothing, and they are what cancels.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Complex NearZero(Complex s)
    {
        var sum = Complex.Zero;
        for (var j = 0; j < corners.Length; j++)
        {
            var y = -s * knots[j];
            var rest = RestOfExponential(y);
            sum += (bends[j] * knots[j] * knots[j] * rest) - (jumps[j] * knots[j] * (1 + (y * rest)));
        }

        return sum;
    }

    // (exp(y) − 1 − y) / y², by its power series where y is small.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Complex RestOfExponential(Complex y)
    {
        if (Math.Abs(y.Real) + Math.Abs(y.Imaginary) > 0.2)
            return (Complex.Exp(y) - 1 - y) / (y * y);
        var series = Complex.One;
        for (var n = 12; n > 2; n--)
            series = 1 + (series * y * (1.0 / n));
        return series * 0.5;
    }
}
