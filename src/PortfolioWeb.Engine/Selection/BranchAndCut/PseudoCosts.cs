using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Engine.Selection.Relaxations;

namespace PortfolioWeb.Engine.Selection.BranchAndCut;

/// <summary>How much fixing each variable, each way, has raised the relaxation per unit that it moved.</summary>
internal sealed class PseudoCosts(int columns)
{
    // A relaxation's first guess counts as this much of an observation.
    private const double GuessWeight = 0.3;

    // In the product rule, a side that gains nothing still counts as this share of the other.
    private const double LeastShare = 1e-3;

    // Whether a project is funded at all decides much more than when it starts, before any gain has shown it.
    private const double FundingPriority = 10;

    private readonly double[] gains = new double[2 * columns];
    private readonly double[] counts = new double[2 * columns];

    public void Record(int column, Fixing side, double gainPerUnit)
    {
        gains[Place(column, side)] += gainPerUnit;
        counts[Place(column, side)]++;
    }

    /// <summary>
    /// The fractional variable whose two sides' expected gains have the largest product, or -1 if all are whole. One in
    /// an ordered set is taken together with those before it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Select(SearchModel model, Domain domain, IRelaxation relaxation)
    {
        var point = relaxation.Point;
        var chosen = -1;
        var most = -1.0;
        var tolerance = model.IsDiscrete ? Tolerances.Integrality : 10 * relaxation.Accuracy;
        foreach (var i in model.WholeColumns)
        {
            if (!(point[i] > tolerance && point[i] < 1 - tolerance) || domain.Fixings[i] != Fixing.Free)
                continue;
            var amount = SumAt(model.OrderedSets.Before(i), point, tolerance) + point[i];
            if (amount >= 1 - tolerance)
                continue;
            var guess = relaxation.BranchingGuess(i);
            var down = amount * Expected(i, Fixing.Zero, guess);
            var up = (1 - amount) * Expected(i, Fixing.One, guess);
            var score = Math.Max(down, LeastShare * up) * Math.Max(up, LeastShare * down);
            if (model.OrderedSets.Contains(i) && SumAt(model.OrderedSets.After(i), point, tolerance) == 0)
                score *= FundingPriority;
            if (score > most)
            {
                chosen = i;
                most = score;
            }
        }

        return chosen;
    }

    public PseudoCosts Copy()
    {
        var copy = new PseudoCosts(columns);
        copy.Add(this, 1);
        return copy;
    }

    public void Add(PseudoCosts other, double weight)
    {
        Kernels.AddScaled(gains, weight, other.gains);
        Kernels.AddScaled(counts, weight, other.counts);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double SumAt(ReadOnlySpan<int> members, double[] point, double tolerance)
    {
        var sum = 0.0;
        foreach (var i in members)
            sum += point[i] > tolerance ? point[i] : 0;
        return sum;
    }

    private static int Place(int column, Fixing side) => (2 * column) + (int)side;

    private double Expected(int column, Fixing side, double guess) =>
        (gains[Place(column, side)] + (GuessWeight * guess)) / (counts[Place(column, side)] + GuessWeight);
}
