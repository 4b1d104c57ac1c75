using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Simulation;

/// <summary>
/// The covariance of the projects' values, from their descriptions. A study's correlations are those of normal
/// scores, so each is first turned into the correlation that it implies between the two values.
/// </summary>
internal static class ExactCovariance
{
    /// <summary>
    /// Made-up trials whose semivariance is the variance, for every portfolio. The first half holds a factor of the
    /// covariance, and the second half its mirror image. Null where the covariance cannot be exact.
    /// </summary>
    public static Trials? MirroredBasis(Study study, Simulated simulated)
    {
        var variances = study.Projects.Select(project => project.Value.Variance()).ToList();
        if (variances.Contains(null))
            return null;

        // There are m made-up trials: one for each project, and one for each shared risk. Each has a weight of 1 / m,
        // which the factor √m makes up for.
        var risks = study.UncertainRisks();
        var n = variances.Count;
        var m = n + risks.Count;
        double[] scales = [.. variances.Select(variance => Math.Sqrt(m * Math.Max(0, variance!.Value)))];
        var loadings = Enumerable.Range(0, n).Select(_ => new double[m]).ToArray();
        for (var i = 0; i < n; i++)
            loadings[i][i] = scales[i];
        foreach (var block in simulated.Blocks)
        {
            if (CorrelationsOfValues(study, block) is not { } correlations)
                return null;
            var factor = Factor(correlations);
            foreach (var (row, i) in block.Projects.Index())
            {
                for (var k = 0; k < factor.Length; k++)
                    loadings[i][block.Projects[k]] = scales[i] * factor[row][k];
            }
        }

        var positions = study.Positions();
        foreach (var (k, risk) in risks.Index())
        {
            foreach (var (id, loss) in risk.LossByProject())
                loadings[positions[id]][n + k] = loss * Math.Sqrt(m * risk.Chance * (1 - risk.Chance));
        }

        return VarianceBasis.Mirrored(simulated.Trials.Means, loadings, [.. Enumerable.Repeat(1.0 / m, m)]);
    }

    /// <summary>The part of the matrix below its diagonal, row by row.</summary>
    private static double[][]? CorrelationsOfValues(Study study, CorrelationBlock block)
    {
        var series = ScoreSeries.Of([.. block.Projects.Select(i => study.Projects[i].Value)], block.OfScores);
        if (series.Contains(null))
            return null;

        var correlations = new double[series.Length][];
        for (var i = 0; i < series.Length; i++)
        {
            correlations[i] = new double[i];
            for (var k = 0; k < i; k++)
            {
                var ofScores = block.OfScores[i][k];
                if (ofScores == 0)
                    continue;
                if (series[i]!.CorrelationWith(series[k]!, ofScores) is not { } ofValues)
                    return null;
                correlations[i][k] = ofValues;
            }
        }

        return correlations;
    }

    /// <summary>
    /// Rows L with LL' equal to the matrix, by Cholesky's method with the largest pivot first, which is stable for a
    /// singular matrix too (Higham, Accuracy and Stability of Numerical Algorithms, section 10.3).
    /// </summary>
    private static double[][] Factor(double[][] belowDiagonal)
    {
        var n = belowDiagonal.Length;
        var rows = Enumerable.Range(0, n).Select(_ => new double[n]).ToArray();
        var unexplained = Enumerable.Repeat(1.0, n).ToArray();
        var waiting = Enumerable.Range(0, n).ToList();
        for (var k = 0; k < n; k++)
        {
            var pivot = waiting.MaxBy(i => unexplained[i]);
            if (unexplained[pivot] <= Tolerances.Sum)
                break;
            waiting.Remove(pivot);
            rows[pivot][k] = Math.Sqrt(unexplained[pivot]);
            foreach (var i in waiting)
            {
                var correlation = belowDiagonal[Math.Max(i, pivot)][Math.Min(i, pivot)];
                var entry = (correlation - Kernels.Dot(rows[i].AsSpan(0, k), rows[pivot])) / rows[pivot][k];

                // Rounding, divided by a tiny pivot, must not give a project more variance than it has.
                var most = Math.Sqrt(Math.Max(0, unexplained[i]));
                rows[i][k] = Math.Clamp(entry, -most, most);
                unexplained[i] -= rows[i][k] * rows[i][k];
            }
        }

        return rows;
    }
}
