using MathNet.Numerics.Distributions;
using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Tests.Engine;

public class ExactCovarianceTests
{
    private const double Step = 0.0025;
    private const int Steps = 7200;

    private static readonly ProjectValue TwoPoint = new ChanceValue(0.5, new CertainValue(10), -4);

    // Each value with its quantile at a normal score. Every jump falls between two steps of the integration.
    private static readonly (ProjectValue Value, Func<double, double> AtScore)[] Shapes =
    [
        (new NormalValue(10, 4), z => 10 + (4 * z)),
        (new LognormalValue(10, 8), z => 10 / Math.Sqrt(1.64) * Math.Exp(z * Math.Sqrt(Math.Log(1.64)))),
        (new PercentileValue(-20, 10, 20), z => 25 - (15 * Math.Pow(3, -z / PercentileValue.Z90))),
        (new PercentileValue(9, 10, 30), z => 10 + ((z < 0 ? 1 : 20) * z / PercentileValue.Z90)),
        (new TriangularValue(-10, 20, 80), z => Triangular.InvCDF(-10, 80, 20, Below(z))),
        (new PertValue(0, 0, 80), z => 80 * (1 - Math.Pow(Below(-z), 0.2))),
        (TwoPoint, z => z < 0 ? -4 : 10),
        (new ChanceValue(Below(-0.835), new TriangularValue(5, 20, 80), -7), z =>
            z < 0.835 ? -7 : Triangular.InvCDF(5, 80, 20, 1 - (Below(-z) / Below(-0.835)))
        ),
    ];

    [Theory]
    [InlineData(0.3)]
    [InlineData(-0.9)]
    public void Every_pair_of_shapes_has_the_covariance_that_a_double_integral_gives(double correlation)
    {
        double[] scores = [.. Enumerable.Range(0, Steps).Select(j => (j + 0.5 - (Steps / 2)) * Step)];
        var tables = Array.ConvertAll(Shapes, shape =>
            Array.ConvertAll(scores, z => shape.AtScore(z) - shape.Value.Mean())
        );
        var given = scores.Select(z =>
        {
            var spread = Math.Sqrt(1 - (correlation * correlation));
            var masses = Array.ConvertAll(scores, other => Step * Normal.PDF(correlation * z, spread, other));
            return Array.ConvertAll(tables, table => PortfolioWeb.Engine.Numerics.Kernels.Dot(masses, table));
        });
        var conditionalMeans = given.ToArray();

        for (var a = 0; a < Shapes.Length; a++)
        {
            for (var b = 0; b <= a; b++)
            {
                var integral = scores
                    .Select((z, j) => Step * Normal.PDF(0, 1, z) * tables[a][j] * conditionalMeans[j][b])
                    .Sum();
                var basis = BasisOf(correlation, Shapes[a].Value, Shapes[b].Value);
                var sds = Math.Sqrt(Shapes[a].Value.Variance()!.Value * Shapes[b].Value.Variance()!.Value);
                Assert.Equal(integral / sds, Covariance(basis, 0, 1) / sds, 5e-6);
            }
        }
    }

    [Fact]
    public void Two_point_values_follow_Sheppards_formula()
    {
        Assert.Equal(49 * 2 / Math.PI * Math.Asin(0.95), Covariance(BasisOf(0.95, TwoPoint, TwoPoint), 0, 1), 49e-6);
    }

    [Fact]
    public void Normal_and_lognormal_values_have_their_closed_forms_to_the_last_digits()
    {
        var normal = new NormalValue(100, 10);
        var skewed = new LognormalValue(100, 300);

        Assert.Equal(100, Semivariance(BasisOf(-0.5, normal, normal)), 1e-12);
        Assert.Equal(180_000 + (20_000 * (Math.Pow(10, -0.9) - 1)), Semivariance(BasisOf(-0.9, skewed, skewed)), 1e-8);
    }

    [Fact]
    public void A_singular_matrix_is_factored()
    {
        var normal = new NormalValue(100, 10);
        var range = new TriangularValue(0, 3, 6);

        Assert.Equal(0, Semivariance(BasisOf(-1, normal, normal)), 1e-12);
        Assert.Equal(0, Semivariance(BasisOf(-0.5, normal, normal, normal)), 1e-12);
        Assert.Equal(900, Semivariance(BasisOf(1, normal, normal, normal)), 1e-11);
        Assert.Equal(9 * 1.5, Semivariance(BasisOf(1, range, range, range)), 1e-5);
    }

    [Fact]
    public void A_repair_is_used()
    {
        var normal = new NormalValue(100, 10);

        Assert.Equal(-50, Covariance(BasisOf(-0.9, normal, normal, normal), 0, 2), 1e-3);
    }

    [Fact]
    public void There_is_none_where_it_cannot_be_exact()
    {
        var atACertainRate = new CashFlowValue([new("2028", 1, 110, 11)], 0, 0.1, 0, 0);
        var atAnUncertainRate = atACertainRate with { RateUncertainty = 0.2 };

        Assert.Null(BasisOf(1, TwoPoint, TwoPoint));
        Assert.Null(BasisOf(0.3, TwoPoint, atAnUncertainRate));
        Assert.Null(BasisOf(0, TwoPoint, UploadedValue.Of(new double[] { 1, 2 })));
        Assert.NotNull(BasisOf(0, TwoPoint, atAnUncertainRate));
        Assert.Equal(30, Covariance(BasisOf(0.3, atACertainRate, atACertainRate), 0, 1), 1e-9);
    }

    [Fact]
    public void A_thousand_projects_with_a_default_correlation_have_the_sum_of_their_covariances()
    {
        var value = new TriangularValue(-10, 20, 80);
        var pair = Covariance(BasisOf(0.3, value, value), 0, 1);

        var variance = Semivariance(BasisOf(0.3, [.. Enumerable.Repeat(value, 1000)]));

        Assert.Equal(1, variance / ((1000 * value.Variance()!.Value) + (999_000 * pair)), 1e-10);
    }

    private static double Below(double score) => Normal.CDF(0, 1, score);

    private static Trials BasisOf(double correlation, params ProjectValue[] values)
    {
        var study = new Study
        {
            Projects = [.. values.Select((value, i) => new Project { Id = $"P{values.Length - i}", Value = value })],
            Correlations = new(correlation, []),
            Settings = new() { Trials = 2 },
        };
        return ExactCovariance.MirroredBasis(study, Simulator.Run(study, repairCorrelations: true));
    }

    private static double Covariance(Trials basis, int a, int b) =>
        Enumerable
            .Range(0, basis.Count / 2)
            .Sum(j => basis.Weights[j] * basis.Deviations[a][j] * basis.Deviations[b][j]);

    private static double Semivariance(Trials basis) =>
        basis.Weights.Select((weight, j) => weight * Math.Pow(Math.Min(0, basis.Deviations.Sum(d => d[j])), 2)).Sum();
}
