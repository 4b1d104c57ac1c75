using System.Net;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Sensors;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Export;
using PortfolioWeb.Library;
using PortfolioWeb.Storage;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Sensors;

public class SensorTests
{
    private static readonly ThreeCustomers Week = new(seed: 1, days: 7);
    private static readonly string[] Tables = Week.Tables;

    [Fact]
    public async Task The_samples_ranking_is_that_of_solving_the_network_again_with_the_true_signals()
    {
        await using var server = await TestServer.StartedAsync();
        var run = await server.WaitAsync(
            await server
                .Get<Samples>()
                .OpenAsync(server.Get<Samples>().All.Single(sample => sample.Kind == SensorStudy.Name))
        );
        Assert.Equal(
            Documents.Write(Given.Study(Tables)),
            Documents.Write(await server.Get<StudyCache>().StudyAsync(run.Study.VersionId))
        );

        var result = (SensorResult)run.Progress.Result;
        var before = Week.Flows.ConvertAll(ThreeCustomers.Cost);
        var after = Enumerable.Range(0, 3).Select(CostsAfterUpgrading).ToList();
        Assert.Equal(
            Enumerable.Range(0, 3).OrderBy(s => after[s].Average()),
            result.Ranked(one => one.Saving).Select(one => one.Sensor)
        );
        Assert.Equal(
            Enumerable.Range(0, 3).OrderBy(s => after[s].Chunk(100).Average(day => day.Variance())),
            result.Ranked(one => one.VolatilityReduction).Select(one => one.Sensor)
        );
        Assert.All(result.Standings(), one =>
            Assert.InRange(one.Saving / (before.Average() - after[one.Sensor].Average()), 0.8, 1.25)
        );
    }

    [Fact]
    public void Faulty_spikes_are_outliers_and_those_that_the_companion_confirms_are_not()
    {
        var network = new ThreeCustomers(seed: 2, days: Given.Seeds / 10);
        var strays = 0;
        var result = Solve(network.Tables).Result;
        for (var s = 0; s < 3; s++)
        {
            var found = result
                .Days.SelectMany(day => day.Sensors[s].Spikes)
                .ToLookup(spike => spike.IsReal, spike => spike.Reading + 1);
            Assert.Empty(network.Faulty[s].Except(found[false]));
            Assert.Empty(network.Real[s].Intersect(found[false]));
            strays += found[false].Except(network.Faulty[s]).Count();
        }

        Assert.InRange(strays, 0, network.Flows.Count / 500);
    }

    [Fact]
    public void A_change_of_level_is_no_spike()
    {
        var random = new Random(1);
        var readings = Enumerable
            .Range(0, 100)
            .Select(t => (t < 50 ? 0 : 30) + (t == 20 ? 12 : 0) + Normal.Sample(random, 0, 1));
        Assert.Equal([20], Spikes.In([.. readings], null, 1).Select(spike => spike.Reading));
    }

    [Fact]
    public void Pursuit_recovers_a_matrix_of_low_rank_from_gross_errors()
    {
        var random = new Random(4);
        var low =
            CreateMatrix.Random<double>(30, 2, new Normal(random))
            * CreateMatrix.Random<double>(2, 80, new Normal(random));
        var found = Pursuit.LowRank(low.Map(value => value + (random.Next(25) == 0 ? 30 : 0)).ToRowArrays(), 1e-8);
        Assert.InRange((CreateMatrix.DenseOfRowArrays(found) - low).FrobeniusNorm() / low.FrobeniusNorm(), 0, 1e-4);
    }

    [Fact]
    public void The_filter_averages_each_run_within_three_sd() =>
        Assert.Equal([2, 2, 2, 9.5, 9.5, 1], Cleaning.Filter([1, 2, 3, 9, 10, 1], noiseSd: 1));

    [Theory]
    [InlineData(40, 5)]
    [InlineData(15, 30)]
    public void Ridge_meets_its_closed_form(int rows, int columns)
    {
        var random = new Random(rows);
        var inputs = CreateMatrix.Dense(rows, columns, (_, j) => Normal.Sample(random, j, 1 + j));
        var outputs = CreateVector.Random<double>(rows, new Normal(random));
        var standard = inputs.MapIndexed((_, j, value) => value / inputs.Column(j).StandardDeviation());
        var weights = CreateMatrix.DenseOfDiagonalVector(
            CreateVector
                .Dense(rows, t => Math.Min(1, 1 / (standard.Row(t) - standard.Row(rows - 1)).L2Norm()))
                .Normalize(1)
        );
        var design = standard.InsertColumn(columns, CreateVector.Dense(rows, 1.0));
        var wanted = (
            (design.Transpose() * weights * design)
            + CreateMatrix.DenseDiagonal(columns + 1, columns + 1, j => j < columns ? 0.3 : 0)
        ).Solve(design.Transpose() * weights * outputs);
        Assert.Equal(
            wanted.Take(columns).Select((slope, j) => slope / inputs.Column(j).StandardDeviation()),
            Ridge.Fit(inputs.ToColumnArrays(), [.. outputs], 0.3).Effects,
            (a, b) => Math.Abs(a - b) < 1e-10
        );
    }

