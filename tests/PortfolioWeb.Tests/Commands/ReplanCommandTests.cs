using System.Text.Json.Nodes;
using PortfolioWeb.Commands;

namespace PortfolioWeb.Tests.Commands;

public sealed class ReplanCommandTests : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory("portfolioweb-").FullName;

    public ReplanCommandTests()
    {
        Write("old/projects.csv", "id,npv,cost\nA,9,5\nB,7,5\nC,6,4\nD,1,4");
        Write("new/projects.csv", "id,npv,cost\nA,9,5\nB,5,7\nC,6,4\nE,20,6");
        Write("old/limits.csv", "resource,max\ncost,10");
        Write("new/limits.csv", "resource,max\ncost,10");
        Write("plan.csv", "id\nA\nB");
        Write("stale.csv", "id\nA\nD");
    }

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Fact]
    public void A_plan_that_no_longer_fits_gets_the_fewest_changes()
    {
        var (status, refused) = Run("--baseline @plan.csv --max-changes 0");
        Assert.Equal(3, status);
        Assert.Contains("make it fit: 1.", (string)refused["explanation"]);

        var answer = Run("--baseline @plan.csv --max-changes fewest --changes").Answer;
        Assert.Equal(9, (double)answer["points"][0]["value"]);
        Assert.Equal((14, "B"), ((double)answer["baseline"]["value"], (string)answer["baseline"]["dropped"][0]));
        Assert.Equal([9, 15, 20, 26], answer["changes"].AsArray().Select(plan => (double)plan["value"]));
    }

    [Fact]
    public void A_baseline_with_an_unknown_project_is_located_unless_it_is_of_the_earlier_study()
    {
        var (status, refused) = Run("--baseline @stale.csv --max-changes 1");
        var problem = refused["problems"][0];
        Assert.Equal((2, "stale.csv", 3), (status, (string)problem["file"], (int)problem["row"]));

        var bridge = Run("--baseline @stale.csv --since @old").Answer["bridge"];
        Assert.Equal((10, 26), ((double)bridge["from"], (double)bridge["to"]));
        Assert.Equal(16, (double)Run("--since @old").Answer["bridge"]["from"]);
    }

    [Fact]
    public void A_stress_a_tornado_and_a_sweep_are_flags()
    {
        var answer = Run("--scale-use cost=1.1 --tornado --sweep benefits=-50%:+50%:3").Answer;

        Assert.Equal(19.4, (double)answer["points"][0]["value"], 1e-9);
        Assert.Equal(6.6, (double)answer["points"][0]["use"]["cost"]);
        Assert.Equal("benefits", (string)answer["tornado"]["drivers"][0]["driver"]);
        Assert.Equal((1.5 * 26) - 6.6, (double)answer["sweep"]["points"][2]["best"], 1e-9);
    }

    private void Write(string name, string text)
    {
        var path = Path.Combine(folder, name);
        Directory.CreateDirectory(Path.GetDirectoryName(path));
        File.WriteAllText(path, text);
    }

    // A word that starts with @ is a path in the test's folder.
    private (int Status, JsonNode Answer) Run(string flags)
    {
        using StringWriter output = new();
        using StringWriter errors = new();
        var words = $"solve @new --max-npv --json {flags}".Split(' ');
        string[] arguments = [.. words.Select(word => word[0] == '@' ? Path.Combine(folder, word[1..]) : word)];
        var status = CommandLine.Run(arguments, output, errors, CancellationToken.None);
        return (status, JsonNode.Parse(output.ToString()));
    }
}
