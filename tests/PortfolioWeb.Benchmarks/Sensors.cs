using MathNet.Numerics.Distributions;
using PortfolioWeb.Engine.Sensors;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Benchmarks;

/// <summary>
/// 22 days of 100 readings. Every sensor has a companion and about two spikes a day, so each needs the slow step,
/// principal component pursuit.
/// </summary>
internal static class Sensors
{
    private const int Readings = 2_200;

    public static int Print()
    {
        var few = Plant(40);
        var many = Plant(400);
        var runs = Measurement.BestOf(
            3,
            () => few.Solve(new SensorChoices(), _ => { }, default),
            () => many.Solve(new SensorChoices(), _ => { }, default)
        );
        Report.Table(
            "Sensors, 22 days; best of 3",
            ["40 sensors", "400 sensors", "Ratio"],
            [
                [$"{runs[0].Seconds:0.00} s", $"{runs[1].Seconds:0.00} s", $"{runs[1].Seconds / runs[0].Seconds:0.0}×"],
            ]
        );
        return 0;
    }

    private static SensorStudy Plant(int sensors)
    {
        var random = new Random(sensors);
        var cost = new double[Readings];
        var signals = new List<Signal>();
        for (var s = 0; s < sensors; s++)
        {
            var level = 0.0;
            var flow = new double?[Readings];
            var pressure = new double?[Readings];
            for (var t = 0; t < Readings; t++)
            {
                level = (0.95 * level) + Normal.Sample(random, 0, 1);
                flow[t] = 100 + level + Normal.Sample(random, 0, 1) + (random.Next(50) == 0 ? 15 : 0);
                pressure[t] = 200 - level + Normal.Sample(random, 0, 0.5);
                cost[t] += flow[t]!.Value * 1_000 / (1 + s);
            }

            signals.AddRange(new($"flow {s}", flow), new($"pressure {s}", pressure));
        }

        return new(
            [.. cost.Select((_, t) => new DateTime(2026, 1, 1).AddDays(t / 100).AddMinutes(14 * (t % 100)))],
            [.. Enumerable.Range(1, Readings)],
            new("cost", [.. cost.Select(double? (one) => one)]),
            signals,
            [.. Enumerable.Range(0, sensors).Select(s => new Sensor($"flow {s}", $"pressure {s}", 1, 1))]
        );
    }
}