    [Fact]
    public void Cross_validation_trusts_a_real_effect_and_not_noise()
    {
        var random = new Random(6);
        var inputs = CreateMatrix.Random<double>(40, 25, new Normal(random)).ToColumnArrays();
        var real = Ridge.Fit(inputs, [.. inputs[0].Select(value => 3 * value)]);
        var noise = Ridge.Fit(inputs, [.. Normal.Samples(random, 0, 1).Take(40)]);
        Assert.Equal(3, real.Effects[0], 1e-3);
        Assert.True(real.Fit > 0.999 && noise.Fit < 0.2 && noise.Penalty > 0.1, $"{real}, {noise}");
    }

    // The cost is 7 a + 2 b, and a reads 3 too high.
    [Theory]
    [InlineData(0.5, true, 10.5)]
    [InlineData(1, true, 21)]
    [InlineData(1, false, 0)]
    public void A_bias_costs_its_size_times_its_effect(double improvement, bool bias, double saving)
    {
        var readings = Readings(60, 2, (t, s) => Math.Sin((1 + s) * t / 9.0));
        var choices = new SensorChoices { Improvement = improvement, Bias = bias };
        var (result, _) = Solve([readings, "sensors.csv\nsensor,bias,noise sd\ns0,3,0.1"], choices);
        Assert.Equal(saving, result.Standings().Single().Saving, 1e-3);
    }

    [Fact]
    public void Gaps_stuck_sensors_and_more_sensors_than_readings_are_handled_and_said()
    {
        var random = new Random(8);
        var (result, warnings) = Solve([Readings(40, 50, (t, s) => (s, t) switch
                {
                    (2, _) or (3, > 20) => 5,
                    (4, 7 or 8) or (5, _) => double.NaN,
                    _ => random.NextDouble(),
                })]);
        Assert.All(
            (string[])
                [
                    "Gaps in s4 and s5",
                    "readings or more: s2 and s3",
                    "s2 (1 of 1 days) and s5 (1 of 1 days)",
                    "no more readings than sensors (50)",
                ],
            words => Assert.Contains(warnings, warning => warning.Contains(words))
        );
        Assert.Equal([2, 5], result.Ranked(one => one.Saving).TakeLast(2).Select(one => one.Sensor));
        Assert.Equal(0, result.Standings().MaxBy(one => one.Effect).Sensor);
    }

    [Fact]
    public void Rows_keep_their_numbers_when_the_newest_comes_first_and_a_period_can_be_chosen()
    {
        var lines = Tables[0].TrimEnd().Split('\n');
        var study = Given.Study(string.Join('\n', lines[..2].Concat(lines[2..].Reverse())), Tables[1]);
        var oneDay = new SensorChoices { From = new(2026, 3, 3), To = new(2026, 3, 3) };
        var result = (SensorResult)study.Analysis.Solve(oneDay, _ => { }, default).Result;
        var day = Assert.Single(result.Days);
        Assert.Equal(
            Week.Faulty[0][2..4].Select(row => 701 - row),
            day.Sensors[0]
                .Spikes.Where(spike => !spike.IsReal)
                .Select(spike => ((SensorStudy)study.Analysis).Rows[spike.Reading])
        );
        Assert.Equal(
            Documents.Write(Given.Study(Tables)),
            Documents.Write(StudyReader.Inspect(StudyTables.Of(study), SensorStudy.Name).Result().Study)
        );
    }

    [Fact]
    public void Rows_of_units_and_totals_are_left_out_and_a_silent_companion_is_said()
    {
        var lines = Tables[0].TrimEnd().Split('\n');
        string[] tables =
        [
            string.Join(
                '\n',
                [
                    .. lines[..2],
                    ",$,m3/h,m3/h,m3/h,bar,bar,bar",
                    .. lines[2..102].Select(line => line[..(line.LastIndexOf(',') + 1)]),
                    "Average,9,9,9,9,9,9,9",
                ]
            ),
            Tables[1],
        ];
        var (study, notes) = StudyReader.Read(Given.Files(tables));
        Assert.Equal(100, ((SensorStudy)study.Analysis).Times.Length);
        Assert.Contains(notes, note => note.Contains("row 2 and 103"));
        Assert.Contains("missing or stuck during spikes of flow 3:", Assert.Single(Solve(tables).Warnings));
    }

