using PortfolioWeb.Engine;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Engine;

/// <summary>Warnings about what a study describes, but its figures cannot show.</summary>
public class WeakFigureTests
{
    private const string RareLoss = "id,npv,chance,failure npv\nA,100,0.99999,-100000";
    private const string SkewedPair = "id,npv,sd,distribution\nA,100,300,lognormal\nB,100,300,lognormal";
    private const string Wildcats = "id,npv,chance,failure npv\nA,100,0.5,-10\nB,100,0.5,-10";

    private static readonly Scenario OnTrials = new() { Evaluate = Evaluation.Trials };

    [Theory]
    [InlineData(RareLoss, "failure of A", "1 in 100,000 is 0.05 of the 5,000", "only 5% of", "take 500,000 trials")]
    [InlineData("id,npv,chance\nA,100,0.0002\nB,1,0.0004", "success of A", "goes for B", "at least 25,000 trials")]
    [InlineData("id,npv,sd,distribution\nA,100,1000,lognormal", "tail of A", "% of its variance", "more trials")]
    public void What_trials_cannot_represent_is_named_with_its_figure_and_mend(string projects, params string[] words)
    {
        var warning = Assert.Single(Warnings(OnTrials, projects));

        Assert.All(words, word => Assert.Contains(word, warning));
    }

    [Fact]
    public void A_tail_of_a_few_trials_is_too_few_and_the_mend_works()
    {
        const string Projects = "id,min,mode,max\nA,-10,20,80";
        var narrow = OnTrials with { Risk = "cvar", Alpha = 0.001 };

        var warning = Assert.Single(Warnings(narrow, Projects));

        Assert.Contains("The worst 0.1% of results is only 5 of the 5,000 trials", warning);
        Assert.Contains("at least 20,000 trials", warning);
        Assert.Empty(Warnings(narrow with { Trials = 20_000 }, Projects));
    }

    [Theory]
    [InlineData("id,npv,chance\nA,100,0.001")]
    [InlineData("id,npv,sd,distribution\nA,100,100,lognormal")]
    [InlineData("id,npv,chance,failure npv\nA,-100,0.99999,-100000\nB,1,1,0")]
    public void Outcomes_that_are_represented_or_not_funded_get_no_warning(string projects) =>
        Assert.Empty(Warnings(OnTrials, projects));

    [Fact]
    public void An_exact_risk_gets_no_warning_about_trials() =>
        Assert.Empty(Warnings(new() { Risk = "variance" }, "id,npv,sd,distribution\nA,100,1000,lognormal"));

    [Fact]
    public void A_run_from_before_these_warnings_gets_none()
    {
        var legacy = new Scenario { Evaluate = Evaluation.Legacy };

        Assert.Empty(Warnings(legacy, RareLoss));
        Assert.Empty(Warnings(legacy with { Correlations = new(-0.9, []) }, SkewedPair));
    }

    // The figures are (10^−0.9 − 1) / 9, Sheppard's 2 asin(ρ) / π, and the least that two rare successes can have.
    [Theory]
    [InlineData(SkewedPair, -0.9, "A with B achieves -0.1 for -0.9.")]
    [InlineData(Wildcats, 0.5, "A with B achieves 0.33 for 0.5.")]
    [InlineData("id,npv,chance\nA,100,0.2\nB,100,0.2", -1, "A with B achieves -0.25 for -1.")]
    public void A_correlation_out_of_reach_is_named_with_the_figure_achieved(
        string projects,
        double asked,
        string words
    )
    {
        var warnings = Warnings(new() { Risk = "variance", Correlations = new(asked, []) }, projects);

        Assert.Contains(words, Assert.Single(warnings, warning => warning.Contains("correlation")));
    }

    [Theory]
    [InlineData("id,min,mode,max\nA,-10,20,80\nB,0,5,90", 0.6)]
    [InlineData(Wildcats, 1)]
    [InlineData(Wildcats, 0.1)]
    public void A_correlation_that_is_nearly_reached_gets_no_warning(string projects, double asked) =>
        Assert.Empty(Warnings(new() { Correlations = new(asked, []) }, projects));

    [Fact]
    public void A_large_study_gets_one_summary()
    {
        var projects = $"id,npv,chance\n{Given.Lines(100, i => $"P{i},100,0.3")}";

        var warning = Assert.Single(Warnings(OnTrials with { Correlations = new(0.4, []), Trials = 200 }, projects));

        Assert.Contains("in 4,950 pairs", warning);
        Assert.Equal(3, warning.Split("achieves").Length - 1);
    }

    private static IReadOnlyList<string> Warnings(Scenario scenario, string projects)
    {
        var study = Given.Study($"projects.csv\n{projects}");
        return ScenarioSolver.Solve(study, scenario, new MaxNpvQuestion(), null, default).Warnings;
    }
}
