using System.CommandLine.Parsing;
using System.Diagnostics;
using System.Text.Json;

namespace PortfolioWeb.Benchmarks.Comparing;

/// <summary>The part of the JSON of <c>solve</c> that a comparison needs.</summary>
internal sealed record Answer(string Status, double Seconds, AnswerPoint[] Points)
{
    public bool IsProven => Status == "optimal";
}

internal sealed record AnswerPoint(double ExpectedNpv, double Risk, double? Bound, double? Gap);

/// <summary>One build of the product, known only by the command that starts it.</summary>
/// <param name="cap">Seconds for each solve.</param>
internal sealed class Build(string command, double cap)
{
    /// <summary>Seconds beyond the cap, for starting and reading the study, before a solve counts as hung.</summary>
    private const double Grace = 30;

    private readonly string[] words = [.. CommandLineParser.SplitCommandLine(command)];

    /// <summary>The command of the build that this benchmark was compiled with.</summary>
    public static string ThisCommand => $"dotnet \"{Path.Combine(AppContext.BaseDirectory, "PortfolioWeb.dll")}\"";

    /// <summary>
    /// A solve that hangs or fails is reported, and counts as taking the whole cap and finding nothing.
    /// </summary>
    public Answer Solve(IEnumerable<string> arguments)
    {
        string[] all = [.. words[1..], "solve", .. arguments, "--json", "--time-limit", $"{cap}"];
        var start = new ProcessStartInfo(words[0], all) { RedirectStandardOutput = true, RedirectStandardError = true };
        using var child = Process.Start(start)!;
        var output = child.StandardOutput.ReadToEndAsync();
        var errors = child.StandardError.ReadToEndAsync();
        if (!child.WaitForExit(TimeSpan.FromSeconds(cap + Grace)))
        {
            child.Kill(entireProcessTree: true);
            return Failure("hung", all, "");
        }

        // With 3 (no portfolio is possible) and 4 (none was found in time), the document is still printed.
        if (child.ExitCode is not (0 or 3 or 4))
            return Failure("failed", all, errors.Result + output.Result);
        return JsonSerializer.Deserialize<Answer>(output.Result, JsonSerializerOptions.Web)!;
    }

    private Answer Failure(string status, string[] arguments, string details)
    {
        Console.Error.WriteLine($"{words[0]} {string.Join(' ', arguments)} {status}. {details}");
        return new(status, cap, []);
    }
}
