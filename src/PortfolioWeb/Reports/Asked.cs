using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Pages.Common;

namespace PortfolioWeb.Reports;

/// <summary>The question that a result answers, which decides what its bounds are on.</summary>
internal sealed record Asked(Axes Axes, Question Question)
{
    /// <summary>The points' bounds are on the objective, and not on the other axis.</summary>
    public bool BoundsValue => Question is MaxNpvQuestion or MaxRiskQuestion;

    public double? BoundOf(Portfolio point) => BoundsValue ? point.Bound : Axes.BoundOf(point, Axes.Choices);

    /// <summary>What is proven of a point, as a sentence.</summary>
    public string Proof(Portfolio point)
    {
        if (!BoundsValue)
            return Axes.Proof(point);
        if (point.Bound is not { } bound)
            return "Nothing is proven about it.";

        var most = Axes.Value.Money.Amount(Axes.Value.Money.RoundedUp(bound));
        var claim = Axes.IsOfNpv ? "is worth more than" : $"has {Axes.Value.A} above";
        return $"No portfolio that answers the question {claim} {most}.";
    }

    /// <summary>The question, as a phrase.</summary>
    public string Describe()
    {
        var objective = Axes.Value.Name;
        var between = Axes.Choices.HasOtherAxes() ? $" of {objective} against {Axes.Kept}" : "";
        return Question.Match(
            _ => $"The frontier{between}; its most valuable portfolio is shown in detail",
            target => $"The {Axes.Best} with {Axes.Value.A} of at least {Figures.Exact(target.Npv)}",
            cap => $"The greatest {objective} with a {Axes.Choices.Risk} of at most {Figures.Exact(cap.Risk)}",
            () => $"The greatest {objective}"
        );
    }
}
