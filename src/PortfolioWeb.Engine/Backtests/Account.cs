namespace PortfolioWeb.Engine.Backtests;

/// <summary>One strategy's money: it trades to new weights, and lets them drift until the next trade.</summary>
internal sealed class Account(int assets, double cost)
{
    private readonly double[] held = new double[assets];
    private readonly List<double> returns = [];
    private readonly List<double> turnovers = [];
    private readonly List<double> growth = [];
    private readonly List<double> falls = [];
    private readonly List<double[]> kept = [];
    private double cash;
    private double opening = 1;
    private double afterCost;
    private double value = 1;
    private double wealth = 1;
    private double peak = 1;
    private double fall;

    public Track Track() => new([.. returns], [.. turnovers], [.. growth], [.. falls], [.. kept]);

    /// <summary>The first purchase is the same for every strategy, and is not counted.</summary>
    /// <param name="grown">What 1 in each asset has become since the last trade.</param>
    public void Trade(ReadOnlySpan<double> weights, ReadOnlySpan<double> grown, bool keep)
    {
        var turnover = 0.0;
        var invested = 0.0;
        var scale = value > 0 ? 1 / value : 0;
        for (var a = 0; a < held.Length; a++)
        {
            turnover += Math.Abs(weights[a] - (held[a] * grown[a] * scale));
            invested += weights[a];
            held[a] = weights[a];
        }
        if (returns.Count > 0)
            turnovers.Add(turnover);
        cash = invested > 0 ? 0 : 1;
        afterCost = returns.Count > 0 ? 1 - (cost * turnover) : 1;
        if (keep)
            kept.Add(Array.ConvertAll(held, weight => Math.Round(weight, 6)));
    }

    /// <summary>Values the holdings after one more row.</summary>
    public void Pass(ReadOnlySpan<double> grown)
    {
        value = cash + Numerics.Kernels.Dot(held, grown);
        wealth = opening * afterCost * value;
        peak = Math.Max(peak, wealth);
        fall = Math.Max(fall, 1 - (wealth / peak));
    }

    /// <summary>Keeps where it stands, for the charts.</summary>
    public void Mark()
    {
        growth.Add(wealth);
        falls.Add(fall);
        fall = 0;
    }

    /// <summary>Ends a period between trades.</summary>
    public void Close()
    {
        returns.Add((afterCost * value) - 1);
        opening *= afterCost * value;
    }
}
