using MathNet.Numerics.Distributions;
using PortfolioWeb.Engine.Backtests;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;

namespace PortfolioWeb.Benchmarks;

/// <summary>A cold solve is the same code, made to work out each window's covariance and optima from nothing.</summary>
internal static class Backtests
{
    private const int Days = 14_000;

    public static int Print(FileInfo? file)
    {
        var study = file is null
            ? MadeUp()
            : (BacktestStudy)
                StudyReader.Read(InputFile.In([file.FullName]), new() { Kind = BacktestStudy.Name }).Study.Analysis!;
        var history = new History(
            new(
                study.Dates[^Math.Min(Days, study.Dates.Length)..],
                [.. study.Assets.Select(asset => asset with { Values = [.. asset.Values.TakeLast(Days)] })]
            )
        );
        (int Window, int Rebalance)[] sizes = [(260, 1), (260, 5), (260, 22), (520, 1), (520, 22)];
        var widest = 0.0;
        Report.Table(
            $"Nine strategies, {history.Assets} assets, {history.Rows:N0} days; best of 21",
            ["Window", "Trade every", "Ours", "Cold, one core", "Ratio", "Cold, all cores", "Ratio"],
            [
                .. sizes.Select(
                    string[] (size) =>
                    {
                        var choices = new BacktestChoices { Window = size.Window, Rebalance = size.Rebalance };
                        var runs = Measurement.BestOf(
                            21,
                            () => Run(false, Cores.All()),
                            () => Run(true, new(1)),
                            () => Run(true, Cores.All())
                        );
                        widest = Math.Max(
                            widest,
                            runs[0]
                                .Result.Tracks.Zip(runs[1].Result.Tracks)
                                .Max(pair =>
                                    pair.First.Returns.Zip(pair.Second.Returns, (a, b) => Math.Abs(a - b)).Max()
                                )
                        );
                        return
                        [
                            $"{size.Window}",
                            $"{size.Rebalance}",
                            $"{runs[0].Seconds:0.000} s",
                            .. runs.Skip(1)
                                .SelectMany(run =>
                                    new[] { $"{run.Seconds:0.000} s", $"{run.Seconds / runs[0].Seconds:0.0}×" }
                                ),
                        ];

                        BacktestResult Run(bool cold, Cores cores) =>
                            new RollingTest(history, choices) { IsCold = cold, Cores = cores }.Run(_ => { }, default)!;
                    }
                ),
            ]
        );
        Console.WriteLine($"Widest difference between a warm and a cold return: {widest:0.0E0}.");
        return widest < 1e-7 ? 0 : 1;
    }

    private static BacktestStudy MadeUp()
    {
        var random = new Random(1);
        var factors = Enumerable
            .Range(0, 6)
            .Select(_ => Normal.Samples(random, 0, 0.007).Take(Days).ToArray())
            .ToArray();
        return new(
            [.. Enumerable.Range(0, Days).Select(day => new DateTime(1980, 1, 1).AddDays(day))],
            [
                .. Enumerable
                    .Range(0, 30)
                    .Select(a => new Signal(
                        $"A{a}",
                        [
                            .. factors[5]
                                .Select(
                                    double? (market, t) =>
                                        0.0004
                                        + market
                                        + (0.5 * factors[a % 5][t])
                                        + Normal.Sample(random, 0, 0.005 + (0.0002 * a))
                                ),
                        ]
                    )),
            ]
        );
    }
}
