using PortfolioWeb.Engine.Solvers;

namespace PortfolioWeb.Engine.Selection.Baselines;

/// <summary>
/// One of the paper's ways to tell a general solver about risk. One instance serves a whole frontier.
/// </summary>
internal interface IRiskFormulation
{
    /// <summary>The share of the asked gap that the general solver may leave open.</summary>
    double GapShare { get; }

    /// <summary>Adds what makes the risk variable at least risk / scale. The first variables are the model's.</summary>
    void Describe(MixedProgram program, int risk, double scale);

    /// <summary>Hears, between rounds, of a portfolio that the general solver chose.</summary>
    void Learn(double[] x) { }
}
