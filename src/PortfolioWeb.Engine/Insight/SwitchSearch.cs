using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Scenarios.Drivers;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Insight;

/// <summary>Moves one driver at a time, until a plan no longer fits or another wins by more than the gap.</summary>
internal sealed class SwitchSearch
{
    // A rival may win for a while and then lose again, so the way out is walked before any step is halved. The steps
    // grow, since a switch that is near matters most.
    private static readonly double[] Walk = [0.025, 0.05, 0.1, 0.2, 0.35, 0.6, 1];

    // In the driver's own units: a twentieth of a percent of a factor or a chance. A rate gets a tenth of this.
    private const double Resolution = 5e-4;

    private readonly Adviser adviser;
    private readonly Tornado asked;
    private readonly CancellationToken cancel;
    private readonly List<Portfolio> rivals = [];

    // What the best has over the plan before anything moves, which is no driver's doing.
    private readonly double headStart;
    private bool isProven = true;

    public SwitchSearch(Adviser adviser, Tornado asked, CancellationToken cancel)
    {
        this.adviser = adviser;
        this.asked = asked;
        this.cancel = cancel;
        var own = adviser.Assess(Choices, asked.Plan, cancel).Figures;
        Value = own.Value();
        headStart = Math.Max(0, BestIn(Choices, own)?.Value() - Value ?? 0);
    }

    /// <summary>The plan's, with nothing moved.</summary>
    public double Value { get; }

    private Scenario Choices => adviser.Scenario.Choices;

    public TornadoBar BarOf(Driver driver)
    {
        var levels = driver.Levels;
        var down = FirstSwitch(driver, levels.Least);
        var up = FirstSwitch(driver, levels.Most);
        return new(driver.Name, SwingAt(driver, levels.Low), SwingAt(driver, levels.High), down, up, isProven);
    }

    // Round levels give round figures in the words of a breach.
    private static double Rounded(Driver driver, double level)
    {
        var resolution = driver is RateDriver ? Resolution / 10 : Resolution;
        return Figures.Tidy(Math.Round(level / resolution) * resolution);
    }

    private Scenario At(Driver driver, double level) =>
        Choices.Stressed(new Stress(driver.Name, level, asked.Projects));

    private Swing SwingAt(Driver driver, double level)
    {
        if (!CanReach(driver, level))
            level = driver.Levels.Unchanged;
        var figures = adviser.Assess(At(driver, level), asked.Plan, cancel).Figures;
        return new(level, figures.Value(), figures.Deviation());
    }

    // A correlation may be impossible beside the others, and a rate may leave its range.
    private bool CanReach(Driver driver, double level)
    {
        try
        {
            adviser.Assess(At(driver, level), asked.Plan, cancel);
            return true;
        }
        catch (BadInputException)
        {
            return false;
        }
    }

    private Switch? FirstSwitch(Driver driver, double farthest)
    {
        var start = driver.Levels.Unchanged;
        var holds = start;
        foreach (var part in farthest == start ? [] : Walk)
        {
            var level = part == 1 ? farthest : Rounded(driver, start + (part * (farthest - start)));
            if (!CanReach(driver, level))
            {
                isProven = false;
                return null;
            }
            if (FailsAt(driver, level))
                return Narrowed(driver, holds, level);
            holds = level;
        }

        return null;
    }

    private Switch Narrowed(Driver driver, double holds, double fails)
    {
        while (Rounded(driver, (holds + fails) / 2) is var middle && (middle - holds) * (fails - middle) > 0)
        {
            if (FailsAt(driver, middle))
                fails = middle;
            else
                holds = middle;
        }

        var changed = At(driver, fails);
        var (own, breaches) = adviser.Assess(changed, asked.Plan, cancel);
        var breach = breaches.FirstOrDefault() ?? (own.IsWithin(CapFor(own)) ? null : "it is over the risk tolerance");
        return new(fails, breach, BestIn(changed, own) is { } best ? asked.Plan.To(best.Plan()) : null);
    }

    private bool FailsAt(Driver driver, double level)
    {
        var changed = At(driver, level);
        var (own, breaches) = adviser.Assess(changed, asked.Plan, cancel);
        if (breaches.Count > 0 || !own.IsWithin(CapFor(own)))
            return true;

        // The latest rival often still wins, and that needs no search.
        var margin = (Math.Max(Choices.Gap, Tolerances.Negligible) * Math.Abs(own.Value())) + headStart;
        if (rivals is [.., var latest] && adviser.Assess(changed, latest.Plan(), cancel) is (var rival, []))
        {
            if (rival.IsWithin(CapFor(own)) && rival.Value() > own.Value() + margin)
                return true;
        }

        return BestIn(changed, own)?.Value() > own.Value() + margin;
    }

    private double? CapFor(Portfolio own) => asked.HoldsOwn ? own.Level() : asked.Tolerance;

    private Portfolio? BestIn(Scenario changed, Portfolio own)
    {
        var best = adviser.Best(changed, CapFor(own), cancel, [own, .. rivals.TakeLast(3)]);
        isProven &= !best.Stopped;
        rivals.AddRange(best.Points.Where(point => asked.Plan.To(point.Plan()).Count > 0));
        return best.Points.SingleOrDefault();
    }
}
