using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Engine.Solvers;

namespace PortfolioWeb.Engine.Selection.Baselines;

/// <summary>
/// The master problem (19): one closed-form cut for each portfolio seen. With s for that portfolio's weighted
/// shortfalls, it is risk ≥ 2 Σⱼ sⱼ rⱼ · x − (that portfolio's risk). The cuts hold for every target.
/// </summary>
internal sealed class BendersCuts(Payoffs payoffs) : IRiskFormulation
{
    private readonly List<(double[] Slopes, double Risk)> cuts = [];

    public double GapShare => 0.5;

    public void Describe(MixedProgram program, int risk, double scale)
    {
        int[] variables = [.. Enumerable.Range(0, payoffs.Means.Length), risk];
        foreach (var cut in cuts)
            program.Rows.Add(new(variables, [.. cut.Slopes.Select(slope => 2 * slope / scale), -1], cut.Risk / scale));
    }

    public void Learn(double[] x)
    {
        var shortfalls = payoffs.OutcomesOf(x).Deviations;
        var risk = Kernels.Shortfalls(shortfalls, payoffs.Weights, shortfalls);
        cuts.Add((payoffs.SlopesOf(shortfalls, perMean: 0), risk));
    }
}
