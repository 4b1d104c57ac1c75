using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Reports;

/// <summary>
/// A result's two axes as its reader knows them. The search keeps the negative of a total low where more of it is
/// wanted, and this turns that back.
/// </summary>
internal sealed record Axes(Scenario Choices, Question Question)
{
    public bool IsOfNpv => Names.Same(Choices.Objective ?? Totals.Npv, Totals.Npv);

    public string ObjectiveTitle => TitleOf(Choices.Objective ?? Totals.Npv);

    /// <summary>Null where the other axis is risk.</summary>
    public string? OtherTitle => Choices.OtherAxis() is { } name ? TitleOf(name) : null;

    /// <summary>The points' bounds are on the objective, and not on the other axis.</summary>
    public bool BoundsObjective => Question is MaxNpvQuestion or MaxRiskQuestion;

    /// <summary>What the points' bounds are on.</summary>
    public string BoundedTitle => BoundsObjective ? ObjectiveTitle : OtherTitle ?? "Risk";

    private int Sign => Choices.More is null ? 1 : -1;

    public double? OtherOf(Portfolio point) => (Sign * point.Other) + 0.0;

    public double? BoundOf(Portfolio point) => BoundsObjective ? point.Bound : (Sign * point.Bound) + 0.0;

    /// <summary>What is proven of a point, as a sentence.</summary>
    public string Proof(Portfolio point)
    {
        if (BoundOf(point) is not { } bound)
            return "Nothing is proven about it.";
        var rivals = BoundsObjective ? "that answers the question" : $"with at least its {Lower(ObjectiveTitle)}";
        var side = BoundsObjective || Choices.More is not null ? "above" : "below";
        return $"No portfolio {rivals} has its {Lower(BoundedTitle)} {side} {Figures.Exact(Figures.Tidy(bound))}.";
    }

    /// <summary>The question, as a phrase.</summary>
    public string Asked()
    {
        var objective = Lower(ObjectiveTitle);
        var other = OtherTitle is { } title ? Lower(title) : "risk";
        return Question.Match(
            _ => $"The frontier of {objective} against {other}; its most valuable portfolio is shown in detail",
            target =>
                $"The {(Choices.More is null ? "least" : "greatest")} {other} with {objective} of at least "
                + $"{Figures.Exact(target.Npv)}",
            cap => $"The greatest {objective} with a {Choices.Risk} of at most {Figures.Exact(cap.Risk)}",
            () => $"The greatest {objective}"
        );
    }

    private static string TitleOf(string name) => Names.Same(name, Totals.Npv) ? "Expected NPV" : $"Total {name}";

    private static string Lower(string title) => char.ToLowerInvariant(title[0]) + title[1..];
}
