using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Library;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Files;

/// <summary>The ranges and budgets that are typed on the preview.</summary>
public class SetUpTests
{
    private const string Rated = "id,npv,cost,risk\nA,50,100,High";
    private const string Table = "ratings.csv\nrating,cost low,cost high,benefit low,benefit high\nHigh,-10%,40%,-30%,";
    private const string Typed = """
        {"ratings": {"High": {"costLow": "-10%", "costHigh": "40%", "benefitLow": "-30%"}}}
        """;

    [Fact]
    public void Typed_ratings_give_the_study_that_the_same_table_gives()
    {
        var typed = Reading.Of(Rated, mapping: ImportMapping.Parse(Typed).ToJson());
        var uploaded = new Reading(Given.Files([$"projects.csv\n{Rated}", Table]), new());

        Assert.Equal(uploaded.Study.Ratings, typed.Study.Ratings);
        Assert.Equal(uploaded.Npvs, typed.Npvs);
        Assert.True(typed.Npvs[0] < 50);
    }

    [Fact]
    public void Typed_ratings_beside_a_table_are_refused()
    {
        var both = new Reading(Given.Files([$"projects.csv\n{Rated}", Table]), ImportMapping.Parse(Typed));

        Assert.Contains("given both here and in ratings.csv", Assert.Single(both.Inspection.Problems).Message);
    }

    [Theory]
    [InlineData("""{"ratings": {"High": null}}""")]
    [InlineData("""{"ratings": {"High": {"worst": "5%"}}}""")]
    public void A_misshapen_rating_is_refused(string mapping) =>
        Assert.Throws<BadInputException>(() => ImportMapping.Parse(mapping));

    [Fact]
    public void Budgets_are_offered_by_year_for_what_can_be_spent()
    {
        var reading = Reading.Of(
            "id,npv,capex 2027,capex 2028,priority score,mandatory\nA,5,10,1,7,yes\nB,6,20,2,3,no",
            mapping: """{"budgets": {"capex 2027": "0.025k"}}"""
        );

        BudgetLine[] expected =
        [
            new("capex 2027", "capex 2027", 30, 10, 25),
            new("capex 2028", "capex 2028", 3, 1, null),
            new("capex", "capex, all periods", 33, 11, null),
        ];
        Assert.Equal(expected, BudgetLine.In(reading.Inspection, ["capex 2027"]));
    }

    [Fact]
    public void A_total_that_repeats_its_years_gets_no_budget_of_its_own()
    {
        var reading = Reading.Of("id,npv,capex 2027,capex 2028,total capex,hours\nA,5,10,1,11,4\nB,6,20,2,22,4");

        var keys = BudgetLine.In(reading.Inspection, []).Select(line => line.Key);
        Assert.Equal(["capex 2027", "capex 2028", "capex", "hours"], keys);
    }

    [Fact]
    public void A_budget_that_names_nothing_stays_in_sight_and_one_from_the_files_is_not_offered()
    {
        var reading = Reading.Of("id,npv,cost\nA,5,10", "cost,,8", """{"budgets": {"hours": "3"}}""");

        Assert.Equal(["hours"], BudgetLine.In(reading.Inspection, ["hours"]).Select(line => line.Key));
    }
}
