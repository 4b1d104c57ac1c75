using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Simulation;

/// <summary>
/// Trials whose semivariance is the study's variance, for every portfolio: each deviation stands beside its mirror
/// image. Where every value is an npv and an sd, they are built from those and the correlations, with no sampling.
/// </summary>
internal static class VarianceBasis
{
    public static bool IsExact(Study study) =>
        study.UncertainRisks().Count == 0 && study.Projects.All(project => project.Value.StatedSd() is not null);

    public static Trials Of(Study study, Simulated simulated)
    {
        var trials = simulated.Trials;
        if (!IsExact(study))
            return Mirrored(trials.Means, trials.Deviations, trials.Weights);

        var n = study.Projects.Count;
        var loadings = Enumerable.Range(0, n).Select(i => new double[n]).ToArray();
        for (var i = 0; i < n; i++)
            loadings[i][i] = Sd(i);
        foreach (var block in simulated.Blocks)
        {
            foreach (var (row, i) in block.Projects.Index())
            {
                for (var k = 0; k <= row; k++)
                {
                    loadings[i][block.Projects[k]] =
                        Sd(i) * block.Factor[row][k] / Math.Sqrt(1 + CorrelationBlocks.Rounding);
                }
            }
        }

        return Mirrored(trials.Means, loadings, [.. loadings.Select(_ => 1.0 / n)]);

        // Each of the n made-up trials has a weight of 1 / n, which the factor √n makes up for.
        double Sd(int i) => Math.Sqrt(n) * study.Projects[i].Value.StatedSd()!.Value;
    }

    public static Trials Mirrored(double[] means, double[][] deviations, double[] weights)
    {
        double[] halved = [.. weights.Concat(weights).Select(weight => weight / 2)];
        return new(means, Array.ConvertAll(deviations, BesideItsMirror), halved);

        static double[] BesideItsMirror(double[] column) =>
            [.. column.Select(value => Math.Sqrt(2) * value), .. column.Select(value => -Math.Sqrt(2) * value)];
    }
}
