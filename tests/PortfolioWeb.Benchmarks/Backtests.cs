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
    private const int Turns = 21;

    public static int Print(FileInfo? file)
    {
        var history = new History(LatestDays(file is null ? MadeUp() : Read(file)));
        (int Window, int Rebalance)[] sizes = [(260, 1), (260, 5), (260, 22), (520, 1), (520, 22)];
        var rows = new List<string[]>();
        var widest = 0.0;
        foreach (var (window, rebalance) in sizes)
        {
            var choices = new BacktestChoices { Window = window, Rebalance = rebalance };
            var runs = Measurement.BestOf(
                Turns,
                () => Run(history, choices, isCold: false, Cores.All()),
                () => Run(history, choices, isCold: true, new(1)),
                () => Run(history, choices, isCold: true, Cores.All())
            );
            widest = Math.Max(widest, WidestDifference(runs[0].Result, runs[1].Result));
            var ours = runs[0].Seconds;
            var cold = runs.Skip(1).SelectMany(run => new[] { $"{run.Seconds:0.000} s", $"{run.Seconds / ours:0.0}×" });
            rows.Add([$"{window}", $"{rebalance}", $"{ours:0.000} s", .. cold]);
        }

        Report.Table(
            $"Nine strategies, {history.Assets} assets, {history.Rows:N0} days; best of {Turns}",
            ["Window", "Trade every", "Ours", "Cold, one core", "Ratio", "Cold, all cores", "Ratio"],
            rows
        );
        Console.WriteLine($"Widest difference between a warm and a cold return: {widest:0.0E0}.");
        return widest < 1e-7 ? 0 : 1;
    }

    private static BacktestResult Run(History history, BacktestChoices choices, bool isCold, Cores cores) =>
        new RollingTest(history, choices) { IsCold = isCold, Cores = cores }.Run(_ => { }, default)!;

    private static double WidestDifference(BacktestResult one, BacktestResult other)
    {
        var returns = one.Tracks.Zip(other.Tracks).SelectMany(pair => pair.First.Returns.Zip(pair.Second.Returns));
        return returns.Max(pair => Math.Abs(pair.First - pair.Second));
    }

    private static BacktestStudy Read(FileInfo file)
    {
        var read = StudyReader.Read(InputFile.In([file.FullName]), new() { Kind = BacktestStudy.Name });
        return (BacktestStudy)read.Study.Analysis!;
    }

    private static BacktestStudy LatestDays(BacktestStudy study)
    {
        var assets = study.Assets.Select(asset => asset with { Values = [.. asset.Values.TakeLast(Days)] });
        return new([.. study.Dates.TakeLast(Days)], [.. assets]);
    }

    /// <summary>Thirty assets in five sectors, which all follow one market.</summary>
    private static BacktestStudy MadeUp()
    {
        var random = new Random(1);
        var sectors = Enumerable.Range(0, 5).Select(_ => Factor()).ToArray();
        var market = Factor();
        var dates = Enumerable.Range(0, Days).Select(day => new DateTime(1980, 1, 1).AddDays(day));
        return new([.. dates], [.. Enumerable.Range(0, 30).Select(Asset)]);

        double[] Factor() => [.. Normal.Samples(random, 0, 0.007).Take(Days)];

        Signal Asset(int a)
        {
            var returns = new double?[Days];
            for (var t = 0; t < Days; t++)
            {
                var own = Normal.Sample(random, 0, 0.005 + (0.0002 * a));
                returns[t] = 0.0004 + market[t] + (0.5 * sectors[a % 5][t]) + own;
            }

            return new($"A{a}", returns);
        }
    }
}
