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
    /// <summary>Compounding a short history over a whole year can overflow, so the return is cut off here.</summary>
    private const double MostYearlyReturn = 1e9;

    public BacktestView(BacktestStudy study, BacktestChoices choices, BacktestResult result)
    {
        Study = study;
        Choices = choices;
        Result = result;
        PeriodsPerYear = study.RowsPerYear() / choices.Rebalance;
        var benchmark = result.Tracks[Strategies.Names.ToList().IndexOf(choices.Benchmark)];
        Outcomes = [.. result.Tracks.Select((track, strategy) => OutcomeOf(strategy, track, benchmark))];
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

    private Outcome OutcomeOf(int strategy, Track track, Track benchmark)
    {
        var isBenchmark = ReferenceEquals(track, benchmark);
        return new(
            strategy,
            track,
            track.Performance(),
            YearlyReturn(track),
            isBenchmark ? null : Significance.OfVariances(track.Returns, benchmark.Returns),
            isBenchmark ? null : Significance.OfSharpeRatios(track.Returns, benchmark.Returns),
            isBenchmark ? null : Significance.OfMeans(track.Turnovers, benchmark.Turnovers)
        );
    }

    /// <summary>The geometric mean over a year: exp(mean of ln(1 + r) × periods per year) − 1.</summary>
    private double YearlyReturn(Track track)
    {
        var meanLogGrowth = track.Returns.Average(one => Math.Log(Math.Max(0, 1 + one)));
        return Math.Min(MostYearlyReturn, Math.Exp(meanLogGrowth * PeriodsPerYear) - 1);
    }
}
