using System.Net;
using PortfolioWeb.Storage;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Web;

public class ReplanApiTests
{
    private const string Projects = "projects.csv\nid,npv,cost\nA,9,5\nB,7,5\nC,6,4\nD,1,4";
    private const string Budget = "limits.csv\nresource,max\ncost,10";

    [Fact]
    public async Task A_decision_is_planned_again_on_a_later_list_and_bridged()
    {
        await using var server = await TestServer.StartedAsync();
        using var api = new ApiClient(server.Address);
        var first = await api.SolveAsync(Projects, Budget);
        var decided = new
        {
            point = (string)first["points"][0]["key"],
            date = "2027-01-05",
            note = "A and B",
        };
        var decision = await api.SendAsync($"POST api/runs/{first["id"]}/decisions", decided);

        // B has become dearer, so the approved plan no longer fits, and E is new.
        var later = Given.Study("projects.csv\nid,npv,cost\nA,9,5\nB,5,7\nC,6,4\nD,1,4\nE,20,6", Budget);
        await server.Get<StudyStore>().AddVersionAsync(Guid.Parse($"{first["studyId"]}"), later, []);
        var run = await api.WaitAsync((await api.SendAsync($"POST api/decisions/{decision["id"]}/replan"))["id"]);

        var changes = await api.SendAsync($"GET api/runs/{run["id"]}/changes");
        Assert.Contains("over its limit of 10", (string)changes["breaches"][0]);
        var values = changes["plans"].AsArray().Select(plan => ((int)plan["changes"], (double)plan["value"]));
        Assert.Equal([(1, 9), (2, 15), (3, 20), (4, 26)], values);

        var bridge = await api.SendAsync($"GET api/bridge?from={decision["id"]}&to={run["id"]}");
        Assert.Equal([-2, 0, -14, 26, 0, 0], bridge["steps"].AsArray().Select(step => (double)step["amount"]));
        var pack = await api.Http.GetStringAsync(
            $"api/runs/{run["id"]}/export.html",
            TestContext.Current.CancellationToken
        );
        Assert.Contains("Expected NPV rises by 10.00, from 16.00 to 26.00.", pack);

        var unknown = """{"name": "No", "choices": {"baseline": {"funded": ["A", "Z"], "maxChanges": 1}}}""";
        var refusal = await api.SendAsync(
            $"POST api/studies/{run["studyId"]}/scenarios",
            unknown,
            HttpStatusCode.BadRequest
        );
        Assert.Contains("No project is called \"Z\"", (string)refusal["detail"]);
    }

    [Fact]
    public async Task A_ranking_is_followed_beside_the_best_plan_and_its_runners_up()
    {
        await using var server = await TestServer.StartedAsync();
        using var api = new ApiClient(server.Address);
        var run = await api.SolveAsync("projects.csv\nid,rank,npv,cost\nA,3,9,5\nB,4,7,5\nC,2,6,4\nD,1,1,4", Budget);
        Assert.Contains("Of the first 2 by that, it leaves out D and C.", (string)run["warnings"][0]);

        var asked = await api.SendAsync($"POST api/runs/{run["id"]}/ranking", """{"column": "Rank", "keepTop": 1}""");
        var result = (await api.WaitAsync(asked["id"]))["result"];
        string[] plans = ["followed", "keepingTop", "swapped", "best"];
        Assert.Equal([7, 10, 15, 16], plans.Select(plan => (double)result[plan]["value"]));

        var others = await api.SendAsync($"GET api/runs/{run["id"]}/alternatives?count=2&differ=2");
        Assert.Equal([15, 13], others["plans"].AsArray().Select(plan => (double)plan["value"]));
    }

    [Fact]
    public async Task A_stress_has_two_answers_and_long_questions_are_runs()
    {
        await using var server = await TestServer.StartedAsync();
        using var api = new ApiClient(server.Address);
        var run = await api.SolveAsync(Projects, Budget);

        var answer = await api.SendAsync(
            $"POST api/runs/{run["id"]}/what-if",
            """{"stresses": [{"driver": "costs", "level": 1.1}]}"""
        );
        Assert.Equal(15, (double)answer["kept"]["expectedNpv"], 1e-9);
        Assert.Contains("comes to 11", (string)answer["breaches"][0]);
        Assert.Equal(14.1, (double)answer["to"]["expectedNpv"], 1e-9);
        Assert.Equal(16, (double)answer["baseline"]["expectedNpv"], 1e-9);

        var tornado = await api.WaitAsync((await api.SendAsync($"POST api/runs/{run["id"]}/tornado", "{}"))["id"]);
        var costs = tornado["result"]["drivers"][1];
        Assert.Equal(("optimal", "use:cost"), ((string)tornado["status"], (string)costs["driver"]));
        Assert.Equal(1, (double)costs["up"]["level"], 1e-3);

        const string Axes = """{"axes": [{"driver": "benefits", "from": 0.5, "to": 1.5, "steps": 3}]}""";
        var sweep = await api.WaitAsync((await api.SendAsync($"POST api/runs/{run["id"]}/sweep", Axes))["id"]);
        var table = await api.Http.GetStringAsync(
            $"api/runs/{sweep["id"]}/export.csv",
            TestContext.Current.CancellationToken
        );
        Assert.Equal(["0.5,3,3,yes", "1,16,16,yes", "1.5,29,29,yes"], table.Split("\r\n")[1..4]);
        Assert.Equal("Sweep 1", (string)sweep["name"]);
        Assert.Single((await server.Get<RunStore>().ComparableAsync()).SelectMany(scenario => scenario.Runs));
    }
}
