using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Risk.Measures;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Engine;

/// <summary>
/// What the search takes on trust from a measure. A measure that broke any of it would get false proofs, so these tests
/// take in a new measure by themselves.
/// </summary>
public class EveryMeasureTests
{
    private const double Rounding = 1e-9;
    private const int Turns = 300;

    private static readonly double[] Counts = [1, 3, 2, 1, 1, 4, 2, 2];

    public static TheoryData<string> Names => [.. Measure.Names];

    [Fact]
    public void Every_measure_has_a_name()
    {
        var named = Measure.Names.Select(name => Measure.Named(name).GetType());
        var all = typeof(Measure).Assembly.GetTypes().Where(type => type.IsSubclassOf(typeof(Measure)));
        Assert.Empty(all.Where(type => !type.IsAbstract).Except(named));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void It_matches_its_definition_in_the_tests(string name) => ForEachCase(name, (measure, outcomes, _) =>
        {
            var definition = new RandomMeasure(name, (decimal)measure.Alpha, measure.Threshold);
            var values = Array.ConvertAll(outcomes.Deviations, deviation => (decimal)(outcomes.Mean + deviation));
            Assert.Equal(definition.Of(values, Counts).Risk, measure.Of(outcomes), Rounding);
        });

    [Theory]
    [MemberData(nameof(Names))]
    public void Its_plane_touches_it(string name) => ForEachCase(name, (measure, outcomes, _) =>
        {
            var level = LevelOf(measure, outcomes);
            Assert.Equal(level, measure.At(outcomes, new double[Counts.Length]).Level, Rounding);
            Assert.Equal(level, HeightOfPlane(measure, takenAt: outcomes, outcomes), Rounding);
        });

    [Theory]
    [MemberData(nameof(Names))]
    public void Its_plane_lies_nowhere_above_it(string name) => ForEachCase(name, (measure, outcomes, other) =>
        {
            // Value at risk has a relaxation of its own, and only its guide's planes are used.
            var convex = measure is ValueAtRisk ? measure.ConvexGuide() : measure;
            var excess = HeightOfPlane(convex, takenAt: outcomes, other) - LevelOf(convex, other);
            Assert.True(excess <= Rounding, $"It is not convex, or its slopes are wrong by {excess}.");
        });

    [Theory]
    [MemberData(nameof(Names))]
    public void It_stays_within_the_range_that_the_search_allows_for(string name) =>
        ForEachCase(name, (measure, outcomes, _) =>
        {
            var level = LevelOf(measure, outcomes);
            var reach = Math.Abs(outcomes.Mean) + outcomes.Deviations.Max(Math.Abs);
            reach += Math.Abs(measure.Threshold ?? 0);
            Assert.True(Math.Abs(level) <= reach + Rounding, "It goes beyond TrialRisk.Reach. Widen that.");
            Assert.True(measure.CanBeNegative || level >= -Rounding, "It must override CanBeNegative.");
        });

    [Theory]
    [MemberData(nameof(Names))]
    public void It_says_whether_it_depends_on_the_mean(string name) => ForEachCase(name, (measure, outcomes, other) =>
        {
            var change = LevelOf(measure, outcomes with { Mean = other.Mean }) - LevelOf(measure, outcomes);
            Assert.True(measure.DependsOnMean || Math.Abs(change) <= Rounding, "It must override DependsOnMean.");
        });

    /// <param name="check">
    /// Is given the measure with a tail and a threshold if it takes them, and two portfolios.
    /// </param>
    private static void ForEachCase(string name, Action<Measure, Outcomes, Outcomes> check)
    {
        var random = new Random(1);
        var plain = Measure.Named(name);
        for (var turn = 0; turn < Turns; turn++)
        {
            var hasThreshold = plain.TakesThreshold ?? (turn % 2 == 0);
            var measure = plain with
            {
                Alpha = plain.TakesAlpha ? random.Next(1, 20) / 40.0 : Measure.DefaultAlpha,
                Threshold = hasThreshold ? random.Next(-10, 10) : null,
            };
            check(measure, RandomOutcomes(random), RandomOutcomes(random));
        }
    }

    private static Outcomes RandomOutcomes(Random random)
    {
        var weights = Array.ConvertAll(Counts, count => count / Counts.Sum());
        var values = Array.ConvertAll(Counts, _ => (double)random.Next(-20, 20));
        var mean = values.Zip(weights, (value, weight) => value * weight).Sum();
        var deviations = Array.ConvertAll(values, value => value - mean);
        return new(random.Next(-3, 4) * 10, deviations, weights);
    }

    private static double LevelOf(Measure measure, Outcomes outcomes) => measure.ToMoney(measure.Of(outcomes));

    private static double HeightOfPlane(Measure measure, Outcomes takenAt, Outcomes outcomes)
    {
        var slopes = new double[Counts.Length];
        var plane = measure.At(takenAt, slopes);
        var ofDeviations = slopes.Zip(outcomes.Deviations, (slope, deviation) => slope * deviation).Sum();
        return plane.Constant + (plane.PerMean * outcomes.Mean) + ofDeviations;
    }
}
