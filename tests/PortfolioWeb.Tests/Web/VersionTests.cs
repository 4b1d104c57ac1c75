using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Library;
using PortfolioWeb.Library.Versions;
using PortfolioWeb.Storage;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Web;

/// <summary>A new version of a study: what it keeps, what it points out, and what follows it.</summary>
public sealed class VersionTests : IAsyncLifetime
{
    private const string Four = "projects.csv\nid,name,npv,cost\nA,Dam,9,5\nB,Pier,7,5\nC,Road,4,5\nD,Mill,1,5";

    private TestServer server;
    private ApiClient api;
    private Guid id;

    private StudyStore Studies => server.Get<StudyStore>();

    private ScenarioStore Scenarios => server.Get<ScenarioStore>();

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
    public async Task The_studys_own_answers_read_the_next_files_and_old_runs_keep_their_version()
    {
        const string Mapping = """
            {"sheets": {"q1": {"headerRow": 1, "columns": {"Ref": "id", "Gain": "annual benefit", "Old": "ignore"}}},
             "settings": {"discount rate": "25%"}, "budgets": {"cost": 10}}
            """;
        var first = await AddAsync(Mapping, "q1.csv\nRef,Gain,life,cost,Old\nA,25,1,10,x\nB,20,1,10,y");
        var run = await api.RunAsync(first["scenarios"][0]["id"]);
        const string Next = "q2.csv\nSecond quarter\nRef,Gain,life,cost\nA,25,1,12\nB,20,1,10";

        var dry = await UploadAsync("?dryRun=true", HttpStatusCode.OK, Next);
        Assert.Null(dry["version"]);
        Assert.Equal("Projects: 1 dearer. Unchanged: 1.", (string)dry["differences"]["summary"][0]);
        Assert.Single(await Studies.VersionsAsync(id));

        // A no longer fits the budget, and B is worth 20 / 1.25 - 10.
        id = await Studies.CopyAsync(id);
        Assert.Equal(2, (int)(await UploadAsync("", HttpStatusCode.Created, Next))["version"]);
        var again = await api.RunAsync((await Scenarios.ListAsync(id))[0].Id);
        Assert.Equal(6, (double)again["points"].AsArray()[^1]["expectedNpv"], 1e-9);
        var old = await api.SendAsync($"GET api/runs/{run["id"]}");
        Assert.Equal(10, (double)old["points"].AsArray()[^1]["expectedNpv"], 1e-9);
    }

    [Fact]
    public async Task What_was_typed_in_the_grid_is_kept_twice_over_and_a_row_taken_from_the_files_is_not()
    {
        const string Rules = "rules.csv\nrule,projects,value\nat most,A;B,1";
        await AddAsync("""{"budgets": {"cost": 10}}""", Four, $"{Rules}\ntogether,C;D,");
        await EditAsync(study =>
            study with
            {
                Projects = [study.Projects[0] with { Requires = ["C"], Mandatory = true }, .. study.Projects.Skip(1)],
                Limits = [new("cost", null, null, 15), new("cost", null, null, 5) { Projects = "B; D" }],
                Rules = [.. study.Rules, new(RuleKind.AtLeast, ["B", "C", "D"], 1)],
                Settings = study.Settings with { Seed = 7 },
            }
        );

        var answer = await UploadAsync("", HttpStatusCode.Created, Four, Rules);
        Assert.Equal(["The rule \"all or none of C and D\" has gone."], Texts(answer["differences"]["others"]));

        answer = await UploadAsync(
            "",
            HttpStatusCode.Created,
            Four.Replace("\nD,Mill,1,5", "").Replace("C,", "X,"),
            Rules
        );
        var latest = await LatestAsync();
        Assert.Equal(["at most 1 of A and B", "at least 1 of B and X"], latest.Rules.Select(rule => rule.Describe()));
        Assert.Equal([(15, null), (5, "B")], latest.Limits.Select(limit => (limit.Max, limit.Projects)));
        Assert.Equal(
            ("X", true, 7),
            (latest.Projects[0].Requires.Single(), latest.Projects[0].Mandatory, latest.Settings.Seed)
        );
        Assert.Equal(2, Texts(answer["warnings"]).Count(warning => warning.Contains("Mill (D), which has left")));
    }

