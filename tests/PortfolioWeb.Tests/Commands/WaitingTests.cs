using PortfolioWeb.Commands;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Commands;

/// <summary>The command's patience is cut to a moment here, on a search that would not end.</summary>
public sealed class WaitingTests : IDisposable
{
    private static readonly TimeSpan Moment = TimeSpan.FromMilliseconds(50);

    private readonly string folder = Directory.CreateTempSubdirectory("portfolioweb-").FullName;

    // Stands for Ctrl+C. Its own limit is only there so that a fault cannot hang the tests.
    private readonly CancellationTokenSource interrupt = new(TimeSpan.FromMinutes(2));

    public WaitingTests()
    {
        foreach (var table in ApiClient.TablesOf(Given.Hedged(300)).Select(text => text.Split('\n', 2)))
            File.WriteAllText(Path.Combine(folder, table[0]), table[1]);
    }

    public void Dispose()
    {
        interrupt.Dispose();
        Directory.Delete(folder, recursive: true);
    }

    [Fact]
    public void At_a_terminal_it_stops_and_says_how_to_go_on()
    {
        var errors = Run(isAtTerminal: true, ["solve", folder, "--gap", "0"]);

        Assert.False(interrupt.IsCancellationRequested);
        Assert.Contains("It stopped after 0.05 s, the default at a terminal.", errors);
        Assert.Contains("--time-limit none", errors);
    }

    [Fact]
    public void Another_kind_of_study_stops_too()
    {
        var random = new Random(1);
        var returns = Given.Lines(3000, day =>
            $"{new DateOnly(2000, 1, 1).AddDays(day):yyyy-MM-dd},"
            + string.Join(',', Enumerable.Range(0, 60).Select(_ => $"{(random.NextDouble() - 0.5) / 50:0.0000}"))
        );
        var path = Path.Combine(folder, "returns.csv");
        File.WriteAllText(path, $"date,{string.Join(',', Enumerable.Range(0, 60).Select(i => $"A{i}"))}\n{returns}");

        var errors = Run(isAtTerminal: true, ["backtest", path, "--window", "250", "--rebalance", "1"]);

        Assert.Contains("the default at a terminal", errors);
    }

    [Fact]
    public void In_a_script_it_goes_on_and_reports_the_gaps_left()
    {
        var errors = Run(isAtTerminal: false, ["solve", folder, "--gap", "0"], line =>
            line.Contains("widest gap") && line.Contains("--time-limit")
        );

        Assert.Matches(@"\d+ of \d+ proven, widest gap .*%\. It has no time limit.*--time-limit SECONDS", errors);
        Assert.DoesNotContain("It stopped after", errors);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_limit_that_is_given_needs_no_advice(bool isAtTerminal)
    {
        var errors = Run(isAtTerminal, ["solve", folder, "--gap", "0", "--time-limit", "0.2"]);

        Assert.False(interrupt.IsCancellationRequested);
        Assert.DoesNotContain("--time-limit", errors);
    }

    [Fact]
    public void None_lifts_the_limit_at_a_terminal()
    {
        interrupt.CancelAfter(20 * Moment);

        var errors = Run(isAtTerminal: true, ["solve", folder, "--gap", "0", "--time-limit", "none"]);

        Assert.True(interrupt.IsCancellationRequested);
        Assert.DoesNotContain("--time-limit", errors);
    }

    private string Run(bool isAtTerminal, string[] args, Func<string, bool> interruptAt = null)
    {
        using var errors = new Listener(line =>
        {
            if (interruptAt?.Invoke(line) == true)
                interrupt.Cancel();
        });
        var status = CommandLine.Run(args, TextWriter.Null, errors, interrupt.Token, new(isAtTerminal, Moment));
        Assert.True(status is ExitStatus.Result or ExitStatus.OutOfTime, errors.ToString());
        return errors.ToString();
    }

    private sealed class Listener(Action<string> hear) : StringWriter
    {
        public override void WriteLine(string value)
        {
            base.WriteLine(value);
            hear(value);
        }
    }
}
