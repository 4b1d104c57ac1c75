using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Scenarios.Drivers;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Insight;

/// <summary>A plan at one level of a driver.</summary>
/// <param name="Deviation">Its risk, in money.</param>
internal sealed record Swing(double Level, double Value, double Deviation);

/// <summary>The nearest level of a driver at which a plan is no longer the one to choose.</summary>
/// <param name="Breach">
/// The first limit or rule that it breaks there. Null if it still fits, and is only beaten.
/// </param>
/// <param name="Change">From it to the best plan there. Null if there is none.</param>
internal sealed record Switch(double Level, string? Breach, PlanChange? Change);

/// <param name="Down">Null if nothing changes as far down as the driver was moved.</param>
internal sealed record TornadoBar(string Driver, Swing Low, Swing High, Switch? Down, Switch? Up, bool IsProven);

/// <param name="Value">The plan's, with nothing moved.</param>
/// <param name="Bars">The driver that moves the value most comes first.</param>
internal sealed record TornadoResult(double Value, IReadOnlyList<TornadoBar> Bars) : AnalysisResult;

/// <summary>Ranks a study's drivers by how far they move one plan, and finds their switching values.</summary>
/// <param name="Tolerance">What rivals must stay within, as for the <see cref="Adviser"/>.</param>
/// <param name="HoldsOwn">In place of a tolerance, rivals must stay within the plan's own risk, as that moves.</param>
/// <param name="Projects">The drivers move only for these. Null for all.</param>
internal sealed record Tornado(Plan Plan, double? Tolerance, bool HoldsOwn, string? Projects = null) : SolvableInquiry
{
    public override IEnumerable<Problem> Problems(Scenario scenario, Study seen)
    {
        if (Projects is not null && new ProjectSelector(seen.Projects).Problem(Projects) is { } problem)
            return [new(problem, "projects")];
        return DriversIn(seen).Count > 0 ? [] : [new("The study has no costs, benefits or risks to move.", "tornado")];
    }

    public override Solution Solve(
        SimulatedScenario scenario,
        Action<AnalysisProgress> report,
        CancellationToken cancel
    )
    {
        // A rival must win by the scenario's gap, so each search is a good deal closer than that.
        var adviser = AdviserFor(scenario, scenario.Choices.Gap / 10);
        var search = new Lazy<SwitchSearch>(() => new(adviser, this, cancel));
        var steps = DriversIn(scenario.Seen)
            .ConvertAll(driver => new Func<TornadoBar>(() => search.Value.BarOf(driver)));
        return StepByStep(steps, SumUp, report);

        (AnalysisResult, bool) SumUp(List<TornadoBar> bars)
        {
            var ranked = bars.OrderByDescending(bar => Math.Abs(bar.High.Value - bar.Low.Value));
            return (new TornadoResult(search.Value.Value, [.. ranked]), bars.TrueForAll(bar => bar.IsProven));
        }
    }

    // A group's own correlation has no one level that stands for the study as it is.
    private List<Driver> DriversIn(Study seen) =>
        Driver
            .Usual(seen)
            .FindAll(driver =>
                Projects is null
                || (driver.IsRelative && new Stress(driver.Name, driver.Levels.High, Projects).WhyNot(seen) is null)
            );
}
