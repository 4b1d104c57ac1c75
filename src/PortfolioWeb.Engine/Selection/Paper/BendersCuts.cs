using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Solvers;

namespace PortfolioWeb.Engine.Selection.Paper;

/// <summary>The master problem (19): one closed-form cut for each portfolio seen. The cuts hold for every target.</summary>
internal sealed class BendersCuts(Model model) : IRiskFormulation
{
    private readonly int[] all = [.. Enumerable.Range(0, model.Projects)];
    private readonly List<(double[] Slopes, double Risk)> cuts = [];

    public double GapShare => 0.5;

    public void Describe(MixedProgram program, int risk, double scale) =>
        program.Rows.AddRange(
            cuts.Select(cut => new Inequality(
                [.. all, risk],
                [.. cut.Slopes.Select(slope => 2 * slope / scale), -1],
                cut.Risk / scale
            ))
        );

    public void Learn(bool[] funded)
    {
        var shortfalls = new double[model.Trials.Count];
        var slopes = new double[model.Projects];
        var picks = Array.FindAll(all, i => funded[i]);
        Kernels.AddColumns(shortfalls, model.Trials.Deviations, picks, [.. picks.Select(_ => 1.0)]);
        var risk = Kernels.Shortfalls(shortfalls, model.Trials.Weights, shortfalls);
        Kernels.DotColumns(shortfalls, model.Trials.Deviations, all, slopes);
        cuts.Add((slopes, risk));
    }
}
