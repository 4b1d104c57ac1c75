using System.Diagnostics;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Risk.Measures;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Simulation;

namespace PortfolioWeb.Benchmarks;

/// <summary>
/// The least value at risk at 1%, to a 1% gap, on one core: ours beside the full MILP and iterated CVaR.
/// </summary>
internal static class Tails
{
    private const double Alpha = 0.01;
    private const double Gap = 0.01;

    public static int Print(DirectoryInfo folder, double cap, bool alone)
    {
        var industries = French.Read(Path.Combine(folder.FullName, "30_Industry_Portfolios_Daily.CSV"));
        var portfolios = French.Read(Path.Combine(folder.FullName, "100_Portfolios_10x10_Daily.CSV"));
        (int Assets, int Days)[] sizes =
        [
            (30, 1_000),
            (30, 1_500),
            (30, 2_500),
            (30, 3_500),
            (50, 1_000),
            (70, 1_250),
            (90, 1_000),
            (90, 1_250),
        ];
        var rows = new List<string[]>();
        var ratios = new List<double>();
        var clashes = 0;
        var warmUp = Stopwatch.StartNew();
        while (warmUp.Elapsed.TotalSeconds < 3)
            Ours(industries[..500], 0, cap);
        foreach (var ((assets, length), step) in sizes.SelectMany(_ => (int[])[3, 6], (size, step) => (size, step)))
        {
            var days = Array.ConvertAll((assets == 30 ? industries : portfolios)[^length..], day => day[..assets]);
            var means = days[0].Select((_, i) => days.Average(day => day[i])).ToList();
            var target = means.Min() + ((means.Max() - means.Min()) * step / 7);
            var (ours, ourTime) = Measurement.Timed(() => Ours(days, target, cap));
            var (heuristic, heuristicTime) = Measurement.Timed(() => TailPeers.IteratedCvar(days, target, Alpha));
            var ((loss, bound), milpTime) = Measurement.Timed(() =>
                alone ? (null, 0) : TailPeers.FullMilp(days, target, Alpha, Gap, TimeSpan.FromSeconds(cap))
            );
            var theirBest = Math.Min(loss ?? heuristic, heuristic);
            if (ours.Bound > theirBest + 1e-5 || bound > ours.Risk + 1e-5)
                clashes++;
            ratios.Add(Math.Min(milpTime, cap) / Math.Min(ourTime, cap));
            rows.Add([
                $"{assets}",
                $"{length:N0}",
                $"{step}/7",
                $"{ours.Risk:0.000}",
                ourTime < cap ? $"{ourTime:0.00} s" : $"gap {ours.Gap:0.0%}",
                $"{loss:0.000}",
                milpTime < cap ? $"{milpTime:0.0} s" : $"gap {1 - (bound / loss):0%}",
                $"{(milpTime < cap || ourTime >= cap ? "" : "≥ ")}{ratios[^1]:N0}×",
                $"{heuristic:0.000}",
                $"{heuristicTime:0.00} s",
            ]);
            Console.Error.WriteLine(string.Join('\t', rows[^1]));
        }

        Report.Table(
            $"Least value at risk, {cap} s cap",
            [
                "Assets",
                "Days",
                "Target",
                "Our loss",
                "Time",
                "MILP's loss",
                "Time",
                "Ratio",
                "Iterated CVaR's loss",
                "Time",
            ],
            rows
        );
        Console.WriteLine(
            $"Geometric mean, with a capped time counted as the cap: {Math.Exp(ratios.Average(Math.Log)):N0}×. "
                + $"Bounds beaten by another method's portfolio: {clashes}."
        );
        return clashes == 0 ? 0 : 1;
    }

    private static Portfolio Ours(double[][] days, double target, double cap)
    {
        var study = French.StudyOf(days);
        var options = new SolveOptions
        {
            Measure = new ValueAtRisk { Alpha = Alpha },
            Gap = Gap,
            Threads = 1,
            FindMaxNpv = false,
            TimeLimit = TimeSpan.FromSeconds(cap),
        };
        return Solver.Solve(study, Simulator.Run(study).Trials, new TargetQuestion(target), options).Points[0];
    }
}
