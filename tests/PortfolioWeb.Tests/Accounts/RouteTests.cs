using System.Net;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.SignalR;
using Microsoft.AspNetCore.SignalR.Client;
using Microsoft.AspNetCore.StaticAssets;
using PortfolioWeb.Storage;
using PortfolioWeb.Storage.Accounts;
using PortfolioWeb.Storage.Databases;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Accounts;

/// <summary>
/// Walks every route that the server has, as every kind of person. A new route fails here until it is listed.
/// </summary>
public sealed class RouteTests : IAsyncLifetime
{
    private static readonly Dictionary<Role, string[]> Needed = new()
    {
        [Role.None] =
        [
            "GET healthz",
            "GET healthz/live",
            "GET healthz/ready",
            "GET openapi/{documentName}.json",
            "GET account/sign-in",
            "GET account/password",
        ],
        [Role.Viewer] =
        [
            "GET ",
            "GET studies",
            "GET studies/{id}",
            "GET scenarios/{id}",
            "GET runs/{id}/{tab}",
            "GET compare",
            "GET decisions",
            "GET decisions/{id}",
            "GET account",
            "GET not-found",
            "POST account/sign-out",
            "GET downloads/template.xlsx",
            "GET downloads/samples/{key}.zip",
            "GET downloads/studies/{id}.xlsx",
            "GET hubs/runs",
            "GET hubs/runs/negotiate",
            "GET api/me",
            "GET api/studies",
            "GET api/studies/{id}",
            "GET api/studies/{id}/export.xlsx",
            "GET api/studies/{id}/access",
            "GET api/studies/{id}/scenarios",
            "GET api/scenarios/{id}",
            "GET api/scenarios/{id}/runs",
            "GET api/runs/{id}",
            "GET api/runs/{id}/points/{key}",
            "POST api/runs/{id}/what-if",
            "GET api/runs/{id}/alternatives",
            "GET api/runs/{id}/weights",
            "GET api/runs/{id}/changes",
            "GET api/runs/{id}/release",
            "GET api/bridge",
            "POST api/runs/{id}/plan",
            "GET api/runs/{id}/export.{format}",
            "GET api/runs/{id}/priority-list.{format}",
            "GET api/decisions",
            "GET api/decisions/{id}",
            "GET api/decisions/{id}/export.{format}",
        ],
        [Role.Planner] =
        [
            "GET import",
            "GET studies/{id}/edit",
            "POST api/studies",
            "POST api/studies/{id}/versions",
            "DELETE api/studies/{id}",
            "PUT api/studies/{id}/access",
            "POST api/studies/{id}/scenarios",
            "PUT api/scenarios/{id}",
            "DELETE api/scenarios/{id}",
            "POST api/scenarios/{id}/runs",
            "POST api/runs/{id}/cancel",
            "POST api/runs/{id}/upgrades",
            "DELETE api/runs/{id}",
            "POST api/runs/{id}/decisions",
            "POST api/decisions/{id}/runs",
            "POST api/decisions/{id}/replan",
            "POST api/runs/{id}/ranking",
            "POST api/runs/{id}/tornado",
            "POST api/runs/{id}/sweep",
            "POST api/runs/{id}/rank",
            "POST api/decisions/{id}/withdrawal",
            "DELETE api/decisions/{id}",
        ],
        [Role.Administrator] = ["GET people", "GET audit", "GET api/audit"],
    };

    private readonly Dictionary<string, string> ids = [];
    private TestServer server;
    private Access owner;

    private static IEnumerable<(string Route, Role Role)> Routes =>
        Needed.SelectMany(needed => needed.Value, (needed, route) => (route, needed.Key));

    private Database Database => server.Get<Database>();

    public async ValueTask InitializeAsync()
    {
        server = await TestServer.StartedAsync("--Auth:Mode", "Accounts");
        owner = await Team.AddAsync(Database, "owner", Role.Planner);
        using var api = await Team.WithTokenAsync(server.Address, owner);
        var run = await api.SolveAsync("Merger.csv\nid,npv\nA,1");
        var decision = await api.SendAsync(
            $"POST api/runs/{run["id"]}/decisions",
            new
            {
                point = run["points"][0]["key"],
                date = "2027-03-01",
                note = "Agreed.",
            }
        );
        ids["studies"] = $"{run["studyId"]}";
        ids["scenarios"] = $"{run["scenarioId"]}";
        ids["runs"] = $"{run["id"]}";
        ids["decisions"] = $"{decision["id"]}";
        ids["key"] = $"{run["points"][0]["key"]}";
    }

    public ValueTask DisposeAsync() => server.DisposeAsync();

