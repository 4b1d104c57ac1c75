using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Scenarios;

/// <summary>Checks what a scenario makes great, and what it trades that against.</summary>
internal static class AxesCheck
{
    public static IEnumerable<Problem> Problems(Scenario scenario, Study study)
    {
        if (study.Analysis is not null)
            yield break;
        if (study.LacksNpv == true && scenario.Objective is null)
        {
            yield return new(
                "The projects have no NPV. Give them one, or choose another total to make greatest, such as a score.",
                "objective"
            );
        }

        foreach (var problem in OfCriteria(scenario, study))
            yield return problem;

        var known = Totals.In(study with { Criteria = scenario.Criteria ?? study.Criteria });
        (string Choice, string? Name)[] named =
        [
            ("objective", scenario.Objective),
            ("more", scenario.More),
            ("less", scenario.Less),
        ];
        foreach (var (choice, name) in named)
        {
            if (name is not null && !known.Contains(name, Names.Comparer))
            {
                yield return new(
                    $"The study has no total called \"{name}\".{Names.Suggestion(name, known)} Use one of: "
                        + $"{Names.List(known, 20)}.",
                    choice
                );
            }
        }

        if (scenario is { More: not null, Less: not null })
        {
            yield return new(
                "A frontier has one other axis. Give a total to have more of, or one to have less of.",
                "less"
            );
        }
        if (Names.Same(scenario.OtherAxis(), scenario.Objective ?? Totals.Npv))
        {
            yield return new(
                $"{scenario.OtherAxis()} is the objective already. Trade it against another total.",
                "objective"
            );
        }
        if (scenario.RiskTolerance is not null && scenario.OtherAxis() is { } other)
        {
            yield return new(
                $"{other} has taken the place of risk, so a risk tolerance cannot be held. Remove one of the two.",
                "risk tolerance"
            );
        }
        if (!scenario.HasOtherAxes())
            yield break;

        if (scenario.Method != Method.Auto)
        {
            yield return new(
                "Only the automatic method trades anything but expected NPV against risk. Use that.",
                "method"
            );
        }
        if (scenario.Seeks == ConfidenceGoal.Balanced)
        {
            yield return new(
                "A balanced confidence is balanced against expected NPV. Give a confidence, or ask for the highest.",
                "confidence"
            );
        }
    }

    private static IEnumerable<Problem> OfCriteria(Scenario scenario, Study study)
    {
        if (scenario.Criteria is not { } criteria)
            yield break;

        var known = Totals.In(study with { Criteria = null });
        var seen = new HashSet<string>(Names.Comparer);
        foreach (var criterion in criteria)
        {
            var name = criterion.Name;
            var where = $"criterion {name}";
            if (!known.Contains(name, Names.Comparer))
                yield return new(Criterion.Unknown(name, known), where);
            else if (!seen.Add(name))
                yield return new("It is a criterion already. Keep one of the two.", where);
            else if (criterion.WhyNot() is var (_, message))
                yield return new(message, where);
        }

        if (criteria.All(criterion => criterion.Weight == 0))
            yield return new("A score needs at least one criterion with a weight above 0.", "criteria");
    }
}
