using MathNet.Numerics.Distributions;
using PortfolioWeb.Engine;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Engine;

public class ConfidenceTests
{
    // At a share x, the cost is normal(100x, 20x) against 80, and the output normal(100x, 10x) against a floor of 60.
    private static readonly Study One = Given.Study(
        "projects.csv\nid,npv,sd,cost,cost sd,output,output sd,max share\nA,50,5,100,20,100,10,1",
        "limits.csv\nresource,min,max\ncost,,80\noutput,60,"
    );

    [Fact]
    public void A_share_is_as_large_as_the_confidence_allows() =>
        Assert.Equal(
            80 / (100 + (20 * Normal.InvCDF(0, 1, 0.8))),
            Solve(One, new() { Confidence = 0.8 }).Points[0].Shares["A"],
            1e-6
        );

    // 80 / (100 + 20z) = 60 / (100 − 10z) at z = 1.
    [Fact]
    public void The_highest_confidence_is_where_the_two_limits_meet() =>
        Assert.Equal(Normal.CDF(0, 1, 1), Solve(One, new() { Seeks = ConfidenceGoal.Max }).Confidence.Value, 2e-4);

    // The goal is the NPV at x = 2/3. 80 / (100 + 20z) × (50 − 5z) = 100/3 at z = 5/8.
    [Fact]
    public void The_balanced_confidence_reaches_the_goal_as_surely_as_it_keeps_the_limits() =>
        Assert.Equal(
            Normal.CDF(0, 1, 0.625),
            Solve(One, new() { Seeks = ConfidenceGoal.Balanced }).Confidence.Value,
            5e-4
        );

    [Fact]
    public void Whole_projects_get_the_confidence_of_their_surest_set()
    {
        // Only A with B, or C, reach the floor. Their costs are 2 and 1 standard deviations inside the budget.
        var study = Given.Study(
            "projects.csv\nid,npv,cost,cost sd,output\nA,1,40,3,5\nB,1,50,4,5\nC,9,90,10,10",
            "limits.csv\nresource,min,max\ncost,,100\noutput,10,"
        );
        var surest = Solve(study, new() { Seeks = ConfidenceGoal.Max });
        Assert.Equal(Normal.CDF(0, 1, 2), surest.Confidence.Value, 2e-4);
        Assert.Equal(["A", "B"], surest.Points[0].Shares.Keys);

        var scenario = SimulatedScenario.Of(study, new() { Confidence = 0.9 });
        var adviser = new Adviser(scenario, [], TimeSpan.FromMinutes(1));
        Assert.Equal(
            [9, 9, 9, 9, 2, 2, 2, 2, null],
            ConfidencePoint.Curve(adviser, null, default).Select(point => point.Value)
        );
        Assert.Equal(9, LimitWorth.Of(adviser, [study.Limits[0]], null, default).Single().Lifted.Found);
        Assert.Equal(Normal.CDF(0, 1, 1), adviser.OnAverages(null, default).LeastChance.Value, 1e-9);
    }

    [Fact]
    public void Planning_on_averages_misses_what_an_uncertain_rate_is_worth()
    {
        // 200 in ten periods at 10% is 77.1. Discounting is convex, so its expected value is more than B's certain 80.
        var study = Given.Study(
            "projects.csv\nid,npv,cash flow 0,cash flow 10,exclusive group\nA,,0,200,X\nB,80,,,X",
            "settings.csv\nsetting,value\ndiscount rate,10%\ndiscount rate uncertainty,5%"
        );
        var best = Solve(study, new()).Points[0];
        var averages = ScenarioSolver.OnAverages(study, new(), new MaxNpvQuestion(), default);
        Assert.Equal(
            ("A", "B", 80),
            (best.Shares.Keys.Single(), averages.Actual.Shares.Keys.Single(), averages.Promised)
        );
    }

    [Theory]
    [InlineData(0.3, null, "Auto", "from 0.5")]
    [InlineData(null, "Max", "Vns", "only the automatic method")]
    [InlineData(0.8, null, "Benders", "Use the automatic method")]
    public void What_cannot_be_solved_is_refused_by_name(double? confidence, string seeks, string method, string words)
    {
        var scenario = new Scenario
        {
            Confidence = confidence,
            Seeks = seeks is null ? null : Enum.Parse<ConfidenceGoal>(seeks),
            Method = Enum.Parse<Method>(method),
        };
        Assert.Contains(words, Assert.Throws<BadInputException>(() => Solve(One, scenario)).Message);
    }

    private static Solution Solve(Study study, Scenario scenario) =>
        ScenarioSolver.Solve(study, scenario with { Gap = 1e-7 }, new MaxNpvQuestion(), null, default);
}
