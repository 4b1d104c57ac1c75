using PortfolioWeb.Engine.Backtests;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.TimeSeries;
using PortfolioWeb.Pages.Common;

namespace PortfolioWeb.Kinds.Backtests;

internal sealed class BacktestKind : Kind
{
    private const double Significant = 0.05;

    public override string Name => BacktestStudy.Name;

    public override string Title => "Allocation backtest";

    public override string Item => "asset";

    public override IReadOnlyList<Field> Fields(Analysis analysis) =>
        [
            new(nameof(BacktestChoices.Window), "Window", Entry.Whole, "How much of the past each choice sees.")
            {
                Unit = "rows",
            },
            new(nameof(BacktestChoices.Rebalance), "Trade every", Entry.Whole, "22 days are about a month.")
            {
                Unit = "rows",
            },
            new(nameof(BacktestChoices.Benchmark), "Benchmark", Entry.Choice, "The others are tested against it.")
            {
                Options = BacktestView.Options,
            },
            new(nameof(BacktestChoices.Cost), "Trading cost", Entry.Percent, "Of what is bought and sold."),
            new(
                nameof(BacktestChoices.Clustering),
                "HRP groups assets by",
                Entry.Choice,
                "HRP is hierarchical risk parity."
            )
            {
                Options =
                [
                    (BacktestChoices.Direct, "Their own correlation"),
                    (BacktestChoices.Columns, "Their correlations with all"),
                ],
            },
            new(nameof(BacktestChoices.Sweep), "Also try shorter and longer windows", Entry.Switch),
        ];

    public override List<Section> Describe(Analysis analysis)
    {
        var study = (BacktestStudy)analysis;
        return
        [
            new(
                "Assets",
                $"{study.Dates.Length:N0} rows of returns from {Day(study.Dates[0])} to {Day(study.Dates[^1])}, about {study.RowsPerYear():N0} a year. Check that the returns look right."
            )
            {
                Table = new(
                    ["Asset", "From", "To", "Gaps", "Mean return", "Worst", "Best"],
                    [
                        .. study.Assets.Select(
                            string[] (asset) =>
                            {
                                var first = Array.FindIndex(asset.Values, value => value is not null);
                                var last = Array.FindLastIndex(asset.Values, value => value is not null);
                                return
                                [
                                    asset.Name,
                                    Day(study.Dates[first]),
                                    Day(study.Dates[last]),
                                    $"{asset.Values[first..last].Count(value => value is null):N0}",
                                    Percent(asset.Values.Average(), "0.00"),
                                    Percent(asset.Values.Min()),
                                    Percent(asset.Values.Max()),
                                ];
                            }
                        ),
                    ]
                ),
            },
        ];
    }

