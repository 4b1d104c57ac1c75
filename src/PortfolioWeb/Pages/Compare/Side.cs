using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Pages.Common;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Pages.Compare;

/// <summary>One run in a comparison, and the portfolio that stands for it.</summary>
/// <param name="Analyst">Null, like the portfolio, while the run has no points.</param>
/// <param name="Searched">
/// For a tolerance that the run did not have: the best within it, which may lie between the points.
/// </param>
internal sealed record Side(
    string Name,
    SavedRun Run,
    Study Study,
    PortfolioAnalyst? Analyst,
    double? Tolerance,
    Solution? Searched = null
)
{
    public List<Portfolio> Frontier { get; } = Run.Frontier();

    /// <summary>A recorded decision stands for its run, whatever the tolerance.</summary>
    public SavedDecision? Decision { get; init; }

    /// <summary>As the address names it.</summary>
    public Guid Id => Decision?.Id ?? Run.Id;

    public DateTime MadeAt => Decision?.RecordedAt ?? Run.CreatedAt;

    /// <summary>Null while it has no portfolio.</summary>
    public BridgeEnd? End => Chosen is { } chosen ? new(Study, Run.Solved, chosen.Plan()) : null;

    public Portfolio? Chosen =>
        Decision?.Portfolio ?? Searched?.Points.SingleOrDefault() ?? Frontiers.Preferred(Frontier, Tolerance);

    /// <summary>Its own precision, since studies can differ a thousandfold.</summary>
    public Money Money => Money.For(Study, Frontier);

    public Axes Axes { get; } = new(Study, Run.Choices, Run.Frontier());

    /// <summary>Its study has the totals that a scenario's axes name.</summary>
    public bool Has(Scenario axes)
    {
        var known = Totals.In(Analyst?.Study ?? Study);
        return new[] { axes.Objective ?? Totals.Npv, axes.OtherAxis() ?? axes.Objective ?? Totals.Npv }.All(total =>
            known.Contains(total, Names.Comparer)
        );
    }

    public bool WasChosenBy(Scenario axes) =>
        Names.Same(axes.Objective ?? Totals.Npv, Run.Choices.Objective ?? Totals.Npv)
        && Names.Same(axes.More, Run.Choices.More)
        && Names.Same(axes.Less, Run.Choices.Less);

    /// <summary>One of its portfolios on a scenario's axes. It is proven only on its own.</summary>
    public Portfolio On(Scenario axes, Portfolio point)
    {
        var measure = axes.RiskMeasure();
        if (WasChosenBy(axes) && (axes.OtherAxis() is not null || measure == Run.Choices.RiskMeasure()))
            return point;
        return Criteria.Of(axes, Analyst!.Study).WithTotals(Analyst.Study, Analyst.Score(point.Plan(), measure));
    }

    public string Standing
    {
        get
        {
            if (Decision is not null)
                return "the one decided on";
            var isProven = (Searched?.Status ?? Run.Outcome?.Status) == SolutionStatus.Optimal;
            var found = isProven ? "" : " found";
            if (Tolerance is not { } tolerance)
                return Axes.IsOfNpv ? $"the most valuable{found}" : $"the greatest {Axes.Value.Name}{found}";
            return Chosen!.IsWithin(tolerance)
                ? $"best{found} within {Money.Amount(tolerance)}"
                : $"the safest; over {Money.Amount(tolerance)}";
        }
    }
}
