using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Studies;
using PortfolioWeb.Library;
using PortfolioWeb.Storage;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Files;

/// <summary>
/// Values from yearly benefits, ratios and ratings, and shared risks, as they are read. The rate is 10%.
/// </summary>
public class BenefitValueTests
{
    private const string Rate = "settings.csv\nsetting,value\ndiscount rate,10%";
    private const string Ratings = "ratings.csv\nrating,cost low,cost high,benefit low,benefit high\n";
    private const string Risks = "risks.csv\nrisk,chance,projects,loss\n";
    private const string Rated = "projects.csv\nid,npv,cost,risk rating\nA,50,100,High";

    [Fact]
    public void Benefits_start_in_the_period_after_the_last_investment()
    {
        var reading = Reading.OfFlows(
            "id,capex 2027,capex 2028,annual benefit,annual cost,life\n"
                + "A,100,,131,10,2\nB,10,55,121,,1\nC,,,11,,1\nD,5,,0,,"
        );

        Assert.Equal([110, 40, 10, -5], reading.Npvs);
        Assert.Equal(["capex"], reading.Study.Resources.Select(column => column.Resource).Distinct());
        Assert.EndsWith("(131 − 10) × 1.73554 − 100 = 110.", WorkedValue.Of(reading.Study.Projects[0].Value));
    }

    [Fact]
    public void A_ratio_is_of_the_discounted_investment_or_of_the_plain_one()
    {
        const string List = "id,cost 2027,cost 2028,BCR\nA,10,11,2.5";

        Assert.Equal([30], Reading.OfFlows(List).Npvs);
        Assert.Equal([31.5], Reading.Of(List).Npvs);
    }

    [Theory]
    [InlineData("Capex,Annual Savings,Useful Life (yrs)", "100,121,2")]
    [InlineData("Capital Cost,Savings per year,Lifetime", "100,121,2")]
    [InlineData("Investment ($),Yearly benefit ($/yr),Asset life", "100,0.121k,2")]
    public void A_planners_own_names_are_read_with_a_note(string header, string row)
    {
        var reading = Reading.OfFlows($"Project,{header}\nA,{row}").WithNoQuestion();

        Assert.Equal([110], reading.Npvs);
        Assert.Single(reading.Study.Resources);
        Assert.Contains("as annual benefit", reading.Notes);
    }

    [Fact]
    public void Doubtful_amounts_are_asked_about()
    {
        Assert.Equal(
            [110],
            Reading.OfFlows("id,capex ($k),Annual Savings ($),life\nA,100,121000,2").Answer("convert").Npvs
        );
        Assert.Equal([110], Reading.OfFlows("id,capex,Savings,life\nA,100,121,2").Answer("yearly").Npvs);
    }

    [Fact]
    public void A_list_with_values_of_its_own_keeps_these_columns_as_they_were()
    {
        var study = Reading.Of("id,npv,cost,annual benefit,life,BCR,risk rating\nA,7,1,2,3,4,High").Study;

        Assert.Equal(new CertainValue(7), study.Projects[0].Value);
        Assert.Equal(["cost", "annual benefit", "life", "BCR"], study.Resources.Select(column => column.Resource));
        Assert.Equal("High", study.Projects[0].Attributes["risk rating"]);
    }

    [Fact]
    public void A_row_with_another_value_keeps_it()
    {
        var reading = Reading.OfFlows(
            "id,npv,cost,Annual Savings,life,BCR\nA,7,100,121,2,\nB,,100,121,2,9\nC,,100,,,2"
        );

        Assert.Equal([7, 110, 100], reading.Npvs);
        Assert.Contains("valued another way: A (row 2)", reading.Notes);
    }

    [Theory]
    [InlineData("annual cost")]
    [InlineData("Annual Opex")]
    public void A_column_that_a_limit_names_stays_a_resource(string header)
    {
        var reading = Reading.OfFlows($"id,capex,annual benefit,{header},life\nA,100,131,10,2", $"{header},,5");

        Assert.Equal([110], reading.Npvs);
        Assert.Equal([10], reading.Use(header));
    }

    [Theory]
    [InlineData("id,cost,annual benefit\nA,1,2", "npv", "no life")]
    [InlineData("id,cost,annual benefit,life\nA,1,2,", "life", "no life")]
    [InlineData("id,cost,annual benefit,life\nA,1,2,2.5", "life", "whole number")]
    [InlineData("id,cost,annual benefit,life (months)\nA,1,2,24", "life (months)", "in years")]
    [InlineData("id,cost,annual benefit,annual cost,life\nA,1,2,-1,2", "annual cost", "positive amount")]
    [InlineData(
        "id,cost,annual benefit,annual cost,life\nA,1,2,1,2\nB,1,2,1,2\nC,1,2,some,2",
        "annual cost",
        "not a number"
    )]
    [InlineData("id,staff,benefit cost ratio\nA,1,2", null, "as one of: staff")]
    public void A_bad_list_is_refused_with_its_place(string list, string column, string words)
    {
        var problem = Assert.Single(Given.Problems($"projects.csv\n{list}", Rate));

        Assert.Equal(column, problem.Column);
        Assert.Contains(words, problem.Message);
    }

