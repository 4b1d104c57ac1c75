using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Solvers;

namespace PortfolioWeb.Engine.Staged;

/// <summary>
/// Solves a program whose actions are all yes or no. At the relaxation's prices most actions are not close calls, and
/// going against one loses a known amount, its regret. So it searches ever larger cores of the closest calls, with the
/// rest as the prices say.
/// </summary>
internal sealed class StagedSearch(MixedProgram program, Fork[] forks, int actions, CancellationToken stop)
{
    // Beyond this, a general solver's cuts and sparse algebra do better.
    private const int LargestCore = 400;

    // With more close calls than this there is no hope of an exact proof, only of a slightly better strategy.
    private const int MostCallsToProve = 150;

    private const int ActionsPerShake = 40;

    private readonly (double In, double Out)[] regrets = new (double, double)[actions];
    private readonly int[][] projects = Array.ConvertAll(forks, fork => fork.Variables().ToArray());
    private readonly Random random = new(1);
    private double[]? best;
    private double cost = double.PositiveInfinity;
    private double relaxed;
    private double bound;

    /// <param name="sharpenFor">The effort to spend on a gap of 0, once the program's own is reached.</param>
    public MixedResult Solve(long sharpenFor)
    {
        var prices = new PriceSearch(program, forks, actions);
        var amounts = prices.Solve(stop);
        relaxed = prices.Bound;
        bound = relaxed;
        if (!program.Variables.Exists(variable => variable.Whole))
            return amounts is not null && Holds(amounts) ? new(amounts, bound) : Scip.Solve(program, stop);

        Array.ForEach(forks, fork => fork.Regret(prices.Gains, 0, double.PositiveInfinity, regrets));
        Widen(program.Gap, 1_500 * Effort.Millisecond);
        if (IsOpen(program.Gap))
        {
            var (rest, expand, leastLeftOut) = Core(Cutoff(program.Gap) - relaxed);
            var (found, least) = Scip.Solve(rest, stop);
            Learn(found, expand);
            bound = Math.Max(bound, Math.Min(least, relaxed + leastLeftOut));
        }

        if (sharpenFor > 0)
        {
            var closeCalls = Enumerable.Range(0, actions).Count(k => RegretOf(k) < cost - relaxed);
            Widen(0, closeCalls > MostCallsToProve ? sharpenFor / 8 : sharpenFor);
        }

        return new(best, Math.Min(bound, cost));
    }

    private double Cutoff(double gap) =>
        best is null ? cost : cost - (Math.Max(gap, Tolerances.SameFigure) * Math.Abs(cost));

    // There is still something to prove, and time to prove it.
    private bool IsOpen(double gap) => bound < Cutoff(gap) && !stop.IsCancellationRequested;

    // Whether amounts of the actions keep the rows that hold nothing else.
    private bool Holds(double[] amounts)
    {
        foreach (var row in program.Rows.Where(row => row.Variables.All(k => k < actions)))
        {
            var used = row.Variables.Select((k, at) => row.Values[at] * amounts[k]).Sum();
            if (!(used <= row.Limit + (Tolerances.Feasibility * (1 + Math.Abs(row.Limit)))))
                return false;
        }

        return true;
    }

    // A small core gets a little effort, to find a good strategy.
    // The one that leaves out only what cannot beat that strategy gets the rest.
    private void Widen(double gap, long effort)
    {
        double[] sorted = [.. Enumerable.Range(0, actions).Select(RegretOf).Order()];
        for (var size = 30; IsOpen(gap) && effort > 0; size = size * 3 / 2)
        {
            var needed = Cutoff(gap) - relaxed;
            var tried = size < sorted.Length ? sorted[size] : double.PositiveInfinity;
            var (core, expand, leastLeftOut) = Core(Math.Min(needed, tried));
            if (core.Variables.Count(variable => variable.Whole) > LargestCore)
                return;
            var isLast = needed <= tried;
            var search = new CoreSearch(core, isLast ? gap : gap / 2, stop);
            var tree = search.Tree;
            var allowed = isLast ? effort : Math.Min(effort, size * size * Effort.Millisecond / 150);
            while (!tree.IsFinished && tree.Spent < allowed && IsOpen(gap))
            {
                Learn(search.Advance(Effort.Millisecond, isLast ? cost : Math.Min(cost, Cutoff(gap / 2))), expand);
                bound = Math.Max(bound, Math.Min(tree.Bound, relaxed + leastLeftOut));
            }

            if (isLast)
                return;
            effort -= tree.Spent + Shake(gap, tree.Spent);
        }
    }

    // Plans a few projects afresh, with the others as the best strategy has them. Returns the effort that it took.
    private long Shake(double gap, long effort)
    {
        var spent = 0L;
        while (best is not null && spent < effort && IsOpen(gap))
        {
            var settled = best.Select(double? (value, k) => k < actions ? value : null).ToArray();
            foreach (var k in ActionsToReopen())
                settled[k] = null;
            var (core, expand) = program.Without(settled);
            var search = new CoreSearch(core, gap / 50, stop);
            Learn(search.Advance(3 * Effort.Millisecond, cost), expand);
            spent += search.Tree.Spent + (Effort.Millisecond * actions / 2_000);
        }

        return spent;
    }

    // Those of a few random projects, where projects with close calls are picked more often.
    private List<int> ActionsToReopen()
    {
        var room = cost - relaxed;
        var open = projects
            .Select(project => Array.FindAll(project, k => RegretOf(k) < room))
            .Where(calls => calls.Length > 0);
        var shuffled = open.OrderBy(calls =>
            (calls.Min(RegretOf) + (0.02 * room)) * -Math.Log(1 - random.NextDouble())
        );
        var reopened = new List<int>();
        foreach (var calls in shuffled.TakeWhile(_ => reopened.Count < ActionsPerShake))
            reopened.AddRange(calls);
        return reopened;
    }

    private double RegretOf(int action) => Math.Max(regrets[action].In, regrets[action].Out);

    // Keeps a core's solution if it is the best yet.
    private void Learn(double[]? found, Func<double[], double[]> expand)
    {
        if (found is null)
            return;
        var values = expand(found);
        var itsCost = program.Offset + program.Variables.Select((variable, k) => variable.Cost * values[k]).Sum();
        if (itsCost < cost)
        {
            best = values;
            cost = itsCost;
        }
    }

    // The program without the actions that have more than so much regret, and the least regret of any of those.
    private (MixedProgram Core, Func<double[], double[]> Expand, double LeastLeftOut) Core(double mostRegret)
    {
        var settled = new double?[program.Variables.Count];
        var leastLeftOut = double.PositiveInfinity;
        foreach (var k in Enumerable.Range(0, actions).Where(k => RegretOf(k) > mostRegret))
        {
            settled[k] = regrets[k].In > mostRegret ? 0 : 1;
            leastLeftOut = Math.Min(leastLeftOut, RegretOf(k));
        }

        var (core, expand) = program.Without(settled);
        return (core, expand, leastLeftOut);
    }
}
