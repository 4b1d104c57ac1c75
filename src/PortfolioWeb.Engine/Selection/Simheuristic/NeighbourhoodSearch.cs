using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection.Mixed;

namespace PortfolioWeb.Engine.Selection.Simheuristic;

/// <summary>One execution of the variable neighbourhood search.</summary>
/// <param name="averages">Each column's NPV with every input at its average.</param>
/// <param name="simulate">A short simulation's estimate of a portfolio's expected NPV.</param>
internal sealed class NeighbourhoodSearch(
    ShareSetter setter,
    Moves moves,
    double[] averages,
    Func<Blend, double> simulate,
    RandomStream random,
    CancellationToken cancel
)
{
    private const int Elite = 5;
    private const int LargestShake = 4;

    /// <summary>The best five by their short simulations.</summary>
    /// <param name="steps">How many sets of projects to try.</param>
    public List<Pick> Run(int steps)
    {
        var current = setter.Of(moves.Construct(setter));
        for (var tries = 0; tries < 10 && current.Tier == 2 && !cancel.IsCancellationRequested; tries++)
            current = setter.Of(moves.Construct(setter));
        var estimate = Simulated(current);
        var size = 1;
        var stuck = 0;
        List<Pick> elite = [estimate];
        while (steps > 0 && !cancel.IsCancellationRequested)
        {
            var found = Improve(setter.Of(moves.Shake(current.Starts, size)), ref steps);
            var promising = OnAverages(found).Beats(OnAverages(current));
            var simulated = default(Pick);
            if (promising)
            {
                elite =
                [
                    .. elite
                        .Append(simulated = Simulated(found))
                        .DistinctBy(pick => pick.Starts)
                        .OrderBy(pick => (pick.Tier, pick.Score))
                        .Take(Elite),
                ];
            }

            // The temperature starts at 0, rises for as long as the search is stuck, and falls back at each success.
            var loss =
                found.Tier > current.Tier
                    ? double.PositiveInfinity
                    : Math.Abs(found.Score - current.Score) / Math.Max(Math.Abs(current.Score), 1e-100);
            var improves = simulated?.Beats(estimate) == true;
            if (improves || (!promising && loss > 0 && random.Uniform() < Math.Exp(-loss / (2e-4 * stuck))))
            {
                (current, estimate, size, stuck) = (found, simulated ?? Simulated(found), 1, improves ? 0 : stuck / 2);
            }
            else
            {
                size = (size % LargestShake) + 1;
                stuck = stuck + 1;
            }
        }

        return [.. elite.Where(pick => pick.Tier == 0)];
    }

    /// <summary>Takes each random step that helps, until many in a row have not.</summary>
    public Pick Improve(Pick pick, ref int steps)
    {
        for (
            var failures = 0;
            steps-- > 0 && failures < 10 + (pick.Starts.Length / 2) && !cancel.IsCancellationRequested;
            failures++
        )
        {
            if (setter.Of(moves.Step(pick)) is var next && next.Beats(pick))
            {
                pick = next;
                failures = -1;
            }
        }

        return pick;
    }

    private Pick OnAverages(Pick pick) =>
        pick.Tier > 0 || setter.Aim.ForRisk ? pick : pick with { Score = -Kernels.Dot(averages, pick.Blend!.X) };

    private Pick Simulated(Pick pick) =>
        pick.Tier > 0 || setter.Aim.ForRisk ? pick : pick with { Score = -simulate(pick.Blend!) };
}
