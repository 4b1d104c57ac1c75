using PortfolioWeb.Engine.Backtests;
using PortfolioWeb.Pages.Shell;

namespace PortfolioWeb.Kinds.Backtests;

/// <param name="shown">The strategy that is shown in detail.</param>
internal sealed class BacktestCharts(BacktestView view, Outcome shown)
{
    /// <summary>A longer history of weights is thinned to about this many dates.</summary>
    private const int MostWeightDates = 500;

    private readonly BacktestResult result = view.Result;

    public Section Growth(IEnumerable<Outcome> outcomes) =>
        new("Growth", "What 1 became, after any trading costs. Equal steps up are equal ratios.")
        {
            Plot = new("Date", "Value of 1", [.. outcomes.Select(GrowthLine)])
            {
                IsDated = true,
                IsLogarithmic = view.Outcomes.All(one => one.Track.Growth[^1] > 0),
            },
        };

    public Section Drawdown()
    {
        var lines = new[] { shown, view.Benchmark }.Distinct().Select(DrawdownLine);
        return new("Drawdown", "How far below its highest value so far it stood.")
        {
            Plot = new("Date", "Fall from the peak", [.. lines]) { IsDated = true, IsPercent = true },
        };
    }

    public Section Weights()
    {
        var weights = shown.Track.Weights;
        var largestFirst = Enumerable
            .Range(0, view.Study.Assets.Count)
            .OrderByDescending(asset => weights.Sum(row => row[asset]));

        // When the colours run out, the smallest assets share the last one.
        var lastColour = ChartColours.Many.Count - 1;
        var groups = largestFirst.Index().GroupBy(asset => Math.Min(asset.Index, lastColour), asset => asset.Item);
        var stride = 1 + (weights.Length / MostWeightDates);
        var kept = Enumerable.Range(0, weights.Length).Where(k => k % stride == 0 || k == weights.Length - 1).ToList();
        var areas = groups.Select(group => Area([.. group]));
        return new("Weights over time", $"{shown.Title}: the share of the money in each asset, just after trading.")
        {
            Plot = new("Date", "Share", [.. areas]) { IsDated = true, IsPercent = true },
        };

        Series Area(List<int> assets)
        {
            var name = assets is [var only] ? view.Study.Assets[only].Name : $"{assets.Count} others";
            var points = kept.ConvertAll(k => (Day(result.WeightRows[k]), assets.Sum(asset => weights[k][asset])));
            return new(name, points, Mark.Area);
        }
    }

    public IEnumerable<Section> Windows()
    {
        if (result.Sweep.Count < 2)
            return [];
        return
        [
            ByWindow("Risk", "Volatility a year", one => view.Volatility(one), isPercent: true),
            ByWindow("Sharpe ratio", "Yearly Sharpe ratio", view.YearlySharpe, isPercent: false),
            ByWindow("Trading", "Traded each time", one => one.Turnover, isPercent: true),
        ];
    }

    public IEnumerable<Section> Clusters()
    {
        if (result.Latest is not { Assets.Length: > 1 } latest)
            return [];
        var count = latest.Assets.Length;
        var order = new Dendrogram(latest.Merges).Order;
        string[] names = [.. order.Select(k => view.Study.Assets[latest.Assets[k]].Name)];
        return
        [
            new("Dendrogram", "In the latest window. Assets that join lower down move more alike.")
            {
                Plot = new("Asset", "Distance", [DendrogramLine(latest, order)]) { Ticks = names },
            },
            new("Correlation map", "In the same order. Blocks along the diagonal are assets that move together.")
            {
                Map = HeatMap.Of(names, (i, j) => latest.Correlations[(order[i] * count) + order[j]]),
            },
        ];
    }

    private static Series Line(Outcome outcome, IEnumerable<(double, double)> points, Mark mark = Mark.Line) =>
        new(outcome.Title, [.. points], mark, ChartColours.Many[outcome.Strategy]);

    private Series GrowthLine(Outcome outcome)
    {
        var path = result.PathRows.Select((row, k) => (Day(row), outcome.Track.Growth[k]));
        return Line(outcome, path.Prepend((Day(result.FirstRow - 1), 1)));
    }

    private Series DrawdownLine(Outcome outcome) =>
        Line(outcome, result.PathRows.Select((row, k) => (Day(row), -outcome.Track.Falls[k])));

    private Section ByWindow(string title, string up, Func<Performance, double?> figure, bool isPercent)
    {
        var lines = new[] { shown, view.Benchmark }.Union(view.Outcomes).Select(WindowLine);
        return new($"{title} by window", "A longer window starts its test later, so even equal weights change.")
        {
            Plot = new("Rows in the window", up, [.. lines]) { IsPercent = isPercent },
        };

        Series WindowLine(Outcome outcome)
        {
            var points = result.Sweep.Select(trial =>
                ((double)trial.Window, figure(trial.Strategies[outcome.Strategy]) ?? double.NaN)
            );
            return Line(outcome, points, Mark.Joined);
        }
    }

    /// <summary>Each merge is drawn as an arch from the top of one cluster to the top of the other.</summary>
    private Series DendrogramLine(Allocation latest, int[] order)
    {
        var tops = Enumerable
            .Range(0, latest.Assets.Length)
            .Select(leaf => (X: (double)Array.IndexOf(order, leaf), Y: 0.0))
            .ToList();
        var strokes = new List<(double, double)>();
        foreach (var (first, second, likeness) in latest.Merges)
        {
            // Likeness is either minus a distance, or a correlation ρ, whose distance is √((1 − ρ) / 2).
            var height = view.Choices.Clustering == BacktestChoices.Columns ? -likeness : Math.Sqrt((1 - likeness) / 2);
            var left = tops[first];
            var right = tops[second];
            strokes.AddRange(left, (left.X, height), (right.X, height), right, (right.X, double.NaN));
            tops.Add(((left.X + right.X) / 2, height));
        }

        return new("Clusters", strokes);
    }

    private double Day(int row) => view.Study.Dates[row].ToOADate();
}
