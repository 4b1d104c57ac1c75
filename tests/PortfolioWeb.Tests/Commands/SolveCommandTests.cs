using System.Diagnostics;
using System.Text.Json;
using PortfolioWeb.Commands;

namespace PortfolioWeb.Tests.Commands;

public sealed class SolveCommandTests : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory("portfolioweb-").FullName;

    public SolveCommandTests()
    {
        // A and B offset each other: alone each has a semivariance of 8, together none. C has 50.
        File.WriteAllText(Path.Combine(folder, "projects.csv"), "id,cost\nA,5\nB,5\nC,10");
        File.WriteAllText(Path.Combine(folder, "trials.csv"), "A,B,C\n1,8,2\n9,0,22");
        File.WriteAllText(Path.Combine(folder, "limits.csv"), "resource,max\ncost,15");
    }

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Theory]
    [InlineData("", "A+B 9 0, B+C 16 18, A+C 17 98")]
    [InlineData("--points all --gap 0", "A+B 9 0, B+C 16 18, A+C 17 98")]
    [InlineData("--points 2", "A+B 9 0, A+C 17 98")]
    [InlineData("--target 10", "B+C 16 18")]
    [InlineData("--target -5", "A+B 9 0")]
    [InlineData("--max-risk 18", "B+C 16 18")]
    [InlineData("--target 10 --method benders --regularise", "B+C 16 18")]
    [InlineData("--target 10 --method miqp", "B+C 16 18")]
    [InlineData("--target 10 --risk variance --gap 0", "B+C 16 36")]
    [InlineData("--points 1", "A+C 17 98")]
    [InlineData("--max-npv", "A+C 17 98")]
    [InlineData("--max-npv --force-in b", "B+C 16 18")]
    [InlineData("--max-npv --force-out A,B", "C 12 50")]
    [InlineData("--max-npv --scale-limit cost=200%", "A+B+C 21 50")]
    public void Each_question_gets_the_answer_worked_out_by_hand(string flags, string points)
    {
        var (status, answer, _) = Run($"{flags} --json");
        var json = JsonDocument.Parse(answer).RootElement;
        Assert.Equal((0, "optimal"), (status, json.GetProperty("status").GetString()));
        Assert.Equal(points, string.Join(", ", json.GetProperty("points").EnumerateArray().Select(Describe)));

        static string Describe(JsonElement point)
        {
            var funded = string.Join('+', point.GetProperty("shares").EnumerateObject().Select(share => share.Name));
            return $"{funded} {point.GetProperty("expectedNpv")} {point.GetProperty("risk").GetDouble():G12}";
        }
    }

    [Fact]
    public void The_document_has_the_greatest_npv_and_core_indexes()
    {
        var json = JsonDocument.Parse(Run("--json").Output).RootElement;
        Assert.Equal(17, json.GetProperty("maxExpectedNpv").GetDouble());
        Assert.Equal(
            2.0 / 3,
            json.GetProperty("projects").GetProperty("C").GetProperty("coreIndex").GetDouble(),
            1e-12
        );
    }

    [Theory]
    [InlineData("", 0, "Downside deviation")]
    [InlineData("--target 18", 3, "from 9 to 17")]
    [InlineData("--force-in A;B;C", 3, "C is forced in")]
    [InlineData("--max-risk 1 --force-in C", 3, "least risk possible is 18")]
    [InlineData("--target 1 --max-npv", 2, "different questions")]
    [InlineData("--gap 5", 2, "0.005 is 0.5%")]
    [InlineData("--points none", 2, "whole number")]
    [InlineData("--force-in Z", 2, "No project is called \"Z\"")]
    [InlineData("--scale-limit capex=2", 2, "no limit on \"capex\"")]
    [InlineData("--target 9 --method milp", 0, "approximation poor")]
    [InlineData("--max-risk 9 --method milp", 2, "cannot hold a cap")]
    [InlineData("--regularise", 2, "only to --method benders")]
    [InlineData("--risk sharpe", 2, "sharpe")]
    [InlineData("--evaluate legacy", 2, "Use auto or trials")]
    [InlineData("--colour red", 2, "--colour")]
    [InlineData("--target", 2, "--target")]
    [InlineData("missing.csv", 2, "no such file")]
    public void The_exit_status_and_message_say_what_happened(string flags, int wanted, string words)
    {
        var (status, output, errors) = Run(flags);
        Assert.Equal(wanted, status);
        Assert.Contains(words, output + errors);
    }

    [Theory]
    [InlineData("--risk variance", "exact", "The figures are exact")]
    [InlineData("--risk variance --evaluate auto", "exact", "The figures are exact")]
    [InlineData("--evaluate trials", "trials", "from 5,000 trials, because the scenario asks for trials.")]
    public void It_says_whether_its_figures_are_exact(string flags, string evaluatedBy, string words)
    {
        File.Delete(Path.Combine(folder, "trials.csv"));
        File.WriteAllText(Path.Combine(folder, "projects.csv"), "id,cost,npv,sd\nA,5,4,1\nB,5,6,3");

        Assert.Contains($"\"evaluatedBy\": \"{evaluatedBy}\"", Run($"{flags} --json").Output);
        Assert.Contains(words, Run(flags).Output);
    }

    [Fact]
    public void A_mapping_file_is_applied()
    {
        File.WriteAllText(Path.Combine(folder, "mapping.json"), """{ "budgets": { "cost": 10 } }""");
        Assert.Contains(
            "\"expectedNpv\": 12,",
            Run($"--max-npv --json --mapping {Path.Combine(folder, "mapping.json")}").Output
        );
    }

    [Fact]
    public void A_german_machine_gives_the_same_answer()
    {
        File.WriteAllText(Path.Combine(folder, "trials.csv"), "A,B,C\n1.25,12.34,2.5\n9,0.5,1022.125");
        Assert.Equal(InLocale("C"), InLocale("de_DE.UTF-8"));
        Assert.Contains("518.7325", InLocale("de_DE.UTF-8"));

        string InLocale(string locale)
        {
            string[] arguments =
            [
                typeof(CommandLine).Assembly.Location,
                "solve",
                folder,
                "--target",
                "517.5",
                "--json",
            ];
            using var process = Process.Start(
                new ProcessStartInfo(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", arguments)
                {
                    RedirectStandardOutput = true,
                    Environment = { ["LC_ALL"] = locale },
                }
            );
            return JsonDocument
                .Parse(process.StandardOutput.ReadToEnd())
                .RootElement.GetProperty("points")
                .GetRawText();
        }
    }

    [Fact]
    public void Stopping_with_nothing_found_exits_with_4() => Assert.Equal(4, Run("", new(canceled: true)).Status);

    private (int Status, string Output, string Errors) Run(string flags, CancellationToken cancel = default)
    {
        using StringWriter output = new();
        using StringWriter errors = new();
        var status = CommandLine.Run(
            ["solve", folder, .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries)],
            output,
            errors,
            cancel
        );
        return (status, output.ToString(), errors.ToString());
    }
}
