using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.SignalR.Client;
using PortfolioWeb.Accounts;
using PortfolioWeb.Hosting;
using PortfolioWeb.Jobs;
using PortfolioWeb.Storage;
using PortfolioWeb.Storage.Accounts;
using PortfolioWeb.Storage.Databases;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Accounts;

public sealed class SignInTests : IAsyncLifetime
{
    private readonly TestServer server = new();

    private Database Database => server.Get<Database>();

    public async ValueTask InitializeAsync() =>
        await server.StartAsync(
            "--Auth:Mode",
            "Accounts",
            "--Auth:SignInsPerMinute",
            "15",
            "--Auth:RequestsPerMinute",
            "200"
        );

    public ValueTask DisposeAsync() => server.DisposeAsync();

    [Fact]
    public async Task The_first_administrator_comes_from_a_link_in_the_log_that_works_once()
    {
        using var process = await ServerProcess.StartedAsync(
            "--Data:Directory",
            Path.Combine(server.Folder, "new"),
            "--Auth:Mode",
            "Accounts",
            "--Logging:Console:FormatterName",
            "json"
        );
        var link = Regex
            .Match((string)JsonNode.Parse(process.Log.First(line => line.Contains("one-time")))["Message"], @"http\S+")
            .Value;
        using ApiClient first = new(process.Address);
        using ApiClient second = new(process.Address);
        foreach (var guess in (string[])["", "admin"])
            Assert.Equal(HttpStatusCode.OK, (await Team.SignInAsync(second, "admin", guess)).StatusCode);

        Assert.Contains("12 characters", await (await SetAsync(first, link, "short")).Content.ReadAsStringAsync());
        await SetAsync(first, link, Team.Password);
        Assert.Equal("administrator", (string)(await first.SendAsync("GET api/me"))["role"]);
        Assert.Contains(
            "has been used",
            await (await SetAsync(second, link, "another long password")).Content.ReadAsStringAsync()
        );
        await second.SendAsync("GET api/me", null, HttpStatusCode.Unauthorized);

        await first.SolveAsync("projects.csv\nid,npv\nA,1");
        await Eventually.Async(() => process.Log.Any(line => line.Contains("ended as")));
        Assert.Contains(process.Log.Select(line => JsonNode.Parse(line)), line =>
            (string)line["State"]?["State"] == "Finished"
        );
    }

    [Fact]
    public async Task Or_from_a_secret_file_which_never_resets_a_password()
    {
        var file = Path.Combine(server.Folder, "secret");
        foreach (var password in (string[])[Team.Password, "another long password"])
        {
            await File.WriteAllTextAsync(file, $"{password}\n");
            var configuration = Settings.Configuration(["--Auth:AdminPasswordFile", file, "--Auth:AdminName", "root"]);
            Assert.Null(await FirstAdministrator.EnsureAsync(Database, new Settings(configuration).Auth));
            (await Team.SignedInAsync(server.Address, "Root")).Dispose();
        }

        var people = server.Get<PeopleStore>();
        await Assert.ThrowsAsync<StaleException>(async () =>
            await people.SetRoleAsync((await people.ListAsync()).Single().Id, Role.Planner)
        );
    }

    [Fact]
    public async Task Wrong_passwords_lock_the_account_and_then_the_address()
    {
        await Team.AddAsync(Database, "planner", Role.Planner);
        using var api = new ApiClient(server.Address);
        await api.Http.GetStringAsync("account/sign-in");
        await Task.WhenAll(
            Enumerable.Range(0, Passwords.MostFailures).Select(_ => Team.SignInAsync(api, "planner", "wrong"))
        );
        Assert.Contains(
            "account is locked",
            await (await Team.SignInAsync(api, "planner", Team.Password)).Content.ReadAsStringAsync()
        );
        Assert.Single(await server.Get<AuditLog>().ReadAsync("locked out", 0, 9));

        Assert.Contains(
            "Did you mean \"planner\"",
            Contents.Command("admin-link", "planer", "--Data:Directory", server.Folder).Said
        );
        var said = Contents
            .Command("admin-link", "planner", "--Data:Directory", server.Folder, "--urls", server.Address)
            .Said.Split('\n', StringSplitOptions.TrimEntries);
        Assert.Equal("planner is now an administrator.", said[0]);
        await SetAsync(api, said[1], "another long password");
        Assert.Equal(
            HttpStatusCode.Redirect,
            (await Team.SignInAsync(api, "planner", "another long password")).StatusCode
        );
        await Eventually.Async(async () =>
            (await Team.SignInAsync(api, "someone", "wrong")).StatusCode == HttpStatusCode.TooManyRequests
        );
    }

    [Fact]
    public async Task One_persons_flood_of_requests_leaves_the_others_served()
    {
        using var noisy = await Team.WithTokenAsync(
            server.Address,
            await Team.AddAsync(Database, "noisy", Role.Viewer)
        );
        using var quiet = await Team.WithTokenAsync(
            server.Address,
            await Team.AddAsync(Database, "quiet", Role.Viewer)
        );
        var answers = await Task.WhenAll(Enumerable.Range(0, 401).Select(_ => noisy.RawAsync("GET api/me")));
        Assert.NotNull(answers.First(answer => answer.StatusCode == HttpStatusCode.TooManyRequests).Headers.RetryAfter);
        await quiet.SendAsync("GET api/me");
    }

