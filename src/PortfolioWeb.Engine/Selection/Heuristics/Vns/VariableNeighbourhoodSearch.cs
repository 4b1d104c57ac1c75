using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection.Model;

namespace PortfolioWeb.Engine.Selection.Heuristics.Vns;

/// <summary>One execution of the variable neighbourhood search.</summary>
/// <param name="averages">By variable: the objective with every input at its average.</param>
/// <param name="simulate">A short simulation's estimate of a portfolio's value.</param>
internal sealed class VariableNeighbourhoodSearch(
    ShareSetter setter,
    Moves moves,
    double[] averages,
    Func<Candidate, double> simulate,
    RandomStream random,
    CancellationToken cancel
)
{
    private const int EliteSize = 5;
    private const int LargestShake = 4;

    // How much the temperature rises with each shake that finds nothing better.
    private const double Heating = 2e-4;

    private int stepsLeft;

    /// <summary>The best five by their short simulations.</summary>
    /// <param name="steps">How many sets of projects to try.</param>
    public List<Pick> Run(int steps)
    {
        stepsLeft = steps;
        var current = Construct();
        var estimate = Simulated(current);
        var shake = 1;
        var stuck = 0;
        List<Pick> elite = [estimate];
        while (stepsLeft > 0 && !cancel.IsCancellationRequested)
        {
            var found = Descend(setter.Of(moves.Shake(current.Starts, shake)));
            var isPromising = OnAverages(found).Beats(OnAverages(current));
            var simulated = Simulated(found);
            if (isPromising)
                elite = WithPick(elite, simulated);
            var improves = isPromising && simulated.Beats(estimate);
            if (improves || (!isPromising && AcceptsWorse(found, current, stuck)))
            {
                current = found;
                estimate = simulated;
                shake = 1;
                stuck = improves ? 0 : stuck / 2;
            }
            else
            {
                shake = (shake % LargestShake) + 1;
                stuck++;
            }
        }

        return elite.FindAll(pick => pick.Standing == Standing.Answers);
    }

    /// <summary>Only the local search, for so many steps.</summary>
    public Pick Improve(Pick pick, int steps)
    {
        stepsLeft = steps;
        return Descend(pick);
    }

    private static List<Pick> WithPick(List<Pick> elite, Pick pick) =>
        [.. elite.Append(pick).DistinctBy(one => one.Starts).OrderBy(one => (one.Standing, one.Score)).Take(EliteSize)];

    private Pick Construct()
    {
        var pick = setter.Of(moves.Construct(setter));
        for (var tries = 0; tries < 10 && pick.Candidate is null && !cancel.IsCancellationRequested; tries++)
            pick = setter.Of(moves.Construct(setter));
        return pick;
    }

    // The temperature starts at 0, rises for as long as the search is stuck, and falls back at each success.
    private bool AcceptsWorse(Pick found, Pick current, int stuck)
    {
        var relativeLoss = Math.Abs(found.Score - current.Score) / Math.Max(Math.Abs(current.Score), Tolerances.Tiny);
        var loss = found.Standing > current.Standing ? double.PositiveInfinity : relativeLoss;
        return loss > 0 && random.Uniform() < Math.Exp(-loss / (Heating * stuck));
    }

    // Takes each random step that helps, until many in a row have not.
    private Pick Descend(Pick pick)
    {
        var failures = 0;
        stepsLeft--;
        while (stepsLeft >= 0 && failures < 10 + (pick.Starts.Length / 2) && !cancel.IsCancellationRequested)
        {
            var next = setter.Of(moves.Step(pick));
            stepsLeft--;
            failures++;
            if (next.Beats(pick))
            {
                pick = next;
                failures = 0;
            }
        }

        return pick;
    }

    private bool IsScoredByValue(Pick pick) => pick.Standing == Standing.Answers && setter.Goal is MostValue;

    private Pick OnAverages(Pick pick) =>
        IsScoredByValue(pick) ? pick with { Score = -Kernels.Dot(averages, pick.Candidate!.X) } : pick;

    private Pick Simulated(Pick pick) =>
        IsScoredByValue(pick) ? pick with { Score = -simulate(pick.Candidate!) } : pick;
}
