using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Engine.Solvers;

namespace PortfolioWeb.Engine.Selection.Baselines;

/// <summary>
/// The approximation (12): every project's own shortfalls count in full, as if no gain ever offset them. That is
/// exact when all projects fall short together, and otherwise overstates the risk.
/// </summary>
internal sealed class PairwiseShortfalls(Payoffs payoffs) : IRiskFormulation
{
    /// <summary>It needs a variable for every pair.</summary>
    public const int MostProjects = 1_000;

    // By pair of variables: the mean product of their own shortfalls.
    private readonly Lazy<double[][]> products = new(() =>
    {
        var shortfalls = Array.ConvertAll(payoffs.Deviations, column =>
            Array.ConvertAll(column, value => Math.Min(0, value))
        );
        return payoffs.ByVariable(Gram.Of(shortfalls, payoffs.Weights, new Cores(1), CancellationToken.None), 1);
    });

    public double GapShare => 1;

    public double Estimate(double[] x) => products.Value.Select((row, i) => x[i] * Kernels.Dot(row, x)).Sum();

    // The estimate goes straight into the objective, since this method is never asked for a cap on risk.
    public void Describe(MixedProgram program, int risk, double scale)
    {
        foreach (var (i, row) in products.Value.Index())
        {
            program.Variables[i] = program.Variables[i] with { Cost = row[i] / scale };
            for (var k = 0; k < i; k++)
            {
                if (row[k] <= 0)
                    continue;
                var bothFunded = program.Add(new(0, 1, 2 * row[k] / scale));
                program.Rows.Add(new([i, k, bothFunded], [1, 1, -1], 1));
            }
        }
    }
}
