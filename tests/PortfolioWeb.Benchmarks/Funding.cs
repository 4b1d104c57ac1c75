using MathNet.Numerics.Distributions;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Risk.Measures;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Benchmarks;

/// <summary>Shares that add up to 1, under variance with a dense covariance, on one core.</summary>
internal static class Funding
{
    public static int Print(double cap)
    {
        // These solves only warm the code up.
        foreach (var method in (Method[])[Method.Auto, Method.Vns, Method.Auto])
            Solve(Build(30, 5, (0.05, 0.15), 8), new FrontierQuestion(20), method, 0.005, 2);

        PrintProofs(cap);
        var losses = PrintAgainstSimheuristic(cap);
        Console.WriteLine($"Rows on which auto is worse: {losses}.");
        return losses == 0 ? 0 : 1;
    }

    private static void PrintProofs(double cap)
    {
        (string Name, SimulatedScenario Study, double Gap)[] proofs =
        [
            ("200, least share 2 to 10%, 5 factors", Build(200, 5, (0.02, 0.1)), 0.005),
            ("200, least share 7.5 to 12.5%, 400 factors", Build(200, 400, (0.075, 0.125)), 0.005),
            ("200, least share 1 to 3%, at most 10", Build(200, 5, (0.01, 0.03), 10), 0.005),
            ("225, freely divisible", Build(225, 5, (0, 0)), 0),
        ];
        Report.Table(
            $"Proofs, {cap} s cap",
            ["Projects", "Gap", "Least variance at a target", "Most NPV under a cap", "50-point frontier"],
            proofs.Select(one => Row(one.Name, one.Study, one.Gap))
        );

        string[] Row(string name, SimulatedScenario study, double gap)
        {
            Question[] questions =
            [
                new TargetQuestion(3_500),
                new MaxRiskQuestion(Cap(study)),
                new FrontierQuestion(50),
            ];
            var solutions = questions.Select(question => Solve(study, question, Method.Auto, gap, cap));
            return [name, $"{gap:0.#%}", .. solutions.Select(TimeOrGap)];
        }

        static string TimeOrGap(Solution solution) =>
            solution.Status == SolutionStatus.Optimal
                ? $"{solution.Seconds:0.00} s"
                : $"gap {solution.Points.Max(point => point.Gap):0.0%}";
    }

    /// <summary>Returns on how many rows the automatic method, given the same time, finds less NPV.</summary>
    private static int PrintAgainstSimheuristic(double cap)
    {
        (int Projects, int Factors)[] sizes = [(10, 2), (10, 20), (100, 2), (100, 20), (1_000, 2), (1_000, 20)];
        var rows = new List<string[]>();
        var losses = 0;
        foreach (var (projects, factors) in sizes)
        {
            var study = Build(projects, factors, (0.05, 0.15), Math.Min(projects / 2, 15));
            var question = new MaxRiskQuestion(Cap(study));
            var heuristic = Solve(study, question, Method.Vns, 0, cap / 4);
            var exact = Solve(study, question, Method.Auto, 1e-6, heuristic.Seconds);
            var theirs = heuristic.Points.SingleOrDefault()?.ExpectedNpv;
            var ours = exact.Points.SingleOrDefault()?.ExpectedNpv;
            var isAsGood = ours >= theirs * (1 - 1e-6);
            if (!isAsGood)
                losses++;
            rows.Add([
                $"{projects:N0}",
                $"{factors}",
                $"{theirs:N2}",
                $"{heuristic.Seconds:0.00} s",
                $"{ours:N2}",
                $"{exact.Seconds:0.00} s",
                $"{exact.Points.SingleOrDefault()?.Gap:0.00%}",
            ]);
        }

        Report.Table(
            "Most NPV under a cap on variance",
            ["Projects", "Factors", "vns NPV", "Time", "auto NPV in that time", "Time", "Its gap"],
            rows
        );
        return losses;
    }

    // A cap that binds: the variance of equal shares in the ten projects nearest the middle NPV.
    private static double Cap(SimulatedScenario scenario)
    {
        var ids = scenario
            .Seen.Projects.OrderBy(project => Math.Abs(project.Value.Mean() - 2_750))
            .Take(10)
            .Select(project => project.Id);
        var equalShares = ids.ToDictionary(id => id, _ => 0.1);
        return new PortfolioAnalyst(scenario).Score(new(equalShares, Plan.OnTime)).Risk;
    }

    private static Solution Solve(
        SimulatedScenario scenario,
        Question question,
        Method method,
        double gap,
        double seconds
    ) =>
        Solver.Solve(
            scenario.Seen,
            scenario.Basis.Trials,
            question,
            new()
            {
                Measure = new Variance(),
                Method = method,
                Gap = gap,
                Threads = 1,
                FindMaxNpv = false,
                TimeLimit = TimeSpan.FromSeconds(seconds),
            }
        );

    private static SimulatedScenario Build(int count, int factors, (double Low, double High) least, int? most = null) =>
        SimulatedScenario.Of(StudyOf(count, factors, least, most), new() { Risk = "variance", Trials = 100 });

    /// <param name="least">The range that each project's least share is drawn from.</param>
    /// <param name="most">How many projects may be funded.</param>
    public static Study StudyOf(int count, int factors, (double Low, double High) least, int? most = null)
    {
        var random = new Random(count + factors);
        var projects = Enumerable.Range(0, count).Select(Draw).ToList();
        var loadings = projects.ConvertAll(_ =>
            Enumerable.Range(0, factors).Select(_ => Normal.Sample(random, 0.3, 0.5)).ToArray()
        );
        var sizes = loadings.ConvertAll(row => Math.Sqrt(row.Sum(value => value * value) + Between(0.3, 1.5)));
        var ids = projects.ConvertAll(project => project.Id);
        var correlations = Enumerable.Range(0, count).SelectMany(a => Enumerable.Range(0, a), CorrelationOf);
        return new Study
        {
            Projects = projects,
            Correlations = new(0, [.. correlations]),
            Rules = [new(RuleKind.TotalShare, ids, Total: 1), new(RuleKind.AtMost, ids, most ?? count)],
        };

        Project Draw(int i)
        {
            var npv = Between(500, 5_000);
            var sd = npv * Between(0.05, 0.3);
            var share = new ShareRange(Between(least.Low, least.High), least.High == 0 ? 1 : 0.4);
            return new()
            {
                Id = $"P{i}",
                Value = new NormalValue(npv, sd),
                Share = share,
            };
        }

        Correlation CorrelationOf(int a, int b) =>
            new(ids[a], ids[b], Kernels.Dot(loadings[a], loadings[b]) / (sizes[a] * sizes[b]));

        double Between(double low, double high) => low + ((high - low) * random.NextDouble());
    }
}