    [Fact]
    public async Task Tables_that_the_new_files_lack_are_kept_even_by_a_study_with_no_mapping()
    {
        const string List = "projects.csv\nid,npv,cost,risk rating,safety\nA,9,5,High,1\nB,7,5,High,2";
        var study = Given.Study(
            List,
            "limits.csv\nresource,min,max\ncost,1,9",
            "ratings.csv\nrating,cost low,cost high,benefit low,benefit high\nHigh,-10%,50%,-50%,15%",
            "criteria.csv\ncriterion,weight,worst,best\nsafety,2,0,5\nnpv,1,,",
            "risks.csv\nrisk,chance,projects,loss\nFlood,0.1,A;B,3",
            "budgets.csv\nresource,factor,probability\ncost,0.8,0.5\ncost,1,0.5",
            "correlations.csv\na,b,correlation\nA,B,0.3",
            "settings.csv\nsetting,value\ndiscount rate,7.3%"
        );
        id = (await Scenarios.FindAsync(await Studies.AddAsync("Old", study, [], new()))).Study.Id;

        var answer = await UploadAsync("", HttpStatusCode.Created, List);

        Assert.Equal(Documents.Write(study), Documents.Write(await LatestAsync()));
        Assert.Empty(Texts(answer["differences"]["others"]));
    }

    [Fact]
    public async Task A_kept_rule_counts_a_finished_project_as_funded_and_a_cancelled_one_as_not()
    {
        await AddAsync("{}", Four, "rules.csv\nrule,projects,value\nrequires,C;A,\nrequires,D;B,\nat least,A;C;D,2");
        var form = ApiClient.Form(
            "projects.csv\nid,name,npv,Status\nA,Dam,9,Done\nB,Pier,7,Cancelled\nC,Road,4,\nD,Mill,1,"
        );
        const string Mapping = """
            {"sheets": {"projects": {"answers": {"status Done": "finished", "status Cancelled": "cancelled"}}}}
            """;
        form.Add(new StringContent(Mapping), "mapping");

        var answer = await api.SendAsync($"POST api/studies/{id}/versions", form);

        Assert.Equal(
            ["at most 0 of D", "at least 1 of C and D"],
            (await LatestAsync()).Rules.Select(one => one.Describe())
        );
        Assert.Equal(3, answer["warnings"].AsArray().Count);
    }

    [Fact]
    public async Task A_scenario_follows_shifted_ids_and_never_mistakes_a_newcomer_for_a_project_that_has_gone()
    {
        await AddAsync("{}", "projects.csv\nid,name,npv,cost 1,cost 2\n1,Dam,9,5,1\n2,Pier,7,5,1\n3,Road,4,5,1");
        var limits = new Limit[]
        {
            new("cost", "1", null, 9),
            new("cost", "2", null, 9) { Projects = "1;3" },
        };
        var choices = new Scenario
        {
            ForceIn = ["3"],
            ForceOut = ["1"],
            Baseline = new(["1", "2"], 1),
            Limits = limits,
        };
        var scenarioId = await Scenarios.AddAsync(id, "Ours", choices);

        var answer = await UploadAsync(
            "",
            HttpStatusCode.Created,
            "projects.csv\nid,name,npv,cost 2\n1,Pier,7,1\n2,Road,4,1"
        );

        var problems = Texts(answer["scenarios"].AsArray().Single()["problems"]);
        Assert.Equal(4, problems.Count);
        Assert.Equal(3, problems.Count(problem => problem.Contains("Dam (1), which has left the list")));
        var study = await LatestAsync();
        var mended = ScenarioFollowing.Pruned((await Scenarios.FindAsync(scenarioId)).Choices, study);
        Assert.Empty(ScenarioFollowing.Obstacles(mended, study));
        Assert.Equal(
            ("2", "1", "2"),
            (mended.ForceIn.Single(), mended.Baseline.Funded.Single(), mended.Limits.Single().Projects)
        );
        Assert.Empty(mended.ForceOut);
    }

