using PortfolioWeb.Files;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Files;

/// <summary>What only a workbook can hold: hidden rows and sheets, and merged cells.</summary>
public class WorkbookHabitTests
{
    private const string List = "id,npv,cost\nA,1,5\nB,2,6\nC,4,7";

    [Fact]
    public void Hidden_rows_are_asked_about_in_the_preview_and_read_with_a_warning_by_a_script()
    {
        var file = new GivenWorkbook().Sheet("projects", $"{List}\nTotal,5,12").HideRows(3).File();
        var byScript = new Reading([file], new());

        Assert.Equal(["A", "B", "C"], byScript.Ids);
        Assert.Contains("B (hidden row 3)", Assert.Single(byScript.Inspection.Warnings));
        Assert.Equal(["A", "C"], new Reading([file], new(), Audience.Preview).Answer("leave out").Ids);
    }

    [Fact]
    public void A_hidden_sheet_is_asked_about_where_a_visible_one_could_serve_and_otherwise_warned_of()
    {
        var withRival = new GivenWorkbook().Sheet("projects", "id,npv\nOld,9").HideSheet().Sheet("Plan", List).File();
        var alone = new GivenWorkbook()
            .Sheet("projects", List)
            .Sheet("limits", "resource,max\ncost,9")
            .HideSheet()
            .File();

        Assert.Equal(["A", "B", "C"], new Reading([withRival], new()).Answer("leave out").Ids);
        Assert.Equal(["Old"], new Reading([withRival], new()).Answer("read").Ids);
        Assert.Single(new Reading([alone], new()).Study.Limits);
        Assert.Contains("hidden", Assert.Single(new Reading([alone], new()).Inspection.Warnings));
    }

    [Fact]
    public void A_cost_that_is_merged_over_two_projects_is_for_both_together_or_for_each()
    {
        var reading = new Reading(
            [new GivenWorkbook().Sheet("projects", "id,npv,cost\nA,1,90\nB,2,\nC,4,7").Merge("C2:C3").File()],
            new()
        );

        var together = reading.Answer("together");

        Assert.Equal([90, 90, 7], reading.Answer("each").Use("cost"));
        Assert.Equal([90, 0, 7], together.Use("cost"));
        Assert.Equal([("A", "B"), ("B", "A")], together.Study.Needs());
    }

    [Fact]
    public void A_name_that_is_merged_above_its_years_heads_each_of_them()
    {
        var file = new GivenWorkbook()
            .Sheet("projects", "Project,Capex,,NPV\n,2027,2028,\nPool,60,5,30")
            .Merge("A1:A2")
            .Merge("B1:C1")
            .Merge("D1:D2")
            .File();

        Assert.Equal([5], new Reading([file], new()).WithNoQuestion().Use("capex", "2028"));
    }
}
