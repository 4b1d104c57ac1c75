using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Backtests;

/// <summary>
/// The means, covariances and correlations of a window. Its sums roll on from the last window where they can.
/// </summary>
internal sealed class Moments(History history)
{
    // Taking out a row that dwarfed the rest would leave mostly rounding, so the sums then start again.
    private const double MostShrinkage = 1e3;

    private readonly double[] products = new double[history.Assets * history.Assets];
    private readonly double[] centres = new double[history.Assets];
    private readonly double[] sums = new double[history.Assets];
    private readonly double[] peaks = new double[history.Assets];
    private readonly double[] row = new double[history.Assets];
    private double[] centred = [];
    private double[] signed = [];
    private (int[] Assets, int From, int To)? summed;

    public double[] Means { get; } = new double[history.Assets];

    public double[] Deviations { get; } = new double[history.Assets];

    /// <summary>Row by row, as wide as the assets of the last call. So is <see cref="Correlations"/>.</summary>
    public double[] Covariances { get; } = new double[history.Assets * history.Assets];

    public double[] Correlations { get; } = new double[history.Assets * history.Assets];

    public void Forget() => summed = null;

    /// <summary>For assets with no gap in the window.</summary>
    public void Roll(int[] assets, int from, int to)
    {
        // Sliding pays only while under a third of the window is new.
        var hasSlid = false;
        if (summed is { } last && last.Assets == assets && 3 * (to - last.To) < to - from)
            hasSlid = Slide(assets, last.From, from, last.To, to);
        if (!hasSlid)
            Sum(assets, from, to);
        summed = (assets, from, to);

        var n = assets.Length;
        var share = 1.0 / (to - from);
        var unbiased = 1.0 / (to - from - 1);
        for (var i = 0; i < n; i++)
        {
            Means[i] = centres[i] + (sums[i] * share);
            var variance = (products[(i * n) + i] - (sums[i] * sums[i] * share)) * unbiased;
            Deviations[i] = Math.Sqrt(variance);
            row[i] = 1 / Deviations[i];
            for (var j = 0; j <= i; j++)
            {
                var covariance = (products[(i * n) + j] - (sums[i] * share * sums[j])) * unbiased;
                Set(i, j, n, covariance, covariance * row[i] * row[j]);
            }
        }
    }

    /// <summary>Each pair on the rows that both have.</summary>
    public void Pairwise(int[] assets, int from, int to)
    {
        Forget();
        for (var i = 0; i < assets.Length; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                var (mean, covariance, correlation) = Pair(
                    history.Columns[assets[i]].AsSpan(from..to),
                    history.Columns[assets[j]].AsSpan(from..to)
                );
                Set(i, j, assets.Length, covariance, correlation);
                if (i == j)
                {
                    Means[i] = mean;
                    Deviations[i] = Math.Sqrt(covariance);
                }
            }
        }
    }

    private static (double Mean, double Covariance, double Correlation) Pair(
        ReadOnlySpan<double> a,
        ReadOnlySpan<double> b
    )
    {
        double count = 0;
        double meanA = 0;
        double meanB = 0;
        double both = 0;
        double squaresA = 0;
        double squaresB = 0;
        for (var t = 0; t < a.Length; t++)
        {
            if (!double.IsNaN(a[t] + b[t]))
            {
                count++;
                meanA += a[t];
                meanB += b[t];
            }
        }

        meanA /= count;
        meanB /= count;
        for (var t = 0; t < a.Length; t++)
        {
            var x = a[t] - meanA;
            var y = b[t] - meanB;
            if (!double.IsNaN(x + y))
            {
                both += x * y;
                squaresA += x * x;
                squaresB += y * y;
            }
        }

        return squaresA > 0 && squaresB > 0
            ? (meanA, both / (count - 1), both / Math.Sqrt(squaresA * squaresB))
            : (meanA, 0, 0);
    }

    private void Set(int i, int j, int n, double covariance, double correlation)
    {
        Covariances[(i * n) + j] = covariance;
        Covariances[(j * n) + i] = covariance;
        var bounded = i == j ? 1 : Math.Clamp(correlation, -1, 1);
        Correlations[(i * n) + j] = bounded;
        Correlations[(j * n) + i] = bounded;
    }

    private void Sum(int[] assets, int from, int to)
    {
        var n = assets.Length;
        var length = to - from;
        if (centred.Length < n * length)
            centred = new double[n * length];
        for (var i = 0; i < n; i++)
        {
            var own = centred.AsSpan(i * length, length);
            history.Columns[assets[i]].AsSpan(from..to).CopyTo(own);
            var centre = 0.0;
            var left = 0.0;
            foreach (var value in own)
                centre += value;
            centre /= length;
            foreach (ref var value in own)
            {
                value -= centre;
                left += value;
            }

            for (var j = 0; j <= i; j++)
                products[(i * n) + j] = Kernels.Dot(own, centred.AsSpan(j * length, length));
            centres[i] = centre;
            sums[i] = left;
            peaks[i] = products[(i * n) + i];
        }
    }

    /// <summary>Moves the sums on to a later window. False when they have lost too many digits to be used.</summary>
    private bool Slide(int[] assets, int oldFrom, int from, int oldTo, int to)
    {
        var n = assets.Length;
        if (to - oldTo > 1)
        {
            Swap(assets, oldFrom, oldTo, to - oldTo);
        }
        else if (to > oldTo)
        {
            Add(assets, oldTo, 1);
            Add(assets, oldFrom, -1);
        }

        for (var i = 0; i < n; i++)
        {
            peaks[i] = Math.Max(peaks[i], products[(i * n) + i]);
            if (MostShrinkage * (products[(i * n) + i] - (sums[i] * sums[i] / (to - from))) < peaks[i])
                return false;
        }

        return true;
    }

    // With the rows that come and the rows that go side by side, each pair of assets takes one product.
    private void Swap(int[] assets, int going, int coming, int rows)
    {
        var n = assets.Length;
        var length = 8 * (((2 * rows) + 7) / 8);
        if (signed.Length < length || centred.Length < n * length)
        {
            signed = new double[length];
            centred = new double[Math.Max(centred.Length, n * length)];
        }
        for (var i = 0; i < n; i++)
        {
            var column = history.Columns[assets[i]];
            var centre = centres[i];
            var change = 0.0;
            var own = centred.AsSpan(i * length, length);
            own[(2 * rows)..].Clear();
            for (var k = 0; k < rows; k++)
            {
                var comes = column[coming + k] - centre;
                var goes = column[going + k] - centre;
                own[k] = comes;
                own[rows + k] = goes;
                signed[k] = comes;
                signed[rows + k] = -goes;
                change += comes - goes;
            }
            sums[i] += change;
            for (var j = 0; j <= i; j++)
                products[(i * n) + j] += Kernels.Dot(centred.AsSpan(j * length, length), signed);
        }
    }

    private void Add(int[] assets, int t, double sign)
    {
        for (var i = 0; i < assets.Length; i++)
        {
            row[i] = history.ByRow[(t * history.Assets) + assets[i]] - centres[i];
            sums[i] += sign * row[i];
            Kernels.AddScaled(products.AsSpan(i * assets.Length, i + 1), sign * row[i], row.AsSpan(0, i + 1));
        }
    }
}
