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
                $"No asset has {choices.Window:N0} rows of returns with {BacktestStudy.LeastPeriods} periods after "
                    + "them to test on. Shorten the window.",
                "window"
            );
        }

        int[] otherWindows = choices.Sweep ? [choices.Window / 4, choices.Window / 2, 2 * choices.Window] : [];
        var others = otherWindows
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
                "These returns compound past any number, so they are probably percentages or prices. "
                    + "Say which when you upload them.",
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
            Warnings = [.. Warnings(result, stopped, isWhole)],
        };

        void Advance(int periods)
        {
            done += periods;
            onProgress(new(done, wanted));
        }
    }

    private IEnumerable<string> Warnings(BacktestResult result, bool stopped, bool isWhole)
    {
        if (stopped && isWhole)
        {
            yield return "The run stopped early. The test itself is whole, "
                + "but today's weights or other windows are missing.";
        }
        if (stopped && !isWhole)
            yield return "The run stopped early, so the test does not reach the end of the data.";

        var yearlyVariance =
            result.Tracks[Strategies.Equal].Performance().Variance * study.RowsPerYear() / choices.Rebalance;
        if (yearlyVariance > 1)
        {
            yield return "Even equal weights swing by over 100% a year. "
                + "Check that percentages were not read as fractions.";
        }

        var periods = result.Tracks[0].Returns.Length;
        foreach (var use in result.Fallbacks)
        {
            var when = $"In {use.Windows:N0} of {periods:N0} periods, first on {study.Dates[use.FirstRow]:d MMM yyyy}";
            yield return $"{when} ({use.Name}): {Fallbacks.MeaningOf(use.Name)}{Concerning(use.Name, result)}";
        }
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
            .Assets.Where((_, asset) => starts.Any(start => Causes(kind, asset, start)))
            .Select(asset => asset.Name)
            .ToList();
        return names.Count == 0 ? "" : $" This concerns {Names.List(names)}.";
    }

    /// <summary>Whether an asset is a cause of a fallback in the period that starts at a row.</summary>
    private bool Causes(Fallback kind, int asset, int start)
    {
        var from = start - choices.Window;
        if (!history.Covers(asset, from, start))
            return kind == Fallback.ShortHistory;

        return kind switch
        {
            Fallback.Constant => !history.Varies(asset, from, start),
            Fallback.Gaps => history.Count(asset, from, start) < choices.Window,
            Fallback.UnpricedHolding => history.Count(asset, start, start + choices.Rebalance) < choices.Rebalance,
            Fallback.None or Fallback.ShortHistory => false,

            // These are about the whole window, and about no one asset.
            Fallback.NothingVaries or Fallback.NoAssets or Fallback.Losses => false,
            Fallback.Singular or Fallback.Indefinite or Fallback.Unsettled => false,
        };
    }
}
