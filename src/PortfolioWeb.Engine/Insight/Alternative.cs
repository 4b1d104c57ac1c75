using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Insight;

/// <summary>
/// A runner-up: the best portfolio that really differs from the chosen one, and from the runners-up before it.
/// </summary>
/// <param name="Portfolio">Null where the list ends, because no other differs enough or none was found in time.</param>
internal sealed record Alternative(Portfolio? Portfolio, bool IsProven)
{
    public const int Most = 100;

    /// <summary>
    /// What is wrong with the numbers asked for, and which of the two it is about. Null if nothing is.
    /// </summary>
    public static Problem? WhyNot(int count, int differ, string countName, string differName)
    {
        if (count is < 1 or > Most)
            return new($"Ask for from 1 to {Most} runners-up.", countName);
        return differ < 1 ? new("Plans must differ in at least 1 project.", differName) : null;
    }

    /// <summary>Up to so many, as they are worked out.</summary>
    /// <param name="differ">How many projects each must add or drop, against every plan before it.</param>
    public static IEnumerable<Alternative> To(
        Plan chosen,
        int count,
        int differ,
        Adviser adviser,
        double? tolerance,
        CancellationToken cancel
    )
    {
        List<Rule> unlike = [];
        var last = chosen;
        while (unlike.Count < count)
        {
            unlike.Add(new(RuleKind.MinChanges, [.. last.Shares.Keys], differ));
            var next = adviser.Cheapest(adviser.Scenario.Choices, tolerance, cancel, [.. unlike]);
            yield return new(next.Points.SingleOrDefault(), !next.Stopped);
            if (next.Points.Count == 0)
                yield break;
            last = next.Points[0].Plan();
        }
    }
}
