using PortfolioWeb.Engine.Backtests;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.TimeSeries;
using PortfolioWeb.Pages.Common;

namespace PortfolioWeb.Kinds.Backtests;

internal sealed class BacktestKind : Kind
{
    /// <summary>A p-value below this is marked with a star.</summary>
    private const double Significant = 0.05;

    /// <summary>A starred p-value is never shown above this, where rounding would make it read 0.050.</summary>
    private const double HighestStarred = 0.049;

    /// <summary>The least p-value that three decimals can show.</summary>
    private const double LeastShown = 0.001;

    /// <summary>The figures that are given for every strategy.</summary>
    private static readonly (string Name, string Hint, Func<BacktestView, Outcome, string> Text)[] Headlines =
    [
        ("Return a year", "Compounded, after any trading costs.", (_, one) => Percent(one.Yearly)),
        ("Volatility a year", "The standard deviation of returns.", Volatility),
        ("Sharpe ratio", "Yearly return per unit of volatility, with no risk-free rate taken off.", Sharpe),
        ("Worst fall", "From a peak to a later low.", (_, one) => Percent(one.WorstFall)),
        ("Traded each time", "Purchases plus sales, as a share of the money.", (_, one) => Traded(one)),
    ];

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
        var hint =
            $"{study.Dates.Length:N0} rows of returns from {Day(study.Dates[0])} to {Day(study.Dates[^1])}, "
            + $"about {study.RowsPerYear():N0} a year. Check that the returns look right.";
        string[] header = ["Asset", "From", "To", "Gaps", "Mean return", "Worst", "Best"];
        return [new("Assets", hint) { Table = new(header, [.. study.Assets.Select(Row)]) }];

        string[] Row(Signal asset)
        {
            var first = Array.FindIndex(asset.Values, value => value is not null);
            var last = Array.FindLastIndex(asset.Values, value => value is not null);
            var gaps = asset.Values[first..last].Count(value => value is null);
            return
            [
                asset.Name,
                Day(study.Dates[first]),
                Day(study.Dates[last]),
                $"{gaps:N0}",
                Percent(asset.Values.Average(), "0.00"),
                Percent(asset.Values.Min()),
                Percent(asset.Values.Max()),
            ];
        }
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
        List<(string, string, string)> figures =
        [
            ("Strategy", shown.Title, "The one shown in detail."),
            .. Headlines.Select(figure => (figure.Name, figure.Text(view, shown), figure.Hint)),
        ];
        List<Section> sections =
        [
            Overview(view),
            charts.Growth(view.Outcomes),
            SignificanceTests(view),
            charts.Weights(),
            charts.Drawdown(),
            .. charts.Windows(),
            .. charts.Clusters(),
            .. Today(view, shown),
        ];
        var growth = charts.Growth([shown]) with { Title = $"Growth of {shown.Title.ToLowerInvariant()}" };
        return new(Verdict(view), figures, sections, new BacktestSheets(view).All())
        {
            FocusLabel = "Strategy to show",
            Focus = shown.Name,
            Focuses = BacktestView.Options,
            Overlays = [growth with { IsHalf = true }, charts.Drawdown() with { IsHalf = true }],
            Fates = [.. view.Outcomes.Select(one => (one.Title, Fate(view, one)))],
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

    private static string Volatility(BacktestView view, Outcome one) => Percent(view.Volatility(one.Figures));

    private static string Sharpe(BacktestView view, Outcome one) => Ratio(view.YearlySharpe(one.Figures), "0.00");

    private static string Traded(Outcome one) => Percent(one.Figures.Turnover);

    private static string Fate(BacktestView view, Outcome one) =>
        $"Sharpe {Sharpe(view, one)}, volatility {Volatility(view, one)}, traded {Traded(one)}";

    private static string Chance(double? p) =>
        p switch
        {
            null => "–",
            < LeastShown => "<0.001 *",
            < Significant => $"{Math.Min(HighestStarred, p.Value):0.000} *",
            _ => $"{p:0.000}",
        };

    private static string Verdict(BacktestView view)
    {
        var tested = $"Tested on {Words.Count(view.Periods, "period")} from {Day(view.First)} to {Day(view.Last)}.";
        var best = view.Outcomes.MaxBy(one => one.Figures.Sharpe)!;
        if (best.Figures.Sharpe is null)
            return tested;

        var safest = view.Outcomes.MinBy(one => one.Figures.Variance)!;
        var benchmark = view.Benchmark.Title.ToLowerInvariant();

        // The best of many strategies leads by luck more often than one would, so the level is divided by the number of
        // comparisons (Bonferroni's correction).
        var lead = best.SharpePValue switch
        {
            null => "",
            < Significant / (Strategies.Count - 1) => $", by more than chance would give over {benchmark}",
            _ => $", but with nine strategies tried, its lead over {benchmark} could be chance",
        };
        return $"{tested} Best return for its risk: {best.Title}{lead}. Least risk: {safest.Title}.";
    }

    private static Section Overview(BacktestView view)
    {
        const string Hint =
            "Each chose its weights from the past alone. "
            + "Clustered ones first simplify the correlations to those of the dendrogram.";
        string[] header = ["Strategy", .. Headlines.Select(figure => figure.Name)];
        return new("The nine strategies", Hint) { Table = new(header, [.. view.Outcomes.Select(Row)]) };

        string[] Row(Outcome one) => [one.Title, .. Headlines.Select(figure => figure.Text(view, one))];
    }

    private static Section SignificanceTests(BacktestView view)
    {
        var hint =
            "Per period between trades. p is the chance of so large a difference from "
            + $"{view.Benchmark.Title.ToLowerInvariant()} if there were really none; * marks one under 5%.";
        string[] header = ["Strategy", "Variance", "p (F)", "Sharpe ratio", "p (Jobson–Korkie)", "Turnover", "p (t)"];
        return new("Could the differences be chance?", hint) { Table = new(header, [.. view.Outcomes.Select(Row)]) };

        static string[] Row(Outcome one) =>
            [
                one.Title,
                Ratio(one.Figures.Variance, "0.00000000"),
                Chance(one.VariancePValue),
                Ratio(one.Figures.Sharpe, "0.0000"),
                Chance(one.SharpePValue),
                Ratio(one.Figures.Turnover, "0.0000"),
                Chance(one.TurnoverPValue),
            ];
    }

    private static IEnumerable<Section> Today(BacktestView view, Outcome shown)
    {
        if (view.Result is not { Latest: { } latest, AllRows: { } all })
            return [];

        var fallbacks = FallbacksUsed("In the latest window", latest) + FallbacksUsed("With all rows", all);
        var hint = $"{shown.Title}, after {Day(view.Study.Dates[^1])}. These weights are untested. {fallbacks}".Trim();
        var fromLatest = latest.Weights[shown.Strategy];
        var fromAll = all.Weights[shown.Strategy];
        var rows = Enumerable
            .Range(0, view.Study.Assets.Count)
            .OrderByDescending(a => fromLatest[a])
            .Select(string[] (a) => [view.Study.Assets[a].Name, Percent(fromLatest[a]), Percent(fromAll[a])]);
        string[] header = ["Asset", "From the latest window", "From all rows"];
        return [new("What it would hold now", hint) { Table = new(header, [.. rows]) }];
    }

    private static string FallbacksUsed(string where, Allocation allocation)
    {
        var meanings = string.Concat(allocation.Fallbacks.Select(name => $"{Fallbacks.MeaningOf(name)} "));
        return meanings.Length == 0 ? "" : $"{where}: {meanings}";
    }
}
