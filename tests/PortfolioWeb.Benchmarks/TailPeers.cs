using PortfolioWeb.Engine.Risk.Measures;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Solvers;

namespace PortfolioWeb.Benchmarks;

/// <summary>The two usual ways to the least value at risk of shares that add up to 1.</summary>
internal static class TailPeers
{
    /// <summary>
    /// A binary for every day, on SCIP, with a big M of its own for each. Returns the loss found, and its bound.
    /// </summary>
    public static (double? Loss, double Bound) FullMilp(
        double[][] days,
        double target,
        double alpha,
        double gap,
        TimeSpan cap
    )
    {
        var program = new MixedProgram { Gap = gap };
        var assets = Enumerable.Range(0, days[0].Length).ToArray();
        var tail = Tail(days, alpha);
        foreach (var _ in assets)
            program.Add(new(0, 1));
        var least = Loss(days.Select(day => day.Max()), tail);
        var loss = program.Add(new(least, Loss(days.Select(day => day.Min()), tail), Cost: 1));
        var given = Array.ConvertAll(days, _ => program.Add(new(0, 1, Whole: true)));
        program.Rows.Add(new(assets, [.. assets.Select(_ => 1.0)], 1));
        program.Rows.Add(new(assets, [.. assets.Select(_ => -1.0)], -1));
        program.Rows.Add(new(assets, [.. assets.Select(i => -days.Average(day => day[i]))], -target));
        program.Rows.Add(new(given, [.. given.Select(_ => 1.0)], tail));
        foreach (var (j, day) in days.Index())
        {
            // The day loses no more than the value at risk, unless it is given up to the tail.
            var bigM = Math.Max(0, -day.Min() - least);
            program.Rows.Add(new([.. assets, loss, given[j]], [.. day.Select(value => -value), -1, -bigM], 0));
        }

        using var stop = new CancellationTokenSource(cap);
        var (values, bound) = Scip.Solve(program, stop.Token);
        return (values is null ? null : Loss(Returns(days, values), tail), bound);
    }

    /// <summary>
    /// Larsen, Mausser and Uryasev's heuristic: minimise CVaR, give up half the tail that is left, and go again.
    /// </summary>
    public static double IteratedCvar(double[][] days, double target, double alpha)
    {
        var tail = Tail(days, alpha);
        var best = double.PositiveInfinity;
        var kept = days;
        var study = French.StudyOf(days);
        var means = Simulator.Run(study).Trials.Means;
        for (var left = tail; ; left /= 2)
        {
            // The target still counts every day, so the days that are kept are deviations from the full means.
            var trials = new Trials(
                means,
                [.. means.Select((mean, i) => Array.ConvertAll(kept, day => day[i] - mean))],
                Array.ConvertAll(kept, _ => 1.0 / kept.Length)
            );
            var options = new SolveOptions
            {
                Measure = new TailAverage { Alpha = (left + 1.0) / kept.Length },
                Gap = 1e-4,
                Threads = 1,
                FindMaxNpv = false,
            };
            var shares = Solver.Solve(study, trials, new TargetQuestion(target), options).Points[0].Shares;
            double[] x = [.. study.Projects.Select(asset => shares.GetValueOrDefault(asset.Id))];
            best = Math.Min(best, Loss(Returns(days, x), tail));
            if (left == 0)
                return best;
            var worstFirst = kept.Zip(Returns(kept, x)).OrderBy(day => day.Second).Select(day => day.First);
            kept = [.. worstFirst.Skip(left - (left / 2))];
        }
    }

    private static int Tail(double[][] days, double alpha) => (int)Math.Floor((alpha * days.Length) + 1e-9);

    private static IEnumerable<double> Returns(double[][] days, double[] shares) =>
        days.Select(day => day.Select((value, i) => value * shares[i]).Sum());

    private static double Loss(IEnumerable<double> returns, int tail) => -returns.Order().ElementAt(tail);
}
