using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Library.Versions;

/// <summary>Finds limits that still fit a new version, but no longer hold back what they were meant to.</summary>
internal static class LimitCautions
{
    /// <param name="before">The limits that applied to the earlier version.</param>
    /// <param name="now">Those that will apply to the later one.</param>
    public static IEnumerable<string> Of(
        IReadOnlyList<Limit> before,
        IReadOnlyList<Limit> now,
        Study earlier,
        Study later
    )
    {
        foreach (var limit in now.Intersect(before))
        {
            var subject = $"The limit on {limit.Subject()} is still {limit.Range()}";
            if (CarriedRules.OtherUnit(limit, earlier, later) is { } unit)
                yield return $"{subject}. {unit}";
            else if (limit.Period is null && limit.HasAmount() && HasMovedOn(limit.Resource, earlier, later))
                yield return $"{subject}, but no longer covers the same periods. Take off what has been spent.";
        }

        var budgeted = before.Where(limit => limit is { Period: not null, Max: not null, Projects: null });
        var ceilings = now.Where(limit => limit is { Max: not null, Projects: null })
            .SelectMany(later.ColumnsOf)
            .ToHashSet();
        foreach (var resource in budgeted.Select(limit => limit.Resource).Distinct(Names.Comparer))
        {
            var hasEach = now.Any(limit => Names.Same(limit.Resource, resource) && limit.Period == Limit.EachPeriod);
            var open = Ahead(later, resource)
                .Except(earlier.PeriodsOf(resource), Names.Comparer)
                .Where(period => !later.ColumnsOf(new(resource, period, null, null)).Any(ceilings.Contains))
                .ToList();
            if (open.Count > 0 && !hasEach)
                yield return $"The list now runs into {Names.List(open)}, where {resource} has no budget yet.";
        }
    }

    private static bool HasMovedOn(string resource, Study earlier, Study later) =>
        Ahead(later, resource).FirstOrDefault() is { } first
        && !Names.Same(Ahead(earlier, resource).FirstOrDefault() ?? first, first);

    private static IEnumerable<string> Ahead(Study study, string resource)
    {
        var calendar = study.Settings.FirstPeriod is { } now ? new Calendar(study, now) : null;
        return study.PeriodsOf(resource).Where(period => !(calendar?.TimeOf(period) < 0));
    }
}
