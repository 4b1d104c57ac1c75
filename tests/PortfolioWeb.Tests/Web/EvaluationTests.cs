using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using ClosedXML.Excel;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Library;
using PortfolioWeb.Storage;
using PortfolioWeb.Tests.Storage;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Web;

/// <summary>The choice between exact risk and trials, from the API to the database and the exports.</summary>
public sealed class EvaluationTests
{
    private const string Normal = "projects.csv\nid,npv,sd\nA,10,2\nB,12,5";

    [Fact]
    public async Task The_choice_is_kept_and_the_run_and_its_exports_say_what_came_of_it()
    {
        await using var server = await TestServer.StartedAsync();
        using var api = new ApiClient(server.Address);
        var study = await api.SendAsync("POST api/studies", ApiClient.Form(Normal));
        var scenarios = $"POST api/studies/{study["id"]}/scenarios";

        var exact = await RunAsync(new { risk = "variance" });
        var sampled = await RunAsync(new { evaluate = "trials" });

        Assert.Equal(("auto", "exact"), ((string)exact["choices"]["evaluate"], (string)exact["evaluatedBy"]));
        Assert.Equal(("trials", "trials"), ((string)sampled["choices"]["evaluate"], (string)sampled["evaluatedBy"]));
        var point = await api.SendAsync($"GET api/runs/{exact["id"]}/points/{exact["points"][1]["key"]}");
        Assert.Equal(("exact", "exact"), ((string)point["evaluatedBy"], (string)point["distributionEvaluatedBy"]));

        var exactPack = await PackAsync(exact);
        Assert.Contains("The figures are exact", exactPack);
        Assert.All(["5,000", "Likely range", "fresh"], words => Assert.DoesNotContain(words, exactPack));
        Assert.Contains("from 5,000 trials, because the scenario asks for trials", await PackAsync(sampled));

        using var workbook = new XLWorkbook(await api.Http.GetStreamAsync($"api/runs/{exact["id"]}/export.xlsx"));
        var summary = workbook.Worksheet("summary").Rows().ToLookup(row => row.Cell(1).GetString());
        Assert.StartsWith("The figures are exact", summary["Figures"].Single().Cell(2).GetString());
        Assert.True(summary["Low case (P10)"].Single().Cell(3).IsEmpty());

        var legacy = new { name = "Old", choices = new { evaluate = "legacy" } };
        await api.SendAsync(scenarios, legacy, HttpStatusCode.BadRequest);
        Assert.DoesNotContain("legacy", (await api.SendAsync("GET openapi/v1.json")).ToJsonString());

        async Task<JsonNode> RunAsync(object choices) =>
            await api.RunAsync((await api.SendAsync(scenarios, new { name = "Other", choices }))["id"]);

        Task<string> PackAsync(JsonNode run) => api.Http.GetStringAsync($"api/runs/{run["id"]}/export.html");
    }

    [Fact]
    public async Task Released_runs_and_decisions_keep_their_evaluation_and_scenarios_take_the_default()
    {
        await using var server = new TestServer();
        ReleasedDatabase.Unpack("decisions", server.Folder);
        await server.StartAsync();
        using var api = new ApiClient(server.Address);
        var scenarios = server.Get<ScenarioStore>();

        foreach (var decision in await server.Get<DecisionStore>().ListAsync())
        {
            var run = await server.Get<RunStore>().FindAsync(decision.RunId);
            var again = await server.WaitAsync(await server.Get<Decisions>().RerunAsync(decision));
            Assert.All([decision.Choices, run.Choices, again.Choices], choices =>
                Assert.Equal(Evaluation.Legacy, choices.Evaluate)
            );
            Assert.Equal(run.Outcome.Warnings, again.Outcome.Warnings);
            Assert.Equal("trials", (string)(await api.SendAsync($"GET api/runs/{run.Id}"))["evaluatedBy"]);

            // A what-if with no change starts from the stored figures, and is saved as a scenario on trials.
            var whatIf = await api.SendAsync($"POST api/runs/{run.Id}/what-if", new { point = run.Points[1].Key });
            Assert.Equal("trials", (string)whatIf["choices"]["evaluate"]);
            var saved = await scenarios.FindAsync(await scenarios.AddAsync(run.Study.Id, "What if", run.Solved));
            Assert.Equal(Evaluation.Trials, saved.Choices.Evaluate);

            Assert.Equal(Evaluation.Auto, (await scenarios.FindAsync(run.Scenario.Id)).Choices.Evaluate);
        }
    }

    /// <summary>The file holds what the released version itself answered, on the same databases.</summary>
    [Theory]
    [InlineData("every-kind")]
    [InlineData("decisions")]
    public async Task Released_runs_show_the_figures_that_they_showed(string fixture)
    {
        await using var server = new TestServer();
        ReleasedDatabase.Unpack(fixture, server.Folder);
        await server.StartAsync();
        using var api = new ApiClient(server.Address);
        var path = Path.Combine(AppContext.BaseDirectory, "Fixtures", "released-points.json");

        foreach (var (address, released) in JsonNode.Parse(await File.ReadAllTextAsync(path))[fixture].AsObject())
            AssertHolds(released, await api.SendAsync($"GET {address}"));

        static void AssertHolds(JsonNode released, JsonNode now)
        {
            if (released is JsonObject fields)
                Assert.All(fields, field => AssertHolds(field.Value, now[field.Key]));
            else if (released is JsonArray items)
                Assert.All(items, (item, k) => AssertHolds(item, now[k]));
            else if (released?.GetValueKind() == JsonValueKind.Number)
                Assert.Equal((double)released, (double)now, 1e-9 * Math.Abs((double)released));
            else
                Assert.Equal((string)released, (string)now);
        }
    }

    [Fact]
    public async Task A_new_run_of_a_released_scenario_counts_as_current()
    {
        await using var server = new TestServer();
        ReleasedDatabase.Unpack("decisions", server.Folder);
        await server.StartAsync();
        var runs = server.Get<RunStore>();
        var scenario = await server.Get<ScenarioStore>().FindAsync((await runs.ComparableAsync())[0].Id);

        var id = await runs.AddAsync(scenario);

        Assert.Equal(Evaluation.Auto, (await runs.FindAsync(id)).Choices.Evaluate);
        Assert.True((await runs.ComparableAsync())[0].Runs.Single(run => run.Id == id).IsCurrent);
    }

    [Fact]
    public void A_comparison_tells_all_three_apart()
    {
        var study = Given.Study(Normal);
        var sides = Enum.GetValues<Evaluation>().Select(evaluation => (study, new Scenario { Evaluate = evaluation }));

        var difference = Assert.Single(InputDifferences.Between([.. sides]));

        Assert.Equal(("Risk is worked out", 3), (difference.Input, difference.Values.Distinct().Count()));
    }
}
