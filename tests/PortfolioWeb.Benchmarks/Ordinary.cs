using System.Diagnostics;
using System.Text.Json;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Benchmarks;

internal enum OrdinaryValues
{
    Normal,
    ThreePoint,
    Lognormal,
    Chance,
}

/// <summary>A study of like-sized projects with described values, and the measure to trace its frontier by.</summary>
/// <param name="Groups">Values are correlated within so many groups. With none they are independent.</param>
internal sealed record OrdinaryCase(
    OrdinaryValues Values,
    int Projects,
    int Budgets,
    string Risk = "semivariance",
    int Groups = 0
)
{
    private const double WithinGroup = 0.3;

    public override string ToString()
    {
        var correlated = Groups > 0 ? $", in {Groups} groups correlated {WithinGroup}" : "";
        return $"{Projects:N0} {Values}, {Budgets} {(Budgets == 1 ? "budget" : "budgets")}, {Risk}{correlated}";
    }

    /// <summary>Each budget pays for half of what is asked of it.</summary>
    public Study Build()
    {
        var random = RandomStream.For(1, $"ordinary {Values} {Projects}");
        var projects = Enumerable.Range(0, Projects).Select(i => ProjectOf(i, random)).ToList();
        var columns = Enumerable.Range(1, Budgets).Select(year => new ResourceColumn("cost", $"{year}")).ToList();
        var groups = Enumerable.Range(0, Groups).Select(group => $"{Correlation.GroupPrefix}G{group}");
        return new()
        {
            Projects = projects,
            Resources = columns,
            Limits = [.. columns.Select((column, c) => new Limit("cost", column.Period, null, Demand(c) / 2))],
            Correlations = new(0, [.. groups.Select(group => new Correlation(group, group, WithinGroup))]),
        };

        double Demand(int column) => projects.Sum(project => project.Use[column]);
    }

    private Project ProjectOf(int place, RandomStream random)
    {
        var size = Between(50, 150);
        var likely = Between(0.2 * size, 0.8 * size);
        var spread = Between(0.3 * likely, likely);
        ProjectValue value = Values switch
        {
            OrdinaryValues.Normal => new NormalValue(likely, spread),
            OrdinaryValues.ThreePoint => new TriangularValue(
                likely - Between(spread, 3 * spread),
                likely,
                likely + Between(spread, 3 * spread)
            ),
            OrdinaryValues.Lognormal => new LognormalValue(likely, spread),
            OrdinaryValues.Chance => new ChanceValue(
                Between(0.4, 0.9),
                new NormalValue(2 * likely, spread / 2),
                -Between(0.05 * size, 0.2 * size)
            ),
        };
        return new()
        {
            Id = $"P{place}",
            Value = value,
            Group = Groups > 0 ? $"G{place % Groups}" : null,
            Use = [.. Enumerable.Range(0, Budgets).Select(_ => Between(0.5 * size, 1.5 * size))],
        };

        double Between(double low, double high) => Math.Round(low + ((high - low) * random.Uniform()), 2);
    }
}

/// <summary>Times a 50-point frontier of the commonest kind of study, each in a process of its own.</summary>
internal static class Ordinary
{
    public const string Verb = "measure-ordinary";

    public static void Print(double cap, bool isQuick)
    {
        var kinds = Enum.GetValues<OrdinaryValues>();
        int[] sizes = isQuick ? [60] : [60, 100, 300, 1_000];
        int[] budgets = isQuick ? [1] : [1, 5];
        string[] measures = isQuick ? [] : ["lsad", "cvar", "var"];
        OrdinaryCase[] cases =
        [
            .. from kind in kinds from size in sizes from count in budgets select new OrdinaryCase(kind, size, count),
            .. from measure in measures from kind in kinds select new OrdinaryCase(kind, 100, 1, measure),
            new(OrdinaryValues.ThreePoint, 100, 1, Groups: 20),
        ];
        Report.Table(
            $"Ordinary studies: a 50-point frontier to 0.5%, within {cap} s",
            ["Study", "Seconds", "Proven", "Widest gap", "Peak MB", "On one core", "Speed-up", "On fresh trials"],
            cases.Select(one => Row(one, cap))
        );
    }

    /// <summary>The time includes the simulation and the distributions, which a user waits for too.</summary>
    public static string Here(string request)
    {
        var (asked, threads, cap) = JsonSerializer.Deserialize<Run>(request)!;
        Solve(asked with { Projects = 24 }, threads, Math.Min(cap, 2));
        var ((scenario, solution), seconds) = Measurement.Timed(() => Solve(asked, threads, cap));
        var peak = Process.GetCurrentProcess().PeakWorkingSet64 / 1e6;
        var points = solution.Points;
        var proven = points.Count(point => point.Gap <= scenario.Choices.Gap);
        var widest = points.Max(point => point.Gap);
        var outcome = new Outcome(
            seconds,
            solution.Stopped,
            points.Count,
            proven,
            widest,
            peak,
            Bias(scenario, solution)
        );
        return JsonSerializer.Serialize(outcome);
    }

    private static (SimulatedScenario Scenario, Solution Solution) Solve(OrdinaryCase asked, int threads, double cap)
    {
        var scenario = SimulatedScenario.Of(asked.Build(), new() { Risk = asked.Risk });
        var options = new SolveOptions { Threads = threads, TimeLimit = TimeSpan.FromSeconds(cap) };
        return (scenario, Solver.Solve(scenario.Seen, scenario.Basis, new FrontierQuestion(50), options));
    }

    // How much higher each risk, in money, is on trials that the search has not seen.
    private static string Bias(SimulatedScenario scenario, Solution solution)
    {
        if (FreshTrials.For(scenario) is not { } fresh)
            return "exact";
        var scores = solution.Points.Select(fresh.Score).Where(score => score.Size > 0);
        var rises = scores.Select(score => (score.Fresh.Value - score.Fitted) / score.Size).DefaultIfEmpty().ToList();
        return $"{rises.Average():+0.0%;-0.0%} on average, {rises.Max():+0.0%;-0.0%} at most";
    }

    private static string[] Row(OrdinaryCase asked, double cap)
    {
        var two = InNewProcess(new(asked, 2, cap));
        var one = InNewProcess(new(asked, 1, cap));
        if (two is null || one is null)
            return [$"{asked}", "failed", "", "", "", "", "", ""];
        return
        [
            $"{asked}",
            Time(two),
            $"{two.Proven} of {two.Points}",
            $"{two.Gap:0.00%}",
            $"{two.PeakMegabytes:0}",
            Time(one),
            one.Stopped || two.Stopped ? "" : $"{one.Seconds / two.Seconds:0.0}×",
            two.Bias,
        ];

        string Time(Outcome outcome) => outcome.Stopped ? $"over {cap}" : $"{outcome.Seconds:0.00}";
    }

    // Null when the process fails, which it reports itself.
    private static Outcome? InNewProcess(Run run)
    {
        var output = Measurement.OutputOf([Verb, JsonSerializer.Serialize(run)]);
        return output.Length == 0 ? null : JsonSerializer.Deserialize<Outcome>(output);
    }

    private sealed record Run(OrdinaryCase Case, int Threads, double Cap);

    private sealed record Outcome(
        double Seconds,
        bool Stopped,
        int Points,
        int Proven,
        double? Gap,
        double PeakMegabytes,
        string Bias
    );
}