    [Fact]
    public async Task Forms_need_their_token_and_no_other_site_can_use_the_cookie_or_the_redirect()
    {
        await Team.AddAsync(Database, "planner", Role.Planner);
        using var api = new ApiClient(server.Address);
        var forged = new FormUrlEncodedContent(
            new Dictionary<string, string>
            {
                ["_handler"] = "sign-in",
                ["Name"] = "planner",
                ["Password"] = Team.Password,
            }
        );
        Assert.Equal(HttpStatusCode.BadRequest, (await api.Http.PostAsync("account/sign-in", forged)).StatusCode);
        (string Asked, string Given)[] returns =
        [
            ("//other.example", "/"),
            ("/%5Cother.example", "/"),
            ("https://other.example/", "/"),
            ("/studies", "/studies"),
        ];
        foreach (var (asked, given) in returns)
        {
            var response = await Team.SignInAsync(api, "planner", Team.Password, $"?ReturnUrl={asked}");
            Assert.Equal(server.Address + given, response.Headers.Location.AbsoluteUri);
        }

        api.Http.DefaultRequestHeaders.Add("Origin", "https://other.example");
        await api.SendAsync("POST api/studies", ApiClient.Form("projects.csv\nid,npv\nA,1"), HttpStatusCode.Forbidden);
    }

    [Fact]
    public async Task Signing_out_or_a_new_password_ends_the_other_sessions()
    {
        await Team.AddAsync(Database, "viewer", Role.Viewer);
        using ApiClient desk = await Team.SignedInAsync(server.Address, "viewer");
        using ApiClient tablet = await Team.SignedInAsync(server.Address, "viewer");
        await Team.SubmitAsync(desk, "studies", [], "account/sign-out");
        await tablet.SendAsync("GET api/me", null, HttpStatusCode.Unauthorized);

        await Task.WhenAll(
            Team.SignInAsync(desk, "viewer", Team.Password),
            Team.SignInAsync(tablet, "viewer", Team.Password)
        );
        var refused = await SetAsync(desk, "account/password", "another long password", "guess");
        Assert.Contains("current password is wrong", await refused.Content.ReadAsStringAsync());
        await SetAsync(desk, "account/password", "another long password", Team.Password);
        await desk.SendAsync("GET api/me");
        await tablet.SendAsync("GET api/me", null, HttpStatusCode.Unauthorized);
    }

    [Fact]
    public async Task A_token_keeps_within_its_role_and_its_life_and_is_never_stored()
    {
        var access = await Team.AddAsync(Database, "planner", Role.Planner);
        using var api = await Team.WithTokenAsync(server.Address, access, Role.Viewer);
        await api.SendAsync("POST api/studies", ApiClient.Form("projects.csv\nid,npv\nA,1"), HttpStatusCode.Forbidden);
        using (var context = Database.Open())
        {
            Assert.DoesNotContain(
                api.Http.DefaultRequestHeaders.Authorization.Parameter[3..],
                Documents.Write(context.Tokens.ToList())
            );
        }

        var token = Assert.Single(await new TokenStore(access).ListAsync());
        await Assert.ThrowsAsync<StaleException>(async () =>
            await new TokenStore(await Team.AddAsync(Database, "other", Role.Planner)).RevokeAsync(token.Id)
        );
        string[] unusable =
        [
            await new TokenStore(access).AddAsync("old", Role.Viewer, TimeSpan.FromSeconds(-1)),
            await server.Get<PeopleStore>().AddLinkAsync(access.Actor.Id.Value),
        ];
        foreach (var secret in unusable)
        {
            api.Http.DefaultRequestHeaders.Authorization = new("Bearer", secret);
            await api.SendAsync("GET api/me", null, HttpStatusCode.Unauthorized);
        }
    }

    [Fact]
    public async Task A_revoked_token_hears_no_more_from_the_hub()
    {
        var tokens = new TokenStore(await Team.AddAsync(Database, "viewer", Role.Viewer));
        var run = await server.StartRunAsync(Given.Hedged(300), Given.Endless);
        var states = new System.Collections.Concurrent.ConcurrentQueue<string>();
        await using HubConnection kept = await WatchAsync("kept");
        await using HubConnection revoked = await WatchAsync("revoked");
        await Eventually.Async(() => states.Contains("kept running") && states.Contains("revoked running"));

        await tokens.RevokeAsync((await tokens.ListAsync()).Single(token => token.Name == "revoked").Id);
        await server.Get<RunDispatcher>().CancelAsync(run);
        await Eventually.Async(() => states.Contains("kept cancelled"));
        await revoked.InvokeAsync("Unwatch", run);
        Assert.DoesNotContain("revoked cancelled", states);

        async Task<HubConnection> WatchAsync(string name)
        {
            var secret = await tokens.AddAsync(name, Role.Viewer, null);
            var hub = new HubConnectionBuilder()
                .WithUrl($"{server.Address}/hubs/runs", http =>
                    http.AccessTokenProvider = () => Task.FromResult(secret)
                )
                .Build();
            hub.On<JsonNode>("Progress", progress => states.Enqueue($"{name} {progress["state"]}"));
            await hub.StartAsync();
            await hub.InvokeAsync("Watch", run);
            return hub;
        }
    }

    private static Task<HttpResponseMessage> SetAsync(
        ApiClient api,
        string page,
        string password,
        string current = ""
    ) =>
        Team.SubmitAsync(
            api,
            page,
            new()
            {
                ["Password"] = password,
                ["Again"] = password,
                ["Current"] = current,
            }
        );
}
