using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Pages.Common;

/// <summary>
/// A frontier's two axes as its reader knows them. The search keeps the negative of a total low where more of it is
/// wanted, and this turns that back.
/// </summary>
internal sealed class Axes
{
    private readonly Study study;
    private readonly IReadOnlyList<Portfolio> points;

    /// <param name="points">They set how many decimals the figures have.</param>
    public Axes(Study study, Scenario choices, IReadOnlyList<Portfolio> points)
    {
        this.study = study;
        this.points = points;
        Choices = choices;
        var money = Money.For(study, points);
        var measure = choices.RiskMeasure();
        Npv = new("Expected NPV", money, point => point.ExpectedNpv, "The average of all possible results.");
        Risk = new(measure.Title, money, point => point.Deviation(), measure.Explanation);
        Value = AxisOf(choices.Objective ?? Totals.Npv, point => point.Value());
        Other = choices.OtherAxis() is { } other ? AxisOf(other, point => Shown(point.Level(), choices)) : Risk;
    }

    public Scenario Choices { get; }

    /// <summary>What is made greatest.</summary>
    public Axis Value { get; }

    /// <summary>What that is weighed against.</summary>
    public Axis Other { get; }

    public Axis Npv { get; }

    public Axis Risk { get; }

    public bool IsOfNpv => Value == Npv;

    public bool IsAgainstRisk => Other == Risk;

    public bool WantsMore => Choices.More is not null;

    public bool HasNpv => study.LacksNpv != true;

    /// <summary>Its risk is worth showing, because it is an axis or something is uncertain.</summary>
    public bool ShowsRisk => HasNpv && (IsAgainstRisk || study.HasUncertainValues());

    /// <summary>The figures that describe a portfolio, with the axes first.</summary>
    public List<Axis> Figures
    {
        get
        {
            Axis?[] all =
            [
                Value,
                IsAgainstRisk && !HasNpv ? null : Other,
                HasNpv ? Npv : null,
                ShowsRisk ? Risk : null,
            ];
            return [.. all.OfType<Axis>().Distinct()];
        }
    }

    /// <summary>The other axis within a sentence, where every measure is simply the risk.</summary>
    public string Kept => IsAgainstRisk ? "risk" : Other.Name;

    /// <summary>What the frontier's first portfolio has, such as "less risk".</summary>
    public string Better => $"{(WantsMore ? "more" : "less")} {Kept}";

    public string Best => $"{(WantsMore ? "most" : "least")} {Kept}";

    public string Across => IsAgainstRisk ? Risk.Money.Heading($"Risk: {Risk.Name}") : Other.Heading;

    /// <summary>A figure that the search keeps low, as its reader knows it.</summary>
    public static double Shown(double level, Scenario choices) => choices.More is null ? level : 0.0 - level;

    /// <summary>The total of the other axis. Null where that axis is risk.</summary>
    public static double? OtherOf(Portfolio point, Scenario choices) =>
        point.Other is { } level ? Shown(level, choices) : null;

    /// <summary>A frontier point's bound, which is on the other axis.</summary>
    public static double? BoundOf(Portfolio point, Scenario choices) =>
        point.Bound is { } bound ? Shown(bound, choices) : null;

    /// <summary>The objective's name and unit, with decimals that suit a value of this size.</summary>
    public static Axis ValueOf(Study study, Scenario choices, double size)
    {
        var sample = new Portfolio(new Dictionary<string, double>(), size, 0, null, null) { Objective = size };
        return new Axes(study, choices, [sample]).Value;
    }

    public static string TitleOf(string total) =>
        Names.Key(total) switch
        {
            Totals.Npv => "Expected NPV",
            Totals.Count => "Count of projects",
            _ => $"Total {total}",
        };

    /// <summary>A cap on <see cref="Portfolio.Level"/>, as an amount of the other axis.</summary>
    public string Amount(double level) => Other.Money.Amount(Shown(level, Choices));

    /// <summary>The same as a phrase, such as "a risk of at most $5M". Null is no cap.</summary>
    public string Within(double? level)
    {
        if (level is not { } cap)
            return IsAgainstRisk && HasNpv ? "whatever the risk" : "within the limits";
        return $"with {(IsAgainstRisk ? "a risk" : Other.A)} of at {(WantsMore ? "least" : "most")} {Amount(cap)}";
    }

    /// <summary>What is known about how good a point of a frontier is.</summary>
    public string Proof(Portfolio point)
    {
        var rivals = $"no portfolio with this much {Value.Name}";
        if (point.Gap == 0)
            return $"Proven optimal: {rivals} has {Better}.";

        // A bound of 0 on a square says nothing.
        var isSquare = point.IsSquared && IsAgainstRisk;
        if (point.Bound is not { } bound || (isSquare && bound <= 0) || Words.ShownGap(point) is not (< 1 and { } gap))
        {
            var rival = IsAgainstRisk ? "a less risky portfolio" : $"a portfolio with {Better}";
            return $"Not proven optimal: it keeps every limit and rule, but {rival} may be worth as much.";
        }

        var standing =
            point.Gap <= Choices.Gap
                ? $"Proven within {Words.Gap(gap)} of optimal"
                : $"Not yet proven optimal (gap {Words.Gap(gap)})";
        var least = Other.Money.RoundedDown(isSquare ? Math.Sqrt(bound) : bound);
        return $"{standing}: {rivals} has {Other.A} {(WantsMore ? "above" : "below")} {Amount(least)}.";
    }

    private Axis AxisOf(string total, Func<Portfolio, double> of)
    {
        if (Names.Same(total, Totals.Npv))
            return Npv;

        var isScore = Names.Same(total, Totals.Score) && (Choices.Criteria ?? study.Criteria) is not null;
        var column = isScore ? null : study.Resources.FirstOrDefault(one => Names.Same(one.Resource, total));
        var unit = column?.Unit ?? (Names.Same(total, study.Investment()) ? study.Settings.Currency : null);
        var money = new Money(unit, points.Select(point => Math.Abs(of(point))).DefaultIfEmpty().Max());
        var periods = column?.Period is null ? "" : ", over all periods";
        var hint = isScore ? "The funded projects' weighted scores, added up." : $"Of the funded projects{periods}.";
        return new(TitleOf(column?.Resource ?? total), money, of, hint);
    }
}
