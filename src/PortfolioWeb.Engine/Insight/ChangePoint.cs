using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;

namespace PortfolioWeb.Engine.Insight;

/// <summary>The best portfolio within so many changes of a scenario's approved plan.</summary>
internal sealed record ChangePoint(int Changes, Portfolio Best, bool IsProven)
{
    // The first few changes are what a committee weighs one by one. The rest only show where the curve is heading.
    private const int OneByOne = 10;
    private const int Further = 5;

    /// <summary>
    /// From the fewest changes that fit to the number that gives the best of all, as they are worked out. None if no
    /// portfolio is possible.
    /// </summary>
    public static IEnumerable<ChangePoint> Curve(Adviser adviser, double? tolerance, CancellationToken cancel)
    {
        var choices = adviser.Scenario.Choices;
        var free = adviser.Best(Within(choices, null), tolerance, cancel);
        if (free.Points is not [var top])
            yield break;

        var most = choices.Baseline!.ChangesTo(top.Plan());
        var (fewest, isProven) = FewestUpTo(most, adviser, tolerance, cancel);
        List<Portfolio> seeds = [top];
        foreach (var changes in Steps(fewest, most))
        {
            var best = changes == most ? free : adviser.Best(Within(choices, changes), tolerance, cancel, seeds);
            if (best.Points is not [var point])
                continue;
            seeds.Add(point);
            yield return new(changes, point, !best.Stopped && (changes > fewest || isProven));
        }
    }

    /// <summary>
    /// The fewest changes with which some portfolio keeps every limit and rule. Null if none is found.
    /// </summary>
    public static (int Changes, bool IsProven)? Fewest(Adviser adviser, double? tolerance, CancellationToken cancel)
    {
        var isPossible = adviser.IsPossible(Within(adviser.Scenario.Choices, null), tolerance, cancel) == true;
        return isPossible ? FewestUpTo(adviser.Scenario.Study.Projects.Count, adviser, tolerance, cancel) : null;
    }

    public static Scenario Within(Scenario choices, int? changes) =>
        choices with
        {
            Baseline = choices.Baseline! with { MaxChanges = changes },
        };

    // The answer is usually small, so the steps double from 0 before they halve.
    private static (int Changes, bool IsProven) FewestUpTo(
        int enough,
        Adviser adviser,
        double? tolerance,
        CancellationToken cancel
    )
    {
        var tooFew = -1;
        var isProven = true;
        while (tooFew + 1 < enough)
        {
            var tried = Math.Min((2 * tooFew) + 2, (tooFew + enough) / 2);
            var isPossible = adviser.IsPossible(Within(adviser.Scenario.Choices, tried), tolerance, cancel);
            isProven &= isPossible is not null;
            if (isPossible == true)
                enough = tried;
            else
                tooFew = tried;
        }

        return (enough, isProven);
    }

    private static IEnumerable<int> Steps(int fewest, int most)
    {
        var near = Math.Min(most, fewest + OneByOne);
        var beyond = Enumerable.Range(1, Further).Select(step => near + ((most - near) * step / Further));
        return Enumerable.Range(fewest, near - fewest + 1).Union(beyond);
    }
}
