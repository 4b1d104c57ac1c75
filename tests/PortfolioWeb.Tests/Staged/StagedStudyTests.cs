using System.Net;
using PortfolioWeb.Engine.Staged;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Export;
using PortfolioWeb.Storage;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Staged;

public class StagedStudyTests
{
    /// <summary>The figures of Gustafsson and Salo's example, as a short table.</summary>
    private static readonly string[] Example =
    [
        """
            states.csv
            state,parent,probability
            s0,,
            s1,s0,50%
            s2,s0,50%
            s11,s1,0.3
            s12,s1,0.7
            s21,s2,0.4
            s22,s2,0.6
            """,
        "resources.csv\nresource,transfer rate,price,borrow\nmoney,1.08,1,no",
        "endowments.csv\nresource,state,amount\nmoney,s0,9",
        """
            stages.csv
            project,stage,cost,payoff s11,payoff s12,payoff s21,payoff s22
            A,start,1,,,,
            A,continue,3,20,10,5,0
            B,start,2,,,,
            B,continue,2,2.5,1,25,10
            """,
    ];

    private static readonly string[] Written =
    [
        .. Example,
        """
            actions.csv
            action,project,decision,state,after
            C go,C,first,s0,
            C skip,C,first,s0,
            C on,C,second,s1,C go
            C off,C,second,s1,C go
            """,
        "flows.csv\naction,resource,state,amount\nC go,money,s0,-1\nC on,money,s11,4",
        "prerequisites.csv\naction,requires\nC on,A: start in s0",
    ];

    [Theory]
    [InlineData("s12,s1,0.7", "s12,s1,0.6", "states.csv", 5, "sum to 0.9")]
    [InlineData("s1,s0,50%", "s1,s11,50%", "states.csv", 3, "cycle")]
    [InlineData("s21,s2,", "s21,s9,", "states.csv", 7, "orphan")]
    [InlineData("\ns21,s2,0.4\ns22,s2,0.6", "", "states.csv", 4, "same period")]
    [InlineData("s2,s0,50%", "s1,s0,50%", "states.csv", 4, "already in row 3")]
    [InlineData("C on,money,s11", "C on,money,s21", "flows.csv", 3, "cannot reach s21")]
    [InlineData("C on,money,s11", "C on,mony,s11", "flows.csv", 3, "money")]
    [InlineData("C go,C,first,s0,", "C go,C,first,s0,C on", "actions.csv", 2, "cycle")]
    [InlineData("C off,C,second,s1", "C off,C,second,s2", "actions.csv", 4, "differ in their state")]
    [InlineData("payoff s22", "payoff s23", "stages.csv", 1, "No state is called")]
    [InlineData("cost,payoff s11", "cost ($k),payoff s11 ($M)", "stages.csv", 1, "not converted")]
    [InlineData("B,continue,2,", "B,continue,two,", "stages.csv", 5, "not a number")]
    [InlineData("A: start in s0", "A: strat in s0", "prerequisites.csv", 2, "A: start in s0")]
    public void A_slip_is_located_and_explained(string right, string wrong, string file, int row, string words)
    {
        var problem = Given.Problems([.. Written.Select(text => text.Replace(right, wrong))])[0];
        Assert.Equal((file, row), (problem.Source, problem.Row));
        Assert.Contains(words, problem.Message);
    }

    [Fact]
    public void A_study_reads_back_from_its_own_tables()
    {
        var studies = Enumerable
            .Range(0, 30)
            .Select(seed => new PortfolioWeb.Engine.Studies.Study
            {
                Projects = [],
                Analysis = new RandomStaged(seed).Study,
            })
            .Append(Given.Study(Written));
        Assert.All(studies, study =>
            Assert.Equal(
                Documents.Write(study),
                Documents.Write(StudyReader.Inspect(StudyTables.Of(study), StagedStudy.Name).Result().Study)
            )
        );
    }

    [Fact]
    public async Task The_published_example_comes_out_of_the_api_and_its_exports()
    {
        await using var server = await TestServer.StartedAsync();
        using var api = new ApiClient(server.Address);
        var run = await api.SolveAsync([.. Example.Select(text => text.Replace("\nB,", "\n=<b>B,"))]);
        var result = run["result"];
        Assert.Equal("optimal", (string)run["status"]);
        Assert.Equal(
            [18.80, 2.95, 17.32, 5.85, 0.125],
            ((string[])["expectedValue", "risk", "certaintyEquivalent", "npv", "riskAdjustedRate"]).Select(name =>
                Math.Round((double)result[name], name == "riskAdjustedRate" ? 3 : 2)
            )
        );
        Assert.Equal(
            [
                "A: start in s0",
                "A: continue in s1",
                "A: no continue in s2",
                "=<b>B: start in s0",
                "=<b>B: no continue in s1",
                "=<b>B: continue in s2",
            ],
            result["actions"].AsArray().Select(action => (string)action)
        );
        Assert.Equal(3.48, (double)result["positions"]["s1"]["money"], 1e-12);

        Assert.Contains("'=<b>B", await api.Http.GetStringAsync($"api/runs/{run["id"]}/export.csv"));
        Assert.DoesNotContain("<b>", await api.Http.GetStringAsync($"api/runs/{run["id"]}/export.html"));
        Assert.Equal("PK"u8.ToArray(), (await api.Http.GetByteArrayAsync($"api/runs/{run["id"]}/export.xlsx"))[..2]);

        var scenarios = $"POST api/studies/{run["studyId"]}/scenarios";
        await api.SendAsync(
            scenarios,
            new { name = "No", choices = new { staged = new { risk = "edr" } } },
            HttpStatusCode.BadRequest
        );
        await api.SendAsync(
            scenarios,
            new { name = "No", choices = new { forceIn = (string[])["A"] } },
            HttpStatusCode.BadRequest
        );
        await api.SendAsync(
            $"POST api/runs/{run["id"]}/what-if",
            new { forceIn = (string[])["A"] },
            HttpStatusCode.Conflict
        );

        // Final values of 23.76, 13.76, 29.84 and 14.84 have chances of 0.15, 0.35, 0.2 and 0.3.
        var scenario = await api.SendAsync(
            scenarios,
            new
            {
                name = "Target",
                choices = new
                {
                    staged = new
                    {
                        risk = "edr",
                        threshold = 15,
                        aversion = 1,
                    },
                },
            }
        );
        var other = await api.RunAsync(scenario["id"]);
        Assert.Equal((0.35 * 1.2416) + (0.3 * 0.1616), (double)other["result"]["risk"], 1e-9);
    }
}
