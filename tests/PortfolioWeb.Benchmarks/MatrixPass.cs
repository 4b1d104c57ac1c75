using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Benchmarks;

/// <summary>The solver's two passes over the trials, against merely adding the same memory up.</summary>
internal static class MatrixPass
{
    /// <summary>The slower pass's speed, as a share of the plain sum's.</summary>
    public static double ShareOfPlainSum(Instance instance)
    {
        var columns = Measurement.Prepare(instance).Trials.Deviations;
        var all = Enumerable.Range(0, columns.Length).ToArray();
        var ones = Array.ConvertAll(all, _ => 1.0);
        var vector = new double[instance.Trials];
        var products = new double[all.Length];
        Action[] passes =
        [
            () => products[0] = columns.Sum(PlainSum),
            () => Kernels.AddColumns(vector, columns, all, ones),
            () => Kernels.DotColumns(vector, columns, all, products),
        ];
        var best = Array.ConvertAll(passes, _ => TimeSpan.MaxValue);
        for (var turn = 0; turn < 300; turn++)
        {
            var start = Stopwatch.GetTimestamp();
            passes[turn % 3]();
            best[turn % 3] = TimeSpan.FromTicks(Math.Min(best[turn % 3].Ticks, Stopwatch.GetElapsedTime(start).Ticks));
        }

        return best[0] / best[1..].Max();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double PlainSum(double[] column)
    {
        Vector512<double> a = default;
        Vector512<double> b = default;
        Vector512<double> c = default;
        Vector512<double> d = default;
        var j = 0;
        for (; j <= column.Length - 32; j += 32)
        {
            a += Kernels.Load(column, j);
            b += Kernels.Load(column, j + 8);
            c += Kernels.Load(column, j + 16);
            d += Kernels.Load(column, j + 24);
        }
        var sum = Kernels.Total(a + b + c + d);
        for (; j < column.Length; j++)
            sum += column[j];
        return sum;
    }
}
