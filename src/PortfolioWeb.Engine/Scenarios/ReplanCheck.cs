using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Scenarios;

/// <summary>Checks a scenario's approved plan, its released projects and its stresses.</summary>
internal static class ReplanCheck
{
    public static IEnumerable<Problem> Problems(Scenario scenario, Study study)
    {
        if (study.Analysis is not null)
            yield break;

        var ids = study.Positions();
        foreach (var id in scenario.Baseline?.Funded.Where(id => !ids.ContainsKey(id)) ?? [])
        {
            yield return new(
                $"No project is called \"{id}\".{Names.Suggestion(id, ids.Keys)} Take it out of the plan.",
                "baseline"
            );
        }
        if (scenario.Baseline?.MaxChanges < 0)
            yield return new("Give a number of changes of 0 or more.", "max changes");

        foreach (var id in scenario.Released ?? [])
        {
            if (!ids.TryGetValue(id, out var position) || study.Projects[position].IsStarted != true)
            {
                yield return new(
                    $"No started project is called \"{id}\". Release only those that have started.",
                    "released"
                );
            }
        }

        if (scenario.Stresses is not { } stresses)
            yield break;
        var left = Sinking.Apply(study with { Correlations = scenario.CorrelationsIn(study) });
        foreach (var stress in stresses)
        {
            if (stress.WhyNot(left) is { } message)
                yield return new(message, $"stress on {stress.Driver}");
        }
    }
}