    public override Findings Tell(
        Analysis analysis,
        AnalysisChoices choices,
        AnalysisResult result,
        string? focus = null
    )
    {
        var view = new BacktestView((BacktestStudy)analysis, (BacktestChoices)choices, (BacktestResult)result);
        var shown = view.Outcomes.FirstOrDefault(one => one.Name == focus) ?? view.Outcomes[Strategies.Hrp];
        var charts = new BacktestCharts(view, shown);
        string[] Plain(Outcome one) =>
            [
                Percent(one.Yearly),
                Percent(view.Volatility(one.Figures)),
                Ratio(view.YearlySharpe(one.Figures), "0.00"),
                Percent(one.WorstFall),
                Percent(one.Figures.Turnover),
            ];
        string[] names = ["Return a year", "Volatility a year", "Sharpe ratio", "Worst fall", "Traded each time"];
        string[] hints =
        [
            "Compounded, after any trading costs.",
            "The standard deviation of returns.",
            "Yearly return per unit of volatility, with no risk-free rate taken off.",
            "From a peak to a later low.",
            "Purchases plus sales, as a share of the money.",
        ];
        return new(
            Verdict(view),
            [("Strategy", shown.Title, "The one shown in detail."), .. names.Zip(Plain(shown), hints)],
            [
                new(
                    "The nine strategies",
                    "Each chose its weights from the past alone. Clustered ones first simplify the correlations to those of the dendrogram."
                )
                {
                    Table = new(
                        ["Strategy", .. names],
                        [.. view.Outcomes.Select(string[] (one) => [one.Title, .. Plain(one)])]
                    ),
                },
                charts.Growth(view.Outcomes),
                new(
                    "Could the differences be chance?",
                    $"Per period between trades. p is the chance of so large a difference from {view.Benchmark.Title.ToLowerInvariant()} if there were really none; * marks one under 5%."
                )
                {
                    Table = new(
                        ["Strategy", "Variance", "p (F)", "Sharpe ratio", "p (Jobson–Korkie)", "Turnover", "p (t)"],
                        [
                            .. view.Outcomes.Select(
                                string[] (one) =>
                                    [
                                        one.Title,
                                        Ratio(one.Figures.Variance, "0.00000000"),
                                        Chance(one.VariancePValue),
                                        Ratio(one.Figures.Sharpe, "0.0000"),
                                        Chance(one.SharpePValue),
                                        Ratio(one.Figures.Turnover, "0.0000"),
                                        Chance(one.TurnoverPValue),
                                    ]
                            ),
                        ]
                    ),
                },
                charts.Weights(),
                charts.Drawdown(),
                .. charts.Windows(),
                .. charts.Clusters(),
                .. Today(view, shown),
            ],
            Sheets(view)
        )
        {
            FocusLabel = "Strategy to show",
            Focus = shown.Name,
            Focuses = BacktestView.Options,
            Overlays =
            [
                charts.Growth([shown]) with
                {
                    Title = $"Growth of {shown.Title.ToLowerInvariant()}",
                    IsHalf = true,
                },
                charts.Drawdown() with
                {
                    IsHalf = true,
                },
            ],
            Fates =
            [
                .. view.Outcomes.Select(one =>
                    (one.Title, $"Sharpe {Plain(one)[2]}, volatility {Plain(one)[1]}, traded {Plain(one)[4]}")
                ),
            ],
        };
    }

    public override object Json(Analysis analysis, AnalysisChoices choices, AnalysisResult result)
    {
        var view = new BacktestView((BacktestStudy)analysis, (BacktestChoices)choices, (BacktestResult)result);
        return new
        {
            view.Choices.Window,
            view.Choices.Rebalance,
            view.Choices.Benchmark,
            view.Periods,
            view.PeriodsPerYear,
            From = DateText.Write(view.First),
            To = DateText.Write(view.Last),
            Strategies = view.Outcomes.ToDictionary(
                one => one.Name,
                one => new
                {
                    one.Figures.Mean,
                    one.Figures.Variance,
                    one.Figures.Sharpe,
                    one.Figures.Turnover,
                    one.VariancePValue,
                    one.SharpePValue,
                    one.TurnoverPValue,
                    Growth = one.Track.Growth[^1],
                    MaxDrawdown = one.WorstFall,
                    LatestWeights = Named(view.Result.Latest, one),
                    AllRowsWeights = Named(view.Result.AllRows, one),
                }
            ),
            Fallbacks = view.Result.Fallbacks.Select(use => new
            {
                use.Name,
                Periods = use.Windows,
                First = DateText.Write(view.Study.Dates[use.FirstRow]),
            }),
            LatestFallbacks = view.Result.Latest?.Fallbacks,
            AllRowsFallbacks = view.Result.AllRows?.Fallbacks,
            Sweep = view.Result.Sweep.Select(trial => new
            {
                trial.Window,
                Strategies = Strategies.Names.Zip(trial.Strategies).ToDictionary(),
            }),
        };

        Dictionary<string, double>? Named(Allocation? allocation, Outcome one) =>
            allocation is null
                ? null
                : view.Study.Assets.Select(asset => asset.Name).Zip(allocation.Weights[one.Strategy]).ToDictionary();
    }

    private static string Day(DateTime date) => Words.Day(DateOnly.FromDateTime(date));

    private static string Percent(double? share, string digits = "0.0") => Ratio(share, $"#,{digits}%");

    private static string Ratio(double? value, string format) => value?.ToString($"{format};−{format};{format}") ?? "–";

