using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Scenarios.Drivers;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Pages.Common;

/// <summary>A driver's levels as people type and read them: "10" percent more, and not a factor of 1.1.</summary>
/// <param name="Label">For the field that takes a level.</param>
/// <param name="Zero">The level that is typed as 0.</param>
/// <param name="PerLevel">What is typed for each 1 of level.</param>
internal sealed record DriverScale(
    string Title,
    string Label,
    string? Unit,
    double Zero,
    double PerLevel,
    Func<double, string> Describe
)
{
    public string Heading =>
        Words.Capitalised(Title) + (Unit is null ? "" : $" ({(Label == Change ? "change, " : "")}{Unit})");

    private static string Change => "Change";

    /// <param name="name">A driver of the study, or the cap on risk.</param>
    public static DriverScale Of(string name, Study seen, string? projects = null)
    {
        if (Names.Same(name, SweepAxis.RiskCap))
        {
            var unit = seen.Settings.Currency;
            return new("cap on risk", "Cap", unit, 0, 1, cap => new Money(unit, Math.Abs(cap)).Amount(cap));
        }

        var driver = Driver.Named(name, seen)!;
        var title = projects is null ? driver.Title : $"{driver.Title} for {projects}";
        return driver switch
        {
            FactorDriver => new(title, Change, "%", 1, 100, driver.Describe),
            RateDriver => new(title, Change, "points", 0, 100, driver.Describe),
            ChanceDriver => new(title, "Becomes", "%", 0, 100, driver.Describe),
            _ => new(title, "Becomes", null, 0, 1, driver.Describe),
        };
    }

    /// <summary>Each value of each label, as a choice of projects.</summary>
    public static IEnumerable<(string Value, string Text)> GroupsIn(Study study)
    {
        // A label with more values than this is a remark, and no way to group projects.
        const int MostValues = 40;
        var selector = new ProjectSelector(study.Projects);
        var labels = selector.Columns().Select(column => selector.EachOf($"{column}:{ProjectSelector.Each}") ?? []);
        var groups = labels.Where(values =>
            values.Count is > 1 and <= MostValues && values.Count < study.Projects.Count
        );
        return groups.SelectMany(values => values).Select(group => (group, string.Join(": ", group.Split(':', 2))));
    }

    public double Typed(double level) => Math.Round((level - Zero) * PerLevel, 9);

    /// <summary>A percent sign in the box has already divided its number by 100.</summary>
    public double LevelOf(Scenarios.NumberBox box) =>
        Figures.Tidy(Zero + (box.Text!.Contains('%') ? box.Value!.Value : box.Value!.Value / PerLevel));
}
