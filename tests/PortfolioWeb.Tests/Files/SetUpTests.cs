using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Studies;
using PortfolioWeb.Files.Tables;
using PortfolioWeb.Library;
using PortfolioWeb.Pages.Import;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Files;

/// <summary>The answers to the guided set-up, and the lists that need it.</summary>
public class SetUpTests
{
    private const string Rated = "id,npv,cost,risk\nA,50,100,High";
    private const string Table = "ratings.csv\nrating,cost low,cost high,benefit low,benefit high\nHigh,-10%,40%,-30%,";
    private const string Typed = """
        {"ratings": {"High": {"costLow": "-10%", "costHigh": "40%", "benefitLow": "-30%"}}}
        """;

    private const string Weights = """
        {"criteria": {
            "Fit": {"weight": 3, "worst": 0, "best": 5},
            "Months": {"weight": 1, "worst": 24, "best": 0, "weightMin": 0.5, "weightMax": 2}}}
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

    [Fact]
    public void Typed_criteria_give_the_weighted_mean_of_the_scaled_columns()
    {
        var study = Reading
            .Of("Ref No.,Scheme,Est. Cost,Fit,Months\nP-1,Pond,£120,4,6\nP-2,Park,£80,1,18", mapping: Weights)
            .Study;

        Assert.Equal([new("Fit", 3, 0, 5), new("Months", 1, 24, 0, 0.5, 2)], study.Criteria);
        Assert.Equal([((3 * 80) + 75) / 4.0, ((3 * 20) + 25) / 4.0], Totals.AmountsOf(study, Totals.Score));
        Assert.Equal([("P-1", "Pond"), ("P-2", "Park")], study.Projects.Select(project => (project.Id, project.Name)));
        Assert.Equal("£", study.Resources[0].Unit);
    }

    [Fact]
    public void A_bad_answer_is_shown_at_its_own_question_and_line()
    {
        var mapping = ImportMapping.Parse(
            """{"criteria": {"fit": {"weight": 1}, "reach": {"weight": "much"}}, "budgets": {"cost": "lots"}}"""
        );
        var reading = new Reading(Given.Files("projects.csv\nid,cost,fit,reach\nA,1,2,3"), mapping);

        var problems = new SetUpProblems(reading.Inspection, mapping);
        Assert.StartsWith("Reach: \"much\" is not a number", Assert.Single(problems.In(TableKind.Criteria)));
        Assert.StartsWith("Cost: \"lots\" is not a number", Assert.Single(problems.In(TableKind.Limits)));
        Assert.Empty(problems.Others);
    }

    [Fact]
    public void Ticked_projects_join_those_that_the_list_marks_and_an_unknown_one_is_refused()
    {
        const string List = "id,npv,mandatory\nA,1,yes\nB,2,no\nC,3,no";

        var study = Reading.Of(List, mapping: """{"mandatory": ["c"]}""").Study;
        Assert.Equal([true, false, true], study.Projects.Select(project => project.Mandatory));
        var refused = Reading.Of(List, mapping: """{"mandatory": ["D"]}""").Inspection.Problems;
        Assert.Contains("No project is called \"D\"", Assert.Single(refused).Message);
    }

    [Fact]
    public void A_column_that_may_mean_mandatory_warns_a_script_and_stops_the_preview()
    {
        const string List = "id,npv,Statutory?,Permit required\nA,-1,x,no\nB,2,,yes";
        var script = Reading.Of(List);
        var preview = new Reading(Given.Files($"projects.csv\n{List}"), new(), Audience.Preview);

        Assert.DoesNotContain(script.Study.Projects, project => project.Mandatory);
        Assert.Contains("Statutory?", Assert.Single(script.Inspection.Warnings));
        Assert.Equal([true, false], preview.Answer("mandatory").Study.Projects.Select(project => project.Mandatory));
    }

    [Theory]
    [InlineData("Req #,Project Title,Capex,BCR\nR-7,Roof,5,2\nR-9,Lift,6,3", "R-7")]
    [InlineData("Req #,Project Title,Capex,NPV\nR-7,Roof,5,2\nR-9,Lift,6,3", "Roof")]
    [InlineData("Req #,Project Title,Capex,BCR,Requires\nR-7,Roof,5,2,\nR-9,Lift,6,3,Roof", "Roof")]
    [InlineData("Req #,Project Title,Capex,BCR,Requires\nR-7,Roof,5,2,\nR-9,Lift,6,3,R-7", "R-7")]
    [InlineData("No.,Project Title,Capex,BCR\n1,Roof,5,2\n2,Lift,6,3", "Roof")]
    [InlineData("Project Title,Capex,BCR,Staff #\nRoof,5,2,4\nLift,6,3,7", "Roof")]
    public void A_request_number_is_the_id_unless_titles_are_relied_on(string list, string firstId) =>
        Assert.Equal(firstId, Reading.Of(list).Ids[0]);

    [Fact]
    public void A_request_list_keeps_its_currency_and_the_spelling_of_its_years()
    {
        var study = Reading.OfFlows("id,FY27 Capex,Annual Savings,Life\nA,$100,$121,1").Study;

        Assert.Equal([new("capex", "FY27", "$")], study.Resources);
        Assert.Equal("$", study.Settings.Currency);
        Assert.Equal(10, study.Projects[0].Value.Mean(), 9);
    }

    [Fact]
    public void One_life_serves_a_list_that_has_none()
    {
        const string List = "name,capex,annual savings\nA,100000,121k\nB,50000,0\nTotal,150000,121k";
        const string Answers = """{"sheets": {"projects": {"life": 2}}, "settings": {"discount rate": "10%"}}""";

        var npvs = Reading.Of(List, mapping: Answers).Npvs;
        Assert.Equal([110_000 + 100_000 - 100_000, -50_000], npvs.Select(npv => Math.Round(npv, 6)));
    }

    [Fact]
    public void A_project_rated_low_is_not_taken_for_the_header()
    {
        var reading = Reading.Of("Item,Spend,Fit,Confidence\nPress,400,3,Low\nDock,300,4,High");

        Assert.Equal(1, reading.Inspection.Projects.HeaderRow);
        Assert.Equal([reading.Inspection.Gaps[Gap.Values]], reading.Inspection.Problems);
    }

    [Fact]
    public void High_confidence_starts_with_the_ranges_of_low_risk()
    {
        var table = Reading.Of("id,npv,risk,confidence\nA,1,Low,High\nB,1,High,Low").Inspection.Projects;

        Assert.Equal(
            StartingRatings.For(table, table["risk"])["Low"],
            StartingRatings.For(table, table["confidence"])["High"]
        );
    }

    [Fact]
    public void The_templates_lack_only_what_the_set_up_asks_for()
    {
        var requests = StudyReader.Inspect([InputFile.Of("requests.xlsx", Template.RequestList())]);
        var scored = StudyReader.Inspect([InputFile.Of("scored.xlsx", Template.ScoredList())]);

        Assert.Equal([requests.Gaps[Gap.DiscountRate]], requests.Problems);
        Assert.Equal(3, scored.Result().Study.Criteria.Count);
        Assert.Empty(requests.Warnings.Concat(scored.Warnings));
    }

    [Fact]
    public async Task Answers_are_remembered_for_next_years_list_and_those_that_no_longer_fit_are_named()
    {
        await using var server = await TestServer.StartedAsync();
        using var draft = server.Get<ImportDraft>();
        await BeginAsync("id,npv,FY27 Capex,FY28 Capex\nA,5,1,2\nB,6,3,4");
        await draft.ChangeAsync(
            ImportMapping.Parse("""{"budgets": {"capex fy27": 4, "capex fy28": 7}, "mandatory": ["A", "B"]}""")
        );
        await draft.SaveAsync();

        await BeginAsync("id,npv,FY28 Capex,FY29 Capex\nB,6,4,0\nC,7,1,1");

        var study = draft.Inspection.Result().Study;
        Assert.Equal([new Limit("capex", "fy28", null, 7)], study.Limits);
        Assert.Equal([true, false], study.Projects.Select(project => project.Mandatory));
        Assert.Collection(
            draft.Lapsed,
            ticked => Assert.EndsWith("no longer in the list: A.", ticked),
            budget => Assert.StartsWith("The budget of 4 for capex fy27 is not used", budget)
        );

        await BeginAsync("id,npv,FY28 Capex,FY29 Capex\nC,7,1,1", "limits.csv\nresource,max\ncapex,9");
        Assert.Equal([new Limit("capex", null, null, 9)], draft.Inspection.Result().Study.Limits);

        await BeginAsync("id,npv,cost\nC,7,1", "limits.csv\nresource,max\ncost,9");
        Assert.False(draft.NeedsSetUp);

        async Task BeginAsync(string list, params string[] others)
        {
            var files = Given
                .Files([$"projects.csv\n{list}", .. others])
                .Select(file => new IncomingFile(file.Name, null, file.Open));
            await draft.BeginAsync(await server.Get<Uploads>().StageAsync([.. files], _ => { }, default));
        }
    }
}
