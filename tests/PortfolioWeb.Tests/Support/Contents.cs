using System.Text;
using PortfolioWeb.Commands;
using PortfolioWeb.Storage;
using PortfolioWeb.Storage.Accounts;
using PortfolioWeb.Storage.Databases;

namespace PortfolioWeb.Tests.Support;

/// <summary>An installation with something in every table, and a way to tell that two hold the same.</summary>
internal static class Contents
{
    public static string[] Tables { get; } =
    [
        """
            projects.csv
            id,name,npv,sd,capex 2027,capex 2028,max delay
            A,Dämm,100,20,10,0,1
            B,Road,55,5,10,0,1
            C,Port,,,0,10,
            """,
        "trials.csv\nC\n20\n25\n35\n40",
        "limits.csv\nresource,period,max\ncapex,each,10",
        "settings.csv\nsetting,value\ndiscount rate,10%",
    ];

    /// <summary>The server must use accounts. Returns a planner's token.</summary>
    public static async Task<string> FillAsync(TestServer server)
    {
        using var api = await Team.WithTokenAsync(
            server.Address,
            await Team.AddAsync(server.Get<Database>(), "planner", Role.Planner)
        );
        var run = await api.SolveAsync(Tables);
        await api.SendAsync(
            $"POST api/runs/{run["id"]}/decisions",
            new
            {
                point = run["points"].AsArray()[^1]["key"],
                date = "2027-03-01",
                note = "Agreed.",
            }
        );
        await api.SendAsync($"PUT api/studies/{run["studyId"]}/access", new { people = Array.Empty<string>() });
        await server.Get<StudyStore>().CopyAsync((Guid)run["studyId"]);
        await server.Get<MappingStore>().SaveAsync("header", "{}");
        return api.Http.DefaultRequestHeaders.Authorization.Parameter;
    }

    /// <summary>
    /// Everything that the token can read through the API. PostgreSQL keeps times to the microsecond, so fractions of a
    /// second are left out.
    /// </summary>
    public static async Task<string> ReadAsync(string address, string token)
    {
        using var api = new ApiClient(address);
        api.Http.DefaultRequestHeaders.Authorization = new("Bearer", token);
        var all = new StringBuilder().Append(await api.SendAsync("GET api/decisions"));
        foreach (var study in (await api.SendAsync("GET api/studies")).AsArray())
        {
            all.Append(await api.SendAsync($"GET api/studies/{study["id"]}"))
                .Append(await api.SendAsync($"GET api/studies/{study["id"]}/access"));
            foreach (var scenario in (await api.SendAsync($"GET api/studies/{study["id"]}/scenarios")).AsArray())
            {
                foreach (var listed in (await api.SendAsync($"GET api/scenarios/{scenario["id"]}/runs")).AsArray())
                {
                    var run = await api.SendAsync($"GET api/runs/{listed["id"]}");
                    var key = run["points"].AsArray()[^2]["key"];
                    all.Append(run);
                    all.Append(await api.SendAsync($"GET api/runs/{run["id"]}/points/{key}"));
                }
            }
        }

        return System.Text.RegularExpressions.Regex.Replace(all.ToString(), @"(:\d\d)(\.\d+)?Z", "$1Z");
    }

    /// <summary>Runs a command, and returns its status and all that it said.</summary>
    public static (int Status, string Said) Command(params string[] args)
    {
        var said = new StringWriter();
        return (CommandLine.Run(args, said, said, default), said.ToString());
    }

    public static void Succeed(params string[] args)
    {
        var (status, said) = Command(args);
        if (status != 0)
            throw new InvalidOperationException(said);
    }
}
