using System.Net;
using System.Text.Json.Nodes;
using PortfolioWeb.Commands;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Export;
using PortfolioWeb.Storage;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Commands;

/// <summary>The budgets table, and a priority list through the command and the API.</summary>
public sealed class RankCommandTests : IDisposable
{
    // Alone, 50% funds A for 6 and 100% funds B for 13. One list funds A and then C, for 6 and 11.
    private const string Projects = "projects.csv\nid,name,npv,cost\nA,Roof,6,5\nB,Wing,13,10\nC,=Lift,5,5";
    private const string Limits = "limits.csv\nresource,max\ncost,10";
    private const string Header = "budgets.csv\nresource,factor,probability\n";
    private const string Budgets = $"{Header}cost,100%,50%\nCost,0.5,0.5";

    private readonly string folder = Directory.CreateTempSubdirectory("portfolioweb-").FullName;

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Fact]
    public void It_gives_nested_tiers_and_what_the_nesting_costs()
    {
        var answer = JsonNode.Parse(Run("rank --gap 0 --json", Projects, Limits, Budgets).Output);

        Assert.Equal("optimal", (string)answer["status"]);
        Assert.Equal((8.5, 8.5), ((double)answer["expectedNpv"], (double)answer["bound"]));
        Assert.Equal(9.5, (double)answer["withForesight"]);
        Assert.Equal(
            [(0.5, "A", 6.0), (1, "C", 11)],
            answer["tiers"]
                .AsArray()
                .Select(tier => ((double)tier["factor"], (string)tier["adds"][0], (double)tier["npv"]))
        );
        Assert.Contains("one list costs 1.00 (10.53%)", Run("rank").Output);
        Assert.Contains("for the command \"rank\"", Run("solve").Errors);
    }

    [Fact]
    public void With_no_table_it_says_what_it_assumed()
    {
        var (status, output, errors) = Run("rank --json", Projects, Limits);

        Assert.Equal(0, status);
        Assert.Equal(
            [0.8, 0.9, 1, 1.1],
            JsonNode.Parse(output)["tiers"].AsArray().Select(tier => (double)tier["factor"])
        );
        Assert.Contains("only an assumption", errors);
    }

    [Fact]
    public void A_budget_that_the_must_dos_break_is_named()
    {
        var (status, _, errors) = Run("rank --force-in B", Projects, Limits, Budgets);

        Assert.Equal(3, status);
        Assert.Contains("does not fit at 50% of the budget (factor 0.5)", errors);
    }

    [Theory]
    [InlineData("cost,1,0.5\ncost,2,0.4", 3, "sum to 90%")]
    [InlineData("cost,-1,1", 2, "A factor is")]
    [InlineData("cost,1,50\ncost,2,", 3, "no probability")]
    [InlineData("cots,1,1", 2, "not a resource")]
    [InlineData("cost,1,1\nstaff,1,0.5\nstaff,2,0.5", 4, "rise and fall together")]
    public void A_wrong_row_is_located(string rows, int row, string words)
    {
        var problem = Assert.Single(Given.Problems("projects.csv\nid,npv,cost,staff\nA,1,1,1", Limits, Header + rows));

        Assert.Equal(("budgets.csv", row), (problem.Source, problem.Row));
        Assert.Contains(words, problem.Message);
    }

    [Theory]
    [InlineData("budgets")]
    [InlineData("Budget")]
    public void A_sheet_of_that_name_with_other_columns_is_not_the_table(string name)
    {
        var asLimits = Given.Study(Projects, $"{name}.csv\nresource,max\ncost,10");
        var leftOut = Given.Study(Projects, Limits, $"{name}.csv\nDepartment,Amount\nIT,4");

        Assert.Equal(Documents.Write(Given.Study(Projects, Limits)), Documents.Write(asLimits));
        Assert.Equal(Documents.Write(asLimits), Documents.Write(leftOut));
        Assert.DoesNotContain("budgets", Documents.Write(leftOut));
    }

    [Fact]
    public void The_table_survives_the_grid_and_the_database()
    {
        var study = Given.Study(Projects, Limits, Budgets);

        Assert.Equal([new("cost", 1, 0.5), new("cost", 0.5, 0.5)], study.Budgets);
        Assert.Equal(study.Budgets, StudyReader.Inspect(StudyTables.Of(study)).Result().Study.Budgets);
        Assert.Equal(study.Budgets, Documents.Read<PortfolioWeb.Engine.Studies.Study>(Documents.Write(study)).Budgets);
    }

    [Fact]
    public async Task The_api_queues_a_list_and_exports_one_at_once()
    {
        await using var server = await TestServer.StartedAsync();
        using var api = new ApiClient(server.Address);
        var run = $"api/runs/{(await api.SolveAsync(Projects, Limits, Budgets))["id"]}";

        var queued = await api.WaitAsync((await api.SendAsync($"POST {run}/rank", new { }))["id"]);
        var kept = await TextAsync($"api/runs/{queued["id"]}/export.csv");

        Assert.Contains("\"withForesight\":9.5", queued.ToJsonString());
        Assert.Contains("2,C,'=Lift,cut first,1,1,0,5,10,5", kept);
        Assert.Equal(kept, await TextAsync($"{run}/priority-list.csv"));
        Assert.Contains("B Wing", await TextAsync($"{run}/priority-list.html?budget=cost:1:1"));
        await api.SendAsync($"GET {run}/priority-list.csv?budget=cost:1:0.5", null, HttpStatusCode.BadRequest);

        async Task<string> TextAsync(string address)
        {
            using var response = await api.RawAsync($"GET {address}");
            return await response.EnsureSuccessStatusCode().Content.ReadAsStringAsync();
        }
    }

    private (int Status, string Output, string Errors) Run(string command, params string[] files)
    {
        foreach (var file in files.Select(text => text.Split('\n', 2)))
            File.WriteAllText(Path.Combine(folder, file[0]), file[1]);
        using StringWriter output = new();
        using StringWriter errors = new();
        var words = command.Split(' ');
        var status = CommandLine.Run([words[0], folder, .. words[1..]], output, errors, CancellationToken.None);
        return (status, output.ToString(), errors.ToString());
    }
}
