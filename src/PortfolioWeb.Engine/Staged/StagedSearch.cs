using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Selection.Mixed;
using PortfolioWeb.Engine.Selection.Relaxation;
using PortfolioWeb.Engine.Solvers;

namespace PortfolioWeb.Engine.Staged;

/// <summary>
/// Solves a program whose actions are all yes or no. At the relaxation's prices most actions are not close calls, and going
/// against one loses a known amount. So it searches ever larger cores of the closest calls, with the rest as the prices say.
/// </summary>
internal sealed class StagedSearch(MixedProgram program, Fork[] forks, int actions, CancellationToken stop)
{
    // Beyond this, a general solver's cuts and sparse algebra do better.
    private const int LargestCore = 400;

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
        bound = relaxed = prices.Bound;
        if (!program.Variables.Exists(variable => variable.Whole))
            return amounts is not null && Holds(amounts) ? new(amounts, bound) : Scip.Solve(program, stop);

        Array.ForEach(forks, fork => fork.Regret(prices.Gains, 0, double.PositiveInfinity, regrets));
        Widen(program.Gap, 1_500 * Effort.Millisecond);
        if (!IsProven(program.Gap) && !stop.IsCancellationRequested)
        {
            var (rest, values, reach) = Core(Cutoff(program.Gap) - relaxed);
            var (found, least) = Scip.Solve(rest, stop);
            Learn(found is null ? null : values(found), Math.Min(least, relaxed + reach));
        }

        // With this many close calls there is no hope of an exact proof, only of a slightly better strategy.
        if (sharpenFor > 0)
        {
            Widen(
                0,
                Enumerable.Range(0, actions).Count(k => Call(k) < cost - relaxed) > 150 ? sharpenFor / 8 : sharpenFor
            );
        }
        return new(best, Math.Min(bound, cost));
    }

    private double Cutoff(double gap) => best is null ? cost : cost - (Math.Max(gap, 1e-9) * Math.Abs(cost));

    private bool IsProven(double gap) => bound >= Cutoff(gap);

    private bool Holds(double[] amounts) =>
        program.Rows.TrueForAll(row =>
            row.Variables.Any(k => k >= actions)
            || row.Variables.Select((k, at) => row.Values[at] * amounts[k]).Sum()
                <= row.Limit + (1e-9 * (1 + Math.Abs(row.Limit)))
        );

    // A small core gets a little effort, to find a good strategy. The one that leaves out only what cannot beat that gets the rest.
    private void Widen(double gap, long effort)
    {
        double[] calls = [.. Enumerable.Range(0, actions).Select(Call).Order()];
        for (var size = 30; !IsProven(gap) && effort > 0 && !stop.IsCancellationRequested; size = size * 3 / 2)
        {
            var needed = Cutoff(gap) - relaxed;
            var tried = size < calls.Length ? calls[size] : double.PositiveInfinity;
            var (core, values, reach) = Core(Math.Min(needed, tried));
            if (core.Variables.Count(variable => variable.Whole) > LargestCore)
                return;
            var isLast = needed <= tried;
            var tree = TreeOf(core, isLast ? gap : gap / 2, out var lows);
            for (
                var end = isLast ? effort : Math.Min(effort, size * size * Effort.Millisecond / 150);
                !tree.IsFinished && tree.Spent < end && !IsProven(gap) && !stop.IsCancellationRequested;

            )
            {
                tree.Assume(isLast ? cost : Math.Min(cost, Cutoff(gap / 2)));
                tree.Advance(Effort.Millisecond);
                Learn(
                    tree.Found.Count == 0 ? null : values([.. lows.Select((low, k) => low + tree.Found[^1].X[k])]),
                    Math.Min(tree.Bound, relaxed + reach)
                );
                tree.Found.Clear();
            }

            effort = isLast ? 0 : effort - tree.Spent - Shake(gap, tree.Spent);
        }
    }

    // Plans a few projects afresh, with the others as the best strategy has them. Close calls are picked more often. Returns the effort.
    private long Shake(double gap, long effort)
    {
        var spent = 0L;
        while (best is not null && spent < effort && !IsProven(gap) && !stop.IsCancellationRequested)
        {
            var room = cost - relaxed;
            var settled = best.Select(double? (value, k) => k < actions ? value : null).ToArray();
            var freed = 0;
            var open = projects
                .Select(project => Array.FindAll(project, k => Call(k) < room))
                .Where(project => project.Length > 0);
            foreach (
                var k in open.OrderBy(project =>
                        (project.Min(Call) + (0.02 * room)) * -Math.Log(1 - random.NextDouble())
                    )
                    .TakeWhile(_ => freed < 40)
                    .SelectMany(project => project)
            )
            {
                settled[k] = null;
                freed = freed + 1;
            }
            var (core, values) = program.Without(settled);
            var tree = TreeOf(core, gap / 50, out var lows);
            tree.Assume(cost);
            tree.Advance(3 * Effort.Millisecond);
            Learn(tree.Best is null ? null : values([.. lows.Select((low, k) => low + tree.Best.X[k])]), bound);
            spent += tree.Spent + (Effort.Millisecond * actions / 2_000);
        }

        return spent;
    }

    private double Call(int variable) => Math.Max(regrets[variable].In, regrets[variable].Out);

    private void Learn(double[]? values, double least)
    {
        bound = Math.Max(bound, least);
        if (
            values is not null
            && program.Offset + program.Variables.Select((variable, k) => variable.Cost * values[k]).Sum() is var found
            && found < cost
        )
        {
            best = values;
            cost = found;
        }
    }

    // Without the actions that lose more than so much one way. Also gives the least that any of those loses.
    private (MixedProgram Core, Func<double[], double[]> Values, double Reach) Core(double most)
    {
        var settled = program
            .Variables.Select(
                double? (_, k) =>
                    k >= actions ? null
                    : regrets[k].In > most ? 0
                    : regrets[k].Out > most ? 1
                    : null
            )
            .ToArray();
        var (core, values) = program.Without(settled);
        return (
            core,
            values,
            Enumerable
                .Range(0, actions)
                .Select(Call)
                .Where(regret => regret > most)
                .DefaultIfEmpty(double.PositiveInfinity)
                .Min()
        );
    }

    // As projects with no risk: a last one that is always in carries the constant.
    private MixedTree TreeOf(MixedProgram core, double gap, out double[] lows)
    {
        var variables = core.Variables;
        var last = core.Variables.Count;
        lows = [.. variables.Select(variable => variable.Low)];
        double[] means =
        [
            .. variables.Select(variable => -variable.Cost),
            -core.Offset - variables.Sum(variable => variable.Cost * variable.Low),
        ];
        var rows = core.Rows.Select(row => new Row(
            row.Variables,
            row.Values,
            row.Limit
                - row.Variables.Select((k, at) => row.Values[at] * variables[k].Low).Sum()
                + (1e-13 * (1 + Math.Abs(row.Limit)))
        ));
        var model = new MixedModel(
            new(means, [.. means.Select(_ => new double[1])], [1]),
            Risk.Measure.Default,
            [
                .. variables.Select(variable =>
                    variable.Whole ? ColumnRange.Whole : new(0, variable.High - variable.Low, -1)
                ),
                ColumnRange.Whole,
            ],
            rows.Append(new([last], [-1], -1)),
            []
        );
        return new(new(model, ForRisk: false, gap), stop);
    }
}
