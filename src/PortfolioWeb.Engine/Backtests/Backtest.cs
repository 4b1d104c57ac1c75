using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Backtests;

/// <summary>The test at the chosen window, then today's weights, then the other window lengths.</summary>
internal sealed class Backtest(BacktestStudy study, BacktestChoices choices, CancellationToken stop)
{
    private readonly History history = new(study);

    public Solution Solve(Action<AnalysisProgress> onProgress)
    {
        var main = new RollingTest(history, choices);
        if (main.Periods < BacktestStudy.LeastPeriods)
        {
            throw new BadInputException(
                $"No asset has {choices.Window:N0} rows of returns with {BacktestStudy.LeastPeriods} periods after them to test on. Shorten the window.",
                "window"
            );
        }
        var others = (choices.Sweep ? (int[])[choices.Window / 4, choices.Window / 2, 2 * choices.Window] : [])
            .Where(window => window >= BacktestStudy.LeastWindow)
            .Select(window => (Window: window, Test: new RollingTest(history, choices with { Window = window })))
            .Where(other => other.Test.Periods >= BacktestStudy.LeastPeriods)
            .ToList();
        var done = 0;
        var wanted = main.Periods + others.Sum(other => other.Test.Periods);

        if (main.Run(Advance, stop) is not { } result)
        {
            return Solution.NothingYet with
            {
                Explanation = "The test stopped before it had two periods. Allow it more time.",
            };
        }
        if (result.Tracks.Any(track => !double.IsFinite(track.Growth[^1] + track.Performance().Variance)))
        {
            throw new BadInputException(
                "These returns compound past any number, so they are probably percentages or prices. Say which when you upload them.",
                "values"
            );
        }
        var isWhole = result.Tracks[0].Returns.Length == main.Periods;
        var allocator = new Allocator(history, choices.Clustering == BacktestChoices.Columns);
        if (!stop.IsCancellationRequested)
        {
            result = result with
            {
                Latest = allocator.Explain(history.Rows - choices.Window, history.Rows, anyHistory: false),
                AllRows = allocator.Explain(0, history.Rows, anyHistory: true) with { Correlations = [] },
            };
        }

        List<WindowTrial> trials = choices.Sweep ? [Trial(choices.Window, result)] : [];
        foreach (var (window, test) in others)
        {
            if (test.Run(Advance, stop) is { } other && other.Tracks[0].Returns.Length == test.Periods)
                trials.Add(Trial(window, other));
        }

        var stopped = done < wanted || result.Latest is null;
        return new(stopped ? SolutionStatus.Feasible : SolutionStatus.Complete, [])
        {
            Result = result with { Sweep = [.. trials.OrderBy(trial => trial.Window)] },
            Stopped = stopped,
            Warnings =
            [
                .. stopped
                    ?
                    [
                        isWhole
                            ? "The run stopped early. The test itself is whole, but today's weights or other windows are missing."
                            : "The run stopped early, so the test does not reach the end of the data.",
                    ]
                    : (string[])[],
                .. result.Tracks[Strategies.Equal].Performance().Variance * study.RowsPerYear() / choices.Rebalance > 1
                    ?
                    [
                        "Even equal weights swing by over 100% a year. Check that percentages were not read as fractions.",
                    ]
                    : (string[])[],
                .. result.Fallbacks.Select(use =>
                    $"In {use.Windows:N0} of {result.Tracks[0].Returns.Length:N0} periods, first on {study.Dates[use.FirstRow]:d MMM yyyy} ({use.Name}): {Fallbacks.MeaningOf(use.Name)}{Concerning(use.Name, result)}"
                ),
            ],
        };

        void Advance(int periods) => onProgress(new(done += periods, wanted));
    }

    private static WindowTrial Trial(int window, BacktestResult result) =>
        new(window, Array.ConvertAll(result.Tracks, track => track.Performance()));

    private string Concerning(string fallback, BacktestResult result)
    {
        var starts = Enumerable
            .Range(0, result.Tracks[0].Returns.Length)
            .Select(period => result.FirstRow + (period * choices.Rebalance));
        var kind = Fallbacks.KindOf(fallback);
        var names = study
            .Assets.Where(
                (_, a) =>
                    starts.Any(to =>
                        !history.Covers(a, to - choices.Window, to)
                            ? kind == Fallback.ShortHistory
                            : kind switch
                            {
                                Fallback.Constant => !history.Varies(a, to - choices.Window, to),
                                Fallback.Gaps => history.Count(a, to - choices.Window, to) < choices.Window,
                                Fallback.UnpricedHolding => history.Count(a, to, to + choices.Rebalance)
                                    < choices.Rebalance,
                                _ => false,
                            }
                    )
            )
            .Select(asset => asset.Name)
            .ToList();
        return names.Count == 0 ? "" : $" This concerns {Names.List(names)}.";
    }
}
