using PortfolioWeb.Engine.Backtests;

namespace PortfolioWeb.Kinds.Backtests;

/// <summary>One strategy's figures, with the p-values of its differences from the benchmark.</summary>
/// <param name="Yearly">The compound return in a year.</param>
internal sealed record Outcome(
    int Strategy,
    Track Track,
    Performance Figures,
    double Yearly,
    double? VariancePValue,
    double? SharpePValue,
    double? TurnoverPValue
)
{
    public string Name => Strategies.Names[Strategy];

    public string Title => BacktestView.Titles[Strategy];

    public double WorstFall => Track.Falls.Max();
}

/// <summary>A backtest's result with what follows from it.</summary>
internal sealed class BacktestView
{
    public BacktestView(BacktestStudy study, BacktestChoices choices, BacktestResult result)
    {
        Study = study;
        Choices = choices;
        Result = result;
        PeriodsPerYear = study.RowsPerYear() / choices.Rebalance;
        var against = result.Tracks[Strategies.Names.ToList().IndexOf(choices.Benchmark)];
        Outcomes =
        [
            .. result.Tracks.Select((track, s) => Of(s, track, ReferenceEquals(track, against) ? null : against)),
        ];

        Outcome Of(int strategy, Track track, Track? other) =>
            new(
                strategy,
                track,
                track.Performance(),
                Math.Min(
                    1e9,
                    Math.Exp(track.Returns.Average(one => Math.Log(Math.Max(0, 1 + one))) * PeriodsPerYear) - 1
                ),
                other is null ? null : Significance.OfVariances(track.Returns, other.Returns),
                other is null ? null : Significance.OfSharpeRatios(track.Returns, other.Returns),
                other is null ? null : Significance.OfMeans(track.Turnovers, other.Turnovers)
            );
    }

    public static IReadOnlyList<string> Titles { get; } =
    [
        "Equal weights",
        "Inverse variance",
        "Hierarchical risk parity",
        "Minimum variance",
        "Mean-variance",
        "Minimum variance at HRP's return",
        "Minimum variance, clustered",
        "Mean-variance, clustered",
        "At HRP's return, clustered",
    ];

    public static IReadOnlyList<(string Value, string Text)> Options { get; } = [.. Strategies.Names.Zip(Titles)];

    public BacktestStudy Study { get; }

    public BacktestChoices Choices { get; }

    public BacktestResult Result { get; }

    public double PeriodsPerYear { get; }

    public IReadOnlyList<Outcome> Outcomes { get; }

    public Outcome Benchmark => Outcomes.First(outcome => outcome.Name == Choices.Benchmark);

    public int Periods => Result.Tracks[0].Returns.Length;

    public DateTime First => Study.Dates[Result.FirstRow];

    public DateTime Last => Study.Dates[RowOf(Periods) - 1];

    public int RowOf(int period) => Result.FirstRow + (period * Choices.Rebalance);

    public double Volatility(Performance figures) => Math.Sqrt(figures.Variance * PeriodsPerYear);

    public double? YearlySharpe(Performance figures) => figures.Sharpe * Math.Sqrt(PeriodsPerYear);
}
