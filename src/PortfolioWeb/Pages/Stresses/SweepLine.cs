using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Pages.Common;
using PortfolioWeb.Pages.Scenarios;

namespace PortfolioWeb.Pages.Stresses;

/// <summary>One axis of a sweep while it is being typed.</summary>
internal sealed class SweepLine(string driver, DriverScale scale, double from, double to, int steps)
{
    public string Driver => driver;

    public DriverScale Scale => scale;

    public NumberBox From { get; } = new(scale.Typed(from));

    public NumberBox To { get; } = new(scale.Typed(to));

    public NumberBox Steps { get; } = new(steps);

    public string? Projects { get; set; }

    /// <summary>Null, with a problem added, unless each of its boxes holds a number.</summary>
    public SweepAxis? Read(List<Problem> problems)
    {
        if (From.Value is not null && To.Value is not null && Steps.Whole("steps", problems) is { } count)
            return new(driver, scale.LevelOf(From), scale.LevelOf(To), count, Projects);
        problems.Add(new($"Give the {scale.Title} a first level, a last level and a number of steps."));
        return null;
    }
}
