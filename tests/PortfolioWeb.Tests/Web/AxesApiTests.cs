using System.Net;
using System.Text.Json.Nodes;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Web;

/// <summary>Other objectives and axes, from a scenario to its what-ifs, exports and decisions.</summary>
public class AxesApiTests
{
    private const string Budget = "limits.csv\nresource,max\ncost,10";

    [Fact]
    public async Task Npv_is_weighed_against_more_of_a_total()
    {
        await using var server = await TestServer.StartedAsync();
        using var api = new ApiClient(server.Address);
        const string Projects = "projects.csv\nid,npv,sd,cost,jobs\nA,9,1,5,1\nB,7,1,5,4\nC,2,1,5,9\nD,1,1,5,2";
        var study = await api.SendAsync("POST api/studies", ApiClient.Form(Projects, Budget));
        var scenarios = $"POST api/studies/{study["id"]}/scenarios";
        var both = new { name = "No", choices = new { more = "jobs", riskTolerance = 5 } };
        Assert.Contains(
            "place of risk",
            (string)(await api.SendAsync(scenarios, both, HttpStatusCode.BadRequest))["detail"]
        );

        var scenario = await api.SendAsync(scenarios, new { name = "Jobs", choices = new { more = "jobs" } });
        var run = await api.RunAsync(scenario["id"]);

        var points = run["points"].AsArray();
        Assert.Equal([(9, 13), (11, 10), (16, 5)], points.Select(Totals));
        Assert.All(points, point => Assert.Equal((double)point["other"], (double)point["bound"], 0.1));

        // Without A, only B and C keep the 10 jobs of the middle portfolio.
        var whatIf = $"POST api/runs/{run["id"]}/what-if";
        var answer = await api.SendAsync(whatIf, $$"""{"point": "{{points[1]["key"]}}", "forceOut": ["A"]}""");
        Assert.Equal((9, 13), Totals(answer["to"]));
        await api.SendAsync(scenarios, $$"""{"name": "Kept", "choices": {{answer["choices"].ToJsonString()}} }""");
        var richer = await api.SendAsync(whatIf, """{"scaleLimits": {"cost": 1.5}}""");
        Assert.Equal([(10, 15), (18, 14)], richer["points"].AsArray().Select(Totals));

        var pack = await api.Http.GetStringAsync(
            $"api/runs/{run["id"]}/export.html",
            TestContext.Current.CancellationToken
        );
        Assert.Contains("no portfolio with this much expected NPV has more total jobs", pack);
    }

    [Fact]
    public async Task A_scored_list_is_solved_weighed_again_and_decided()
    {
        await using var server = await TestServer.StartedAsync();
        using var api = new ApiClient(server.Address);
        const string Projects = "projects.csv\nid,cost,safety,access\nA,5,80,0\nB,5,0,60\nC,5,90,90\nD,5,1,1";
        const string Criteria = "criteria.csv\ncriterion,weight,weight min\nsafety,1,0.5\naccess,1,";
        var run = await api.SolveAsync(Projects, Criteria, Budget);
        Assert.Equal(130, (double)run["maxValue"]);
        Assert.Null(run["maxExpectedNpv"]);

        // B draws level with A where safety weighs 60/80, or access 80/60.
        var weights = await api.SendAsync($"GET api/runs/{run["id"]}/weights");
        Assert.Equal(0.75, (double)weights["criteria"][0]["down"]["weight"], 1e-9);
        Assert.Equal(80.0 / 60, (double)weights["criteria"][1]["up"]["weight"], 1e-9);
        Assert.Null(weights["criteria"][0]["up"]);
        Assert.Equal(
            """["C"]["A","B"]["D"]""",
            string.Concat(((string[])["All", "Some", "None"]).Select(kind => weights[$"inFor{kind}"].ToJsonString()))
        );

        const string Compared = """
            {"name": "Access", "choices": {"less": "cost", "criteria": [
                {"criterion": "Access", "against": {"safety": 3}}, {"criterion": "safety"}]}}
            """;
        var scenario = await api.SendAsync($"POST api/studies/{run["studyId"]}/scenarios", Compared);
        run = await api.RunAsync(scenario["id"]);
        Assert.Equal([(0, 0), (90, 5), (135, 10)], run["points"].AsArray().Select(Totals));

        var decided = new
        {
            point = (string)run["points"][1]["key"],
            date = "2026-01-05",
            note = "Half",
        };
        var decision = await api.SendAsync($"POST api/runs/{run["id"]}/decisions", decided);
        var again = await api.SendAsync($"POST api/decisions/{decision["id"]}/runs");
        await api.WaitAsync(again["id"]);
        decision = await api.SendAsync($"GET api/decisions/{decision["id"]}");
        Assert.Equal((90, 5), Totals(decision["portfolio"]));
        Assert.True((bool)decision["sameFrontier"]);
    }

    private static (double, double) Totals(JsonNode point) => ((double)point["value"], (double)point["other"]);
}
