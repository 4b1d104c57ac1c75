using System.Collections.Concurrent;
using System.Net;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.SignalR.Client;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Library;
using PortfolioWeb.Storage;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Web;

public sealed class ApiTests : IAsyncLifetime
{
    // One of A and B fits in each year, and B loses least by waiting.
    private static readonly string[] Tables =
    [
        "projects.csv\nid,npv,sd,capex 2027,capex 2028,max delay\nA,100,20,10,0,1\nB,55,5,10,0,1\nC,30,1,0,10,",
        "limits.csv\nresource,period,max\ncapex,each,10",
        "settings.csv\nsetting,value\ndiscount rate,10%",
    ];

    private TestServer server;
    private ApiClient api;

    public async ValueTask InitializeAsync()
    {
        server = await TestServer.StartedAsync();
        api = new(server.Address);
    }

    public ValueTask DisposeAsync()
    {
        api.Dispose();
        return server.DisposeAsync();
    }

    [Fact]
    public async Task A_client_uploads_runs_and_watches_on_the_hub()
    {
        var form = ApiClient.Form(Tables);
        form.Add(new StringContent("June"), "name");
        var study = await api.SendAsync("POST api/studies", form, HttpStatusCode.Created);
        Assert.Equal("June", (string)(await api.SendAsync("GET api/studies"))[0]["name"]);
        var scenario = await api.SendAsync(
            $"POST api/studies/{study["id"]}/scenarios",
            new { name = "No C", choices = new { forceOut = new[] { "c" }, gap = 0 } },
            HttpStatusCode.Created
        );

        await using var hub = new HubConnectionBuilder().WithUrl($"{server.Address}/hubs/runs").Build();
        var points = new ConcurrentDictionary<string, JsonNode>();
        var ended = new TaskCompletionSource();
        hub.On<Guid, JsonNode>("PointFound", (_, point) => points[(string)point["key"]] = point);
        hub.On<Guid, string>("PointDropped", (_, key) => points.TryRemove(key, out var _));
        hub.On<JsonNode>("Progress", progress =>
        {
            if ((string)progress["status"] == "optimal")
                ended.TrySetResult();
        });
        await hub.StartAsync();
        var id = (string)
            (await api.SendAsync($"POST api/scenarios/{scenario["id"]}/runs", null, HttpStatusCode.Accepted))["id"];
        await hub.InvokeAsync("Watch", id);
        await ended.Task.WaitAsync(TimeSpan.FromMinutes(2));

        var run = await api.SendAsync($"GET api/runs/{id}");
        var top = run["points"].AsArray()[^1];
        Assert.Equal(150, (double)top["expectedNpv"], 1e-9);
        Assert.Equal(("""{"B":1}""", 0), (top["delays"].ToJsonString(), (double)run["projects"]["C"]["coreIndex"]));
        Assert.Equal(
            run["points"].AsArray().Select(point => point.ToJsonString()),
            points.Values.OrderBy(point => (double)point["expectedNpv"]).Select(point => point.ToJsonString())
        );
        Assert.EndsWith("Z", (string)run["createdAt"]);

        var detail = await api.SendAsync($"GET api/runs/{id}/points/{top["key"]}?goal=150");
        Assert.Equal(0.5, (double)detail["chanceOfGoal"]["value"], 0.02);
        Assert.Equal(
            Math.Sqrt((double)top["risk"]),
            detail["contributions"].AsObject().Sum(part => (double)part.Value["deviation"]),
            1e-9
        );
    }

    [Fact]
    public async Task A_what_if_is_answered_and_can_be_saved()
    {
        var run = await api.SolveAsync(Tables);
        var answer = await api.SendAsync($"POST api/runs/{run["id"]}/what-if", new { forceIn = new[] { "C" } });
        Assert.Equal(
            (130, "C", "B", "optimal"),
            (
                (double)answer["to"]["expectedNpv"],
                (string)answer["added"][0],
                (string)answer["dropped"][0],
                (string)answer["status"]
            )
        );
        var saved = await api.SendAsync(
            $"POST api/studies/{run["studyId"]}/scenarios",
            new { name = "C in", choices = answer["choices"] }
        );
        var savedRun = await api.RunAsync(saved["id"]);
        Assert.Equal(130, (double)savedRun["maxExpectedNpv"]);

        var plan = await api.SendAsync($"POST api/runs/{run["id"]}/plan", ApiClient.Form("plan.csv\nid\nA\nB"));
        Assert.Equal(
            (155, "capex 2027 comes to 20, over its limit of 10", 130),
            ((double)plan["plan"]["expectedNpv"], (string)plan["breaches"][0], (double)plan["ranked"]["expectedNpv"])
        );

        var clash = await api.SendAsync(
            $"POST api/runs/{run["id"]}/what-if",
            """{ "forceIn": ["C"], "scaleLimits": { "capex": 0.5 } }"""
        );
        Assert.Equal(("infeasible", 2), ((string)clash["status"], clash["conflict"].AsArray().Count));
    }

