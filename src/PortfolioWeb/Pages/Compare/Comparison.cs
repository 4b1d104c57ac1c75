using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Library;
using PortfolioWeb.Pages.Charts;
using PortfolioWeb.Pages.Common;
using PortfolioWeb.Pages.Runs;
using PortfolioWeb.Pages.Shell;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Pages.Compare;

/// <summary>Runs side by side. They may be of different versions or studies: projects are matched by id.</summary>
internal sealed class Comparison
{
    public const int Most = 6;

    private readonly List<Dictionary<string, string>> ids;
    private readonly List<Plan?> chosen;

    public Comparison(IReadOnlyList<Side> sides)
    {
        Sides = sides;
        var units = sides.Select(side => side.Study.Settings.Currency).Distinct().ToList();
        HasMixedUnits = units.Count > 1;
        Money = Money.For(sides[0].Study, sides.SelectMany(side => side.Frontier)) with
        {
            Unit = HasMixedUnits ? null : units[0],
        };
        Differences = InputDifferences
            .Between([.. sides.Select(side => (side.Study, side.Run.Solved))])
            .ConvertAll(string[] (one) => [one.Input, .. one.Values.Select(value => value ?? "–")]);
        Projects = [.. sides.SelectMany(side => side.Study.Projects).DistinctBy(project => project.Id, Names.Comparer)];
        ids =
        [
            .. sides.Select(side =>
                side.Study.Projects.ToDictionary(project => project.Id, project => project.Id, Names.Comparer)
            ),
        ];
        chosen = [.. sides.Select(side => side.Chosen?.Plan())];
        Measures = [.. sides.Select(side => side.Run.Choices.RiskMeasure()).Distinct()];
        Figures = FiguresTable();
    }

    public IReadOnlyList<Side> Sides { get; }

    public Money Money { get; }

    public bool HasMixedUnits { get; }

    /// <summary>Those of the scenarios. The chart shows every portfolio by the first.</summary>
    public List<Engine.Risk.Measure> Measures { get; }

    /// <summary>The chart has the first scenario's axes.</summary>
    public Scenario Leading => Sides[0].Run.Choices;

    public bool HasDistributions => Sides.Any(side => side.Axes.ShowsRisk);

    public TextTable Figures { get; }

    public List<string[]> Differences { get; }

    public List<Project> Projects { get; }

    /// <summary>What a side's portfolio does with a project.</summary>
    public string Fate(int side, Project project)
    {
        if (!ids[side].TryGetValue(project.Id, out var id))
            return "not in the study";
        if (chosen[side] is not { } plan)
            return "–";
        if (!plan.Funds(id))
            return "out";

        // The terms come in brackets, after a space.
        return plan.Terms(id) is { Length: > 0 } terms ? $"funded, {terms[2..^1]}" : "funded";
    }

    public bool Differs(Project project) => Sides.Select((_, side) => Fate(side, project)).Distinct().Count() > 1;

    public IEnumerable<string> AxisWarnings()
    {
        var axes = Sides[0].Axes;
        var chart = $"The chart has the first scenario's axes, {axes.Value.Name} against {axes.Other.Name}.";
        foreach (var side in Sides.Where(side => !side.Has(Leading)))
            yield return $"{chart} {side.Name} has no such totals, so it is not on it.";
        foreach (var side in Sides.Where(side => side.Has(Leading) && !side.WasChosenBy(Leading)))
            yield return $"{chart} {side.Name} was not chosen by those, so its dots are hollow.";

        var weightings = Sides
            .Where(side => side.Run.Choices.UsesScore())
            .Select(side => Documents.Write(side.Run.Choices.Criteria ?? side.Study.Criteria));
        if (weightings.Distinct().Count() > 1)
            yield return "Each scenario scores by its own weights, so a higher score is not a better portfolio.";
    }

    public Figure FrontiersFigure()
    {
        var drawn = Sides.Index().Where(one => one.Item.Has(Leading)).ToList();
        var curves = drawn.ConvertAll(one => one.Item.Frontier.ConvertAll(point => one.Item.On(Leading, point)));
        var study = Sides[0].Study with { Settings = Sides[0].Study.Settings with { Currency = Money.Unit } };
        var figure = OverlayFigure.OfFrontiers(new(study, Leading, [.. curves.SelectMany(curve => curve)]));
        foreach (var ((k, side), points) in drawn.Zip(curves))
            figure.Frontier(side.Name, points, side.Run.Choices.Gap, ChartColours.Series[k], k);

        foreach (var (k, side) in drawn)
        {
            var point = side.Chosen is { } portfolio ? side.On(Leading, portfolio) : null;
            figure.Point(side.Name, point, ChartColours.Series[k], inLegend: false);
        }
        return figure.Done();
    }

