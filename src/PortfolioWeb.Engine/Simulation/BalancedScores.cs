using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Engine.Simulation;

/// <summary>
/// Takes most of the sampling noise out of independent normal scores. The second half of the trials becomes the mirror
/// image of the first (antithetic variates), and the first is made exactly uncorrelated from project to project (moment
/// matching). Both are in Glasserman, Monte Carlo Methods in Financial Engineering, chapter 4.
/// </summary>
internal static class BalancedScores
{
    // With fewer pairs of trials for each project, making them uncorrelated would bend the scores' normal shape.
    private const int LeastPairsPerProject = 4;

    // The work grows with the square of the projects, and this much takes about half a second.
    private const double MostWork = 2e9;

    public static bool Suit(int projects, int trials) =>
        trials % 2 == 0
        && trials / 2 >= LeastPairsPerProject * projects
        && (double)projects * projects * trials / 2 <= MostWork;

    /// <param name="scores">By project, then by trial. They are changed in place.</param>
    public static void Balance(double[][] scores, CancellationToken cancel)
    {
        var pairs = scores[0].Length / 2;
        foreach (var (place, column) in scores.Index())
        {
            cancel.ThrowIfCancellationRequested();

            // Gram and Schmidt's method. Every earlier half has a sum of squares equal to its length.
            var half = column.AsSpan(0, pairs);
            foreach (var earlier in scores.AsSpan(0, place))
                Kernels.AddScaled(half, -Kernels.Dot(half, earlier) / pairs, earlier);
            var scale = Math.Sqrt(pairs / Kernels.Dot(half, half));
            for (var j = 0; j < pairs; j++)
            {
                column[j] *= scale;
                column[pairs + j] = -column[j];
            }
        }
    }
}
