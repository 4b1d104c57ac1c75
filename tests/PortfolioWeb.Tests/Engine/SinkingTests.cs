using PortfolioWeb.Engine;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Export;
using PortfolioWeb.Library;
using PortfolioWeb.Storage;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Engine;

/// <summary>The setting "first period", against sums written out by hand at a rate of 25%.</summary>
public class SinkingTests
{
    private const string Yearly = "capex 2027,capex 2028,capex 2029,annual benefit,life";

    [Theory]
    [InlineData("2028", Yearly, "100,40,0,50,2", -40 + (50 * 0.8) + (50 * 0.64))]
    [InlineData("2028", Yearly, "100,0,0,50,2", 50 + (50 * 0.8))]
    [InlineData("2029", Yearly, "100,0,0,50,2", 50)]
    [InlineData("2029", Yearly, "100,0,0,50,1", 0)]
    [InlineData("FY28", Yearly, "0,0,40,50,1", (-40 * 0.8) + (50 * 0.64))]
    [InlineData("2026", Yearly, "100,0,0,50,1", (-100 * 0.8) + (50 * 0.64))]
    [InlineData("2028", "capex 2027,capex 2029,benefit cost ratio", "100,50,3", 2 * 50 * 0.8)]
    [InlineData("2028", "cash flow 2027,cash flow 2028,cash flow 2029", "-100,30,90", 30 + (90 * 0.8))]
    [InlineData("2028", "capex 2027,capex 2028,production 2029", "100,30,2", -30 + (2 * 70 * 0.8))]
    [InlineData("2028", "capex 2027,capex 2028,npv", "100,30,12", 12)]
    public void What_is_left_is_valued_from_the_first_period(string now, string columns, string cells, double npv)
    {
        var price = columns.Contains("production") ? "\nprice,70" : "";
        var study = Given.Study($"projects.csv\nid,{columns}\nA,{cells}", Settings(now) + price);

        Assert.Equal(npv, Totals.AmountsOf(new Scenario().ApplyTo(study), "npv")[0], 1e-9);
        Assert.Equal(
            Documents.Write(study),
            Documents.Write(StudyReader.Inspect(StudyTables.Of(study)).Result().Study)
        );
    }

    [Fact]
    public void Sunk_spending_counts_in_no_limit_no_rating_and_no_stress()
    {
        var study = Given.Study(
            $"projects.csv\nid,{Yearly},risk rating\nA,100,0,50,500,1,High\nB,0,40,0,500,1,",
            "limits.csv\nresource,period,max,carry "
                + "over\ncapex,2027,1,yes\ncapex,2028,45,yes\ncapex,2029,45,\ncapex,,90,",
            "ratings.csv\nrating,cost low,cost high,benefit low,benefit high\nHigh,0,30%,0,0",
            Settings("2028")
        );

        // A invests 40 in today's money, which its rating makes 44 on average, and gets 320. B invests 40 and gets 400.
        Assert.Equal(320 - 44 + 400 - 40, Best(new()), 1e-9);
        Assert.Equal(320 - 22 + 400 - 20, Best(new Scenario().Stressed(StressText.Read("costs=0.5", ""))), 1e-9);

        double Best(Scenario choices) =>
            ScenarioSolver
                .Solve(study, choices, new MaxNpvQuestion(), null, CancellationToken.None)
                .Points[0]
                .ExpectedNpv;
    }

    [Theory]
    [InlineData("2031", "nothing is left to plan")]
    [InlineData("2", "none of the study's periods")]
    [InlineData("next year", "none of the study's periods")]
    public void A_first_period_that_the_study_lacks_is_located(string now, string mend)
    {
        var problem = Assert.Single(Given.Problems($"projects.csv\nid,{Yearly}\nA,1,1,1,1,1", Settings(now)));

        Assert.Equal(("settings.csv", 3), (problem.Source, problem.Row));
        Assert.Contains(mend, problem.Message);
    }

    private static string Settings(string now) => $"settings.csv\nsetting,value\ndiscount rate,25%\nfirst period,{now}";
}
