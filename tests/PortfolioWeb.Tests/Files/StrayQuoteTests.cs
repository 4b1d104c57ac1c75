using PortfolioWeb.Files;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Files;

public class StrayQuoteTests
{
    [Theory]
    [InlineData("id,name,cost,npv\nA,\"Old main,60,10\nB,Valves,40,25\nC,Reline 8\",50,90", "B")]
    [InlineData("id;name;cost;npv\r\nA;\"Alt;60,5;10\r\nC;Rohr 8\";50,5;90", "B")]
    [InlineData("id,npv,name\nA,10,\"Old main\nC,90,Reline 8\"\nD,5,Tank", "C")]
    [InlineData("id,npv\n\"A,10\nC 8\",90", "A")]
    [InlineData("id,name,cost,npv\nA,\",60,10\nB,\",40,25", "B")]
    [InlineData("id, name, cost, npv\nA, \"Old main, 60, 10\nC, Reline 8\", 50, 90", "B")]
    [InlineData("id,name,cost,npv,note\nA,\"Old main,60,10\nNorth\n\nC,Reline 8\",50,90", "B")]
    [InlineData("id,name,cost,npv,note\nA,\"Old main,60,10,\nC,Reline,50,90,for 8\"", "B")]
    [InlineData("id,name,group\nA,\"Old main,north\nB,Valves,south\nC,Reline 8\",east", "B")]
    public void Rows_between_two_stray_quotes_are_not_swallowed(string table, string column) =>
        Assert.Contains(Given.Problems($"projects.csv\n{table}"), problem =>
            problem.Row == 2 && problem.Column == column && problem.Message.Contains("stray quote")
        );

    [Theory]
    [InlineData("\"Trial 70\" ,1,2\nx,\"3,4\ny,5\",6")]
    [InlineData("\"low,1,2\nmid,3,4\nhigh\",5,6")]
    [InlineData("\"low,1,2\nmid,3,4")]
    public void A_column_that_is_not_read_cannot_swallow_trials(string rows)
    {
        var trials = $"trials.csv\nlabel,A,B\n{Given.Lines(100, j => $"t{j},{j},1")}\n{rows}\nlast,1,1";
        Assert.Contains(Given.Problems("projects.csv\nid\nA\nB", trials), problem =>
            problem.Message.Contains("quotation mark")
        );
    }

    [Theory]
    [InlineData("Two\nlines")]
    [InlineData("Phase 1, 2027\nPhase 2, 2028")]
    [InlineData("12 High St, Leeds, LS1\nUnit 4, Floor 2, Room 9\nGate 1, Bay 2, 3")]
    [InlineData("Budget 1,200\nSaving 3,400")]
    [InlineData("Says \"\"yes\"\",\n\nthen no")]
    public void A_cell_may_have_several_lines(string name)
    {
        string[] tables = [$"id,name,npv\nA,\"{name}\",5\nB,x,6", $"id,npv,cost,name\nA,5,1,\"{name}\"\nB,6,2,x"];
        Assert.All(tables, table =>
            Assert.Equal(
                [name.Replace("\"\"", "\""), "x"],
                Given.Study($"projects.csv\n{table}").Projects.Select(project => project.Name)
            )
        );
    }

    [Fact]
    public void A_doubtful_cell_is_read_whole_with_a_note()
    {
        var read = StudyReader.Read(Given.Files("projects.csv\nid,name,npv\nA,\"North\nB,East\",5"));
        Assert.Single(read.Study.Projects);
        Assert.Contains(read.Notes, note => note.Contains("B2") && note.Contains("stray quote"));
    }
}
