using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Backtests;

/// <summary>The returns of some assets, as fractions, on dates that rise.</summary>
internal sealed record BacktestStudy(DateTime[] Dates, IReadOnlyList<Signal> Assets) : SolvableAnalysis
{
    public const string Name = "backtest";
    public const int MostAssets = 500;
    public const int LeastWindow = 3;
    public const int LeastPeriods = 2;

    public override string KindName() => Name;

    public override int Size() => Assets.Count;

    public static double RowsPerYear(DateTime[] dates) =>
        (dates.Length - 1) * 365.25 / (dates[^1] - dates[0]).TotalDays;

    public double RowsPerYear() => RowsPerYear(Dates);

    /// <summary>About a month between trades, and a year of days or five of months to learn from.</summary>
    public override AnalysisChoices FirstChoices()
    {
        var (window, rebalance) = RowsPerYear() switch
        {
            > 150 => (260, 22),
            > 30 => (104, 4),
            > 8 => (60, 1),
            _ => (20, 1),
        };
        window = Math.Max(LeastWindow, Math.Min(window, Dates.Length / 2));
        return new BacktestChoices
        {
            Window = window,
            Rebalance = Math.Clamp((Dates.Length - window) / 12, 1, rebalance),
        };
    }

    public override IEnumerable<Problem> Problems(AnalysisChoices choices)
    {
        var asked = (BacktestChoices)choices;
        if (asked.Window < LeastWindow || asked.Window > Dates.Length - LeastPeriods)
        {
            yield return new(
                $"Give a window of {LeastWindow} to {Dates.Length - LeastPeriods:N0} rows: "
                    + $"there are {Dates.Length:N0} rows of returns, and some must be left to test on.",
                "window"
            );
        }
        else if (asked.Rebalance < 1 || (Dates.Length - asked.Window) / asked.Rebalance < LeastPeriods)
        {
            yield return new(
                $"Give 1 to {(Dates.Length - asked.Window) / LeastPeriods:N0} rows between trades: "
                    + $"{Dates.Length - asked.Window:N0} rows follow the first window.",
                "rebalance"
            );
        }
        if (!Strategies.Names.Contains(asked.Benchmark))
        {
            yield return new(
                $"No strategy is called \"{asked.Benchmark}\". Use one of {string.Join(", ", Strategies.Names)}.",
                "benchmark"
            );
        }
        if (asked.Cost is not (>= 0 and <= 0.2))
            yield return new("Give a cost from 0 to 20% of what is traded; 0.005 is 0.5%.", "cost");
        if (asked.Clustering is not (BacktestChoices.Direct or BacktestChoices.Columns))
            yield return new($"Give {BacktestChoices.Direct} or {BacktestChoices.Columns}.", "clustering");
    }

    public override Solution Solve(
        AnalysisChoices choices,
        Action<AnalysisProgress> onProgress,
        CancellationToken stop
    ) => new Backtest(this, (BacktestChoices)choices, stop).Solve(onProgress);
}

internal sealed record BacktestChoices : AnalysisChoices
{
    public const string Direct = "direct";
    public const string Columns = "columns";

    /// <summary>How many past rows each choice of weights sees.</summary>
    public int Window { get; init; } = 60;

    /// <summary>Rows between trades.</summary>
    public int Rebalance { get; init; } = 1;

    /// <summary>The strategy that the others are tested against.</summary>
    public string Benchmark { get; init; } = Strategies.Names[Strategies.Equal];

    /// <summary>As a share of what is bought and sold.</summary>
    public double Cost { get; init; }

    /// <summary>
    /// What HRP clusters on: direct for the distance √((1 − ρ) / 2), columns for distances between the columns of
    /// those.
    /// </summary>
    public string Clustering { get; init; } = Direct;

    /// <summary>Also tries a quarter, a half and twice the window.</summary>
    public bool Sweep { get; init; } = true;
}

/// <summary>The nine strategies. Results are stored in this order.</summary>
internal static class Strategies
{
    public const int Equal = 0;
    public const int InverseVariance = 1;
    public const int Hrp = 2;

    /// <summary>The first of minimum variance, mean-variance and minimum variance at HRP's return.</summary>
    public const int Optimised = 3;

    /// <summary>The first of the same three on the filtered covariance.</summary>
    public const int Clustered = 6;

    public const int Count = 9;

    public static IReadOnlyList<string> Names { get; } =
    [
        "equal",
        "inverse-variance",
        "hrp",
        "min-variance",
        "mean-variance",
        "hrp-return",
        "min-variance-clustered",
        "mean-variance-clustered",
        "hrp-return-clustered",
    ];
}
