using PortfolioWeb.Engine.Risk;

namespace PortfolioWeb.Engine.Insight;

/// <summary>What would come of letting started projects be stopped.</summary>
/// <param name="Stopped">Those that the best portfolio would then drop.</param>
/// <param name="Kept">The best that finishes them. Null if they cannot all be finished.</param>
internal sealed record Release(IReadOnlyList<string> Stopped, Portfolio? Kept, Portfolio Best, bool IsProven)
{
    /// <summary>Null if no portfolio is possible even then.</summary>
    public static Release? Of(Adviser adviser, double? tolerance, CancellationToken cancel)
    {
        var choices = adviser.Scenario.Choices;
        var started = adviser
            .Scenario.Study.Projects.Where(one => one.IsStarted == true)
            .Select(one => one.Id)
            .ToList();
        var held = adviser.Unchanged(tolerance, cancel);
        var free = adviser.Best(choices with { Released = started }, tolerance, cancel, held.Points);
        if (free.Points is not [var best])
            return null;

        // Of two that are worth the same, the one that stops nothing more is the better advice.
        var kept = held.Points.SingleOrDefault();
        if (kept?.Value() >= best.Value())
            best = kept;
        return new(started.FindAll(id => !best.Plan().Funds(id)), kept, best, !held.Stopped && !free.Stopped);
    }
}
