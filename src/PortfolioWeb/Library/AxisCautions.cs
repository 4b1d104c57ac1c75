using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Recognisers.Lists;

namespace PortfolioWeb.Library;

/// <summary>
/// Doubts about what a saved scenario adds up. The command hears of these from the reader, which knows its flags.
/// </summary>
internal static class AxisCautions
{
    public static IEnumerable<string> Of(Study study, Scenario choices)
    {
        foreach (var name in new[] { choices.Objective, choices.OtherAxis() }.OfType<string>())
        {
            var column = study.Resources.FirstOrDefault(one => Names.Same(one.Resource, name));
            if (column is not null && (RatioTotals.NamesRatio(name) || column.Unit == "%"))
            {
                yield return $"\"{name}\" looks like a ratio or a percentage. Its sum over projects means nothing, and "
                    + "favours many small ones. Choose an amount, such as the ratio times the cost.";
            }
        }

        if (choices.Criteria is not null && !choices.UsesScore())
            yield return "The scenario's weights play no part, because the score is neither of its axes.";
        if (
            choices.UsesScore()
            && PairwiseWeights.Of(choices.Criteria ?? study.Criteria) is { IsConsistent: false } pairs
        )
        {
            yield return pairs.Verdict();
        }
    }
}
