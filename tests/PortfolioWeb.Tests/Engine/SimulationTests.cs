using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Tests.Support;
using Sample = MathNet.Numerics.Statistics.Correlation;

namespace PortfolioWeb.Tests.Engine;

public class SimulationTests
{
    private const string Four = "projects.csv\nid,group,npv,sd\nA,X,10,2\nB,X,10,3\nC,Y,10,4\nD,Y,10,5";

    [Theory]
    [InlineData("npv,sd\nA,10,4")]
    [InlineData("npv,sd,distribution\nA,10,4,lognormal")]
    [InlineData("min,mode,max\nA,-10,20,80")]
    [InlineData("min,mode,max\nA,0,0,80")]
    [InlineData("min,mode,max,distribution\nA,-10,20,80,PERT")]
    [InlineData("min,mode,max,distribution\nA,-10,80,80,PERT")]
    public void Trials_have_their_distributions_moments_and_quantiles(string row)
    {
        var study = Given.Study($"projects.csv\nid,{row}");
        IContinuousDistribution known = study.Projects[0].Value switch
        {
            NormalValue => new Normal(10, 4),
            LognormalValue => LogNormal.WithMeanVariance(10, 16),
            TriangularValue range => new Triangular(range.Min, range.Max, range.Mode),
            var other => BetaScaled.PERT(-10, 80, ((PertValue)other).Mode),
        };
        var values = Given.Values(study)[0];
        Assert.Equal(known.Mean, values.Mean(), 1e-9);
        Assert.Equal(known.StdDev, values.PopulationStandardDeviation(), 1e-3 * known.StdDev);
        Assert.All(values.Order().Index(), rank =>
            Assert.InRange(known.CumulativeDistribution(rank.Item) * values.Length, rank.Index, rank.Index + 1)
        );
    }

    [Fact]
    public void Semivariance_of_a_normal_sum_is_half_its_variance()
    {
        var trials = Simulator
            .Run(Given.Study(Four, "settings.csv\nsetting,value\ndefault correlation,0.5\ntrials,50000"))
            .Trials;
        Assert.Equal((54 + (0.5 * ((14 * 14) - 54))) / 2, Outcomes.Of(trials, [1, 1, 1, 1]).Semivariance(), 1.0);
    }

    [Fact]
    public void A_chance_of_success_splits_the_trials_exactly()
    {
        var values = Given.Values(
            Given.Study("projects.csv\nid,npv,sd,chance,failure npv\nA,200,,25%,-20\nB,10,30,60%,0")
        );
        Assert.Equal(3750, values[0].Count(value => Math.Abs(value + 20) < 1e-6));
        Assert.Equal(1250, values[0].Count(value => Math.Abs(value - 200) < 1e-6));
        Assert.InRange(values[1].Count(value => Math.Abs(value) < 1e-6), 1999, 2000);
        Assert.Equal((0.6 * 1000) - 36, values[1].PopulationVariance(), 0.5);
    }

    [Fact]
    public void A_pair_wins_over_its_groups_and_a_group_over_the_default()
    {
        var values = Given.Values(
            Given.Study(
                Four,
                "correlations.csv\na,b,correlation\nA,C,0.5\ngroup:X,group:X,0.8\ngroup:X,group:Y,0.2",
                "settings.csv\nsetting,value\ndefault correlation,-0.3\ntrials,20000"
            )
        );
        Assert.Equal(0.5, Sample.Pearson(values[0], values[2]), 0.025);
        Assert.Equal(0.8, Sample.Pearson(values[0], values[1]), 0.025);
        Assert.Equal(0.2, Sample.Pearson(values[1], values[3]), 0.025);
        Assert.Equal(-0.3, Sample.Pearson(values[2], values[3]), 0.025);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void A_perfect_correlation_is_possible(int correlation)
    {
        var values = Given.Values(Given.Study(Four, $"correlations.csv\na,b,correlation\nA,B,{correlation}"));
        Assert.Equal(correlation, Sample.Pearson(values[0], values[1]), 1e-6);
    }

    [Fact]
    public void Trials_depend_on_the_seed_and_not_on_the_order_of_rows_or_on_newcomers()
    {
        const string Pairs = "correlations.csv\na,b,correlation\nA,B,0.6";
        var first = Given.Values(Given.Study(Four, Pairs));
        var second = Given.Values(Given.Study("projects.csv\nid,npv,sd\nNew,1,1\nC,10,4\nB,10,3\nA,10,2", Pairs));
        Assert.Equal(first[..3], second[1..].Reverse());
        Assert.NotEqual(first[0], Given.Values(Given.Study(Four, Pairs, "settings.csv\nsetting,value\nseed,2"))[0]);
    }

    [Fact]
    public void Impossible_correlations_name_only_the_projects_that_contradict_each_other()
    {
        var study = Given.Study(Four, "correlations.csv\na,b,correlation\nA,B,0.1\nB,C,0.9\nB,D,0.9\nC,D,-0.9");
        Assert.Contains("of B, C and D cannot", Assert.Throws<BadInputException>(() => Simulator.Run(study)).Message);
        Assert.Contains("repaired", Assert.Single(Simulator.Run(study, repairCorrelations: true).Warnings));
    }

    [Fact]
    public void The_nearest_correlation_matrix_is_the_published_one()
    {
        // Higham's example of 2002.
        var nearest = NearestCorrelation.To([
            [1, 1, 0],
            [1, 1, 1],
            [0, 1, 1],
        ]);
        Assert.Equal(0.7607, nearest[0][1], 1e-4);
        Assert.Equal(0.1573, nearest[0][2], 1e-4);
    }

    [Fact]
    public void Settings_that_uploaded_trials_overrule_are_reported()
    {
        var study = Given.Study(
            "projects.csv\nid\nA\nB",
            "trials.csv\nA,B\n1,2\n3,5",
            "settings.csv\nsetting,value\ndefault correlation,0.5\ntrials,100"
        );
        Assert.Equal(2, Simulator.Run(study).Warnings.Count);
    }
}
