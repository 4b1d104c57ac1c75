using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Insight;

/// <summary>A portfolio with its total on each criterion, so that its score is known under any weights.</summary>
internal sealed record Contender(Portfolio Portfolio, double[] Scores)
{
    public double ScoreAt(double[] weights) => ExactSum.Dot(Scores, weights);
}

/// <summary>Solves a scenario whose objective is the score again, under other weights.</summary>
internal sealed class Reweighing(Adviser adviser, double? tolerance)
{
    public const string Needs = "Weights matter only where the objective is a score of two or more criteria.";

    private readonly List<ProjectTotal> totals =
    [
        .. adviser.Scenario.Seen.Criteria!.Select(one => new ProjectTotal(Totals.ScoresOn(adviser.Scenario.Seen, one))),
    ];

    public IReadOnlyList<Criterion> Criteria => adviser.Scenario.Seen.Criteria!;

    /// <summary>No search so far has run out of time.</summary>
    public bool IsProven { get; private set; } = true;

    /// <summary>Whether weights have a say in what the scenario makes greatest.</summary>
    public static bool AppliesTo(Scenario choices, Study study) =>
        Names.Same(choices.Objective, Totals.Score) && (choices.Criteria ?? study.Criteria) is { Count: > 1 };

    /// <summary>The best under the scenario's own weights. Null if none was found.</summary>
    public Contender? Unchanged(CancellationToken cancel) => ContenderOf(adviser.Unchanged(tolerance, cancel));

    /// <summary>The best under some weights, if it scores above a level by more than the searches' gap.</summary>
    public Contender? Above(double level, double[] weights, IEnumerable<Contender> seeds, CancellationToken cancel)
    {
        if (weights.Sum() <= 0)
            return null;

        var criteria = Criteria.Zip(weights, (one, weight) => new Criterion(one.Name, weight, one.Worst, one.Best));
        var changed = adviser.Scenario.Choices with { Criteria = [.. criteria] };
        var best = ContenderOf(adviser.Best(changed, tolerance, cancel, seeds.Select(seed => seed.Portfolio)));
        if (best is null)
            return null;

        var size = best.Scores.Zip(weights, (score, weight) => Math.Abs(score * weight)).Sum();
        var margin = (Math.Min(Adviser.Gap, changed.Gap) * Math.Abs(level)) + (Tolerances.Negligible * size);
        return best.ScoreAt(weights) > level + margin ? best : null;
    }

    private Contender? ContenderOf(Solution solution)
    {
        IsProven &= !solution.Stopped;
        if (solution.Points is not [var best])
            return null;
        return new(best, [.. totals.Select(total => total.Of(adviser.Scenario.Seen, best.Plan()))]);
    }
}
