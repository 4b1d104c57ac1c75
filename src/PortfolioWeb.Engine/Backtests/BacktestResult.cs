using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Backtests;

/// <summary>Per period between trades. The Sharpe ratio is null when the returns never vary.</summary>
internal sealed record Performance(double Mean, double Variance, double? Sharpe, double Turnover);

/// <param name="Returns">For each period between trades, after costs.</param>
/// <param name="Turnovers">At the start of each period but the first.</param>
/// <param name="Growth">What 1 has become, at each of <see cref="BacktestResult.PathRows"/>.</param>
/// <param name="Falls">The deepest fall from a peak since the row before in that list.</param>
/// <param name="Weights">By asset, at each of <see cref="BacktestResult.WeightRows"/>.</param>
internal sealed record Track(double[] Returns, double[] Turnovers, double[] Growth, double[] Falls, double[][] Weights)
{
    public Performance Performance() => Significance.Of(Returns, Turnovers);
}

/// <summary>What each strategy would hold, given some rows.</summary>
/// <param name="Weights">By strategy, then asset.</param>
/// <param name="Assets">The ones that were clustered, which <paramref name="Merges"/> number from 0.</param>
/// <param name="Correlations">Between those, row by row.</param>
internal sealed record Allocation(
    double[][] Weights,
    int[] Assets,
    Merge[] Merges,
    double[] Correlations,
    IReadOnlyList<string> Fallbacks
);

internal sealed record WindowTrial(int Window, Performance[] Strategies);

/// <param name="FirstRow">The first row held after a window that needed it.</param>
internal sealed record FallbackUse(string Name, int Windows, int FirstRow);

/// <param name="FirstRow">Where the first period starts.</param>
/// <param name="Tracks">In the order of <see cref="Strategies.Names"/>.</param>
/// <param name="WeightRows">
/// The first rows of the periods whose weights are kept: all, unless they are very many.
/// </param>
internal sealed record BacktestResult(
    int FirstRow,
    Track[] Tracks,
    int[] PathRows,
    int[] WeightRows,
    IReadOnlyList<FallbackUse> Fallbacks
) : AnalysisResult
{
    /// <summary>From the window that ends with the data.</summary>
    public Allocation? Latest { get; init; }

    /// <summary>From every row, each pair of assets on the rows that they share.</summary>
    public Allocation? AllRows { get; init; }

    public IReadOnlyList<WindowTrial> Sweep { get; init; } = [];
}
