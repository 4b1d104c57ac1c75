using MathNet.Numerics.Statistics;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Tests.Support;
using Sample = MathNet.Numerics.Statistics.Correlation;

namespace PortfolioWeb.Tests.Engine;

public class ValueModelTests
{
    private const string Prices = """
        settings.csv
        setting,value
        discount rate,10%
        price,80
        long-run price,60
        price reversion,0.4
        price volatility,30%
        trials,20000
        """;

    [Theory]
    [InlineData(40, 80, 150)]
    [InlineData(-90, 20, 50)]
    [InlineData(10, 20, 30)]
    [InlineData(5, 5, 100)]
    [InlineData(0, 99, 100)]
    public void Trials_pass_through_the_three_percentiles_in_either_convention(double low, double middle, double high)
    {
        var values = Given.Values(Given.Study($"projects.csv\nid,P10,P50,P90\nA,{low},{middle},{high}"))[0];
        Assert.All([(0.1, low), (0.5, middle), (0.9, high)], pair =>
            Assert.Equal(pair.Item2, values.Quantile(pair.Item1), 1e-3 * (high - low))
        );
        Assert.Equal(values, Given.Values(Given.Study($"projects.csv\nid,P90,P50,P10\nA,{low},{middle},{high}"))[0]);
    }

    [Fact]
    public void Percentiles_of_a_lognormal_give_its_mean() =>
        Assert.Equal(
            Math.Exp(3 + (0.8 * 0.8 / 2)),
            new PercentileValue(
                Math.Exp(3 - (0.8 * PercentileValue.Z90)),
                Math.Exp(3),
                Math.Exp(3 + (0.8 * PercentileValue.Z90))
            ).Mean(),
            1e-9
        );

    [Theory]
    [InlineData("cash flow 2027,cash flow 2028,cash flow 2030\nA,-100,55,133.1", 50)]
    [InlineData("CF FY28,CF FY27\nA,110,-40", 60)]
    [InlineData("Initial_Cost,Year_1_CF,Year_2_CF\nA,100,55,121", 50)]
    [InlineData("initial cost,cash flow 2027\nA,100,220", 100)]
    [InlineData("cash flow 0,cash flow 1,discount rate\nA,-100,150,25%", 20)]
    public void Cash_flows_are_discounted_from_the_first_period(string table, double npv) =>
        Assert.Equal(
            npv,
            Given
                .Study($"projects.csv\nid,{table}", "settings.csv\nsetting,value\ndiscount rate,10%")
                .Projects[0]
                .Value.Mean(),
            1e-9
        );

    [Fact]
    public void Cash_flows_are_more_uncertain_in_later_periods()
    {
        var values = Given.Values(
            Given.Study(
                """
                projects.csv
                id,cash flow 0,cash flow 1,cash flow 2,cash flow 2 sd
                A,-100,110,121,
                B,-100,110,121,0
                """,
                "settings.csv\nsetting,value\ndiscount rate,10%\ncash flow uncertainty,10%\ntrials,20000"
            )
        );
        Assert.Equal(100, values[0].Mean(), 1e-9);
        Assert.Equal(Math.Sqrt((10 * 10) + (20 * 20)), values[0].PopulationStandardDeviation(), 0.3);
        Assert.Equal(10, values[1].PopulationStandardDeviation(), 0.01);
    }

    [Fact]
    public void An_uncertain_rate_agrees_with_plain_simulation_of_the_cut_off_normal()
    {
        var values = Given.Values(
            Given.Study(
                "projects.csv\nid,cash flow 0,cash flow 5,discount rate,discount rate uncertainty\nA,0,1000,10%,22%"
            )
        )[0];
        var plain = new MathNet.Numerics.Distributions.Normal(0.1, 0.11, new Random(1))
            .Samples()
            .Where(rate => rate is >= 0 and <= 0.2)
            .Take(400_000)
            .Select(rate => 1000 / Math.Pow(1 + rate, 5))
            .ToList();
        Assert.Equal(plain.Mean(), values.Mean(), 1.0);
        Assert.Equal(plain.StandardDeviation(), values.StandardDeviation(), 1.0);
        Assert.InRange(values.Max(), 990, 1000.01);
    }

    [Fact]
    public void Fields_share_one_mean_reverting_price()
    {
        var values = Given.Values(
            Given.Study(
                "projects.csv\nid,capex 0,production 2,production 6,opex 6\nEarly,50,1,,\nTwin,,3,,\nLate,,,1,7",
                Prices
            )
        );
        Assert.Equal((Expected(2) / 1.21) - 50, values[0].Mean(), 1e-9);
        Assert.Equal((Expected(6) - 7) / Math.Pow(1.1, 6), values[2].Mean(), 1e-9);
        Assert.Equal(1, Sample.Pearson(values[0], values[1]), 1e-9);

        var early = values[1].Select(value => Math.Log(value)).ToList();
        var late = values[2].Select(value => Math.Log(value + (7 / Math.Pow(1.1, 6)))).ToList();
        Assert.Equal(Variance(6), late.Variance(), 0.03 * Variance(6));
        Assert.Equal(Math.Exp(-0.4 * 4) * Math.Sqrt(Variance(2) / Variance(6)), Sample.Pearson(early, late), 0.025);

        static double Expected(int time) => 60 * Math.Pow(80.0 / 60, Math.Exp(-0.4 * time));

        static double Variance(int time) => 0.09 * (1 - Math.Exp(-0.8 * time)) / 0.8;
    }

