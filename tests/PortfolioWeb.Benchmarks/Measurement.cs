using System.Diagnostics;
using System.Text.Json;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Simulation;

namespace PortfolioWeb.Benchmarks;

/// <param name="Targets">Each is solved by itself, one after the other. Null asks for a 50-point frontier.</param>
internal sealed record Request(Instance Instance, Method Method, double[]? Targets, int Threads, double Cap);

/// <param name="Finished">The method ended by itself within the cap.</param>
/// <param name="Gap">The widest, if every point has one.</param>
/// <param name="Npvs">Of the points found.</param>
/// <param name="Risk">Of the last point.</param>
internal sealed record Result(
    double Seconds,
    bool Finished,
    double? Gap,
    double[] Npvs,
    int Proven,
    double? Risk,
    double? FirstPointSeconds,
    double PeakMegabytes
);

/// <summary>
/// Times one request in a process of its own, so that peak memory is its own and a solver that overruns can be ended.
/// </summary>
internal static class Measurement
{
    public const string Verb = "measure";

    /// <summary>Null when the process fails, which it reports itself.</summary>
    public static Result? InNewProcess(Request request)
    {
        using var child = Start([Verb, JsonSerializer.Serialize(request)]);
        var output = child.StandardOutput.ReadToEndAsync();
        if (child.WaitForExit(TimeSpan.FromSeconds(request.Cap + 20)))
            return child.ExitCode == 0 ? JsonSerializer.Deserialize<Result>(output.Result) : null;
        child.Refresh();
        var peak = child.PeakWorkingSet64 / 1e6;
        child.Kill();
        return new(request.Cap, false, null, [], 0, null, null, peak);
    }

    public static string OutputOf(string[] arguments)
    {
        using var child = Start(arguments);
        return child.StandardOutput.ReadToEnd().Trim();
    }

    /// <summary>
    /// Short solves are repeated for a second, and the median is kept. Every method is warmed up alike.
    /// </summary>
    public static Result Here(Request request)
    {
        WarmUp(request);

        var prepared = Prepare(request.Instance);
        List<Result> results = [Once(request, prepared)];
        while (results.Sum(result => result.Seconds) < 1 || results.Count % 2 == 0)
            results.Add(Once(request, prepared));
        return results.OrderBy(result => result.Seconds).ElementAt(results.Count / 2) with
        {
            PeakMegabytes = results[0].PeakMegabytes,
        };
    }

    public static (Engine.Studies.Study Study, Trials Trials) Prepare(Instance instance)
    {
        var study = instance.Build();
        return (study, Simulator.Run(study).Trials);
    }

    /// <summary>They take turns, so that a slow spell of the machine falls on all of them.</summary>
    public static List<(T Result, double Seconds)> BestOf<T>(int rounds, params Func<T>[] runs)
    {
        var best = runs.Select(Timed).ToList();
        for (var round = 1; round < rounds; round++)
        {
            for (var k = 0; k < runs.Length; k++)
            {
                var again = Timed(runs[k]);
                if (again.Seconds < best[k].Seconds)
                    best[k] = again;
            }
        }

        return best;
    }

    public static (T Result, double Seconds) Timed<T>(Func<T> work)
    {
        var start = Stopwatch.GetTimestamp();
        return (work(), Stopwatch.GetElapsedTime(start).TotalSeconds);
    }

    private static void WarmUp(Request request)
    {
        var small = new Instance("market", 12, 50);
        var clock = Stopwatch.StartNew();
        for (var k = 0; clock.Elapsed.TotalSeconds < 0.7; k++)
        {
            double[]? targets = k % 4 == 3 ? null : [15];
            var method = k == 0 || request.Method == Method.Benders ? request.Method : Method.Auto;
            Once(request with { Instance = small, Targets = targets, Method = method }, Prepare(small));
        }
    }

    private static Process Start(string[] arguments)
    {
        string[] host =
            Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
                ? [typeof(Measurement).Assembly.Location]
                : [];
        return Process.Start(
            new ProcessStartInfo(Environment.ProcessPath!, [.. host, .. arguments]) { RedirectStandardOutput = true }
        )!;
    }

    private static Result Once(Request request, (Engine.Studies.Study Study, Trials Trials) prepared)
    {
        var clock = Stopwatch.StartNew();
        var first = (double?)null;
        var solutions = new List<Solution>();
        var questions = request.Targets?.Select(Question (target) => new TargetQuestion(target));
        foreach (var question in questions ?? [new FrontierQuestion(50)])
        {
            var left = TimeSpan.FromSeconds(request.Cap) - clock.Elapsed;
            var options = new SolveOptions
            {
                Method = request.Method,
                Threads = request.Threads,
                TimeLimit = left,
                FindMaxNpv = false,
                OnProgress = question is FrontierQuestion ? _ => first ??= clock.Elapsed.TotalSeconds : null,
            };
            if (left > TimeSpan.Zero)
                solutions.Add(Solver.Solve(prepared.Study, prepared.Trials, question, options));
        }

        var seconds = clock.Elapsed.TotalSeconds;
        var points = solutions.SelectMany(solution => solution.Points).ToList();
        var finished = seconds < request.Cap && !solutions.Exists(solution => solution.Stopped);
        var isProven = solutions.TrueForAll(solution => solution.Status == SolutionStatus.Optimal);
        if (finished && request.Method != Method.Milp && !isProven)
            throw new InvalidOperationException($"{request} ended without a proof.");

        var hasGaps = points.TrueForAll(point => point.Gap is not null);
        return new(
            finished ? seconds : request.Cap,
            finished,
            hasGaps ? points.Max(point => point.Gap) : null,
            [.. points.Select(point => point.ExpectedNpv)],
            points.Count(point => point.Gap <= 0.005),
            points.LastOrDefault()?.Risk,
            first,
            Process.GetCurrentProcess().PeakWorkingSet64 / 1e6
        );
    }
}
