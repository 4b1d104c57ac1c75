using PortfolioWeb.Engine.Backtests;

namespace PortfolioWeb.Storage.Json;

/// <summary>The stored names of a backtest, its choices and its result.</summary>
internal static class BacktestNames
{
    public static IReadOnlyList<StoredRecord> Records { get; } =
    [
        new(typeof(BacktestStudy))
        {
            [nameof(BacktestStudy.Dates)] = "dates",
            [nameof(BacktestStudy.Assets)] = "assets",
            [nameof(BacktestStudy.Currency)] = "currency",
        },
        new(typeof(BacktestChoices))
        {
            [nameof(BacktestChoices.Window)] = "window",
            [nameof(BacktestChoices.Rebalance)] = "rebalance",
            [nameof(BacktestChoices.Benchmark)] = "benchmark",
            [nameof(BacktestChoices.Cost)] = "cost",
            [nameof(BacktestChoices.Clustering)] = "clustering",
            [nameof(BacktestChoices.Sweep)] = "sweep",
        },
        new(typeof(BacktestResult))
        {
            [nameof(BacktestResult.FirstRow)] = "firstRow",
            [nameof(BacktestResult.Tracks)] = "tracks",
            [nameof(BacktestResult.PathRows)] = "pathRows",
            [nameof(BacktestResult.WeightRows)] = "weightRows",
            [nameof(BacktestResult.Fallbacks)] = "fallbacks",
            [nameof(BacktestResult.Latest)] = "latest",
            [nameof(BacktestResult.AllRows)] = "allRows",
            [nameof(BacktestResult.Sweep)] = "sweep",
        },
        new(typeof(Track))
        {
            [nameof(Track.Returns)] = "returns",
            [nameof(Track.Turnovers)] = "turnovers",
            [nameof(Track.Growth)] = "growth",
            [nameof(Track.Falls)] = "falls",
            [nameof(Track.Weights)] = "weights",
        },
        new(typeof(FallbackUse))
        {
            [nameof(FallbackUse.Name)] = "name",
            [nameof(FallbackUse.Windows)] = "windows",
            [nameof(FallbackUse.FirstRow)] = "firstRow",
        },
        new(typeof(Allocation))
        {
            [nameof(Allocation.Weights)] = "weights",
            [nameof(Allocation.Assets)] = "assets",
            [nameof(Allocation.Merges)] = "merges",
            [nameof(Allocation.Correlations)] = "correlations",
            [nameof(Allocation.Fallbacks)] = "fallbacks",
        },
        new(typeof(Merge))
        {
            [nameof(Merge.First)] = "first",
            [nameof(Merge.Second)] = "second",
            [nameof(Merge.Likeness)] = "likeness",
        },
        new(typeof(WindowTrial))
        {
            [nameof(WindowTrial.Window)] = "window",
            [nameof(WindowTrial.Strategies)] = "strategies",
        },
        new(typeof(Performance))
        {
            [nameof(Performance.Mean)] = "mean",
            [nameof(Performance.Variance)] = "variance",
            [nameof(Performance.Sharpe)] = "sharpe",
            [nameof(Performance.Turnover)] = "turnover",
        },
    ];
}
