using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Engine;

/// <summary>Every exact figure against numerical integration. Errors in money are shares of the sd.</summary>
public class ExactFormulaTests(ITestOutputHelper output)
{
    private const double Usual = 3e-5;

    // A percentile or a chance is blurred where the density jumps, and where it is all but 0.
    private const double OfPercentiles = 5e-4;

    // Over 13 two-point projects, only the likely outcomes are listed. At the edge of a gap, a quantile has no slope.
    private static readonly Dictionary<string, double> LooserPercentiles = new()
    {
        ["15 two-point"] = 2e-3,
        ["20 free long shots"] = 2e-3,
        ["a chance equal to alpha, then a gap"] = 1e-2,
        ["a chance equal to alpha, spread out"] = 1e-2,
    };

    private static readonly Dictionary<string, Func<double, ProjectValue>> Kinds = new()
    {
        ["normal"] = unit => new NormalValue(10 * unit, 8 * unit),
        ["narrow lognormal"] = unit => new LognormalValue(10 * unit, 0.1 * unit),
        ["lognormal"] = unit => new LognormalValue(10 * unit, 8 * unit),
        ["wide lognormal"] = unit => new LognormalValue(10 * unit, 30 * unit),
        ["lognormal cost"] = unit => new LognormalValue(-10 * unit, 8 * unit),
        ["wide lognormal cost"] = unit => new LognormalValue(-10 * unit, 30 * unit),
        ["triangular"] = unit => new TriangularValue(-5 * unit, 4 * unit, 30 * unit),
        ["falling triangle"] = unit => new TriangularValue(-5 * unit, -5 * unit, 30 * unit),
        ["rising triangle"] = unit => new TriangularValue(-5 * unit, 30 * unit, 30 * unit),
        ["steep triangle"] = unit => new TriangularValue(-5 * unit, -4.9999 * unit, 30 * unit),
        ["pert"] = unit => new PertValue(-5 * unit, 4 * unit, 30 * unit),
        ["falling pert"] = unit => new PertValue(-5 * unit, -5 * unit, 30 * unit),
        ["steep pert"] = unit => new PertValue(-5 * unit, 29 * unit, 30 * unit),
        ["long high side"] = unit => new PercentileValue(-2 * unit, 5 * unit, 25 * unit),
        ["long low side"] = unit => new PercentileValue(-15 * unit, 5 * unit, 12 * unit),
        ["very long high side"] = unit => new PercentileValue(3 * unit, 5 * unit, 24 * unit),
        ["very long low side"] = unit => new PercentileValue(-14 * unit, 5 * unit, 7 * unit),
        ["nearly equal sides"] = unit => new PercentileValue(-5 * unit, 5 * unit, 15.0005 * unit),
        ["half-normals"] = unit => new PercentileValue(4 * unit, 5 * unit, 25 * unit),
        ["no low side"] = unit => new PercentileValue(5 * unit, 5 * unit, 25 * unit),
        ["no high side"] = unit => new PercentileValue(-9 * unit, 5 * unit, 5 * unit),
        ["cash flows"] = unit => new CashFlowValue(
            [new("1", 1, 9 * unit), new("3", 3, 20 * unit, 5 * unit)],
            15 * unit,
            0.1,
            0.2,
            0
        ),
    };

    private static readonly Dictionary<string, ProjectValue[]> Portfolios = new()
    {
        ["one two-point"] = [TwoPoint(0.7, 30, -10)],
        ["a chance equal to alpha"] = [TwoPoint(0.95, 30, -10)],
        ["chances that multiply to alpha"] = [TwoPoint(0.75, 30, -10), TwoPoint(0.8, 17, -4)],
        ["a chance equal to alpha, then a gap"] = [new ChanceValue(0.95, new TriangularValue(10, 20, 40), -10)],
        ["a chance equal to alpha, spread out"] = [TwoPoint(0.95, 30, -100), new TriangularValue(0, 2, 9)],
        ["5 two-point"] = Drawn(5, random => TwoPoint(Between(random, 0.2, 0.9), Between(random, 20, 60), -7)),
        ["15 two-point"] = Drawn(15, random => TwoPoint(Between(random, 0.2, 0.9), Between(random, 20, 60), -7)),
        ["30 two-point"] = Drawn(30, random => TwoPoint(Between(random, 0.2, 0.9), Between(random, 20, 60), -7)),
        ["24 whole two-point"] = Drawn(24, random => TwoPoint(0.3, random.Next(20, 60), -10)),
        ["20 long shots"] = Drawn(20, random => TwoPoint(0.1, Between(random, 50, 150), -5)),
        ["20 free long shots"] = Drawn(20, random => TwoPoint(0.1, Between(random, 50, 150), 0)),
        ["20 near certainties"] = Drawn(20, random => TwoPoint(0.98, Between(random, 5, 15), -40)),
        ["a rare loss"] = [TwoPoint(0.99999, 100, -100_000)],
        ["a rare loss beside a spread"] = [TwoPoint(0.9999, 100, -10_000), new TriangularValue(-20, 5, 60)],
        ["a rare loss of a spread"] = [new ChanceValue(0.9999, new NormalValue(100, 20), -20_000)],
        ["a rare gain beside a spread"] = [TwoPoint(0.0001, 1e6, -1), new TriangularValue(-20, 5, 60)],
        ["a rare gain of a spread"] = [new ChanceValue(0.0001, new LognormalValue(1e4, 5e3), -1)],
        ["tiny beside giant"] = [new PertValue(-1e6, 1e6, 5e6), new TriangularValue(-1, 0, 3)],
        ["tiny beside a giant two-point"] = [TwoPoint(0.6, 1e4, -3e3), new TriangularValue(-1, 0, 3)],
        ["small beside a giant two-point"] = [TwoPoint(0.6, 1e3, -300), new NormalValue(10, 5)],
        ["a giant that breaks even"] = [TwoPoint(0.6, 1e5, 0), new NormalValue(1, 1)],
        ["narrow on success"] = [new ChanceValue(0.6, new NormalValue(1_000, 1), -300)],
        ["long tails on both sides"] = [new LognormalValue(-10, 30), new LognormalValue(10, 30)],
        ["a rare loss and a rare gain"] =
        [
            TwoPoint(0.999, 1, -1e3),
            new ChanceValue(0.001, new NormalValue(2e3, 9), -1),
        ],
        ["far from zero"] = [new TriangularValue(1e6, 1e6 + 1, 1e6 + 4), new PertValue(-1e6, 2 - 1e6, 3 - 1e6)],
        ["12 three-point"] = Drawn(12, ThreePoint),
        ["40 three-point that may fail"] = Drawn(40, random => new ChanceValue(0.6, ThreePoint(random), -8)),
    };

