using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;

namespace PortfolioWeb.Engine.Selection.Relaxations.Fourier;

/// <summary>
/// The portfolios of a node that could still beat the best, described so that the range of any linear function over
/// them is cheap to bound.
/// </summary>
/// <remarks>
/// A proof on a linear function L reads L(x) = proven + Σ rᵢ dᵢ + σ. Here dᵢ is 1 where a variable leaves the side that
/// its reduced cost favours, rᵢ is that cost, and σ ≥ 0 is the rows' slack at their prices. With L(x) at most the
/// ceiling, that makes two constraints on d. By duality, for any γ and any μ ≥ max(0, −γ), a linear f rises from its
/// base by at most (γ + μ) × margin − γ σ₀ + Σ max(0, ±(fᵢ − γ Lᵢ) − μ rᵢ). Good multipliers are searched for eight
/// functions at a time.
/// </remarks>
internal sealed class Region
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;
    private const int Lanes = 8;
    private const int Searches = 12;

    private readonly int[] funded;
    private readonly int[] core;

    // By place in the core: 1 for a variable that can come in and -1 for one that can go, what that does to L, and its
    // cost.
    private readonly double[] directions;
    private readonly double[] steps;
    private readonly double[] costs;
    private readonly double[] weights;
    private readonly double margin;
    private readonly double baseSlack;
    private readonly Effort effort;

    /// <param name="slack">
    /// L at the base, less the proven level. It is called with the variables that are 1 there.
    /// </param>
    private Region(
        Fixing[] sides,
        List<int> free,
        double[] slopes,
        double[] reducedCosts,
        double margin,
        Func<int[], double> slack,
        Effort effort
    )
    {
        this.margin = margin;
        this.effort = effort;
        funded = [.. Enumerable.Range(0, sides.Length).Where(i => sides[i] == Fixing.One)];
        core = [.. free];
        baseSlack = slack(funded);
        directions = new double[core.Length];
        steps = new double[core.Length];
        costs = new double[core.Length];
        weights = new double[core.Length];
        for (var k = 0; k < core.Length; k++)
        {
            directions[k] = sides[core[k]] == Fixing.One ? -1 : 1;
            steps[k] = directions[k] * slopes[core[k]];
            costs[k] = Math.Abs(reducedCosts[core[k]]);
            weights[k] = Math.Pow(margin / ((4 * costs[k]) + margin), 2);
        }

        effort.Scalar(10L * sides.Length);
    }

    /// <summary>The variables that are 1 in some portfolio of the region.</summary>
    public IEnumerable<int> Possible => funded.Concat(core.Where((_, k) => directions[k] > 0));

    /// <summary>All that the fixings allow.</summary>
    public static Region Of(Fixing[] fixings, Effort effort)
    {
        var none = new double[fixings.Length];
        List<int> free = [.. Enumerable.Range(0, fixings.Length).Where(i => fixings[i] == Fixing.Free)];
        return new(fixings, free, none, none, double.PositiveInfinity, _ => 0, effort);
    }

    /// <summary>
    /// Those within the fixings that keep the rows, and on which a proven linear function is at most a ceiling.
    /// </summary>
    /// <param name="isPossible">False for a variable that is known to be 0 in all of them.</param>
    public static Region Of(
        Fixing[] fixings,
        Minorant function,
        double[] reducedCosts,
        double proven,
        double ceiling,
        Predicate<int> isPossible,
        Effort effort
    )
    {
        Fixing[] sides = [.. fixings];
        var margin = ceiling - proven;
        var free = new List<int>();
        for (var i = 0; i < sides.Length; i++)
        {
            if (sides[i] != Fixing.Free)
                continue;
            sides[i] = reducedCosts[i] < 0 && isPossible(i) ? Fixing.One : Fixing.Zero;
            if (Math.Abs(reducedCosts[i]) <= margin && isPossible(i))
                free.Add(i);
        }

        return new(sides, free, function.Slopes, reducedCosts, margin, Slack, effort);

        double Slack(int[] funded) => function.Constant + funded.Sum(i => function.Slopes[i]) - proven;
    }

    /// <summary>
    /// Bounds on the sums of a table's rows, by variable, over the region. Its width is a multiple of eight.
    /// </summary>
    [MethodImpl(Hot)]
    public (double[] Lows, double[] Highs) RangesOf(double[][] table, int width, bool needsLows = true)
    {
        var highs = new double[width];
        foreach (var i in funded)
            Kernels.AddScaled(highs, 1, table[i]);
        double[] lows = [.. highs];
        var changes = new Vector512<double>[core.Length];
        for (var first = 0; first < width; first += Lanes)
        {
            for (var k = 0; k < core.Length; k++)
                changes[k] = directions[k] * Kernels.Load(table[core[k]], first);
            (Kernels.Load(highs, first) + MostRise(changes)).CopyTo(highs, first);
            if (!needsLows)
                continue;
            for (var k = 0; k < core.Length; k++)
                changes[k] = -changes[k];
            (Kernels.Load(lows, first) - MostRise(changes)).CopyTo(lows, first);
        }

        effort.Scalar((5L * funded.Length) + (width / Lanes * (200 + (50L * core.Length))));
        return (lows, highs);
    }

    [MethodImpl(Hot)]
    private Vector512<double> MostRise(Vector512<double>[] changes)
    {
        var zero = Vector512<double>.Zero;
        var best = zero;
        foreach (var change in changes)
            best += Vector512.MaxNative(zero, change);
        if (double.IsPositiveInfinity(margin) || changes.Length == 0)
            return best;

        // Each multiplier moves against its subgradient, by a step that halves whenever that turns round.
        var (gamma, gammaStep, mu) = FirstMultipliers(changes);
        var muStep = Vector512.Create(0.6);
        var lastGammaSign = zero;
        var lastMuSign = zero;
        for (var search = 0; search < Searches; search++)
        {
            var feasibleMu = Vector512.MaxNative(mu, -gamma);
            var (bound, perGamma, perMu) = Dual(changes, gamma, feasibleMu);
            best = Vector512.ConditionalSelect(Vector512.LessThan(bound, best), bound, best);

            // Where μ is held up by −γ, the two move together.
            perGamma -= perMu & Vector512.GreaterThan(feasibleMu, mu);
            var gammaSign = Vector512.CopySign(Vector512<double>.One, perGamma);
            var muSign = Vector512.CopySign(Vector512<double>.One, perMu);
            gammaStep *= StepFactor(gammaSign, lastGammaSign);
            muStep = Vector512.MinNative(Vector512.Create(0.75), muStep * StepFactor(muSign, lastMuSign));
            gamma -= gammaSign * gammaStep;
            mu = feasibleMu * (Vector512<double>.One - (muSign * muStep));
            lastGammaSign = gammaSign;
            lastMuSign = muSign;
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> StepFactor(Vector512<double> sign, Vector512<double> lastSign) =>
        Vector512.ConditionalSelect(Vector512.Equals(sign, -lastSign), Vector512.Create(0.5), Vector512.Create(1.2));

    // The bound for given multipliers, with an allowance for its rounding, and its subgradients.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Vector512<double> Bound, Vector512<double> PerGamma, Vector512<double> PerMu) Dual(
        Vector512<double>[] changes,
        Vector512<double> gamma,
        Vector512<double> mu
    )
    {
        var gains = Vector512<double>.Zero;
        var perGamma = Vector512.Create(margin - baseSlack);
        var perMu = Vector512.Create(margin);
        for (var k = 0; k < changes.Length; k++)
        {
            var step = Vector512.Create(steps[k]);
            var cost = Vector512.Create(costs[k]);
            var gain = changes[k] - (gamma * step) - (mu * cost);
            var isTaken = Vector512.GreaterThan(gain, Vector512<double>.Zero);
            gains += gain & isTaken;
            perGamma -= step & isTaken;
            perMu -= cost & isTaken;
        }

        var size = gains + ((Vector512.Abs(gamma) + mu) * (margin + Math.Abs(baseSlack)));
        var bound = ((gamma + mu) * margin) - (gamma * baseSlack) + gains + (Tolerances.Rounding * size);
        return (bound, perGamma, perMu);
    }

    // γ is the regression of the function on L among the close calls, and μ prices what that leaves over.
    [MethodImpl(Hot)]
    private (Vector512<double> Gamma, Vector512<double> GammaStep, Vector512<double> Mu) FirstMultipliers(
        Vector512<double>[] changes
    )
    {
        var products = Vector512<double>.Zero;
        var squares = Tolerances.Tiny;
        for (var k = 0; k < changes.Length; k++)
        {
            products += weights[k] * steps[k] * changes[k];
            squares += weights[k] * steps[k] * steps[k];
        }

        var gamma = products / squares;
        var residuals = Vector512<double>.Zero;
        var sizes = Tolerances.Tiny;
        var typicalCosts = Tolerances.Tiny;
        for (var k = 0; k < changes.Length; k++)
        {
            residuals += weights[k] * Vector512.Abs(changes[k] - (gamma * steps[k]));
            sizes += weights[k] * Math.Abs(steps[k]);
            typicalCosts += weights[k] * (costs[k] + (margin / 4));
        }

        return (gamma, residuals / sizes, residuals / typicalCosts);
    }
}