    [Theory]
    [InlineData("flow 2,pressure 2,4", "flow 2,presure 2,4", "sensors.csv", 3, "pressure 2")]
    [InlineData("flow 2,pressure 2,4", "flow 2,flow 2,4", "sensors.csv", 3, "cannot confirm itself")]
    [InlineData("flow 2,pressure 2,4", "flow 1,pressure 2,4", "sensors.csv", 3, "already")]
    [InlineData("2,4,1,", "2,4%,1,", "sensors.csv", 3, "own unit")]
    [InlineData("2,4,1,", "2,4,-1,", "sensors.csv", 3, "negative")]
    [InlineData("upgrade cost", "upgrade cost ($k)", "sensors.csv", 1, "not converted")]
    [InlineData("time,cost", "time,kost", "readings.csv", 1, "\"cost\"")]
    [InlineData("2026-03-02 00:14", "2026-03-02 25:14", "readings.csv", 3, "not a date")]
    public void A_slip_is_located_and_explained(string right, string wrong, string file, int row, string words) =>
        Assert.Contains(Given.Problems([.. Tables.Select(text => text.Replace(right, wrong))]), problem =>
            (problem.Source, problem.Row) == (file, row) && problem.Message.Contains(words)
        );

    [Fact]
    public async Task The_api_turns_a_ranking_into_a_study_of_upgrades()
    {
        await using var server = await TestServer.StartedAsync();
        using var api = new ApiClient(server.Address);
        var run = await api.SolveAsync([.. Tables.Select(text => text.Replace("flow 3", "=<b>3"))]);
        Assert.Equal(
            Week.Faulty[0],
            run["result"]["sensors"]["flow 1"]["outlierRows"].AsArray().Select(row => (int)row)
        );
        Assert.Contains("'=<b>3", await api.Http.GetStringAsync($"api/runs/{run["id"]}/export.csv"));
        Assert.DoesNotContain(
            "<b>",
            await api.Http.GetStringAsync($"api/runs/{run["id"]}/export.html?show={Uri.EscapeDataString("=<b>3")}")
        );
        Assert.Equal("PK"u8.ToArray(), (await api.Http.GetByteArrayAsync($"api/runs/{run["id"]}/export.xlsx"))[..2]);

        await api.SendAsync($"POST api/runs/{run["id"]}/upgrades", new { years = 0 }, HttpStatusCode.BadRequest);
        var terms = new
        {
            budget = 200_000,
            years = 2,
            discountRate = 0.25,
        };
        var started = await api.SendAsync($"POST api/runs/{run["id"]}/upgrades", terms);
        var frontier = await api.WaitAsync(started["id"]);
        var upgrades = await api.SendAsync($"GET api/studies/{frontier["studyId"]}");
        Assert.Equal(
            (365 * (0.8 + 0.64) * (double)run["result"]["sensors"]["flow 1"]["saving"]) - 120_000,
            (double)upgrades["projects"][0]["expectedNpv"],
            1e-6
        );
        Assert.Equal(
            ["flow 1", "flow 2"],
            frontier["points"].AsArray()[^1]["shares"].AsObject().Select(share => share.Key)
        );
        Assert.Contains(
            "one sensor at a time",
            await api.Http.GetStringAsync($"api/runs/{frontier["id"]}/export.html")
        );
        await api.SendAsync($"POST api/runs/{frontier["id"]}/upgrades", new { }, HttpStatusCode.Conflict);
    }

    /// <summary>The network's true cost at each reading, with three quarters of one meter's error taken out.</summary>
    private static List<double> CostsAfterUpgrading(int meter)
    {
        var costs = new List<double>();
        foreach (var (read, demands) in Week.Flows.Zip(Week.Demands))
        {
            double[] flows = [.. read];
            flows[meter] -= 0.75 * (flows[meter] - demands[meter]);
            costs.Add(ThreeCustomers.Cost(flows));
        }

        return costs;
    }

    private static string Readings(int rows, int sensors, Func<int, int, double> reading) =>
        $"readings.csv\ntime,cost,{string.Join(',', Enumerable.Range(0, sensors).Select(s => $"s{s}"))}\n"
        + string.Concat(
            Enumerable
                .Range(0, rows)
                .Select(t => Enumerable.Range(0, sensors).Select(s => reading(t, s)).ToList())
                .Select((row, t) => $"2026-01-01 00:{t:00},{(7 * row[0]) + (2 * row[1])},{string.Join(',', row)}\n")
        );

    internal static (SensorResult Result, IReadOnlyList<string> Warnings) Solve(
        string[] tables,
        SensorChoices choices = null
    )
    {
        var solution = Given.Study(tables).Analysis.Solve(choices ?? new(), _ => { }, default);
        return ((SensorResult)solution.Result, solution.Warnings);
    }
}