    public static TheoryData<string> KindNames => [.. Kinds.Keys];

    public static TheoryData<string> PortfolioNames => [.. Portfolios.Keys];

    [Theory]
    [MemberData(nameof(KindNames))]
    public void One_value_has_its_true_figures_in_any_unit(string kind)
    {
        var errors = new Errors();
        Compare(errors, [Kinds[kind](1e-3)]);
        Compare(errors, [new ChanceValue(0.7, Kinds[kind](1e9), -6e9)]);
        errors.Check(output, kind);
    }

    [Theory]
    [MemberData(nameof(KindNames))]
    public void A_share_and_a_late_start_scale_their_values(string kind)
    {
        var errors = new Errors();
        var other = Kinds.Values.ElementAt((Kinds.Keys.ToList().IndexOf(kind) + 7) % Kinds.Count);
        Compare(errors, [new ChanceValue(0.8, Kinds[kind](1), -6), other(1)], share: 0.37, delay: 2);
        errors.Check(output, kind);
    }

    [Theory]
    [MemberData(nameof(PortfolioNames))]
    public void A_portfolio_has_its_true_figures(string name)
    {
        var errors = new Errors();
        Compare(errors, Portfolios[name]);
        errors.Check(output, name);
    }

    [Fact]
    public void Correlated_normals_add_up_to_one_normal()
    {
        var study = Given.Study(
            "projects.csv\nid,npv,sd\nA,10,4\nB,5,3\nH,-9,2",
            "correlations.csv\na,b,correlation\nA,H,-0.8\nA,B,0.3"
        );
        var sd = Math.Sqrt(16 + 9 + 4 - (2 * 0.8 * 4 * 2) + (2 * 0.3 * 4 * 3));
        var errors = new Errors();
        Compare(errors, study, Plan.Of(["A", "B", "H"]), new([(new NormalValue(6, sd), 1)]));
        errors.Check(output, "correlated");
    }

    [Theory]
    [InlineData("variance", null)]
    [InlineData("semivariance", null)]
    [InlineData("semivariance", 12.0)]
    [InlineData("lsad", null)]
    [InlineData("edr", 12.0)]
    [InlineData("cvar", null)]
    [InlineData("var", null)]
    public void A_contribution_is_the_stake_times_the_true_slope(string measure, double? threshold)
    {
        const double Step = 0.002;
        var errors = new Errors();
        ProjectValue[][] pairs =
        [
            [new ChanceValue(0.8, Kinds["pert"](1), -6), Kinds["lognormal"](1)],
            [Kinds["normal"](1), Kinds["cash flows"](1)],
            [TwoPoint(0.7, 30, -10), TwoPoint(0.9, 7, -4)],
        ];
        foreach (var values in pairs)
        {
            var scenario = SimulatedScenario.Of(StudyOf(values), new() { Risk = measure, Threshold = threshold });
            var parts = new PortfolioAnalyst(scenario).Contributions(Plan.Of(["P0", "P1"]));
            for (var i = 0; i < values.Length; i++)
            {
                var up = new IntegratedNpv([(values[i], 1 + Step), (values[1 - i], 1)]);
                var down = new IntegratedNpv([(values[i], 1 - Step), (values[1 - i], 1)]);
                var slope = (up.Risk(measure, null, threshold) - down.Risk(measure, null, threshold)) / (2 * Step);

                // A difference of two integrals has fewer good digits than either.
                errors.Add("contribution", parts[i].Deviation, slope, 10 * up.Sd);
            }
        }

        errors.Check(output, measure);
    }