    [Theory]
    [InlineData(Ratings + "Low,0,1%,0,0", "risk rating", "not in the ratings table")]
    [InlineData(Ratings + "High,5%,9%,0,0", "cost low", "from -100% to 0")]
    [InlineData(Ratings + "High,0,60,0,0", "cost high", "its % sign")]
    [InlineData(Ratings + "High,0,0,0,0\nhigh,0,0,0,0", "rating", "already in row 2")]
    [InlineData(Risks + "Strike,30,A,5", "chance", "not a chance")]
    [InlineData(Risks + "Strike,30%,A,5\nStrike,20%,A,5", "chance", "one event")]
    [InlineData(Risks + "Strike,30%,B,5", "projects", "No project is called")]
    [InlineData(Risks + "Strike,30%,A,-5", "loss", "positive amount")]
    [InlineData(Risks + "Strike,30%,A,", "loss", "no loss")]
    [InlineData("settings.csv\nsetting,value\ninvestment,capex", "value", "Name one of: cost")]
    public void A_bad_table_is_refused_with_its_place(string table, string column, string words)
    {
        var problem = Assert.Single(Given.Problems(Rated, table));

        Assert.Equal(column, problem.Column);
        Assert.Contains(words, problem.Message);
    }

    [Fact]
    public void An_estimate_and_an_investment_in_different_units_cannot_be_rated()
    {
        var problems = Given.Problems(
            "projects.csv\nid,npv ($M),cost ($k),risk rating\nA,5,100,High",
            Ratings + "High,0,9%,0,0"
        );

        Assert.Contains("one unit", Assert.Single(problems).Message);
    }

    [Fact]
    public void A_register_of_risks_is_left_out_with_a_warning()
    {
        var imported = StudyReader.Read(Given.Files(Rated, "risks.csv\nrisk,owner,impact\nStrike,Ann,3"));

        Assert.Null(imported.Study.Risks);
        Assert.Contains("left out", Assert.Single(imported.Warnings));
    }

    [Fact]
    public async Task Everything_survives_an_edit_and_storage_and_shows_in_a_comparison()
    {
        const string List = """
            projects.csv
            id,npv,sd,spend 1,spend 2,annual benefit,annual cost,life,BCR,discount rate,chance,Risk Level,site
            A,50,,100,11,,,,,,,3,North
            B,,,10,,9,1,5,,5%,,1,North; South
            C,,,10,11,,,,2,,,3,South
            D,,,10,,9,,5,,,50%,1,
            E,5,1,,,,,,,,,,
            """;
        const string Scale = Ratings + "1,0,10%,0,0\n3,-10%,70%,-50%,20%";
        var study = Given.Study(List, Rate, Scale, Risks + "Strike,30%,site:North,4\nStrike,,A;E,1");
        var other = Given.Study(
            List,
            Rate,
            Scale.Replace("70%", "80%"),
            Risks + "Strike,30%,site:North,4\nStrike,,A,1"
        );
        var stored = Documents.Write(study);

        Assert.Equal((160 * 0.9) - (110 * 1.2) - (0.3 * 5), new Exposure(study).ExpectedNpv(study.Projects[0]), 1e-9);
        Assert.Equal(stored, Documents.Write((await new StudyEdit(study).ReadAsync()).Result().Study));
        Assert.Equal(stored, Documents.Write(Documents.Read<Study>(stored)));
        Assert.Equal(
            ["ratings: 3, cost high", "Risk Strike: loss of E"],
            InputDifferences.Between([(study, new()), (other, new())]).Select(difference => difference.Input)
        );
    }

    [Fact]
    public void Payback_and_the_irr_exist_only_where_they_mean_something()
    {
        var study = Reading
            .OfFlows(
                "id,npv,capex 1,capex 2,annual benefit,life\n"
                    + "A,,,100,144,1\nB,,100,,40,4\nC,,100,,25,2\nD,,100,,0,2\nE,50,100,,,"
            )
            .Study;
        var all = study.Projects.Select(project => Appraisal.Of(study, project)).ToList();

        Assert.Equal([100.0 / 144, 2.5, null, null, null], all.Select(one => one.Payback));
        Assert.Equal(0.44, all[0].Irr.Value, 1e-9);
        Assert.Equal(100, Enumerable.Range(1, 4).Sum(year => 40 * Math.Pow(1 + all[1].Irr.Value, -year)), 1e-9);
        Assert.Equal(100, Enumerable.Range(1, 2).Sum(year => 25 * Math.Pow(1 + all[2].Irr.Value, -year)), 1e-9);
        Assert.Equal([null, null], all[3..].Select(one => one.Irr));
        Assert.Equal(1.44 / 1.1, all[0].BenefitPerCost.Value, 1e-9);
        Assert.Equal(1.5, all[4].BenefitPerCost);
    }
}
