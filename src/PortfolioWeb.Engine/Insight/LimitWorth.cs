using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Insight;

/// <summary>Extra value: what was found, and the range that is proven.</summary>
/// <param name="IsSettled">Both searches reached their gap, so the range is as good as a point.</param>
internal sealed record Gain(double Found, double Least, double Most, bool IsSettled)
{
    public bool IsNone => IsSettled && Least <= 0;
}

/// <summary>The greatest value with a resource's limits scaled. Null where no portfolio was found.</summary>
internal sealed record BudgetPoint(double Factor, double? WithinTolerance, double? AtAnyRisk, bool IsProven);

/// <summary>
/// What a limit holds back. Whole projects seldom use a budget to the last unit, so a limit binds when the best
/// portfolio would be worth more without it.
/// </summary>
/// <param name="Eased">With the limit eased by <see cref="Step"/>.</param>
internal sealed record LimitWorth(Limit Limit, Gain Eased, Gain Lifted)
{
    public const double Step = 0.05;

    public static IReadOnlyList<double> Factors { get; } = [.. Enumerable.Range(5, 11).Select(tenths => tenths / 10.0)];

    /// <summary>
    /// One for each of the limits, in their order, as they are worked out. None if no portfolio is within the
    /// tolerance.
    /// </summary>
    public static IEnumerable<LimitWorth> Of(
        Adviser adviser,
        IEnumerable<Limit> limits,
        double? tolerance,
        CancellationToken cancel
    )
    {
        var choices = adviser.Scenario.Choices;
        var all = adviser.Scenario.Seen.Limits;
        var baseline = adviser.Unchanged(tolerance, cancel);
        if (baseline.Points.Count == 0)
            yield break;

        foreach (var limit in limits)
        {
            var lifted = GainWith(Without(limit, adviser.Scenario.Seen));

            // Easing a limit cannot gain more than lifting it does.
            var eased = lifted.IsNone
                ? lifted
                : GainWith([.. all.Select(other => other == limit ? limit.Eased(Step) : other)]);
            yield return new(limit, eased, lifted);
        }

        Gain GainWith(List<Limit> changed)
        {
            var eased = adviser.Best(choices with { Limits = changed }, tolerance, cancel, baseline.Points);
            var before = baseline.Points[0];
            var after = eased.Points[0];
            var found = Math.Max(0, after.Value() - before.Value());
            var noise = Tolerances.Rounding * Math.Abs(before.Value());
            var least = after.Value() - before.Bound!.Value;
            return new(
                found,
                least > noise ? least : 0,
                Math.Max(found, after.Bound!.Value - before.Value()),
                !baseline.Stopped && !eased.Stopped
            );
        }
    }

    // Removing a ceiling that carries over would take from later periods what it passes on. It is raised instead, past
    // anything that could be used at any confidence.
    private static List<Limit> Without(Limit limit, Study study)
    {
        if (limit.CarryOver != true)
            return [.. study.Limits.Where(other => other != limit)];

        const double Sds = 10;
        var columns = study.ColumnsOf(limit with { Period = null });
        var uses = study.Projects.Sum(project =>
            columns.Sum(column => Math.Abs(project.Use[column]) + (Sds * project.UseSd?[column] ?? 0))
        );
        var ceilings = study
            .LimitsByPeriod()
            .Where(other => Names.Same(other.Resource, limit.Resource))
            .Sum(other => Math.Abs(other.Max ?? 0) + (Sds * other.Sd ?? 0));
        var ample = Math.Min(uses + ceilings, SizeLimits.Magnitude);
        var lifted = limit with { Min = null, Max = ample, MinShare = null, MaxShare = null };
        return [.. study.Limits.Select(other => other == limit ? lifted : other)];
    }

    /// <summary>Rising in budget, as they are worked out. Each search starts from the last one's answer.</summary>
    public static IEnumerable<BudgetPoint> Curve(
        Adviser adviser,
        string resource,
        double? tolerance,
        CancellationToken cancel
    )
    {
        List<Portfolio> seeds = [];
        foreach (var factor in Factors)
        {
            var scaled = new WhatIf { ScaleLimits = new Dictionary<string, double> { [resource] = factor } };
            var changed = scaled.ApplyTo(adviser.Scenario.Choices, adviser.Scenario.Study);
            var within = tolerance is null ? null : adviser.Best(changed, tolerance, cancel, seeds);
            var any = adviser.Best(changed, null, cancel, [.. seeds, .. within?.Points ?? []]);
            seeds = [.. any.Points, .. within?.Points ?? []];
            yield return new(
                factor,
                within?.Points.SingleOrDefault()?.Value(),
                any.Points.SingleOrDefault()?.Value(),
                !any.Stopped && within?.Stopped != true
            );
        }
    }
}