    [Fact]
    public void Every_route_is_listed()
    {
        var served = server
            .Get<EndpointDataSource>()
            .Endpoints.OfType<RouteEndpoint>()
            .Where(endpoint =>
                endpoint.Metadata.GetMetadata<StaticAssetDescriptor>() is null
                && !Regex.IsMatch(endpoint.RoutePattern.RawText ?? "{**", @"^/?(_blazor|_framework|\{\*\*)")
            )
            .Select(RouteOf);
        Assert.Equal(Routes.Select(route => route.Route).Order(), served.Distinct().Order());

        static string RouteOf(RouteEndpoint endpoint)
        {
            var method = endpoint.Metadata.GetMetadata<HttpMethodMetadata>()?.HttpMethods[0] ?? "GET";
            var path = Regex.Replace(endpoint.RoutePattern.RawText.Trim('/'), @":guid|\?", "");
            return $"{method} {path.Replace("{Id", "{id").Replace("{Tab", "{tab")}";
        }
    }

    [Theory]
    [InlineData("None", false)]
    [InlineData("Viewer", false)]
    [InlineData("Viewer", true)]
    [InlineData("Planner", false)]
    [InlineData("Planner", true)]
    [InlineData("Administrator", false)]
    [InlineData("Administrator", true)]
    public async Task Each_role_gets_exactly_its_routes(string name, bool byToken)
    {
        var role = Enum.Parse<Role>(name);
        var access = role == Role.None ? null : await Team.AddAsync(Database, name, role);
        using var api =
            access is null ? new(server.Address)
            : byToken ? await Team.WithTokenAsync(server.Address, access)
            : await Team.SignedInAsync(server.Address, name);
        foreach (var (route, needed) in Routes.Append(("POST _blazor/negotiate", Role.Viewer)))
        {
            var (status, _) = await VisitAsync(api, route);
            var refusal = RefusalOf(route, needed, role, byToken);
            Assert.True(
                refusal is null ? (int)status is (>= 200 and < 300) or 400 or 409 : status == refusal,
                $"{route} gave {status} to {name}."
            );
        }
    }

    [Fact]
    public async Task A_restricted_study_does_not_exist_for_others_on_any_route()
    {
        var outsider = await Team.AddAsync(Database, "outsider", Role.Planner);
        await Team.AddAsync(Database, "member", Role.Viewer);
        await Team.AddAsync(Database, "admin", Role.Administrator);
        await new SharingStore(owner).SaveAsync(Guid.Parse(ids["studies"]), ["MEMBER"]);
        await new StudyStore(owner).CopyAsync(Guid.Parse(ids["studies"]));

        using var api = await Team.SignedInAsync(server.Address, "outsider");
        foreach (var (route, _) in Routes.Where(route => route.Role < Role.Administrator))
        {
            var (status, text) = await VisitAsync(api, route);
            Assert.True(!route.Contains("{id}") || status == HttpStatusCode.NotFound, $"{route} gave {status}.");
            Assert.DoesNotContain("Merger", text);
        }

        await using var hub = new HubConnectionBuilder()
            .WithUrl($"{server.Address}/hubs/runs", http =>
                http.AccessTokenProvider = () => new TokenStore(outsider).AddAsync("hub", Role.Viewer, null)
            )
            .Build();
        await hub.StartAsync();
        await Assert.ThrowsAsync<HubException>(() => hub.InvokeAsync("Watch", ids["runs"]));
        foreach (var allowed in (string[])["owner", "member", "admin"])
        {
            using var inside = await Team.SignedInAsync(server.Address, allowed);
            Assert.Contains("Merger", (await VisitAsync(inside, "GET compare")).Text);
            Assert.Equal(
                2,
                (await inside.SendAsync("GET api/studies"))
                    .AsArray()
                    .Count(study => $"{study["name"]}".StartsWith("Merger", StringComparison.Ordinal))
            );
        }
    }

    [Fact]
    public async Task The_stores_behind_the_pages_refuse_a_viewer_and_a_planner_who_has_lost_the_role()
    {
        var study = Guid.Parse(ids["studies"]);
        var scenario = await server.Get<ScenarioStore>().FindAsync(Guid.Parse(ids["scenarios"]));
        var run = Guid.Parse(ids["runs"]);
        var decision = Guid.Parse(ids["decisions"]);
        await server.Get<PeopleStore>().SetRoleAsync(owner.Actor.Id.Value, Role.Viewer);
        foreach (var access in (Access[])[await Team.AddAsync(Database, "viewer", Role.Viewer), owner])
        {
            var studies = new StudyStore(access);
            var scenarios = new ScenarioStore(access);
            var runs = new RunStore(access);
            var decisions = new DecisionStore(access);
            Func<Task>[] changes =
            [
                () => studies.AddAsync("x", Given.Hedged(2), [], new()),
                () => studies.AddVersionAsync(study, Given.Hedged(2), []),
                () => studies.RenameAsync(study, "x"),
                () => studies.CopyAsync(study),
                () => studies.DeleteAsync(study),
                () => scenarios.AddAsync(study, "x", new()),
                () => scenarios.SaveAsync(scenario, new()),
                () => scenarios.RenameAsync(scenario.Id, "x"),
                () => scenarios.CopyAsync(scenario.Id),
                () => scenarios.DeleteAsync(scenario.Id),
                () => runs.AddAsync(scenario),
                () => runs.RequestCancelAsync(run),
                () => runs.RenameAsync(run, "x"),
                () => runs.CopyAsync(run),
                () => runs.DeleteAsync(run),
                () => decisions.WithdrawAsync(decision, "x"),
                () => decisions.DeleteAsync(decision),
                () => new SharingStore(access).SaveAsync(study, []),
                () => new PeopleStore(access).AddAsync("x", Role.Viewer),
                () => new PeopleStore(access).AddLinkAsync(owner.Actor.Id.Value),
                () => new TokenStore(access).AddAsync("x", Role.Planner, null),
            ];
            foreach (var change in changes)
                await Assert.ThrowsAsync<ForbiddenException>(change);
        }

        Assert.Empty(await new StudyStore(new(Database)).ListAsync());
    }

    [Fact]
    public async Task The_audit_log_says_who_changed_and_decided_what()
    {
        var scenario = await server.Get<ScenarioStore>().FindAsync(Guid.Parse(ids["scenarios"]));
        await new ScenarioStore(owner).SaveAsync(scenario, scenario.Choices with { RiskTolerance = 5 });
        await Assert.ThrowsAsync<StaleException>(() => new StudyStore(owner).DeleteAsync(scenario.Study.Id));
        var entries = await server.Get<AuditLog>().ReadAsync("MERGER", 0, 10);
        Assert.Equal(
            ["changed a scenario", "recorded a decision", "started a run", "added a study"],
            entries.Select(entry => entry.Action)
        );
        Assert.All(entries, entry => Assert.Equal(("owner", scenario.Study.Id), (entry.Who, entry.StudyId)));
        Assert.EndsWith("riskTolerance from none to 5", entries[0].Detail);
        Assert.Empty(await server.Get<AuditLog>().ReadAsync("%", 0, 10));
    }

    /// <summary>
    /// Null when the route should be served. A token counts only on the routes that are meant for programs.
    /// </summary>
    private static HttpStatusCode? RefusalOf(string route, Role needed, Role role, bool byToken)
    {
        var forPrograms = Regex.IsMatch(route, " (api|hubs|downloads)");
        var held = byToken && !forPrograms ? Role.None : role;
        if (held >= needed)
            return null;
        if (held > Role.None)
            return HttpStatusCode.Forbidden;
        return forPrograms || route.Contains("_blazor") ? HttpStatusCode.Unauthorized : HttpStatusCode.Redirect;
    }

    // Each body is valid, so that a refusal can only be about rights; the decision keeps the deletions from going
    // through.
    private async Task<(HttpStatusCode Status, string Text)> VisitAsync(ApiClient api, string route)
    {
        var request = Regex
            .Replace(route, @"(\w+)/\{id}", match => $"{match.Groups[1]}/{ids[match.Groups[1].Value]}")
            .Replace("{key}.zip", "plant.zip")
            .Replace("{key}", ids["key"])
            .Replace("/versions", "/versions?dryRun=true")
            .Replace("{tab}", "why")
            .Replace("{format}", "csv")
            .Replace("{documentName}", "v1")
            .Replace("api/bridge", $"api/bridge?from={ids["decisions"]}&to={ids["runs"]}")
            .Replace("GET compare", $"GET compare?run={ids["runs"]}");
        using var response = await api.RawAsync(
            request,
            route switch
            {
                "POST api/studies" or "POST api/runs/{id}/plan" => ApiClient.Form("plan.csv\nid,npv\nA,1"),
                "POST api/studies/{id}/versions" => ApiClient.Form("projects.csv\nid,npv\nA,1"),
                "POST account/sign-out" => new FormUrlEncodedContent([]),
                "POST api/studies/{id}/scenarios" => """{ "name": "x" }""",
                "PUT api/scenarios/{id}" => """{ "revision": 0, "choices": {} }""",
                "PUT api/studies/{id}/access" => """{ "people": null }""",
                "POST api/runs/{id}/decisions" => new
                {
                    point = ids["key"],
                    date = "2027-03-01",
                    note = "x",
                },
                "POST api/runs/{id}/ranking" => """{ "column": "npv" }""",
                "POST api/runs/{id}/sweep" => """{ "axes": [] }""",
                "POST api/decisions/{id}/withdrawal" => """{ "reason": "x" }""",
                _ => route.StartsWith("POST", StringComparison.Ordinal) ? "{}" : null,
            }
        );
        return (
            route == "GET hubs/runs/negotiate" && response.StatusCode == HttpStatusCode.MethodNotAllowed
                ? HttpStatusCode.OK
                : response.StatusCode,
            await response.Content.ReadAsStringAsync()
        );
    }
}