    private static ChanceValue TwoPoint(double chance, double success, double failure) =>
        new(chance, new CertainValue(success), failure);

    private static double Between(Random random, double low, double high) => low + ((high - low) * random.NextDouble());

    private static ProjectValue ThreePoint(Random random) =>
        new TriangularValue(Between(random, -20, 0), Between(random, 0, 10), Between(random, 10, 40));

    private static ProjectValue[] Drawn(int count, Func<Random, ProjectValue> draw)
    {
        var random = new Random(count);
        return [.. Enumerable.Range(0, count).Select(_ => draw(random))];
    }

    private static Study StudyOf(ProjectValue[] values) =>
        new()
        {
            Projects =
            [
                .. values.Select(
                    (value, i) =>
                        new Project
                        {
                            Id = $"P{i}",
                            Value = value,
                            Delay = new(2, 0.1),
                        }
                ),
            ],
            Settings = new() { Trials = 100 },
        };

    /// <param name="share">Of the first project.</param>
    /// <param name="delay">Of the last project.</param>
    private static void Compare(Errors errors, ProjectValue[] values, double share = 1, int delay = 0)
    {
        var study = StudyOf(values);
        var plan = Plan.Of(study.Projects.Select(project => project.Id))
            .WithShare(study, "P0", share)
            .WithDelay(study.Projects[^1].Id, delay);
        var stakes = Array.ConvertAll(values, _ => 1.0);
        stakes[0] *= share;
        stakes[^1] /= Math.Pow(1.1, delay);
        Compare(errors, study, plan, new(values.Zip(stakes)));
    }

    private static void Compare(Errors errors, Study study, Plan plan, IntegratedNpv truth)
    {
        (string Name, double? Alpha, double? Threshold)[] measures =
        [
            ("variance", null, null),
            ("semivariance", null, null),
            ("semivariance", null, truth.Mean - (0.3 * truth.Sd)),
            ("semivariance", null, truth.Mean + (5 * truth.Sd)),
            ("lsad", null, null),
            ("edr", null, 0),
            ("edr", null, truth.Mean + truth.Sd),
            ("var", 0.01, null),
            ("cvar", 0.01, null),
            ("var", 0.05, null),
            ("cvar", 0.05, null),
            ("cvar", 0.5, null),
        ];
        foreach (var (name, alpha, threshold) in measures)
        {
            var scenario = SimulatedScenario.Of(
                study,
                new()
                {
                    Risk = name,
                    Alpha = alpha,
                    Threshold = threshold,
                }
            );
            if (!scenario.HasExactRisk)
            {
                Assert.StartsWith("a rare loss", scenario.WhyTrials);
                continue;
            }

            var risk = new PortfolioAnalyst(scenario).Score(plan).Deviation();
            errors.Add(name, risk, truth.Risk(name, alpha, threshold), truth.Sd);
        }

        var analyst = new PortfolioAnalyst(SimulatedScenario.Of(study, new()));
        if (!analyst.Scenario.HasExactDistribution)
            return;

        var profile = analyst.Profile(plan);
        errors.Add("mean", profile.ExpectedNpv.Value, truth.Mean, truth.Sd);
        errors.Add("P10", profile.P10.Value, truth.Quantile(0.1), truth.Sd);
        errors.Add("P50", profile.P50.Value, truth.Quantile(0.5), truth.Sd);
        errors.Add("P90", profile.P90.Value, truth.Quantile(0.9), truth.Sd);
        errors.Add("chance of a loss", profile.ChanceOfLoss.Value, truth.ChanceBelow(0), 1);
        Assert.InRange(profile.Histogram.Count, 2, 60);
        Assert.Equal(1, profile.Histogram.Sum(bar => bar.Chance), 1e-9);
        Assert.Equal(1, analyst.Outcomes(plan).Weights.Sum(), 1e-9);
        var below = 0.0;
        foreach (var bar in profile.Histogram.SkipLast(1))
        {
            below += bar.Chance;
            errors.Add("histogram", below, truth.ChanceBelow(bar.To), 1);
        }
    }

    private sealed class Errors
    {
        private readonly List<(string Figure, double Error, string Detail)> all = [];

        public void Add(string figure, double stated, double truth, double scale)
        {
            Assert.True(double.IsFinite(stated), $"{figure} is {stated}.");
            all.Add((figure, Math.Abs(stated - truth) / scale, $"{stated:G7} for {truth:G7}"));
        }

        public void Check(ITestOutputHelper output, string name)
        {
            string[] percentiles = ["var", "P10", "P50", "P90", "chance of a loss", "histogram"];
            var worst = all.OrderByDescending(one => one.Error).DistinctBy(one => one.Figure).ToList();
            foreach (var (figure, error, detail) in worst)
            {
                var most = percentiles.Contains(figure)
                    ? LooserPercentiles.GetValueOrDefault(name, OfPercentiles)
                    : Usual;
                var report = $"{name}, {figure}: {detail}, an error of {error:0.0e0}";
                output.WriteLine(report);
                Assert.True(error <= most, report);
            }
        }
    }
}
