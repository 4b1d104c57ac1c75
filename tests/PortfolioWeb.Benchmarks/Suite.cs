using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;

namespace PortfolioWeb.Benchmarks;

/// <summary>Everything measured on one instance. A null was skipped.</summary>
internal sealed class Row(Instance instance)
{
    public Instance Instance => instance;

    /// <summary>The automatic method at the low, middle and high targets.</summary>
    public Result?[] Auto { get; } = new Result?[3];

    /// <summary>At the middle target.</summary>
    public Dictionary<Method, Result?> Peers { get; } = [];

    public Result? Frontier { get; set; }

    public Result? BendersFrontier { get; set; }

    public Result? SeparateSolves { get; set; }

    public Result? OneCoreFrontier { get; set; }

    public Result Middle => Auto[1]!;
}

/// <summary>
/// Decides what to measure. What has hit the cap on an instance is not tried on larger ones of its family.
/// </summary>
internal sealed class Suite(double cap)
{
    public static readonly double[] TargetShares = [0.2, 0.5, 0.9];
    public static readonly Method[] PeerMethods = [Method.Benders, Method.Miqp, Method.Milp];

    private readonly List<(string What, Instance Instance)> capped = [];

    public List<string> Failures { get; } = [];

    public Row Measure(Instance instance)
    {
        var (study, trials) = Measurement.Prepare(instance);
        var most = Solver.Solve(study, trials, new MaxNpvQuestion(), new()).Points[0].ExpectedNpv;
        var row = new Row(instance);
        row.Auto[1] = Run("middle", Method.Auto, [TargetShares[1] * most], always: true);
        if (row.Middle.Finished)
        {
            foreach (var k in (int[])[0, 2])
                row.Auto[k] = Run($"target {k}", Method.Auto, [TargetShares[k] * most], always: true);
        }

        // Where nothing is proven, the portfolios themselves are compared, so the peers run at the smaller number of
        // trials anyway.
        var comparePortfolios = !row.Middle.Finished && instance.Trials <= 1_000;
        foreach (var method in PeerMethods)
            row.Peers[method] = Run($"{method}", method, [TargetShares[1] * most], always: comparePortfolios);
        row.Frontier = row.Middle.Finished ? Run("frontier", Method.Auto, null) : null;
        if (row.Frontier is null)
            return row;
        if (row.Peers[Method.Benders] is { Finished: true })
            row.BendersFrontier = Run("benders frontier", Method.Benders, null);
        if (row.Frontier.Finished && row.Frontier.Seconds < cap / 4)
        {
            row.SeparateSolves = Run("separate", Method.Auto, row.Frontier.Npvs);
            row.OneCoreFrontier = Run("one core", Method.Auto, null, threads: 1);
        }

        return row;

        Result? Run(string what, Method method, double[]? targets, bool always = false, int threads = 2)
        {
            if (!always && WasCappedOnSmaller(what, instance))
                return null;
            var result = Measurement.InNewProcess(new(instance, method, targets, threads, cap));
            if (result is null)
            {
                Failures.Add($"{instance}, {what}");
                return null;
            }

            if (!result.Finished)
                capped.Add((what, instance));
            var figures = $"gap {result.Gap:0.0%}, risk {result.Risk:G6}, {result.PeakMegabytes:0} MB";
            Console.Error.WriteLine($"{instance}, {what}: {Report.Time(result)}, {figures}");
            return result;
        }
    }

    private bool WasCappedOnSmaller(string what, Instance instance) =>
        capped.Exists(hit =>
            hit.What == what
            && hit.Instance.Family == instance.Family
            && hit.Instance.Projects <= instance.Projects
            && hit.Instance.Trials <= instance.Trials
        );
}
