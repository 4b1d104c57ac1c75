using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Solvers;

namespace PortfolioWeb.Engine.Selection.Paper;

/// <summary>
/// The approximation (12): every project's own shortfalls count in full, as if no gain ever offset them. That is
/// exact when all projects fall short together, and otherwise overstates the risk.
/// </summary>
internal sealed class PairwiseShortfalls(Model model) : IRiskFormulation
{
    /// <summary>It needs a variable for every pair.</summary>
    public const int MostProjects = 1_000;

    private readonly Lazy<double[][]> products = new(() =>
    {
        var roots = Array.ConvertAll(model.Trials.Weights, Math.Sqrt);
        var shortfalls = Array.ConvertAll(model.Trials.Deviations, column =>
            column.Select((value, j) => Math.Min(0, value) * roots[j]).ToArray()
        );
        var all = Enumerable.Range(0, model.Projects).ToArray();
        return Array.ConvertAll(all, i =>
        {
            var row = new double[i + 1];
            Kernels.DotColumns(shortfalls[i], shortfalls, all.AsSpan(0, i + 1), row);
            return row;
        });
    });

    public double GapShare => 1;

    public double Estimate(bool[] funded) =>
        products
            .Value.Select(
                (row, i) =>
                    !funded[i]
                        ? 0
                        : row.Select(
                                (product, k) =>
                                    !funded[k] ? 0
                                    : k == i ? product
                                    : 2 * product
                            )
                            .Sum()
            )
            .Sum();

    // The estimate goes straight into the objective, since this method is never asked for a cap on risk.
    public void Describe(MixedProgram program, int risk, double scale)
    {
        foreach (var (i, row) in products.Value.Index())
        {
            program.Variables[i] = program.Variables[i] with { Cost = row[i] / scale };
            for (var k = 0; k < i; k++)
            {
                if (row[k] > 0)
                    program.Rows.Add(new([i, k, program.Add(new(0, 1, 2 * row[k] / scale))], [1, 1, -1], 1));
            }
        }
    }
}
