using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Engine.Selection.Relaxations;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Engine;

/// <summary>
/// Correlated values that are not normal: their trials' noise, and the bound that those trials allow.
/// </summary>
public class BalancedTrialsTests
{
    private const int Projects = 10;

    [Fact]
    public void Balanced_trials_miss_the_exact_covariances_by_a_fifth_of_what_plain_ones_do()
    {
        var study = Grouped(new(1), trials: 2_000);
        var exact = ExactCovariance.MirroredBasis(study, Simulator.Run(study));

        Assert.InRange(ErrorOf(Evaluation.Auto), 0, ErrorOf(Evaluation.Trials) / 5);

        double ErrorOf(Evaluation evaluation)
        {
            var trials = SimulatedScenario.Of(study, new() { Evaluate = evaluation }).Trials;
            var pairs = Enumerable.Range(0, Projects).SelectMany(a => Enumerable.Range(0, a), (a, b) => (a, b));

            // The mirrored basis counts each of its trials twice.
            return pairs.Sum(pair =>
                Math.Abs(trials.Covariance(pair.a, pair.b) - (exact.Covariance(pair.a, pair.b) / 2))
            );
        }
    }

    [Fact]
    public void The_order_of_the_rows_does_not_change_the_trials()
    {
        var study = Grouped(new(2), trials: 200);
        var reversed = study with { Projects = [.. study.Projects.Reverse()] };

        var expected = SimulatedScenario.Of(study, new()).Trials.Deviations;
        Assert.Equal(expected, SimulatedScenario.Of(reversed, new()).Trials.Deviations.Reverse());
    }

    [Fact]
    public void The_paired_bound_is_just_under_every_portfolios_semivariance_and_over_each_of_its_tangents() =>
        Given.ForEachSeed(
            seed => seed % 40 == 0,
            (_, random) =>
            {
                var scenario = SimulatedScenario.Of(Grouped(random, trials: 400), new());
                var function = PairedBound(scenario.Seen, scenario.Trials).ForWorker(new());
                double[] between = [.. Enumerable.Range(0, Projects).Select(_ => random.NextDouble())];
                var tangent = function.TangentAt(between, [], new double[Projects]);
                foreach (var x in EveryPortfolio())
                {
                    var truth = Semivariance(scenario.Trials, x);
                    var plane = tangent.Value + x.Select((on, i) => tangent.Gradient[i] * (on - between[i])).Sum();
                    Assert.InRange(function.ValueAt(x), Math.Max(0.9 * truth, plane) - 1e-9, truth + 1e-9);
                }

                // That is what it is for: thin fractions no longer look safe.
                double[] thin = [.. between.Select(_ => 0.1)];
                Assert.True(function.ValueAt(thin) > 1.3 * Semivariance(scenario.Trials, thin));
            },
            _ => "grouped three-point projects"
        );

    [Fact]
    public void Plain_trials_get_no_paired_bound()
    {
        var study = Grouped(new(3), trials: 400);
        Assert.Null(PairedBound(study, Simulator.Run(study).Trials));
    }

    [Fact]
    public void The_search_agrees_with_enumeration() =>
        Given.ForEachSeed(
            seed => seed % 10 == 0,
            (seed, random) =>
            {
                var scenario = SimulatedScenario.Of(Grouped(random, trials: 200), new());
                var study = scenario.Seen;
                var feasible = EveryPortfolio()
                    .Where(x => Total(x, project => project.Use[0]) <= study.Limits[0].Max)
                    .Select(x => (Npv: Total(x, one => one.Value.Mean()), Risk: Semivariance(scenario.Trials, x)))
                    .ToList();
                var gap = seed % 20 == 0 ? 0 : 0.005;

                var solution = Solver.Solve(study, scenario.Basis, new FrontierQuestion(6), new() { Gap = gap });

                Assert.Equal(SolutionStatus.Optimal, solution.Status);
                foreach (var point in solution.Points)
                {
                    var least = feasible.Where(one => one.Npv >= point.ExpectedNpv - 1e-9).Min(one => one.Risk);
                    Assert.InRange(least, point.Bound.Value - 1e-6, point.Risk + 1e-6);
                    Assert.InRange(point.Risk * (1 - gap), 0, least + 1e-6);
                }

                double Total(double[] x, Func<Project, double> amount) =>
                    study.Projects.Select((project, i) => x[i] * amount(project)).Sum();
            },
            _ => "grouped three-point projects"
        );

    private static PairedSemivariance PairedBound(Study study, Trials trials)
    {
        var variables = new DecisionVariables(study);
        var risk = new TrialRisk(variables.PayoffsOn(trials), Measure.Default, isDiscrete: true);
        var model = SearchModel.Of(variables, [], variables.ExpectedNpvs(trials.Means), risk);
        return PairedSemivariance.Of(model, risk, new Cores(1), default);
    }

    private static IEnumerable<double[]> EveryPortfolio() =>
        Enumerable
            .Range(0, 1 << Projects)
            .Select(mask => Enumerable.Range(0, Projects).Select(i => (double)((mask >> i) & 1)).ToArray());

    private static double Semivariance(Trials trials, double[] x)
    {
        var sum = 0.0;
        for (var j = 0; j < trials.Count; j++)
        {
            var deviation = 0.0;
            for (var i = 0; i < Projects; i++)
                deviation += x[i] * trials.Deviations[i][j];
            sum += Math.Pow(Math.Min(0, deviation), 2);
        }

        return sum / trials.Count;
    }

    private static Study Grouped(Random random, int trials) =>
        Given.Study(
            "projects.csv\nid,group,cost,min,mode,max\n"
                + Given.Lines(Projects, i =>
                    $"P{i},G{i % 3},{random.Next(8, 14)},"
                    + $"{-random.Next(1, 30)},{random.Next(10, 20)},{random.Next(30, 60)}"
                ),
            "limits.csv\nresource,max\ncost,60",
            "correlations.csv\na,b,correlation\n" + Given.Lines(3, g => $"group:G{g},group:G{g},0.3"),
            $"settings.csv\nsetting,value\ntrials,{trials}\nseed,{random.Next(1000)}"
        );
}
