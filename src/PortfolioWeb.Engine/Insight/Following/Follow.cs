using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Insight.Following;

/// <param name="Followed">What the ranking funds.</param>
/// <param name="FirstShort">The tier, from 0, that was the first not to fit whole. Null if all did.</param>
/// <param name="Best">The best plan within the same limits. Null until it is found, like the next two.</param>
/// <param name="Swapped">The best plan a few changes away from the ranking's, where that gains anything.</param>
/// <param name="KeepingTop">
/// The best plan that keeps what the ranking funds of its first projects, if that was asked.
/// </param>
internal sealed record FollowResult(
    Portfolio Followed,
    int? FirstShort,
    Portfolio? Best = null,
    Portfolio? Swapped = null,
    Portfolio? KeepingTop = null,
    bool IsProven = false
) : AnalysisResult;

/// <summary>Funds down a ranking, and sets the best plan for the same money beside it. Neither looks at risk.</summary>
/// <param name="Top">
/// How many projects to keep from the head of the list, with the rest of their tier. Null for none.
/// </param>
internal sealed record Follow(Ranking Ranking, int? Top = null) : SolvableInquiry
{
    // One, two and three swaps.
    private static readonly int[] FewChanges = [2, 4, 6];

    public override IEnumerable<Problem> Problems(Scenario scenario, Study seen)
    {
        var known = Totals.In(seen);
        if (!known.Contains(Ranking.Column, Names.Comparer))
            yield return new(Criterion.Unknown(Ranking.Column, known), "ranking");
        if (Top < 1)
            yield return new("Keep at least one project, or leave this blank.", "top");
    }

    /// <summary>The ids of those that a plan funds among the first projects of the list.</summary>
    public List<string> KeptOf(Plan followed, Study seen)
    {
        List<string> head = [];
        foreach (var tier in Ranking.TiersIn(seen).TakeWhile(_ => head.Count < Top))
            head.AddRange(tier.Select(i => seen.Projects[i].Id));
        return head.FindAll(followed.Funds);
    }

    public override Solution Solve(
        SimulatedScenario scenario,
        Action<AnalysisProgress> report,
        CancellationToken cancel
    )
    {
        var choices = scenario.Choices;
        var limit = choices.TimeLimitSeconds is { } seconds ? TimeSpan.FromSeconds(seconds) : (TimeSpan?)null;
        var follower = new RankFollower(scenario.Seen, Ranking, choices.Objective ?? Totals.Npv, limit, cancel);
        FollowResult? result = null;
        try
        {
            var (plan, impossible) = follower.Follow();
            if (plan is null)
                return impossible!;
            result = new(new PortfolioAnalyst(scenario).Score(plan), follower.FirstShort);
            report(new(1, 2, result));
            result = Compared(result, scenario, cancel);
        }
        catch (OperationCanceledException)
        {
            return result is null
                ? Solution.NothingYet
                : new(SolutionStatus.Feasible, []) { Result = result, Stopped = true };
        }

        const string Rushed = "A search ran out of time, so the ranking may have passed over something that fits.";
        return new(result.IsProven && follower.IsExact ? SolutionStatus.Complete : SolutionStatus.Feasible, [])
        {
            Result = result,
            Warnings = follower.IsExact ? [] : [Rushed],
        };
    }

    private FollowResult Compared(FollowResult result, SimulatedScenario scenario, CancellationToken cancel)
    {
        var choices = scenario.Choices;
        var adviser = AdviserFor(scenario, choices.Gap);
        var followed = result.Followed;
        var best = adviser.Best(choices, null, cancel, followed);
        var kept = KeptOf(followed.Plan(), scenario.Seen);
        var top = Top is null
            ? null
            : adviser.Best(choices with { ForceIn = [.. choices.ForceIn, .. kept] }, null, cancel, followed);
        return result with
        {
            Best = best.Points.SingleOrDefault(),
            Swapped = best.Points is [var one] ? Swapped(followed, one, adviser, cancel) : null,
            KeepingTop = top?.Points.SingleOrDefault(),
            IsProven = !best.Stopped && top?.Stopped != true,
        };
    }

    // The fewest swaps that win back most of what the ranking gives up, or else the best three.
    private static Portfolio? Swapped(Portfolio followed, Portfolio best, Adviser adviser, CancellationToken cancel)
    {
        var lost = best.Value() - followed.Value();
        Portfolio? swapped = null;
        foreach (var changes in lost > 0 ? FewChanges : [])
        {
            var near = new Rule(RuleKind.MaxChanges, [.. followed.Shares.Keys], changes);
            swapped = adviser.Cheapest(adviser.Scenario.Choices, null, cancel, near).Points.SingleOrDefault()
                ?? swapped;
            if (swapped?.Value() - followed.Value() > lost / 2)
                break;
        }

        return swapped?.Value() > followed.Value() ? swapped : null;
    }
}
