using PortfolioWeb.Engine.Backtests;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.TimeSeries;

namespace PortfolioWeb.Kinds.Backtests;

/// <summary>A backtest's result as the sheets of a workbook. Scripts depend on their names and headers.</summary>
internal sealed class BacktestSheets(BacktestView view)
{
    private readonly BacktestResult result = view.Result;

    private IEnumerable<string> AssetNames => view.Study.Assets.Select(asset => asset.Name);

    public List<MemoryTable> All() => [Summary(), Returns(), Weights(), WeightsNow(), Windows()];

    private MemoryTable Summary()
    {
        string[] header =
        [
            "strategy",
            "mean",
            "variance",
            "sharpe",
            "turnover",
            "variance p",
            "sharpe p",
            "turnover p",
            "growth",
            "max drawdown",
        ];
        return Kind.Sheet("strategies", header, view.Outcomes.Select(Row));

        static object?[] Row(Outcome one) =>
            [
                one.Name,
                one.Figures.Mean,
                one.Figures.Variance,
                one.Figures.Sharpe,
                one.Figures.Turnover,
                one.VariancePValue,
                one.SharpePValue,
                one.TurnoverPValue,
                one.Track.Growth[^1],
                one.WorstFall,
            ];
    }

    private MemoryTable Returns()
    {
        var rows = Enumerable.Range(0, view.Periods).Select(Row);
        return Kind.Sheet("returns", ["from", "to", .. Strategies.Names], rows);

        object?[] Row(int period) =>
            [
                Date(view.RowOf(period)),
                Date(view.RowOf(period + 1) - 1),
                .. result.Tracks.Select(track => track.Returns[period]),
            ];
    }

    private MemoryTable Weights()
    {
        return Kind.Sheet("weights", ["strategy", "held from", .. AssetNames], view.Outcomes.SelectMany(Rows));

        IEnumerable<object?[]> Rows(Outcome one) =>
            one.Track.Weights.Select(object?[] (weights, k) => [one.Name, Date(result.WeightRows[k]), .. weights]);
    }

    private MemoryTable WeightsNow()
    {
        var rows = Rows("latest window", result.Latest).Concat(Rows("all rows", result.AllRows));
        return Kind.Sheet("weights now", ["strategy", "learnt from", .. AssetNames], rows);

        static IEnumerable<object?[]> Rows(string source, Allocation? allocation) =>
            (allocation?.Weights ?? []).Select(object?[] (weights, s) => [Strategies.Names[s], source, .. weights]);
    }

    private MemoryTable Windows()
    {
        var rows = result.Sweep.SelectMany(trial => trial.Strategies.Select((one, s) => Row(trial.Window, s, one)));
        return Kind.Sheet("windows", ["window", "strategy", "variance", "sharpe", "turnover"], rows);

        static object?[] Row(double window, int strategy, Performance figures) =>
            [window, Strategies.Names[strategy], figures.Variance, figures.Sharpe, figures.Turnover];
    }

    private string Date(int row) => DateText.Write(view.Study.Dates[row]);
}
