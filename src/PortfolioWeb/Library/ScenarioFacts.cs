using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Pages.Common;

namespace PortfolioWeb.Library;

/// <summary>
/// The settings that a scenario is solved with, by name, whether they come from it or from its study.
/// </summary>
internal static class ScenarioFacts
{
    public static IEnumerable<(string Name, string Value)> Of(Study study, Scenario choices) =>
        study.Analysis is { } other ? Kinds.Kind.Of(other).Facts(other, choices) : OfSelection(study, choices);

    private static IEnumerable<(string Name, string Value)> OfSelection(Study study, Scenario choices)
    {
        foreach (var fact in OfAxes(study, choices))
            yield return fact;
        if (study.LacksNpv != true)
            yield return ("Risk measure", choices.RiskMeasure().Title);
        if (choices.Confidence is { } confidence)
            yield return ("Confidence of each limit", Words.Confidence(confidence));
        if (choices.Seeks is { } goal)
        {
            var sought = goal switch
            {
                ConfidenceGoal.Max => "the highest possible",
                ConfidenceGoal.Balanced => "balanced against NPV",
            };
            yield return ("Confidence of each limit", sought);
        }
        if (choices.OtherAxis() is null)
            yield return ("Risk tolerance", choices.RiskTolerance is { } most ? Figures.Exact(most) : "none");
        yield return ("Forced in", Listed(choices.ForceIn));
        yield return ("Forced out", Listed(choices.ForceOut));
        foreach (var limits in (choices.Limits ?? study.Limits).GroupBy(limit => limit.Subject(), Names.Comparer))
        {
            yield return (
                $"Limit on {limits.Key}",
                string.Join(" and ", limits.Select(limit => limit.Range()).Order(StringComparer.Ordinal))
            );
        }

        if (study.Ratings is { } ratings)
            yield return ("Ratings that give ranges", Names.List([.. ratings.Select(rating => rating.Name)]));
        if (study.Risks is { } risks)
        {
            yield return (
                "Shared risks",
                Names.List([.. risks.Select(risk => $"{risk.Name} ({Figures.Share(risk.Chance)})")])
            );
        }

        var generates = Simulator.Generates(study) || choices.ImposeCorrelations;
        yield return ("Trials", TrialsOf(study, choices, generates));
        if (generates)
        {
            var correlations = choices.Correlations ?? study.Correlations;
            yield return ("Seed", $"{choices.Seed ?? study.Settings.Seed}");
            yield return ("Default correlation", Figures.Exact(correlations.Default));
            yield return (
                "Other correlations",
                correlations.Entries.Count == 0 ? "none" : $"{correlations.Entries.Count:N0}"
            );
            if (choices.RepairCorrelations)
                yield return ("Impossible correlations", "repaired");
            if (choices.ImposeCorrelations)
                yield return ("Uploaded trials", "reordered to follow the correlations");
        }

        if (generates)
            yield return ("Risk is worked out", Exactness.Describe(choices.Evaluate).ToLowerInvariant());
        yield return ("Method", Words.Describe(choices.Method));
        yield return ("Gap to prove", $"{Figures.Exact(100 * choices.Gap)}%");
        yield return ("Time limit", choices.TimeLimitSeconds is { } seconds ? $"{Figures.Exact(seconds)} s" : "none");

        string Listed(IEnumerable<string> ids) =>
            Names.List([.. study.Projects.Select(project => project.Id).Intersect(ids, Names.Comparer)], int.MaxValue);
    }

    private static IEnumerable<(string Name, string Value)> OfAxes(Study study, Scenario choices)
    {
        if (!choices.HasOtherAxes())
            yield break;

        var axes = new Axes(study, choices, []);
        yield return ("Made greatest", axes.Value.Name);
        yield return ("Weighed against", axes.Better);
        foreach (var criterion in choices.UsesScore() ? choices.Criteria ?? study.Criteria ?? [] : [])
        {
            var range = criterion.HasRange() ? $" ({Words.RangeOf(criterion)})" : "";
            var source = criterion.Against is null ? "" : ", from comparisons";
            var scale = criterion is { Worst: { } worst, Best: { } best }
                ? $", scored from {Figures.Exact(worst)} (worst) to {Figures.Exact(best)} (best)"
                : "";
            var weight = criterion.Against is null ? criterion.Weight : Math.Round(criterion.Weight, 2);
            yield return ($"Weight of {criterion.Name}", Figures.Exact(weight) + range + source + scale);
        }
    }

    private static string TrialsOf(Study study, Scenario choices, bool generates)
    {
        var uploaded = study.Projects.Select(project => project.Value).OfType<UploadedValue>().FirstOrDefault();
        if (uploaded is not null)
            return $"{uploaded.Trials.Length:N0}, uploaded";
        return generates ? $"{choices.Trials ?? study.Settings.Trials ?? StudySettings.DefaultTrials:N0}" : "none";
    }
}
