using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Distributions;

internal static class ExponentialSums
{
    private const int Lanes = 8;

    /// <summary>Pads with zeros to the length that <see cref="Add"/> needs.</summary>
    public static double[] Padded(IEnumerable<double> values)
    {
        var padded = values.ToArray();
        Array.Resize(ref padded, (padded.Length + Lanes - 1) / Lanes * Lanes);
        return padded;
    }

    /// <summary>
    /// sums[k] += Σⱼ weights[j] × exp(−s positions[j]), for s = first + i k step. Each term comes from the one before
    /// it by a rotation, which saves a sine and a cosine.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(Span<Complex> sums, double[] positions, double[] weights, Complex first, double step)
    {
        Span<Vector512<double>> reals = stackalloc Vector512<double>[sums.Length];
        Span<Vector512<double>> imaginaries = stackalloc Vector512<double>[sums.Length];
        for (var j = 0; j < positions.Length; j += Lanes)
        {
            var x = Kernels.Load(positions, j);
            var size = Kernels.Load(weights, j) * Vector512.Exp(-first.Real * x);
            var (sine, cosine) = Vector512.SinCos(-first.Imaginary * x);
            var (turnSine, turnCosine) = Vector512.SinCos(-step * x);
            var real = size * cosine;
            var imaginary = size * sine;
            for (var k = 0; k < sums.Length; k++)
            {
                reals[k] += real;
                imaginaries[k] += imaginary;
                var turned = (real * turnCosine) - (imaginary * turnSine);
                imaginary = (real * turnSine) + (imaginary * turnCosine);
                real = turned;
            }
        }

        for (var k = 0; k < sums.Length; k++)
            sums[k] += new Complex(Kernels.Total(reals[k]), Kernels.Total(imaginaries[k]));
    }
}
