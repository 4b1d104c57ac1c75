using MathNet.Numerics.Statistics;
using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Sensors;

/// <param name="Effects">Per unit of each input.</param>
/// <param name="Penalty">λ, on standardised inputs with weights that sum to 1.</param>
/// <param name="Fit">R² on the readings that were held out.</param>
internal sealed record RidgeFit(double[] Effects, double Penalty, double Fit);

/// <summary>
/// Weighted ridge regression on standardised inputs: the slopes are (XᵀWX + λI)⁻¹ XᵀWy (Hoerl and Kennard, 1970). The
/// penalty λ is chosen by five-fold cross-validation.
/// </summary>
internal sealed class Ridge
{
    private const int Folds = 5;

    private readonly double[][] rows;
    private readonly double[] means;
    private readonly double[] output;
    private readonly double level;
    private readonly double[] products;
    private readonly double[] pull;

    // With more inputs than readings, the same answer comes from a system the size of the readings.
    private Ridge(double[][] all, double[] outputs, double[] weights, int[] picks)
    {
        var total = picks.Sum(t => weights[t]);
        var inputs = all[0].Length;
        means = new double[inputs];
        level = picks.Sum(t => weights[t] * outputs[t]) / total;
        foreach (var t in picks)
            Kernels.AddScaled(means, weights[t] / total, all[t]);
        var roots = Array.ConvertAll(picks, t => Math.Sqrt(weights[t] / total));
        rows = [.. picks.Select((t, k) => all[t].Select((value, j) => roots[k] * (value - means[j])).ToArray())];
        output = [.. picks.Select((t, k) => roots[k] * (outputs[t] - level))];
        var sides = IsWide ? rows : [.. Enumerable.Range(0, inputs).Select(j => Array.ConvertAll(rows, row => row[j]))];
        products = new double[sides.Length * sides.Length];
        pull = IsWide ? output : Array.ConvertAll(sides, column => Kernels.Dot(column, output));
        for (var i = 0; i < sides.Length; i++)
        {
            for (var j = 0; j <= i; j++)
                products[(i * sides.Length) + j] = Kernels.Dot(sides[i], sides[j]);
        }
    }

    private bool IsWide => means.Length > rows.Length;

    /// <param name="inputs">Columns that vary, with no gaps, in order of time.</param>
    /// <param name="penalty">Null to choose it.</param>
    public static RidgeFit Fit(
        double[][] inputs,
        double[] outputs,
        double? penalty = null,
        CancellationToken stop = default
    )
    {
        var spreads = Array.ConvertAll(inputs, column => column.MeanStandardDeviation());
        int[] all = [.. Enumerable.Range(0, outputs.Length)];
        var rows = Array.ConvertAll(all, t =>
            inputs.Select((column, j) => (column[t] - spreads[j].Mean) / spreads[j].StandardDeviation).ToArray()
        );

        // Readings like the latest count most, and none counts more than it does.
        var weights = Array.ConvertAll(rows, row => 1 / Math.Max(1, Kernels.Distance(row, rows[^1])));
        double[] penalties = penalty is { } given
            ? [given]
            : [.. Enumerable.Range(-12, 19).Select(k => Math.Pow(10, k / 2.0))];
        var errors = new double[penalties.Length];
        for (var fold = 0; fold < Folds; fold++)
        {
            var trained = new Ridge(rows, outputs, weights, Array.FindAll(all, t => t % Folds != fold));
            foreach (var (k, slopes) in penalties.Select(trained.Slopes).Index())
            {
                stop.ThrowIfCancellationRequested();
                var start = trained.level - Kernels.Dot(slopes, trained.means);
                errors[k] += all.Where(t => t % Folds == fold)
                    .Sum(t => weights[t] * Math.Pow(outputs[t] - start - Kernels.Dot(slopes, rows[t]), 2));
            }
        }

        var whole = new Ridge(rows, outputs, weights, all);
        var best = Array.IndexOf(errors, errors.Min());
        var spread = weights.Sum() * Kernels.Dot(whole.output, whole.output);
        return new(
            [.. whole.Slopes(penalties[best]).Select((slope, j) => slope / spreads[j].StandardDeviation)],
            penalties[best],
            spread > 0 ? Math.Max(0, 1 - (errors[best] / spread)) : 0
        );
    }

    private double[] Slopes(double penalty)
    {
        var matrix = (double[])products.Clone();
        var solution = (double[])pull.Clone();
        for (var i = 0; i < pull.Length; i++)
            matrix[(i * pull.Length) + i] += penalty;
        if (!Cholesky.Factor(matrix, pull.Length))
            throw new InvalidOperationException("A penalised sum of squares was not positive definite.");
        Cholesky.Solve(matrix, pull.Length, solution);
        if (!IsWide)
            return solution;
        var slopes = new double[means.Length];
        for (var k = 0; k < rows.Length; k++)
            Kernels.AddScaled(slopes, solution[k], rows[k]);
        return slopes;
    }
}