    [Fact]
    public async Task A_budget_is_not_carried_into_another_unit()
    {
        await AddAsync("""{"budgets": {"cost": 10}}""", "projects.csv\nid,npv,cost ($M)\nA,1,5");

        var answer = await UploadAsync("", HttpStatusCode.Created, "projects.csv\nid,npv,cost ($k)\nA,1,5000");

        Assert.Empty((await LatestAsync()).Limits);
        Assert.Contains(Texts(answer["warnings"]), warning => warning.Contains("(at most 10) is not kept"));
    }

    [Fact]
    public async Task A_list_that_rolls_on_a_year_is_told_what_that_does_to_each_budget()
    {
        const string Budgets = """{"budgets": {"cost 2027": 4, "cost 2028": 5, "staff": 8}}""";
        await AddAsync(Budgets, "projects.csv\nid,npv,cost 2027,cost 2028,staff 2027,staff 2028\nA,1,1,1,1,1");

        const string Next = "projects.csv\nid,npv,cost 2028,cost 2029,staff 2028\nA,1,1,1,1";
        var answer = await UploadAsync("", HttpStatusCode.Created, Next);

        Assert.Equal(["cost 2028", "staff"], (await LatestAsync()).Limits.Select(limit => limit.Subject()));
        Assert.Collection(
            Texts(answer["warnings"]),
            warning => Assert.Contains("cost 2027 (at most 4) is not kept", warning),
            warning => Assert.Contains("staff is still at most 8, but no longer covers", warning),
            warning => Assert.Contains("2029, where cost has no budget", warning)
        );
    }

    [Fact]
    public async Task The_second_of_two_planners_is_told_and_the_answers_of_both_are_kept()
    {
        await AddAsync("""{"budgets": {"cost": 10}}""", Four);
        using var first = await DraftAsync();
        using var second = await DraftAsync();
        await first.ChangeAsync(first.Mapping with { Budgets = new() { ["cost"] = "15" } });
        await second.ChangeAsync(second.Mapping with { Mandatory = ["D"] });

        await first.SaveVersionAsync();
        await Assert.ThrowsAsync<StaleException>(second.SaveVersionAsync);
        await second.SaveVersionAsync();

        var latest = await LatestAsync();
        Assert.Equal((15, "D"), (latest.Limits.Single().Max, latest.Preselected().Single()));
        var stale = ApiClient.Form(Four);
        stale.Add(new StringContent("2"), "after");
        await api.SendAsync($"POST api/studies/{id}/versions", stale, HttpStatusCode.Conflict);
        await UploadAsync("", HttpStatusCode.BadRequest, "projects.csv\nid,npv\nA,much");
        Assert.Equal(3, (await Studies.VersionsAsync(id)).Count);
    }

    private static List<string> Texts(JsonNode array) => [.. array.AsArray().Select(text => (string)text)];

    private async Task<JsonNode> AddAsync(string mapping, params string[] texts)
    {
        var form = ApiClient.Form(texts);
        form.Add(new StringContent(mapping), "mapping");
        var study = await api.SendAsync("POST api/studies", form);
        id = (Guid)study["id"];
        return study;
    }

    private Task<JsonNode> UploadAsync(string query, HttpStatusCode expected, params string[] texts) =>
        api.SendAsync($"POST api/studies/{id}/versions{query}", ApiClient.Form(texts), expected);

    private async Task<Study> LatestAsync() => await Studies.LoadAsync((await Studies.FindAsync(id)).VersionId);

    private async Task EditAsync(Func<Study, Study> edit) =>
        await server.Get<Versioning>().SaveEditAsync(await Studies.FindAsync(id), edit(await LatestAsync()), []);

    private async Task<ImportDraft> DraftAsync()
    {
        var draft = server.Get<ImportDraft>();
        var file = InputFile.Of("projects.csv", Encoding.UTF8.GetBytes(Four.Split('\n', 2)[1]));
        await draft.BeginAsync(new([file], Directory.CreateTempSubdirectory("portfolioweb-")), id);
        return draft;
    }
}
