using System.Text;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;

namespace PortfolioWeb.Tests.Support;

/// <summary>Short ways to write a test's input.</summary>
internal static class Given
{
    /// <summary>How many studies a property test tries. PORTFOLIOWEB_SEEDS asks for more.</summary>
    public static int Seeds { get; } =
        int.TryParse(Environment.GetEnvironmentVariable("PORTFOLIOWEB_SEEDS"), out var seeds) ? seeds : 400;

    /// <summary>With <see cref="Hedged"/> of some hundreds, a run that goes on until it is stopped.</summary>
    public static Scenario Endless { get; } = new() { Gap = 0, Points = 8 };

    /// <summary>Tries every seed before it fails, and names the first few that did.</summary>
    public static void ForEachSeed(Func<int, bool> applies, Action<int, Random> check, Func<int, string> describe)
    {
        var failures = Enumerable
            .Range(0, Seeds)
            .Where(applies)
            .Select(seed => (Seed: seed, Failure: Record.Exception(() => check(seed, new(seed)))))
            .Where(result => result.Failure is not null)
            .ToList();
        var firstFew = failures.Take(6).Select(one => $"Seed {one.Seed}, {describe(one.Seed)}: {one.Failure.Message}");
        Assert.True(failures.Count == 0, $"{failures.Count} studies fail.\n{string.Join('\n', firstFew)}");
    }

    /// <summary>Each text starts with its file's name, as in "projects.csv\nid,npv\nA,1".</summary>
    public static List<InputFile> Files(params string[] texts) =>
        [
            .. texts
                .Select(text => text.Split('\n', 2))
                .Select(parts => InputFile.Of(parts[0], Encoding.UTF8.GetBytes(parts[1]))),
        ];

    /// <summary>So many lines of a table, each made from its position.</summary>
    public static string Lines(int count, Func<int, string> line) =>
        string.Join('\n', Enumerable.Range(0, count).Select(line));

    public static Study Study(params string[] texts) => StudyReader.Read(Files(texts)).Study;

    public static IReadOnlyList<Problem> Problems(params string[] texts) =>
        Assert.Throws<BadInputException>(() => Study(texts)).Problems;

    /// <summary>Each project's NPV in each trial.</summary>
    public static double[][] Values(Study study)
    {
        var trials = Simulator.Run(study).Trials;
        return
        [
            .. trials.Deviations.Select(
                (column, i) => Array.ConvertAll(column, deviation => deviation + trials.Means[i])
            ),
        ];
    }

    /// <summary>
    /// Projects that offset each other. With hundreds of them, no exact search ends while a test lasts.
    /// </summary>
    public static Study Hedged(int projects, int trials = 400, int seed = 5)
    {
        var random = new Random(seed);
        var market = Enumerable.Range(0, trials).Select(_ => random.NextDouble() - 0.5).ToArray();
        var all = new List<Project>();
        for (var i = 0; i < projects; i++)
        {
            var mean = 5 + (10 * random.NextDouble());
            var beta = (i % 2 == 0 ? 60 : -60) * random.NextDouble();
            var values = Array.ConvertAll(market, shock => mean + (beta * shock) + (20 * (random.NextDouble() - 0.5)));
            all.Add(
                new()
                {
                    Id = $"P{i}",
                    Value = UploadedValue.Of(values),
                    Use = [random.Next(5, 20)],
                }
            );
        }

        return new()
        {
            Projects = all,
            Resources = [new("cost")],
            Limits = [new("cost", null, null, 8 * projects)],
        };
    }
}