    public Figure DistributionsFigure() =>
        CumulativeFigure.Of(
            Money,
            [.. Sides.Select((side, k) => (side.Name, chosen[k] is { } plan ? side.Analyst!.Outcomes(plan) : null))]
        );

    private static Portfolio By(Engine.Risk.Measure measure, Side side, Portfolio point) =>
        measure == side.Run.Choices.RiskMeasure() ? point : side.Analyst!.Score(point.Plan(), measure);

    private TextTable FiguresTable()
    {
        var profiles = Sides.Select((side, k) => chosen[k] is { } plan ? side.Analyst!.Profile(plan) : null).ToList();
        var resources = Sides
            .SelectMany(side => side.Study.Resources)
            .DistinctBy(column => (Names.Key(column.Resource), column.Unit));
        List<string[]> rows =
        [
            ["Run", .. Sides.Select(side => RunVerdict.Of(side.Run.State, side.Run.Outcome).Text)],
            Row("Its figures are", (side, _) => Exactness.Briefly(side.Analyst!.Scenario)),
            Row("Portfolio shown", (side, _) => side.Standing),
            .. Values(),
            .. HasDistributions ? Spreads() : [],
            Row("Projects funded", (side, _) => $"{side.Chosen!.Shares.Count:N0} of {side.Study.Projects.Count:N0}"),
            .. resources.Select(UseRow),
            Row("Top of the frontier", (side, _) => side.Axes.Value.Amount(side.Frontier[^1])),
        ];
        return new(["Figure", .. Sides.Select(side => side.Name)], rows);

        string[] Row(string name, Func<Side, PortfolioProfile, string> cell) =>
            [name, .. Sides.Select((side, k) => profiles[k] is { } profile ? cell(side, profile) : "–")];

        string[] Amounts(string name, Func<Side, PortfolioProfile, double> amount) =>
            Row(name, (side, profile) => side.Axes.HasNpv ? side.Money.Amount(amount(side, profile)) : "–");

        IEnumerable<string[]> Values()
        {
            if (Sides.Any(side => side.Run.Choices.UsesScore() && side.Analyst?.Study.Criteria is not null))
                yield return Row("Total weighted score", (side, _) => ScoreOf(side));
            if (Sides.Any(side => side.Axes.HasNpv))
                yield return Amounts("Expected NPV", (side, _) => side.Chosen!.ExpectedNpv);
        }

        List<string[]> Spreads() =>
            [
                .. Measures.Select(Risks),
                Amounts("Low case (P10)", (_, profile) => profile.P10.Value),
                Amounts("Middle (P50)", (_, profile) => profile.P50.Value),
                Amounts("High case (P90)", (_, profile) => profile.P90.Value),
                Row("Chance of a loss", (_, profile) => Words.Chance(profile.ChanceOfLoss.Value)),
            ];

        string[] Risks(Engine.Risk.Measure measure) =>
            Amounts(measure.Title, (side, _) => By(measure, side, side.Chosen!).Deviation());
    }

    private static string ScoreOf(Side side)
    {
        var study = side.Analyst!.Study;
        if (study.Criteria is null)
            return "–";
        var score = new ProjectTotal(Totals.AmountsOf(study, Totals.Score)).Of(study, side.Chosen!.Plan());
        return new Money(null, Math.Abs(score)).Amount(score);
    }

    private string[] UseRow(ResourceColumn resource) =>
        [$"Total {resource.Resource}", .. Sides.Select((side, k) => TotalUse(side, chosen[k], resource))];

    private static string TotalUse(Side side, Plan? plan, ResourceColumn resource)
    {
        if (plan is null)
            return "–";
        var uses = side.Analyst!.Audit.Totals(plan)
            .Zip(side.Study.Resources, (used, column) => (Used: used, Column: column))
            .Where(use => Names.Same(use.Column.Resource, resource.Resource) && use.Column.Unit == resource.Unit)
            .ToList();
        if (uses.Count == 0)
            return "–";
        var total = uses.Sum(use => use.Used);
        return new Money(resource.Unit, Math.Abs(total)).Amount(total);
    }
}
