using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Text.Json.Nodes;
using PortfolioWeb.Storage.Accounts;
using PortfolioWeb.Storage.Databases;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Benchmarks;

/// <summary>
/// Fifty signed-in people browse a real server on loopback: first with nothing to solve, then with twenty long runs
/// queued.
/// </summary>
internal sealed class Load(List<ApiClient> people, JsonNode run)
{
    private const int People = 50;
    private const int Runs = 20;
    private const int RunSeconds = 8;

    private static readonly TimeSpan Phase = TimeSpan.FromSeconds(40);
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(2);

    private int errors;

    public static async Task<int> PrintAsync()
    {
        var folder = Directory.CreateTempSubdirectory("portfolioweb-").FullName;
        try
        {
            using (var database = SqliteDatabase.Serve(folder))
            {
                for (var k = 0; k < People; k++)
                    await Team.AddAsync(database, $"person {k}", Role.Planner);
            }

            using var server = await ServerProcess.StartedAsync(
                "--Data:Directory",
                folder,
                "--Auth:Mode",
                "Accounts",
                "--Auth:SignInsPerMinute",
                "100",
                "--Runs:MostQueuedEach",
                "15"
            );
            var signIns = Enumerable.Range(0, People).Select(k => Team.SignedInAsync(server.Address, $"person {k}"));
            List<ApiClient> people = [.. await Task.WhenAll(signIns)];
            var run = await SolveSampleAsync(people[0]);
            return await new Load(people, run).MeasureAsync();
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    private static async Task<JsonNode> SolveSampleAsync(ApiClient api)
    {
        var zip = await api.Http.GetByteArrayAsync("downloads/samples/oil-and-gas.zip");
        var form = new MultipartFormDataContent { { new ByteArrayContent(zip), "files", "sample.zip" } };
        var study = await api.SendAsync("POST api/studies", form);
        return await api.RunAsync(study["scenarios"]![0]!["id"]);
    }

    private static double Percentile(List<double> times, double share) =>
        times.Order().ElementAt((int)(share * (times.Count - 1)));

    private static string[] Row(string server, (List<double> Pages, List<double> WhatIfs) times) =>
        [
            server,
            $"{times.Pages.Count}",
            $"{Percentile(times.Pages, 0.5):0}",
            $"{Percentile(times.Pages, 0.95):0}",
            $"{times.WhatIfs.Count}",
            $"{Percentile(times.WhatIfs, 0.5):0}",
            $"{times.WhatIfs.Max():0}",
        ];

    private async Task<int> MeasureAsync()
    {
        var tables = ApiClient.TablesOf(new Instance("hedged", 200, 1_000).Build());
        var hard = await people[0].SendAsync("POST api/studies", ApiClient.Form(tables));
        var longRun = new { name = "Long", choices = new { timeLimitSeconds = RunSeconds } };
        var scenario = await people[0].SendAsync($"POST api/studies/{hard["id"]}/scenarios", longRun);
        var start = $"POST api/scenarios/{scenario["id"]}/runs";

        // The first phase only warms the server up.
        await BrowseAsync(People);
        var alone = await BrowseAsync(2);
        var idle = await BrowseAsync(People);

        // One person fills their share of the queue before five others ask for a run each.
        List<(int Person, string Id)> queued = [];
        foreach (var person in (int[])[.. Enumerable.Repeat(0, Runs - 5), 1, 2, 3, 4, 5])
            queued.Add((person, (string)(await people[person].SendAsync(start))["id"]!));
        var busy = await BrowseAsync(People);
        var states = await Task.WhenAll(
            queued.Select(async one =>
                (one.Person, State: (string)(await people[0].SendAsync($"GET api/runs/{one.Id}"))["state"]!)
            )
        );
        var lateStarted = states.Count(one => one is { Person: > 0, State: not "queued" });
        var earlyStarted = states.Count(one => one is { Person: 0, State: not "queued" });
        var accepted = 0;
        while (accepted < 100 && (await people[6].RawAsync(start)).StatusCode != HttpStatusCode.TooManyRequests)
            accepted++;

        Report.Table(
            "Load, in ms",
            ["Server", "Pages", "Median", "95th percentile", "What-ifs", "Median", "Slowest"],
            [
                Row("Idle, 2 people", alone),
                Row($"No runs, {People} people", idle),
                Row($"{Runs} runs queued, {People} people", busy),
            ]
        );
        Report.Table(
            "Load against its targets",
            ["Measure", "Target", "Measured"],
            [
                ["Errors", "0", $"{errors}"],
                [
                    "95th percentile, against no runs",
                    "at most 3×",
                    $"{Percentile(busy.Pages, 0.95) / Percentile(idle.Pages, 0.95):0.0}×",
                ],
                [
                    "95th percentile, against 2 people",
                    "at most 3×",
                    $"{Percentile(busy.Pages, 0.95) / Percentile(alone.Pages, 0.95):0.0}×",
                ],
                [
                    "Slowest what-if, against one long run",
                    "does not wait",
                    $"{busy.WhatIfs.Max() / (1_000 * RunSeconds):0%}",
                ],
                [
                    "Runs started: the five who came last; the one who came first",
                    "all five first",
                    $"{lateStarted} of 5; {earlyStarted} of {Runs - 5}",
                ],
                ["One person's runs accepted before a refusal", "about 15, as set", $"{accepted}"],
            ]
        );
        return errors == 0 ? 0 : 1;
    }

    // Each person opens a page, and pauses. The last also asks a what-if each time.
    private async Task<(List<double> Pages, List<double> WhatIfs)> BrowseAsync(int count)
    {
        string[] paths =
        [
            "",
            "studies",
            $"studies/{run["studyId"]}",
            $"runs/{run["id"]}",
            $"runs/{run["id"]}/why",
            $"runs/{run["id"]}/plan",
            "decisions",
        ];
        var pages = new ConcurrentQueue<double>();
        var whatIfs = new ConcurrentQueue<double>();
        var clock = Stopwatch.StartNew();
        await Task.WhenAll(people.Take(count).Select(BrowseAsOneAsync));
        return ([.. pages], [.. whatIfs]);

        async Task BrowseAsOneAsync(ApiClient person, int k)
        {
            var random = new Random(k);
            var whatIf = new { scaleLimits = new { capex = 0.8 } };
            for (var turn = k; clock.Elapsed < Phase; turn++)
            {
                await Task.Delay((count == People ? 2 : 0.4) * random.NextDouble() * Pause);
                await TimeAsync(pages, () => person.RawAsync($"GET {paths[turn % paths.Length]}"));
                if (k == count - 1)
                    await TimeAsync(whatIfs, () => person.RawAsync($"POST api/runs/{run["id"]}/what-if", whatIf));
            }
        }
    }

    private async Task TimeAsync(ConcurrentQueue<double> times, Func<Task<HttpResponseMessage>> request)
    {
        var start = Stopwatch.GetTimestamp();
        using var response = await request();
        times.Enqueue(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
        if (
            response.StatusCode != HttpStatusCode.OK
            || (await response.Content.ReadAsStringAsync()).Contains("could not be shown")
        )
        {
            Interlocked.Increment(ref errors);
        }
    }
}
