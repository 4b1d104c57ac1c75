using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Library;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Files;

/// <summary>What a list says about where its projects stand, and about how they hang together.</summary>
public class StatusTests
{
    private const string Begun = "id,Status,npv\nA,In progress,-1\nB,Proposed,2\nC,Gate 4,3\nD,Proposed,1";

    [Fact]
    public void A_script_with_no_answer_reads_started_projects_as_requests_and_is_warned()
    {
        var reading = Reading.Of(Begun);

        Assert.All(reading.Study.Projects, project => Assert.Null(project.IsStarted));
        Assert.Contains("\"status In progress\": \"started\"", Assert.Single(reading.Inspection.Warnings));
    }

    [Fact]
    public void The_preview_counts_every_word_and_waits_for_the_one_that_tells()
    {
        var reading = Preview(Begun);

        var words = reading.Inspection.Projects.Statuses.Select(status => (status.Word, status.Count));
        Assert.Equal([("Gate 4", 1), ("In progress", 1), ("Proposed", 2)], words.Order());
        Assert.Equal(["A"], StartedIn(reading.Answer("started").Study));
    }

    [Fact]
    public async Task Any_word_can_mean_started_and_an_edit_keeps_that()
    {
        var study = Answered(Begun, """{"status Gate 4": "started", "status in progress": "candidate"}""").Study;

        Assert.Equal(["C"], StartedIn(study));
        Assert.Equal(["C"], StartedIn((await new StudyEdit(study).ReadAsync()).Result().Study));
    }

    [Theory]
    [InlineData("yes", "no")]
    [InlineData("March", "June")]
    public void A_column_called_started_stays_a_label(string first, string second)
    {
        var study = Reading.Of($"id,started,npv\nA,{first},1\nB,{second},1").Study;

        Assert.Empty(StartedIn(study));
        Assert.Equal([first, second], study.Projects.Select(project => project.Attributes["started"]));
    }

    [Fact]
    public void A_column_of_yes_and_no_can_be_confirmed_as_started() =>
        Assert.Equal(["A"], StartedIn(Preview("id,Started?,npv\nA,yes,1\nB,no,1").Answer("started").Study));

    [Fact]
    public void A_finished_prerequisite_is_satisfied_and_a_cancelled_one_is_not()
    {
        const string List = "id,Status,npv,requires\nA,Done,1,\nB,Axed,1,\nC,New,1,A\nD,New,1,B\nE,New,1,D\nF,New,1,";
        var files = Given.Files($"projects.csv\n{List}", "rules.csv\nrule,projects\nrequires,F;A;C\nrequires,C;A");
        var reading = new Reading(files, Answers("""{"status Done": "finished", "status Axed": "cancelled"}"""));

        Assert.Equal(["C", "F"], reading.Ids);
        Assert.Equal([("F", "C")], reading.Study.Needs().Where(need => need.Project != need.Needed));
        Assert.Equal(2, reading.Inspection.Warnings.Count);
    }

    [Fact]
    public void A_must_do_that_needs_a_cancelled_project_is_refused()
    {
        const string List = "id,Status,npv,requires,mandatory\nA,Cancelled,1,,\nB,New,1,A,yes";

        var problem = Assert.Single(Reading.Of(List).Answer("cancelled").Inspection.Problems);

        Assert.Equal((3, "requires"), (problem.Row, problem.Column));
    }

    [Fact]
    public void The_previews_budgets_leave_out_what_is_sunk_and_count_what_has_started()
    {
        const string List = "id,npv,capex 2027,capex 2028,keep as started\nA,1,10,20,yes\nB,1,1,2,";
        var mapping = """{"settings": {"first period": "2028"}, "budgets": {"capex 2027": 5}}""";

        var lines = BudgetLine.In(Reading.Of(List, mapping: mapping).Inspection, ["capex 2027"]);

        Assert.Equal(
            [("capex 2028", 22, 20, false), ("capex", 22, 20, false), ("capex 2027", null, 0, true)],
            lines.Select(line => (line.Key, line.Requested, line.MustDo, line.IsOver))
        );
    }

    [Fact]
    public void Remarks_that_name_projects_become_rules_only_when_asked_to()
    {
        const string List = "id,npv,Notes\nP1,1,Needs P2.\nP2,1,Either this or P3\nP3,1,No longer needs P1";

        var study = Preview(List).Answer("rule", isOpen: false).Answer("rule", isOpen: false).Study;

        Assert.Equal([("P1", "P2")], study.Needs());
        Assert.Equal("at most 1 of P2 and P3", Assert.Single(study.Rules).Describe());
        Assert.Empty(Reading.Of(List).WithNoQuestion().Study.Needs());
    }

    [Fact]
    public void Request_numbers_name_prerequisites_before_they_have_become_the_ids()
    {
        const string List = """
            Req #,Project Title,Cost,benefit cost ratio,Status,Notes
            R-1,Dam,5,2,Completed,
            R-2,Pier,5,2,Proposed,Needs R-1
            R-3,Road,5,2,Proposed,Needs the pier (R-2)
            """;

        var study = Preview(List).Answer("rule", isOpen: false).Answer("finished").Study;

        Assert.Equal([("R-3", "R-2")], study.Needs());
    }

    private static Reading Preview(string list) => new(Given.Files($"projects.csv\n{list}"), new(), Audience.Preview);

    private static Reading Answered(string list, string answers) =>
        new(Given.Files($"projects.csv\n{list}"), Answers(answers));

    private static ImportMapping Answers(string answers) =>
        ImportMapping.Parse($$"""{"sheets": {"projects": {"answers": {{answers}} } } }""");

    private static IEnumerable<string> StartedIn(Study study) =>
        study.Projects.Where(project => project.IsStarted == true).Select(project => project.Id);
}
