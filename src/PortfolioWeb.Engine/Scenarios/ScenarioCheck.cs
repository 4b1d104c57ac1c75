using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Scenarios;

/// <summary>Finds every choice in a scenario that cannot be used with its study.</summary>
internal static class ScenarioCheck
{
    // The tail must be above 0, and one this small is already less than one trial of the largest study.
    private const double LeastAlpha = 1e-6;

    public static IEnumerable<Problem> Problems(Scenario scenario, Study study) =>
        [
            .. study.Analysis?.Problems(scenario.Analysis!) ?? [],
            .. OfForcedProjects(scenario, study),
            .. OfLimits(scenario, study),
            .. OfCorrelations(scenario, study),
            .. OfRisk(scenario),
            .. OfConfidence(scenario, study),
            .. OfSearch(scenario),
            .. AxesCheck.Problems(scenario, study),
            .. ReplanCheck.Problems(scenario, study),
        ];

    private static IEnumerable<Problem> OfForcedProjects(Scenario scenario, Study study)
    {
        var ids = study.Positions();
        foreach (var id in scenario.ForceIn.Concat(scenario.ForceOut).Where(id => !ids.ContainsKey(id)))
        {
            yield return new(
                $"No project is called \"{id}\".{Names.Suggestion(id, ids.Keys)} Use an id from the study.",
                "forced projects"
            );
        }
    }

    private static List<Problem> OfLimits(Scenario scenario, Study study)
    {
        var limits = scenario.Limits ?? [];
        var selector = new Lazy<ProjectSelector>(() => new(study.Projects));
        var problems = new List<Problem>();
        foreach (var limit in limits)
        {
            Add(limit, OfLimit(limit, study));
            Add(limit, LimitCheck.OfProjects(limit, selector));
            Add(limit, LimitCheck.OfShares(limit));
            Add(limit, LimitCheck.OfCarryOver(limit));
        }

        if (problems.Count == 0 && limits.Any(limit => limit.CarryOver == true))
        {
            var unclear = LimitScope.AllOf(study with { Limits = limits }).Where(scope => scope.HasRival);
            foreach (var scope in unclear.DistinctBy(scope => scope.Source))
                Add(scope.Source, LimitCheck.OfRivals(scope));
        }

        return problems;

        void Add(Limit limit, string? message)
        {
            if (message is not null)
                problems.Add(new(message, $"limit on {limit.Subject()}"));
        }
    }

    private static IEnumerable<Problem> OfCorrelations(Scenario scenario, Study study)
    {
        if (scenario.Correlations is not { } correlations)
            yield break;

        if (OfCorrelation(correlations.Default) is { } outOfRange)
            yield return new(outOfRange, "default correlation");
        var sides = Sides(study.Projects);
        var unknown = correlations
            .Entries.SelectMany(entry => new[] { entry.A, entry.B })
            .Distinct()
            .ToDictionary(side => side, side => OfSide(side, sides));
        foreach (var entry in correlations.Entries)
        {
            if ((unknown[entry.A] ?? unknown[entry.B] ?? OfEntry(entry)) is { } message)
                yield return new(message, $"correlation of {entry.A} and {entry.B}");
        }
    }

    private static IEnumerable<Problem> OfConfidence(Scenario scenario, Study study)
    {
        if (scenario.Confidence is not (null or (>= 0.5 and < 1)))
        {
            yield return new(
                "Give a confidence from 0.5 to below 1, such as 0.9. "
                    + "Below one half, the limits are not convex and nothing could be proven.",
                "confidence"
            );
        }
        var usesConfidence = scenario.Confidence is not null || scenario.Seeks is not null;
        var limited = study with { Limits = scenario.Limits ?? study.Limits };
        if (usesConfidence && OfLimits(scenario, study).Count == 0 && !limited.HasUncertainLimits())
        {
            yield return new(
                "No limit is uncertain, so there is nothing to hold at a confidence. "
                    + "Give a limit an sd, or add a column such as \"cost sd\".",
                "confidence"
            );
        }
        if (scenario is { Seeks: not null, Method: not Method.Auto })
        {
            yield return new(
                "Finding a confidence needs proof of what is impossible, which only the automatic method gives. "
                    + "Use that, or give a confidence.",
                "method"
            );
        }
        if (scenario is { Seeks: not null, Confidence: not null })
            yield return new("Give a confidence or have one found, not both.", "confidence");
    }

