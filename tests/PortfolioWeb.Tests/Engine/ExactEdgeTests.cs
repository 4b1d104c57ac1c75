using PortfolioWeb.Engine;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Engine;

/// <summary>Studies on the very edge of a cap, a target or the trials, which once got wrong answers.</summary>
public class ExactEdgeTests
{
    public static TheoryData<string> Measures => [.. Measure.Names];

    [Theory]
    [InlineData("variance", 49.0)]
    [InlineData("semivariance", 24.5)]
    public void A_portfolio_that_meets_a_cap_exactly_is_allowed(string measure, double cap)
    {
        // Together their variance is 49 + 49 − 49.
        var study = Given.Study(
            "projects.csv\nid,npv,sd\nA,30,7\nB,40,7",
            "correlations.csv\na,b,correlation\nA,B,-0.5"
        );
        foreach (var forced in new string[][] { [], ["A", "B"] })
        {
            var best = Best(study, new() { Risk = measure, ForceIn = forced }, new MaxRiskQuestion(cap));
            Assert.Equal(70, best.ExpectedNpv, 1e-9);
        }
    }

    [Fact]
    public void A_loss_rarer_than_one_trial_counts_in_full()
    {
        const double Chance = 2e-6;
        var study = Given.Study("projects.csv\nid,npv,chance,failure npv\nA,50,0.999998,-400000");
        var best = Best(study, new() { ForceIn = ["A"] }, new MaxNpvQuestion());
        Assert.Equal(1, best.Risk / (Chance * Math.Pow(400_050 * (1 - Chance), 2)), 1e-8);

        var profile = new PortfolioAnalyst(SimulatedScenario.Of(study, new())).Profile(best.Plan());
        Assert.Equal(Chance, profile.ChanceOfLoss.Value, 1e-12);
    }

    [Theory]
    [MemberData(nameof(Measures))]
    public void A_target_at_the_greatest_npv_rounded_up_is_reached(string measure)
    {
        foreach (var value in new[] { "npv,sd\nA,7,1,300,40", "min,mode,max\nA,7,1,100,200,600" })
        {
            var study = Given.Study($"projects.csv\nid,cost,max share,{value}", "limits.csv\nresource,max\ncost,1");
            foreach (var evaluate in new[] { Evaluation.Auto, Evaluation.Trials })
            {
                var choices = new Scenario
                {
                    Risk = measure,
                    Threshold = measure == "edr" ? 40 : null,
                    Evaluate = evaluate,
                    Trials = 200,
                };
                Assert.Equal(
                    300.0 / 7,
                    Best(study, choices, new TargetQuestion(42.85714286), gap: 0.001).ExpectedNpv,
                    1e-6
                );
            }
        }
    }

    [Theory]
    [InlineData("semivariance", 0.5)]
    [InlineData("variance", 1)]
    public void A_share_of_a_loss_does_not_hide_the_least_risk(string measure, double least)
    {
        var study = Given.Study("projects.csv\nid,npv,sd,max share\nA,-4,1,1\nB,4,2,1");
        Assert.Equal(least, Best(study, new() { Risk = measure }, new TargetQuestion(2)).Risk, 1e-6);
    }

    [Fact]
    public void A_target_is_reached_by_two_giants_that_all_but_cancel()
    {
        var study = Given.Study("projects.csv\nid,npv,sd,requires\nA,1000000.1,1,B\nB,-1000000,2,A");
        var best = Best(study, new(), new TargetQuestion(0.1));
        Assert.Equal(["A", "B"], best.Shares.Keys);
        Assert.Equal(2.5, best.Risk, 1e-9);
    }

    [Theory]
    [InlineData("lsad")]
    [InlineData("cvar")]
    public void A_cap_of_nothing_allows_the_empty_portfolio(string measure)
    {
        for (var sd = 10; sd < 20; sd++)
        {
            var study = Given.Study($"projects.csv\nid,npv,sd,max share\nA,5,{sd},1");
            Assert.Empty(Best(study, new() { Risk = measure }, new MaxRiskQuestion(0), gap: 0.005).Shares);
        }
    }

    [Theory]
    [InlineData(1e-6)]
    [InlineData(1e-4)]
    [InlineData(0.999)]
    public void The_furthest_tails_allowed_have_their_true_value_at_risk(double alpha)
    {
        var value = new ChanceValue(0.6, new NormalValue(10, 8), 3);
        var study = new Study
        {
            Projects =
            [
                new()
                {
                    Id = "A",
                    Value = value,
                    Mandatory = true,
                },
            ],
        };
        var truth = new IntegratedNpv([(value, 1)]);
        var best = Best(study, new() { Risk = "var", Alpha = alpha }, new MaxNpvQuestion());
        Assert.Equal(truth.Risk("var", alpha, null), best.Risk, 0.01 * truth.Sd);
    }

    private static Portfolio Best(Study study, Scenario choices, Question question, double gap = 0)
    {
        var solution = ScenarioSolver.Solve(study, choices with { Gap = gap }, question, null, default);
        Assert.Equal(SolutionStatus.Optimal, solution.Status);
        return Assert.Single(solution.Points);
    }
}
