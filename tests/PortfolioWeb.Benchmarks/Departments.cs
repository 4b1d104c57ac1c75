using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Benchmarks;

/// <summary>What a cap on each department adds to the time of a frontier of 300 projects under five budgets.</summary>
internal static class Departments
{
    private const int Count = 8;
    private const int Repeats = 2;

    public static void Print(double cap)
    {
        Report.Table(
            $"300 projects, five budgets, {Count} departments: a 50-point frontier to 0.5%, in processor time",
            ["Values", "No caps", "With caps", "Ratio", "Greatest NPV falls by"],
            Enum.GetValues<OrdinaryValues>().Select(values => Row(values, cap))
        );
    }

    private static string[] Row(OrdinaryValues values, double cap)
    {
        var study = new OrdinaryCase(values, 300, 5).Build();
        var (plain, plainSeconds) = Fastest(study, cap);
        var (capped, cappedSeconds) = Fastest(WithCaps(study), cap);
        return
        [
            $"{values}",
            Time(plain, plainSeconds),
            Time(capped, cappedSeconds),
            $"{cappedSeconds / plainSeconds:0.0}×",
            $"{1 - (capped.Points[^1].ExpectedNpv / plain.Points[^1].ExpectedNpv):0.0%}",
        ];

        string Time(Solution solution, double seconds) =>
            solution.Status == SolutionStatus.Optimal ? $"{seconds:0.00} s" : $"over {cap} s";
    }

    // The departments differ in size, and each may have a little over an equal part of the budgets.
    private static Study WithCaps(Study study)
    {
        var most = 1.15 * study.Limits.Sum(limit => limit.Max) / Count;
        return study with
        {
            Projects = [.. study.Projects.Select((project, i) => project with { Attributes = LabelsOf(i) })],
            Limits = [.. study.Limits, new("cost", null, null, most) { Projects = "department:each" }],
        };

        Dictionary<string, string> LabelsOf(int place) =>
            new() { ["department"] = $"D{(int)(Count * Math.Pow((double)place / study.Projects.Count, 1.5))}" };
    }

    // The first solve also warms the code up.
    private static (Solution Solution, double Seconds) Fastest(Study study, double cap) =>
        Enumerable.Range(0, Repeats).Select(_ => Timed(study, cap)).MinBy(run => run.Seconds);

    // A ratio of processor times, unlike one of waits, holds on a machine that is busy with other work.
    private static (Solution Solution, double Seconds) Timed(Study study, double cap)
    {
        var before = Environment.CpuUsage.TotalTime;
        var solution = Solve(study, cap);
        return (solution, (Environment.CpuUsage.TotalTime - before).TotalSeconds);
    }

    private static Solution Solve(Study study, double cap)
    {
        var scenario = SimulatedScenario.Of(study, new());
        var options = new SolveOptions { TimeLimit = TimeSpan.FromSeconds(cap) };
        return Solver.Solve(scenario.Seen, scenario.Basis, new FrontierQuestion(50), options);
    }
}