    [Fact]
    public void A_fields_production_is_triangular_and_its_failure_costs_what_is_stated()
    {
        var values = Given.Values(
            Given.Study(
                """
                projects.csv
                id,production 1,capex 1,production min,production max,chance,failure npv
                A,1,20,0.7,1.6,,
                B,1,20,,,40%,-15
                """,
                Prices
            )
        );
        Assert.Equal((80 * 1.1) - 20, values[0].Mean(), 1e-9);
        Assert.Equal(
            80 * new MathNet.Numerics.Distributions.Triangular(0.7, 1.6, 1).StdDev,
            values[0].PopulationStandardDeviation(),
            0.01
        );
        Assert.Equal(
            (12_000, 8_000),
            (
                values[1].Count(value => Math.Abs(value + 15) < 1e-6),
                values[1].Count(value => Math.Abs(value - 60) < 1e-6)
            )
        );
    }

    [Fact]
    public void Adding_a_project_leaves_the_others_draws_alone()
    {
        const string Header =
            "projects.csv\nid,production 0,production 3,production min,production max,"
            + "cash flow 0,cash flow 1,cash flow uncertainty\n";
        const string Rows = "A,1,2,0.5,1.5,,,\nB,,,,,-5,9,20%";
        Assert.Equal(
            Given.Values(Given.Study(Header + Rows, Prices)),
            Given.Values(Given.Study($"{Header}New,3,1,0.1,2,,,\n{Rows}", Prices))[1..]
        );
    }

    [Fact]
    public void Uploaded_trials_are_only_reordered_and_only_when_asked()
    {
        var study = Given.Hedged(2, trials: 4000) with { Correlations = new(0.7, []) };
        var kept = Given.Values(study);
        var imposed = Given.Values(new Scenario { ImposeCorrelations = true }.ApplyTo(study));
        Assert.True(Sample.Pearson(kept[0], kept[1]) < 0);
        Assert.Equal(0.7, Sample.Pearson(imposed[0], imposed[1]), 0.04);
        Assert.Equal(kept[0].Order(), imposed[0].Order(), (a, b) => Math.Abs(a - b) < 1e-8);
    }

    [Fact]
    public void Variance_is_exact_for_means_and_sds_and_that_of_the_trials_otherwise()
    {
        var normal = Given.Study(
            "projects.csv\nid,npv,sd\nA,1,2\nB,1,3\nC,1,\nD,1,5",
            "correlations.csv\na,b,correlation\nA,D,-0.4"
        );
        Assert.Equal(
            4 + 9 + 25 - 8,
            Outcomes.Of(VarianceBasis.Of(normal, Simulator.Run(normal)), [1, 1, 1, 1]).Semivariance(),
            1e-6
        );
        var uploaded = Given.Study("projects.csv\nid\nA", "trials.csv\nA,weight\n0,3\n8,1");
        Assert.Equal(12, Outcomes.Of(VarianceBasis.Of(uploaded, Simulator.Run(uploaded)), [1]).Semivariance(), 1e-12);
    }

    [Fact]
    public void Working_by_classes_finds_the_same_nearest_matrix()
    {
        double[][] byClass =
        [
            [0.9, 0.8, -0.7],
            [0.8, 0.3, 0.6],
            [-0.7, 0.6, -0.5],
        ];
        int[] classOf = [0, 0, 1, 1, 1, 2, 2, 2, 2];
        var asked = classOf.Select((a, i) => classOf.Select((b, k) => i == k ? 1 : byClass[a][b]).ToArray()).ToArray();
        var allDifferent = asked
            .Select((row, i) => row.Select((value, k) => i == k ? 1 : value + (1e-11 * (i + k))).ToArray())
            .ToArray();
        Assert.Equal(
            NearestCorrelation.To(allDifferent).SelectMany(row => row),
            NearestCorrelation.To(asked).SelectMany(row => row),
            (a, b) => Math.Abs(a - b) < 1e-5
        );
    }

    [Fact]
    public void A_map_of_a_thousand_projects_shows_the_repair_and_zooms_to_single_pairs()
    {
        var study = Given.Study(
            "projects.csv\nid,group,npv,sd\n" + Given.Lines(1000, i => $"P{i},G{i % 2},5,1"),
            "correlations.csv\na,b,correlation\ngroup:G0,group:G0,0.6\ngroup:G1,group:G1,-0.2",
            "settings.csv\nsetting,value\ntrials,2000"
        );
        var simulated = Simulator.Run(study, repairCorrelations: true);
        Assert.Equal(-1.0 / 499, simulated.Blocks.SelectMany(block => block.Changes).First().Nearest, 1e-6);

        var map = new CorrelationMap(study, simulated);
        var groups = map.Split(map.Everything);
        var cells = map.Cells(groups, groups);
        Assert.Equal(
            [0.6, 0, -0.2],
            [cells[0][0].Asked.Value, cells[0][1].Asked.Value, cells[1][1].Asked.Value],
            (a, b) => Math.Abs(a - b) < 1e-9
        );
        Assert.Equal(0.6, cells[0][0].Achieved.Value, 0.03);
        var singles = map.Split(map.Split(groups[0])[0]);
        Assert.Equal(
            Sample.Pearson(simulated.Trials.Deviations[0], simulated.Trials.Deviations[2]),
            map.Cells(singles, singles)[0][1].Achieved.Value,
            1e-9
        );
    }
}
