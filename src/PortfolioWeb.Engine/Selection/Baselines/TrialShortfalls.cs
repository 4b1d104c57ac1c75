using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Engine.Solvers;

namespace PortfolioWeb.Engine.Selection.Baselines;

/// <summary>Formulation (4): a variable for each trial's shortfall, and the mean of their squares.</summary>
internal sealed class TrialShortfalls(Payoffs payoffs) : IRiskFormulation
{
    // SCIP is several times faster with shortfalls of about 1, and a separate square for each.
    private const double Unit = 1_000;

    public double GapShare => 1;

    public void Describe(MixedProgram program, int risk, double scale)
    {
        var unit = Math.Sqrt(Unit * scale);
        var uncertain = Enumerable.Range(0, payoffs.Means.Length).Where(i => payoffs.Spreads[i] > 0).ToArray();
        var squares = new int[payoffs.TrialCount];
        for (var j = 0; j < squares.Length; j++)
        {
            double[] values = [.. uncertain.Select(i => -payoffs.DeviationIn(j, i) / unit), -1];
            var shortfall = program.Add(new(0, values.Sum(value => Math.Max(0, value))));
            squares[j] = program.Add(new(0, double.PositiveInfinity));
            program.Rows.Add(new([.. uncertain, shortfall], values, 0));
            program.Rows.Add(new([squares[j]], [-1], 0, [shortfall], [1]));
        }

        program.Rows.Add(new([.. squares, risk], [.. payoffs.Weights.Select(weight => Unit * weight), -1], 0));
    }
}