    private static string Chance(double? p) =>
        p switch
        {
            null => "–",
            < 0.001 => "<0.001 *",
            < Significant => $"{Math.Min(0.049, p.Value):0.000} *",
            _ => $"{p:0.000}",
        };

    private static string Verdict(BacktestView view)
    {
        var best = view.Outcomes.MaxBy(one => one.Figures.Sharpe)!;
        var safest = view.Outcomes.MinBy(one => one.Figures.Variance)!;
        var lead = best.SharpePValue switch
        {
            null => "",
            < Significant / (Strategies.Count - 1) =>
                $", by more than chance would give over {view.Benchmark.Title.ToLowerInvariant()}",
            _ =>
                $", but with nine strategies tried, its lead over {view.Benchmark.Title.ToLowerInvariant()} could be chance",
        };
        return $"Tested on {Words.Count(view.Periods, "period")} from {Day(view.First)} to {Day(view.Last)}."
            + (
                best.Figures.Sharpe is null
                    ? ""
                    : $" Best return for its risk: {best.Title}{lead}. Least risk: {safest.Title}."
            );
    }

    private static IEnumerable<Section> Today(BacktestView view, Outcome shown) =>
        view.Result is not { Latest: { } latest, AllRows: { } all }
            ? []
            :
            [
                new(
                    "What it would hold now",
                    $"{shown.Title}, after {Day(view.Study.Dates[^1])}. These weights are untested. {string.Concat(Uses("In the latest window", latest).Concat(Uses("With all rows", all)))}".Trim()
                )
                {
                    Table = new(
                        ["Asset", "From the latest window", "From all rows"],
                        [
                            .. view
                                .Study.Assets.Index()
                                .OrderByDescending(asset => latest.Weights[shown.Strategy][asset.Index])
                                .Select(
                                    string[] (asset) =>
                                        [
                                            asset.Item.Name,
                                            Percent(latest.Weights[shown.Strategy][asset.Index]),
                                            Percent(all.Weights[shown.Strategy][asset.Index]),
                                        ]
                                ),
                        ]
                    ),
                },
            ];

    private static IEnumerable<string> Uses(string where, Allocation allocation) =>
        allocation.Fallbacks.Select((name, k) => $"{(k == 0 ? $"{where}: " : "")}{Fallbacks.MeaningOf(name)} ");

    private static List<MemoryTable> Sheets(BacktestView view)
    {
        var result = view.Result;
        var assets = view.Study.Assets.Select(asset => asset.Name).ToList();
        return
        [
            Sheet(
                "strategies",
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
                ],
                view.Outcomes.Select(
                    object?[] (one) =>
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
                        ]
                )
            ),
            Sheet(
                "returns",
                ["from", "to", .. Strategies.Names],
                Enumerable
                    .Range(0, view.Periods)
                    .Select(
                        object?[] (k) =>
                            [
                                Date(view.RowOf(k)),
                                Date(view.RowOf(k + 1) - 1),
                                .. result.Tracks.Select(track => track.Returns[k]),
                            ]
                    )
            ),
            Sheet(
                "weights",
                ["strategy", "held from", .. assets],
                view.Outcomes.SelectMany(one =>
                    one.Track.Weights.Select(
                        object?[] (weights, k) => [one.Name, Date(result.WeightRows[k]), .. weights]
                    )
                )
            ),
            Sheet(
                "weights now",
                ["strategy", "learnt from", .. assets],
                new[] { ("latest window", result.Latest), ("all rows", result.AllRows) }.SelectMany(source =>
                    (source.Item2?.Weights ?? []).Select(
                        object?[] (weights, s) => [Strategies.Names[s], source.Item1, .. weights]
                    )
                )
            ),
            Sheet(
                "windows",
                ["window", "strategy", "variance", "sharpe", "turnover"],
                result.Sweep.SelectMany(trial =>
                    trial.Strategies.Select(
                        object?[] (one, s) =>
                            [(double)trial.Window, Strategies.Names[s], one.Variance, one.Sharpe, one.Turnover]
                    )
                )
            ),
        ];

        string Date(int row) => DateText.Write(view.Study.Dates[row]);
    }
}
