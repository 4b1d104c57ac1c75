using PortfolioWeb.Engine.Simulation;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Tests.Engine;

/// <summary>
/// A recorded decision is checked by simulating it again, so a seed must keep giving the trials that version 0.1.0
/// gave. The figures here came from that version, and must never be updated to fit a change.
/// </summary>
public class ReleasedTrialsTests
{
    private const int Count = 200;

    // Processors and maths libraries differ in the last digits. Any change in the draws or their order is far larger.
    private const double Rounding = 1e-9;

    private static readonly PriceModel Price = new(70, 60, 0.3, 0.25);

    private static readonly OilAndGasValue Field = new([0, 2, 3, 1], [150, 20, 20, 10], 0.1, new(0.7, 1, 1.2), Price);

    private static readonly CashFlowValue Flows = new(
        [new("1", 1, 40), new("2", 2, 50, Sd: 7), new("3", 3, 60)],
        100,
        0.08,
        0.1,
        0.05
    );

    private static readonly Project[] Projects =
    [
        Make("certain", new CertainValue(5)),
        Make("normal", new NormalValue(10, 4), "Plant"),
        Make("lognormal", new LognormalValue(20, 15), "Plant"),
        Make("triangular", new TriangularValue(-10, 20, 80), "Plant"),
        Make("pert", new PertValue(-5, 10, 60)),
        Make("skewed percentiles", new PercentileValue(5, 20, 60)),
        Make("lopsided percentiles", new PercentileValue(19, 20, 60)),
        Make("cash flows", Flows),
        Make("field", Field, "Fields"),
        Make("prospect", new ChanceValue(0.3, Field, -40), "Fields"),
        Make("chance", new ChanceValue(0.6, new NormalValue(30, 25), -5)),
        Make("uploaded", UploadedValue.Of(Enumerable.Range(0, Count).Select(j => (j * 37 % 101) - 30.0).ToArray())),
    ];

    private static readonly Study Possible = new()
    {
        Projects = Projects,
        Correlations = new(
            0.1,
            [new("group:Plant", "group:Plant", 0.6), new("group:Fields", "pert", 0.3), new("chance", "normal", -0.2)]
        ),
        Settings = new() { Seed = 42 },
    };

    /// <summary>With weights, and with impossible correlations that are repaired and imposed on the upload.</summary>
    private static readonly Study Repaired = Possible with
    {
        Correlations = new(0.2, [new("group:Plant", "group:Plant", -0.9), new("uploaded", "pert", 0.8)])
        {
            Imposed = true,
        },
        TrialWeights = [.. Enumerable.Range(0, Count).Select(j => 1.0 + (j % 3))],
    };

    /// <summary>The kinds that request lists give. They came after 0.1.0, and their figures are as fixed.</summary>
    private static readonly Study Requests = new()
    {
        Projects =
        [
            Make("yearly", new YearlyValue([new(0, 100)], 131, 10, 2, 0.1)),
            Make("ratio", new RatioValue(1.5, 80, null)),
            Make("rated", new RatedValue(new RatioValue(2, 60, null), new("High", -0.1, 0.4, -0.4, 0.1), 60, null)),
        ],
        Risks = [new("Strike", 0.25, [new(["ratio", "rated"], 20)])],
        Settings = new() { Seed = 42, Trials = Count },
    };

    [Theory]
    [InlineData("certain", 5, 0, 0)]
    [InlineData("normal", 10, 0.6292469600732709, -13.648515757096206)]
    [InlineData("lognormal", 20, -7.238046206863302, 415.825923473138)]
    [InlineData("triangular", 30, 13.813146007750099, 328.13872480894696)]
    [InlineData("pert", 15.833333333333334, 1.327526139419355, -414.8590603397882)]
    [InlineData("skewed percentiles", 28.16665691231033, -0.10039093669824695, 2874.347847464621)]
    [InlineData("lopsided percentiles", 32.1405563021915, -4.030848462606862, -329.6726320970713)]
    [InlineData("cash flows", 27.576792948671084, 2.091216053656453, -555.8232323943353)]
    [InlineData("field", 128.87923851704068, -77.00357191734102, 3254.2372701547865)]
    [InlineData("prospect", 10.663771555112199, -50.663771555112234, -2596.74921696038)]
    [InlineData("chance", 16, -21.000000000000085, -972.6762448578997)]
    [InlineData("uploaded", 20.045, -50.045, 569.4348053026698)]
    public void A_seed_gives_the_released_trials(string id, double mean, double first, double checksum) =>
        AssertTrials(Possible, id, mean, first, checksum);

    [Theory]
    [InlineData("certain", 5, 0, 0)]
    [InlineData("normal", 10, 0.9125025742293991, -72.6867378900525)]
    [InlineData("lognormal", 20, -7.074902005156526, 440.4082191915227)]
    [InlineData("triangular", 30, 10.29245274381484, 1468.6560232880142)]
    [InlineData("pert", 15.833333333333334, 0.662504205114752, -276.440984459986)]
    [InlineData("skewed percentiles", 28.16665691231033, 2.012441223168473, 1243.4265570939986)]
    [InlineData("lopsided percentiles", 32.1405563021915, -2.786459133501367, 100.29830156377831)]
    [InlineData("cash flows", 27.576792948671084, 2.8160805802797864, 166.31833388080315)]
    [InlineData("field", 128.87923851704068, -77.05598689483065, 5687.386638850213)]
    [InlineData("prospect", 10.663771555112199, -50.66377155511193, -2292.668701324481)]
    [InlineData("chance", 16, -20.99999999999989, -616.5100025110623)]
    [InlineData("uploaded", 20.045, 29.874686716791913, -120.18133084240105)]
    public void A_seed_gives_the_released_trials_after_a_repair(
        string id,
        double mean,
        double first,
        double checksum
    ) => AssertTrials(Repaired, id, mean, first, checksum);

    [Theory]
    [InlineData("yearly", 110, 0, 0)]
    [InlineData("ratio", 35, -15, 529.4247863186731)]
    [InlineData("rated", 37, 3.202682023626921, 608.1615050043769)]
    public void A_seed_gives_the_same_trials_for_a_request_list(
        string id,
        double mean,
        double first,
        double checksum
    ) => AssertTrials(Requests, id, mean, first, checksum);

    [Fact]
    public void The_study_has_every_kind_of_value()
    {
        var kinds = typeof(ProjectValue).Assembly.GetTypes().Where(type => type.IsSubclassOf(typeof(ProjectValue)));
        var pinned = Projects.Concat(Requests.Projects).Select(project => project.Value.GetType());

        Assert.Empty(kinds.Except(pinned));
    }

    private static Project Make(string id, ProjectValue value, string group = null) =>
        new()
        {
            Id = id,
            Value = value,
            Group = group,
        };

    /// <summary>Each trial has a factor of its own, so that a change in any one, or in their order, shows.</summary>
    private static double Checksum(double[] deviations) =>
        deviations.Select((value, j) => value * Math.Sqrt(j + 1)).Sum();

    private static void AssertTrials(Study study, string id, double mean, double first, double checksum)
    {
        var trials = Simulator.Run(study, repairCorrelations: true).Trials;
        var project = study.Positions()[id];

        Assert.Equal(Count, trials.Count);
        AssertClose(mean, trials.Means[project]);
        AssertClose(first, trials.Deviations[project][0]);
        AssertClose(checksum, Checksum(trials.Deviations[project]));
    }

    private static void AssertClose(double expected, double actual) =>
        Assert.Equal(expected, actual, Rounding * (1 + Math.Abs(expected)));
}
