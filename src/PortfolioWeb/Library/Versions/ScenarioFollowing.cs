using System.Text.RegularExpressions;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Library.Versions;

/// <summary>Takes a scenario from one version of its study to the next.</summary>
internal static partial class ScenarioFollowing
{
    /// <summary>In the later ids. What names a project that has gone stays, for the planner to decide on.</summary>
    public static Scenario Follow(Scenario scenario, Succession succession)
    {
        return scenario with
        {
            ForceIn = Ids(scenario.ForceIn),
            ForceOut = Ids(scenario.ForceOut),
            Released = scenario.Released is { } released ? Ids(released) : null,
            Baseline = scenario.Baseline is { } plan ? plan with { Funded = Ids(plan.Funded) } : null,
            Limits = scenario.Limits?.Select(limit => limit with { Projects = Cell(limit.Projects) }).ToList(),
            Stresses = scenario.Stresses?.Select(stress => stress with { Projects = Cell(stress.Projects) }).ToList(),
            Correlations = scenario.Correlations is { } own
                ? own with
                {
                    Entries = [.. own.Entries.Select(Pair)],
                }
                : null,
        };

        List<string> Ids(IEnumerable<string> ids) => [.. ids.Select(succession.Id)];

        string? Cell(string? cell) => cell is null ? null : succession.Cell(cell);

        Correlation Pair(Correlation entry) => entry with { A = succession.Id(entry.A), B = succession.Id(entry.B) };
    }

    /// <summary>What stops a scenario from being run on a study, as sentences.</summary>
    /// <remarks>Nothing was mistyped, so a guess at a similar id would be bad advice, and is left out.</remarks>
    public static List<string> Obstacles(Scenario scenario, Study study) =>
        [.. ScenarioCheck.Problems(scenario, study).Select(problem => Guess().Replace(problem.ToString(), ""))];

    /// <summary>The same for a scenario that has followed, with what became of each project that it misses.</summary>
    public static List<string> Obstacles(Scenario followed, Succession succession)
    {
        var gone = succession.Earlier.Projects.Select(project => project.Id).Where(succession.HasGone).ToList();
        return Obstacles(followed, succession.Later).ConvertAll(problem => gone.Aggregate(problem, Explained));

        string Explained(string problem, string id) =>
            problem.Replace($"No project is called \"{succession.Id(id)}\"", $"It names {succession.Fate(id)}");
    }

    /// <summary>What the scenario can be run with, but may no longer mean what it did.</summary>
    public static List<string> Cautions(Scenario scenario, Study earlier, Study later)
    {
        if (scenario.Limits is not { } limits)
            return [];
        List<string> cautions = [.. LimitCautions.Of(limits, limits, earlier, later)];
        if (!earlier.Limits.SequenceEqual(later.Limits))
            cautions.Add("It has limits of its own, which do not follow the study's new ones.");
        return cautions;
    }

    /// <summary>Without the choices that name something that the study lacks.</summary>
    public static Scenario Pruned(Scenario scenario, Study study)
    {
        var ids = study.Positions();
        var sides = ScenarioCheck.Sides(study.Projects);
        var selector = new Lazy<ProjectSelector>(() => new(study.Projects));
        var columns = Totals.In(study with { Criteria = null });
        var criteria = scenario.Criteria?.Where(one => columns.Contains(one.Name, Names.Comparer)).ToList();
        criteria = criteria?.Exists(one => one.Weight > 0) == true ? criteria : null;
        var totals = Totals.In(study with { Criteria = criteria ?? study.Criteria });
        var released = scenario.Released?.Where(id =>
            ids.TryGetValue(id, out var k) && study.Projects[k].IsStarted == true
        );
        var left = Sinking.Apply(study with { Correlations = scenario.CorrelationsIn(study) });
        var stresses = scenario.Stresses?.Where(stress => stress.WhyNot(left) is null);
        return scenario with
        {
            ForceIn = [.. scenario.ForceIn.Where(ids.ContainsKey)],
            ForceOut = [.. scenario.ForceOut.Where(ids.ContainsKey)],
            Released = released?.ToList() is { Count: > 0 } stillStarted ? stillStarted : null,
            Baseline = scenario.Baseline is { } plan
                ? plan with
                {
                    Funded = [.. plan.Funded.Where(ids.ContainsKey)],
                }
                : null,
            Limits = scenario.Limits?.Select(Trimmed).Where(Fits).ToList(),
            Stresses = stresses?.ToList() is { Count: > 0 } possible ? possible : null,
            Correlations = scenario.Correlations is { } own
                ? own with
                {
                    Entries = [.. own.Entries.Where(IsKnown)],
                }
                : null,
            Criteria = criteria,
            Objective = Total(scenario.Objective) ?? Totals.UsualObjective(study),
            More = Total(scenario.More),
            Less = Total(scenario.Less),
        };

        string? Total(string? name) => totals.Exists(total => Names.Same(total, name)) ? name : null;

        bool IsKnown(Correlation entry) => sides.Contains(entry.A) && sides.Contains(entry.B);

        bool Fits(Limit limit) =>
            ScenarioCheck.OfLimit(limit, study) is null && LimitCheck.OfProjects(limit, selector) is null;

        // A limit on several projects goes on holding those that are left.
        Limit Trimmed(Limit limit)
        {
            if (LimitCheck.OfProjects(limit, selector) is null)
                return limit;
            var parts = ProjectSelector.Parts(limit.Projects!).Where(part => selector.Value.Problem(part) is null);
            return limit with { Projects = string.Join("; ", parts) };
        }
    }

    [GeneratedRegex(" Did you mean \".*?\"\\?")]
    private static partial Regex Guess();
}
