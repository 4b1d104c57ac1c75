using PortfolioWeb.Engine;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Engine;

/// <summary>Only a late start moves an uncertain use into the period that has a limit.</summary>
public class LateUncertaintyTests
{
    [Theory]
    [InlineData(2028, 1, true)]
    [InlineData(2029, 2, true)]
    [InlineData(2028, 0, false)]
    [InlineData(2029, 1, false)]
    public void A_limit_is_uncertain_if_a_possible_delay_reaches_it(int period, int mostDelay, bool isUncertain) =>
        Assert.Equal(isUncertain, StudyOf(period, mostDelay).HasUncertainLimits());

    // The floor forces the late start, and the ceiling is then one sd away.
    [Fact]
    public void A_confidence_is_held_or_found()
    {
        Assert.Equal(10 / 1.1, Assert.Single(Solve(new() { Confidence = 0.7 }).Points).ExpectedNpv, 1e-9);
        Assert.Equal(SolutionStatus.Infeasible, Solve(new() { Confidence = 0.9 }).Status);
        Assert.Equal(0.8413, Solve(new() { Seeks = ConfidenceGoal.Max }).Confidence.Value, 2e-4);
        Assert.InRange(Solve(new() { Seeks = ConfidenceGoal.Balanced }).Confidence.Value, 0.5, 0.8414);
    }

    [Fact]
    public void Without_a_confidence_there_is_a_warning() =>
        Assert.Contains(Solve(new()).Warnings, warning => warning.Contains("no confidence was asked for"));

    private static Solution Solve(Scenario scenario) =>
        ScenarioSolver.Solve(StudyOf(2028, 1), scenario, new MaxNpvQuestion(), null, default);

    private static Study StudyOf(int period, int mostDelay) =>
        Given.Study(
            "projects.csv\nid,npv,sd,capex 2027,capex 2027 sd,capex 2028,capex 2029,max delay,discount rate\n"
                + $"A,10,1,100,50,0,0,{mostDelay},0.1",
            $"limits.csv\nresource,period,min,max\ncapex,{period},20,150"
        );
}