    private static IEnumerable<Problem> OfSearch(Scenario scenario)
    {
        if (scenario is { Risk: "variance", Method: Method.Milp })
        {
            yield return new(
                "The milp method approximates semivariance only. Use another method for variance.",
                "method"
            );
        }
        if (scenario.Trials is < 2 or > SizeLimits.Trials)
            yield return new($"Use from 2 to {SizeLimits.Trials:N0} trials.", "trials");
        if (scenario.Points is < 1 or > SizeLimits.Points)
            yield return new($"Ask for 1 to {SizeLimits.Points:N0} points.", "points");
        if (scenario.Gap is not (>= 0 and < 1))
            yield return new("Give a gap from 0 (exact) to below 100%; 0.005 is 0.5%.", "gap");
        if (scenario.TimeLimitSeconds is not (null or (> 0 and <= 2_000_000)))
            yield return new("Give a time limit above 0 and up to 2,000,000 seconds.", "time limit");
        if (scenario.RiskTolerance is { } tolerance && Risk.Measure.Named(scenario.Risk)?.Tolerates(tolerance) == false)
            yield return new("Give a risk tolerance of 0 or more, or leave it blank.", "risk tolerance");
    }

    public static IEnumerable<Problem> OfRisk(Scenario scenario)
    {
        if (Risk.Measure.Named(scenario.Risk) is not { } measure)
        {
            yield return new(
                $"\"{scenario.Risk}\" is not a measure of risk. Use one of: {string.Join(", ", Risk.Measure.Names)}.",
                "risk"
            );
            yield break;
        }

        if (scenario.Alpha is { } alpha && !(measure.TakesAlpha && alpha is >= LeastAlpha and <= 0.999))
        {
            yield return new(
                measure.TakesAlpha
                    ? "Give the tail's share, above 0 and below 1, such as 0.05."
                    : $"{scenario.Risk} has no tail. Leave this out, or use var or cvar.",
                "alpha"
            );
        }
        var hasThreshold = scenario.Threshold is not null;
        if (measure.TakesThreshold is { } needed && needed != hasThreshold)
        {
            yield return new(
                needed
                    ? $"{scenario.Risk} needs the NPV below which results count as shortfalls. Give it."
                    : $"{scenario.Risk} takes no threshold. Leave this out, or use edr or semivariance.",
                "threshold"
            );
        }
        if (!(Math.Abs(scenario.Threshold ?? 0) <= SizeLimits.Magnitude))
            yield return new("The threshold is too large to work with. Use larger units.", "threshold");
    }

    public static string? OfLimit(Limit limit, Study study)
    {
        var resources = study.Resources.Select(column => column.Resource).Distinct(Names.Comparer).ToList();
        if (!resources.Contains(limit.Resource, Names.Comparer))
        {
            return $"No project column is called \"{limit.Resource}\".{Names.Suggestion(limit.Resource, resources)} "
                + (resources.Count == 0 ? "Add that column to the projects." : $"Use one of: {Names.List(resources)}.");
        }

        var periods = study.PeriodsOf(limit.Resource).ToList();
        if (limit.Period is not null && periods.Count == 0)
        {
            return $"{limit.Resource} is not split by period. "
                + $"Leave the period blank, or name its columns like \"{limit.Resource} 2027\".";
        }
        if (limit.Period is not (null or Limit.EachPeriod) && !periods.Contains(limit.Period, Names.Comparer))
        {
            return $"The projects have no column \"{limit.Resource} {limit.Period}\". "
                + $"Use a period from {periods[0]} to {periods[^1]}, \"each\", or a blank for the total.";
        }
        if (!limit.HasAmount() && !limit.HasShare())
            return "The limit has neither a min nor a max. Give one, or remove the limit.";
        if (!(Math.Abs(limit.Min ?? 0) <= SizeLimits.Magnitude && Math.Abs(limit.Max ?? 0) <= SizeLimits.Magnitude))
            return "The limit is too large to work with. Use larger units, or leave it blank.";
        if (limit.Sd is not (null or (>= 0 and <= SizeLimits.Magnitude)))
            return "A standard deviation cannot be negative. Use 0 or more.";
        return limit.Min > limit.Max
            ? $"The min ({Figures.Exact(limit.Min.Value)}) is above the max ({Figures.Exact(limit.Max.Value)}). "
                + "Swap or correct them."
            : null;
    }

    /// <summary>Everything that one side of a correlation may name.</summary>
    public static HashSet<string> Sides(IReadOnlyList<Project> projects)
    {
        var groups = projects.Select(p => p.Group).OfType<string>().Select(group => Correlation.GroupPrefix + group);
        return new(groups.Concat(projects.Select(p => p.Id)), Names.Comparer);
    }

    public static string? OfSide(string side, HashSet<string> sides) =>
        sides.Contains(side)
            ? null
            : $"No project or group is called \"{side}\".{Names.Suggestion(side, sides)} Use a project's id, "
                + "or group:NAME.";

    public static string? OfEntry(Correlation entry)
    {
        var isWithItself =
            entry.A.Equals(entry.B, StringComparison.OrdinalIgnoreCase) && Correlation.GroupOf(entry.A) is null;
        if (isWithItself && entry.Value != 1)
            return "A project's correlation with itself is always 1. Correct it, or name a second project.";
        return OfCorrelation(entry.Value);
    }

    public static string? OfCorrelation(double value) =>
        value is >= -1 and <= 1 ? null : $"{Figures.Exact(value)} is not a correlation. Use a number from -1 to 1.";
}
