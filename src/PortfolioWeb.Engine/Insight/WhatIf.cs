using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Scenarios.Drivers;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Insight;

/// <summary>Changes to a scenario. All but stresses leave its trials as they are.</summary>
internal sealed record WhatIf
{
    public IReadOnlyList<string> ForceIn { get; init; } = [];

    public IReadOnlyList<string> ForceOut { get; init; } = [];

    /// <summary>A factor on every floor and ceiling of a resource. Shares stay as they are.</summary>
    public IReadOnlyDictionary<string, double> ScaleLimits { get; init; } = new Dictionary<string, double>();

    /// <summary>On top of the scenario's own.</summary>
    public IReadOnlyList<Stress> Stresses { get; init; } = [];

    /// <summary>Forcing a project one way lifts the scenario's forcing of it the other way.</summary>
    /// <exception cref="BadInputException">It names something that the study lacks.</exception>
    public Scenario ApplyTo(Scenario scenario, Study study)
    {
        var limits = scenario.Limits ?? study.Limits;
        List<Problem> problems =
        [
            .. ForceIn
                .Intersect(ForceOut, Names.Comparer)
                .Select(id => new Problem($"{id} is forced both in and out. Choose one.", "forced projects")),
        ];
        foreach (var (resource, factor) in ScaleLimits)
        {
            if (!limits.Any(limit => Names.Same(limit.Resource, resource)))
            {
                var limited = Names.List([.. limits.Select(limit => limit.Resource).Distinct()]);
                problems.Add(
                    new($"The scenario has no limit on \"{resource}\". Its limits are on: {limited}.", "limits")
                );
            }
            else if (!limits.Any(limit => limit.ScalesWith(resource)))
            {
                problems.Add(new(LimitCheck.OnlyShares(resource), "limits"));
            }
            else if (factor is not (>= 0 and <= 1_000))
            {
                const string Message = "A limit can be scaled by a factor from 0 to 1,000; 0.8 is a fifth less.";
                problems.Add(new(Message, $"limits on {resource}"));
            }
            else
            {
                limits =
                [
                    .. limits.Select(limit => Names.Same(limit.Resource, resource) ? limit.Scaled(factor) : limit),
                ];
            }
        }

        var changed = scenario.Stressed(Stresses) with
        {
            ForceIn = [.. scenario.ForceIn.Except(ForceOut, Names.Comparer).Union(ForceIn, Names.Comparer)],
            ForceOut = [.. scenario.ForceOut.Except(ForceIn, Names.Comparer).Union(ForceOut, Names.Comparer)],
            Limits = ScaleLimits.Values.All(factor => factor == 1) ? scenario.Limits : limits,
        };
        BadInputException.ThrowIfAny([.. problems, .. ScenarioCheck.Problems(changed, study)]);
        return changed;
    }
}
