using System.Net;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Web;

public class FundingApiTests
{
    [Fact]
    public async Task A_scenario_has_its_own_shares_and_carry_over()
    {
        await using var server = await TestServer.StartedAsync();
        using var api = new ApiClient(server.Address);
        var projects = "projects.csv\nid,npv,cost 1,cost 2,unit\nA,5,2,0,X\nB,4,0,8,Y\nC,9,3,2,X";
        var study = await api.SendAsync("POST api/studies", ApiClient.Form(projects));
        var scenarios = $"POST api/studies/{study["id"]}/scenarios";
        object[] mistaken =
        [
            new
            {
                resource = "cost",
                projects = "unit:Z",
                max = 1,
            },
        ];
        var refusal = await api.SendAsync(
            scenarios,
            new { name = "No", choices = new { limits = mistaken } },
            HttpStatusCode.BadRequest
        );
        Assert.Contains("No project has the unit", (string)refusal["detail"]);

        // Y needs half, so B is funded, and that fits only with what A leaves of the first period.
        object[] limits =
        [
            new
            {
                resource = "cost",
                period = "each",
                max = 5,
                carryOver = true,
            },
            new
            {
                resource = "cost",
                projects = "unit:Y",
                minShare = 0.5,
            },
        ];
        var scenario = await api.SendAsync(scenarios, new { name = "Fair", choices = new { limits } });
        var run = await api.RunAsync(scenario["id"]);
        var point = run["points"].AsArray()[^1];
        Assert.Equal(9, (double)point["expectedNpv"]);
        var used = (await api.SendAsync($"GET api/runs/{run["id"]}/points/{point["key"]}"))["limits"];
        Assert.Equal(3, (double)used[1]["carriedIn"]);
        Assert.Equal((0.8, "unit:Y"), ((double)used[2]["share"], (string)used[2]["limit"]["projects"]));
    }

    [Fact]
    public async Task A_measure_shares_and_a_found_confidence_reach_every_answer()
    {
        await using var server = await TestServer.StartedAsync();
        using var api = new ApiClient(server.Address);

        // The two limits meet at a share of 2/3 and a confidence of 84.13%. The worst quarter of A's trials is 30.
        var study = await api.SendAsync(
            "POST api/studies",
            ApiClient.Form(
                "projects.csv\nid,cost,cost sd,output,output sd,max share\nA,100,20,100,10,1",
                "trials.csv\nA\n30\n50\n60\n100",
                "limits.csv\nresource,min,max\ncost,,80\noutput,60,"
            )
        );
        var scenarios = $"POST api/studies/{study["id"]}/scenarios";
        var mistaken = new { name = "No", choices = new { risk = "cvar", threshold = 1 } };
        var refusal = await api.SendAsync(scenarios, mistaken, HttpStatusCode.BadRequest);
        Assert.Contains("takes no threshold", (string)refusal["detail"]);
        var scenario = await api.SendAsync(
            scenarios,
            new
            {
                name = "Sure",
                choices = new
                {
                    risk = "cvar",
                    alpha = 0.25,
                    findConfidence = "max",
                    riskTolerance = -5,
                },
            }
        );
        var run = await api.RunAsync(scenario["id"]);
        var point = run["points"].AsArray()[^1];
        Assert.Equal(0.8413, (double)run["confidence"], 2e-4);
        Assert.Equal(-20, (double)point["risk"], 0.01);

        var detail = await api.SendAsync($"GET api/runs/{run["id"]}/points/{point["key"]}");
        Assert.Equal(-20, (double)detail["deviation"]["value"], 0.01);
        Assert.All(detail["limits"].AsArray(), limit => Assert.Equal(0.8413, (double)limit["chance"], 1e-3));
        Assert.Equal(
            650 * 4 / 9.0,
            (double)detail["risks"].AsArray().Single(one => (string)one["measure"] == "variance")["risk"],
            0.2
        );

        // With a budget of 108, the share is 108 / (100 + 20).
        var whatIf = await api.SendAsync(
            $"POST api/runs/{run["id"]}/what-if",
            new { scaleLimits = new { cost = 1.35 } }
        );
        Assert.Equal(0.9, (double)whatIf["to"]["shares"]["A"], 1e-3);
        var plan = await api.SendAsync($"POST api/runs/{run["id"]}/plan", ApiClient.Form("plan.csv\nid,share\nA,80%"));
        Assert.Contains("chance of only 50", (string)plan["breaches"].AsArray().Single());
        Assert.Equal(0.8, (double)plan["ranked"]["shares"]["A"], 1e-9);

        var unsure = await api.SendAsync(
            scenarios,
            new
            {
                name = "Unsure",
                choices = new
                {
                    confidence = 0.8413,
                    points = 2,
                    limits = new[]
                    {
                        new
                        {
                            resource = "cost",
                            max = 125,
                            sd = 15,
                        },
                    },
                },
            }
        );
        Assert.Equal(15, (double)unsure["choices"]["limits"][0]["sd"]);

        var decision = await api.SendAsync(
            $"POST api/runs/{run["id"]}/decisions",
            new
            {
                point = point["key"],
                date = "2027-03-01",
                note = "Agreed.",
            }
        );
        await api.WaitAsync((await api.SendAsync($"POST api/decisions/{decision["id"]}/runs"))["id"]);
        Assert.True((bool)(await api.SendAsync($"GET api/decisions/{decision["id"]}"))["sameFrontier"]);
        var pack = await api.Http.GetStringAsync($"api/decisions/{decision["id"]}/export.html");
        Assert.All((string[])["Average loss in the worst 1 in 4", "A (66.7%)", "84.1%"], text =>
            Assert.Contains(text, pack)
        );
        Assert.DoesNotContain("NaN", pack);
    }
}
