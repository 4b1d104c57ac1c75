using MathNet.Numerics.Distributions;
using PortfolioWeb.Engine;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Engine;

/// <summary>Intervals, contributions and fresh trials, against the normal distribution's closed forms.</summary>
public class TrustTests
{
    [Fact]
    public void Intervals_hold_the_true_figures_about_19_times_in_20()
    {
        const int Samples = 600;
        var random = new Random(7);
        double[] truths =
        [
            10,
            8 / Math.Sqrt(2),
            Normal.InvCDF(10, 8, 0.1),
            10,
            Normal.InvCDF(10, 8, 0.9),
            Normal.CDF(10, 8, 0),
            1 - Normal.CDF(10, 8, 15),
        ];
        var held = new int[truths.Length];
        for (var sample = 0; sample < Samples; sample++)
        {
            var study = new Study
            {
                Projects =
                [
                    new() { Id = "A", Value = UploadedValue.Of(Normal.Samples(random, 10, 8).Take(500).ToArray()) },
                ],
            };
            var analyst = new PortfolioAnalyst(SimulatedScenario.Of(study, new()));
            var plan = Plan.Of(["A"]);
            var profile = analyst.Profile(plan);
            Estimate[] estimates =
            [
                profile.ExpectedNpv,
                profile.Deviation,
                profile.P10,
                profile.P50,
                profile.P90,
                profile.ChanceOfLoss,
                analyst.ChanceOfReaching(plan, 15),
            ];
            for (var k = 0; k < truths.Length; k++)
                held[k] += estimates[k].Low <= truths[k] && truths[k] <= estimates[k].High ? 1 : 0;
            Assert.Null(analyst.Fresh);
        }

        // Three standard errors of a share of 600.
        Assert.All(held, count => Assert.InRange((double)count / Samples, 0.923, 0.977));
    }

    [Fact]
    public void Contributions_follow_the_covariances_and_a_hedge_is_negative()
    {
        var study = Given.Study(
            "projects.csv\nid,npv,sd\nA,10,4\nB,5,3\nH,1,1",
            "correlations.csv\na,b,correlation\nA,H,-0.8"
        );
        var plan = Plan.Of(["A", "B", "H"]);
        double[] covariances = [16 - 3.2, 9, 1 - 3.2];
        var sd = Math.Sqrt(covariances.Sum());

        var exact = new PortfolioAnalyst(SimulatedScenario.Of(study, new() { Risk = "variance" }));
        Assert.All(exact.Contributions(plan).Zip(covariances), pair =>
            Assert.Equal(pair.Second / sd, pair.First.Deviation, 1e-6)
        );
        var sampled = new PortfolioAnalyst(
            SimulatedScenario.Of(study, new() { Trials = 50_000, Evaluate = Evaluation.Trials })
        );
        Assert.All(sampled.Contributions(plan).Zip(covariances), pair =>
            Assert.Equal(pair.Second / sd / Math.Sqrt(2), pair.First.Deviation, 0.03)
        );
        Assert.Equal(Estimate.Exact(16), sampled.Profile(plan).ExpectedNpv);
    }

    [Theory]
    [InlineData(20, true)]
    [InlineData(5_000, false)]
    public void Fresh_trials_show_a_portfolio_that_was_fitted_to_few(int trials, bool fitted)
    {
        var study = Given.Study("projects.csv\nid,npv,sd\n" + Given.Lines(14, i => $"P{i},10,10"));
        var choices = new Scenario { Trials = trials, Evaluate = Evaluation.Trials };
        var point = ScenarioSolver.Solve(study, choices, new TargetQuestion(70), null, default).Points[0];
        var rescore = new PortfolioAnalyst(SimulatedScenario.Of(study, choices)).Fresh.Score(point);
        Assert.Equal(fitted, rescore.IsFittedToNoise);
        Assert.Equal(10 * Math.Sqrt(7.0 / 2), rescore.Fresh.Value, 0.5);
    }
}
