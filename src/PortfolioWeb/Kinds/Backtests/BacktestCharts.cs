using PortfolioWeb.Engine.Backtests;
using PortfolioWeb.Pages.Shell;

namespace PortfolioWeb.Kinds.Backtests;

internal sealed class BacktestCharts(BacktestView view, Outcome shown)
{
    private readonly BacktestResult result = view.Result;

    public Section Growth(IEnumerable<Outcome> outcomes) =>
        new("Growth", "What 1 became, after any trading costs. Equal steps up are equal ratios.")
        {
            Plot = new(
                "Date",
                "Value of 1",
                [
                    .. outcomes.Select(one =>
                        Line(
                            one,
                            [
                                (Day(result.FirstRow - 1), 1),
                                .. result.PathRows.Select((row, k) => (Day(row), one.Track.Growth[k])),
                            ]
                        )
                    ),
                ]
            )
            {
                IsDated = true,
                IsLogarithmic = view.Outcomes.All(one => one.Track.Growth[^1] > 0),
            },
        };

    public Section Drawdown() =>
        new("Drawdown", "How far below its highest value so far it stood.")
        {
            Plot = new(
                "Date",
                "Fall from the peak",
                [
                    .. new[] { shown, view.Benchmark }
                        .Distinct()
                        .Select(one =>
                            Line(one, [.. result.PathRows.Select((row, k) => (Day(row), -one.Track.Falls[k]))])
                        ),
                ]
            )
            {
                IsDated = true,
                IsPercent = true,
            },
        };

    public Section Weights()
    {
        var weights = shown.Track.Weights;
        var most = ChartColours.Many.Count;
        var assets = Enumerable
            .Range(0, view.Study.Assets.Count)
            .OrderByDescending(a => weights.Sum(row => row[a]))
            .ToList();
        var groups = assets
            .Index()
            .GroupBy(asset => Math.Min(asset.Index, most - 1), asset => asset.Item)
            .Select(group => group.ToList());
        var kept = Enumerable
            .Range(0, weights.Length)
            .Where(k => k % (1 + (weights.Length / 500)) == 0 || k == weights.Length - 1)
            .ToList();
        return new("Weights over time", $"{shown.Title}: the share of the money in each asset, just after trading.")
        {
            Plot = new(
                "Date",
                "Share",
                [
                    .. groups.Select(group => new Series(
                        group is [var only] ? view.Study.Assets[only].Name : $"{group.Count} others",
                        kept.ConvertAll(k => (Day(result.WeightRows[k]), group.Sum(a => weights[k][a]))),
                        Mark.Area
                    )),
                ]
            )
            {
                IsDated = true,
                IsPercent = true,
            },
        };
    }

    public IEnumerable<Section> Windows()
    {
        (string Title, string Up, Func<Performance, double?> Figure)[] figures =
        [
            ("Risk", "Volatility a year", one => view.Volatility(one)),
            ("Sharpe ratio", "Yearly Sharpe ratio", view.YearlySharpe),
            ("Trading", "Traded each time", one => one.Turnover),
        ];
        return result.Sweep.Count < 2
            ? []
            : figures.Select(figure => new Section(
                $"{figure.Title} by window",
                "A longer window starts its test later, so even equal weights change."
            )
            {
                Plot = new(
                    "Rows in the window",
                    figure.Up,
                    [
                        .. new[] { shown, view.Benchmark }
                            .Union(view.Outcomes)
                            .Select(one =>
                                Line(
                                    one,
                                    [
                                        .. result.Sweep.Select(trial =>
                                            (
                                                (double)trial.Window,
                                                figure.Figure(trial.Strategies[one.Strategy]) ?? double.NaN
                                            )
                                        ),
                                    ]
                                ) with
                                {
                                    Mark = Mark.Joined,
                                }
                            ),
                    ]
                )
                {
                    IsPercent = figure.Title != "Sharpe ratio",
                },
            });
    }

    public IEnumerable<Section> Clusters()
    {
        if (result.Latest is not { Assets.Length: > 1 and var n } latest)
            return [];
        var order = new Dendrogram(latest.Merges).Order;
        string[] names = [.. order.Select(k => view.Study.Assets[latest.Assets[k]].Name)];
        var tops = Enumerable.Range(0, n).Select(leaf => (X: (double)Array.IndexOf(order, leaf), Y: 0.0)).ToList();
        var strokes = new List<(double, double)>();
        foreach (var (first, second, likeness) in latest.Merges)
        {
            var height = view.Choices.Clustering == BacktestChoices.Columns ? -likeness : Math.Sqrt((1 - likeness) / 2);
            strokes.AddRange(
                tops[first],
                (tops[first].X, height),
                (tops[second].X, height),
                tops[second],
                (tops[second].X, double.NaN)
            );
            tops.Add(((tops[first].X + tops[second].X) / 2, height));
        }

        return
        [
            new("Dendrogram", "In the latest window. Assets that join lower down move more alike.")
            {
                Plot = new("Asset", "Distance", [new("Clusters", strokes)]) { Ticks = names },
            },
            new("Correlation map", "In the same order. Blocks along the diagonal are assets that move together.")
            {
                Map = HeatMap.Of(names, (i, j) => latest.Correlations[(order[i] * n) + order[j]]),
            },
        ];
    }

    private static Series Line(Outcome outcome, IReadOnlyList<(double, double)> points) =>
        new(outcome.Title, points, Mark.Line, ChartColours.Many[outcome.Strategy]);

    private double Day(int row) => view.Study.Dates[row].ToOADate();
}
