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
        foreach (var method in (Method[])[Method.Auto, Method.Vns, Method.Auto])
            Solve(Build(30, 5, (0.05, 0.15), 8), new FrontierQuestion(20), method, 0.005, 2);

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
            proofs.Select(
                string[] (one) =>
                    [
                        one.Name,
                        $"{one.Gap:0.#%}",
                        .. (
                            (Question[])
                                [
                                    new TargetQuestion(3_500),
                                    new MaxRiskQuestion(Cap(one.Study)),
                                    new FrontierQuestion(50),
                                ]
                        )
                            .Select(question => Solve(one.Study, question, Method.Auto, one.Gap, cap))
                            .Select(solution =>
                                solution.Status == SolutionStatus.Optimal
                                    ? $"{solution.Seconds:0.00} s"
                                    : $"gap {solution.Points.Max(point => point.Gap):0.0%}"
                            ),
                    ]
            )
        );

        var losses = 0;
        Report.Table(
            "Most NPV under a cap on variance",
            ["Projects", "Factors", "vns NPV", "Time", "auto NPV in that time", "Time", "Its gap"],
            ((int[])[10, 100, 1_000])
                .SelectMany(
                    _ => (int[])[2, 20],
                    string[] (projects, factors) =>
                    {
                        var study = Build(projects, factors, (0.05, 0.15), Math.Min(projects / 2, 15));
                        var question = new MaxRiskQuestion(Cap(study));
                        var heuristic = Solve(study, question, Method.Vns, 0, cap / 4);
                        var exact = Solve(study, question, Method.Auto, 1e-6, heuristic.Seconds);
                        var theirs = heuristic.Points.SingleOrDefault()?.ExpectedNpv;
                        var ours = exact.Points.SingleOrDefault()?.ExpectedNpv;
                        losses += ours >= theirs * (1 - 1e-6) ? 0 : 1;
                        return
                        [
                            $"{projects:N0}",
                            $"{factors}",
                            $"{theirs:N2}",
                            $"{heuristic.Seconds:0.00} s",
                            $"{ours:N2}",
                            $"{exact.Seconds:0.00} s",
                            $"{exact.Points.SingleOrDefault()?.Gap:0.00%}",
                        ];
                    }
                )
                .ToList()
        );
        Console.WriteLine($"Rows on which auto is worse: {losses}.");
        return losses == 0 ? 0 : 1;
    }

    // A cap that binds: the variance of equal shares in the ten projects nearest the middle NPV.
    private static double Cap(SimulatedScenario scenario)
    {
        var ids = scenario
            .Seen.Projects.OrderBy(project => Math.Abs(project.Value.Mean() - 2_750))
            .Take(10)
            .Select(project => project.Id);
        return new Engine.Insight.PortfolioAnalyst(scenario)
            .Score(new(ids.ToDictionary(id => id, _ => 0.1), Plan.OnTime))
            .Risk;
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
            scenario.RiskTrials,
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
        List<Project> projects =
        [
            .. Enumerable
                .Range(0, count)
                .Select(i => (Id: $"P{i}", Npv: Between(500, 5_000)))
                .Select(one => new Project
                {
                    Id = one.Id,
                    Value = new NormalValue(one.Npv, one.Npv * Between(0.05, 0.3)),
                    Share = new(Between(least.Low, least.High), least.High == 0 ? 1 : 0.4),
                }),
        ];
        var loadings = projects.ConvertAll(_ =>
            Enumerable
                .Range(0, factors)
                .Select(_ => MathNet.Numerics.Distributions.Normal.Sample(random, 0.3, 0.5))
                .ToArray()
        );
        var sizes = loadings.ConvertAll(row => Math.Sqrt(row.Sum(value => value * value) + Between(0.3, 1.5)));
        var ids = projects.ConvertAll(project => project.Id);
        var pairs = Enumerable.Range(0, count).SelectMany(a => Enumerable.Range(0, a), (a, b) => (A: a, B: b));
        return new Study
        {
            Projects = projects,
            Correlations = new(
                0,
                [
                    .. pairs.Select(pair => new Correlation(
                        ids[pair.A],
                        ids[pair.B],
                        Engine.Numerics.Kernels.Dot(loadings[pair.A], loadings[pair.B])
                            / (sizes[pair.A] * sizes[pair.B])
                    )),
                ]
            ),
            Rules = [new(RuleKind.TotalShare, ids, Total: 1), new(RuleKind.AtMost, ids, most ?? count)],
        };

        double Between(double low, double high) => low + ((high - low) * random.NextDouble());
    }
}
