namespace PortfolioWeb.Engine.Selection;

/// <param name="Minimal">False when the search was stopped before every member was shown to be needed.</param>
internal sealed record Conflict(IReadOnlyList<string> Clashing, bool Minimal);

/// <summary>
/// Narrows requirements that cannot all hold down to a set in which every one is needed for the clash.
/// </summary>
internal static class ConflictFinder
{
    // A deletion filter: it drops ever smaller runs of requirements for as long as the rest are still proven
    // impossible.
    public static Conflict Among<T>(
        List<T> impossible,
        Func<T, string> describe,
        Func<List<T>, bool> isProvenImpossible,
        CancellationToken stop
    )
    {
        var kept = impossible;
        var run = Math.Max(1, kept.Count / 2);
        while (run > 0)
        {
            var start = 0;
            while (start < kept.Count && !stop.IsCancellationRequested)
            {
                List<T> rest = [.. kept.Take(start), .. kept.Skip(start + run)];
                if (isProvenImpossible(rest))
                    kept = rest;
                else
                    start += run;
            }

            run = run == 1 ? 0 : (run + 1) / 2;
        }

        return new([.. kept.Select(describe)], !stop.IsCancellationRequested);
    }
}