    [Fact]
    public async Task A_decision_is_frozen_kept_and_repeatable()
    {
        var run = await api.SolveAsync(Tables);
        var point = run["points"].AsArray()[^1];
        var decision = await api.SendAsync(
            $"POST api/runs/{run["id"]}/decisions",
            new
            {
                point = point["key"],
                date = "2027-03-01",
                note = "Agreed.",
            },
            HttpStatusCode.Created
        );
        Assert.Equal((1, 5_000), ((int)decision["choices"]["seed"], (int)decision["choices"]["trials"]));

        await api.SendAsync(
            $"PUT api/scenarios/{run["scenarioId"]}",
            new { revision = 0, choices = new { seed = 9, forceOut = new[] { "A" } } }
        );
        await server
            .Get<StudyStore>()
            .AddVersionAsync((Guid)run["studyId"], Given.Study("projects.csv\nid,npv\nZ,1"), []);
        string[] kept =
        [
            $"studies/{run["studyId"]}",
            $"scenarios/{run["scenarioId"]}",
            $"runs/{run["id"]}",
            $"decisions/{decision["id"]}",
        ];
        foreach (var path in kept)
            await api.SendAsync($"DELETE api/{path}", null, HttpStatusCode.Conflict);

        var again = await api.WaitAsync((await api.SendAsync($"POST api/decisions/{decision["id"]}/runs"))["id"]);
        var repeated = await api.SendAsync($"GET api/decisions/{decision["id"]}");
        Assert.Equal(run["points"].ToJsonString(), again["points"].ToJsonString());
        Assert.Equal(
            (true, true, point.ToJsonString()),
            ((bool)repeated["sameFigures"], (bool)repeated["sameFrontier"], repeated["portfolio"].ToJsonString())
        );

        // The check can fail: a run on other trials is not the same answer.
        var saved = await server.Get<DecisionStore>().FindAsync((Guid)decision["id"]);
        var onOtherTrials = saved.Choices with { Seed = 2, Evaluate = Evaluation.Trials };
        await server.WaitAsync(await server.Get<Decisions>().RerunAsync(saved with { Choices = onOtherTrials }));
        Assert.False((bool)(await api.SendAsync($"GET api/decisions/{decision["id"]}"))["sameFigures"]);

        await api.SendAsync($"POST api/decisions/{decision["id"]}/withdrawal", new { reason = "Prices fell." });
        await api.SendAsync($"DELETE api/decisions/{decision["id"]}");
        await api.SendAsync($"DELETE api/studies/{run["studyId"]}");
    }

    [Fact]
    public async Task Every_refusal_is_problem_details_that_say_where()
    {
        var bad = await api.SendAsync(
            "POST api/studies",
            ApiClient.Form("projects.csv\nid,npv\nA,lots"),
            HttpStatusCode.BadRequest
        );
        Assert.Equal(
            ("projects.csv", 2, "npv"),
            ((string)bad["problems"][0]["file"], (int)bad["problems"][0]["row"], (string)bad["problems"][0]["column"])
        );
        Assert.Empty((await api.SendAsync("GET api/studies")).AsArray());

        var run = await api.SolveAsync(Tables);
        var scenarios = $"POST api/studies/{run["studyId"]}/scenarios";
        var runs = $"api/runs/{run["id"]}";
        var cut = new StringContent(
            "--x\r\nContent-Disposition: form-data; name=\"files\"; filename=\"a.csv\"\r\n\r\nid,npv",
            new System.Net.Http.Headers.MediaTypeHeaderValue("multipart/form-data")
            {
                Parameters = { new("boundary", "x") },
            }
        );
        (string Request, object Body, int Status, string Words)[] cases =
        [
            (scenarios, """{ "name": "x", "choices": { "riskTolerence": 5 } }""", 400, "riskTolerence"),
            (scenarios, """{ "name": "x", "choices": { "forceIn": ["Q"] } }""", 400, "No project is called"),
            (scenarios, """{ "name": "x", "choices": { "forceIn": [null] } }""", 400, "null"),
            (scenarios, """{ "name": "x", "choices": { "method": "magic" } }""", 400, "method"),
            (scenarios, """{ "choices": {} }""", 400, "name"),
            (scenarios, "{", 400, "request body"),
            ($"PUT api/scenarios/{run["scenarioId"]}", """{ "revision": 7, "choices": {} }""", 409, "revision 0"),
            ("POST api/studies", cut, 400, "cut short"),
            ("POST api/studies", new MultipartFormDataContent { { new StringContent("1"), "budget" } }, 400, "budget"),
            ("POST api/studies", "{}", 415, "Unsupported"),
            ($"POST {runs}/what-if", null, 400, "It is missing"),
            ($"POST {runs}/what-if", """{ "forceIn": "A" }""", 400, "forceIn: The value is of the wrong kind"),
            (
                $"POST {runs}/decisions",
                """{ "point": "a", "date": "20/12/2026", "note": "b" }""",
                400,
                "Write a date like"
            ),
            ($"GET {runs}/points/a?goal=x", null, 400, "is not a value that it can take"),
            ($"GET {runs}/export.pdf", null, 404, "xlsx"),
            ($"GET {runs}/export.csv?point=nope", null, 404, "no point"),
            ($"GET {runs}/export.csv?tolerance=much", null, 400, "tolerance"),
            (
                $"POST {runs}/decisions",
                new
                {
                    point = run["points"][0]["key"],
                    date = "2027-03-01",
                    note = " ",
                },
                400,
                "note"
            ),
            ($"GET api/runs/{Guid.NewGuid()}", null, 404, "no such run"),
            ("GET api/nothing", null, 404, "Not Found"),
        ];
        foreach (var (request, body, status, words) in cases)
            Assert.Contains(words, (await api.SendAsync(request, body, (HttpStatusCode)status)).ToJsonString());
    }

    [Fact]
    public async Task The_description_covers_the_routes_their_bodies_and_the_hub()
    {
        var document = await api.SendAsync("GET openapi/v1.json");
        Assert.Contains("/hubs/runs", (string)document["info"]["description"]);
        Assert.NotNull(document["paths"]["/api/studies"]["post"]["requestBody"]["content"]["multipart/form-data"]);
        Assert.NotNull(document["components"]["schemas"]["RunPoint"]["properties"]["delays"]);
        Assert.All(document["paths"].AsObject().SelectMany(path => path.Value.AsObject()), operation =>
            Assert.NotNull(operation.Value["summary"])
        );
    }
}
