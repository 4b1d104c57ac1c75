using MathNet.Numerics.Distributions;
using PortfolioWeb.Engine.Numerics;

namespace PortfolioWeb.Tests.Sensors;

/// <summary>
/// The network of Babat's chapter 4: three plants in a row, each with a customer. The plant is run on what the meters
/// say. Each day, each meter has two faulty spikes, and two real ones that its pressure shows too.
/// </summary>
internal sealed class ThreeCustomers
{
    private const int PerDay = 100;

    private static readonly double[] Means = [138, 62, 18];
    private static readonly double[] Jumps = [-18, -16, 15];
    private static readonly double[] Prices = [10, 5, 2];

    public ThreeCustomers(int seed, int days)
    {
        var random = RandomStream.For(seed, "network");
        var drift = new double[3, 2];
        double[][] memory =
        [
            [0.96, 0],
            [0.92, 0],
            [0.7, 0.22],
        ];
        for (var day = 0; day < days; day++)
        {
            var rows = Enumerable.Range(1, (PerDay / 2) - 1).Select(k => (day * PerDay) + (2 * k)).ToArray();
            random.Shuffle(rows.AsSpan());
            for (var c = 0; c < 3; c++)
            {
                Faulty[c] = [.. Faulty[c].Concat(rows[(4 * c)..((4 * c) + 2)]).Order()];
                Real[c] = [.. Real[c].Concat(rows[((4 * c) + 2)..((4 * c) + 4)]).Order()];
            }
        }

        for (var row = 1; row <= days * PerDay; row++)
        {
            for (var c = 0; c < 3; c++)
            {
                var next = (memory[c][0] * drift[c, 0]) + (memory[c][1] * drift[c, 1]) + Draw();
                drift[c, 1] = drift[c, 0];
                drift[c, 0] = next;
            }
            var demand = Means
                .Select((mean, c) => mean + drift[c, 0] + (Real[c].Contains(row) ? Jumps[c] : 0))
                .ToArray();
            Demands.Add(demand);
            Flows.Add([.. demand.Select((flow, c) => Metered(flow, c, row))]);
            Pressures.Add([.. demand.Select(flow => Math.Round(300 - (1.5 * flow) + (0.6 * Draw()), 2))]);
        }

        double Metered(double flow, int c, int row)
        {
            var bias = 2 * (c + 1);
            var noise = 0.5 * (c + 1) * Draw();
            var spike = Faulty[c].Contains(row) ? Jumps[c] : 0;
            return Math.Round(flow + bias + noise + spike, 2);
        }

        double Draw() => Normal.InvCDF(0, 1, random.Uniform());
    }

    public List<double[]> Demands { get; } = [];

    public List<double[]> Flows { get; } = [];

    public List<double[]> Pressures { get; } = [];

    /// <summary>Rows, from 1, by customer.</summary>
    public int[][] Faulty { get; } =
    [
        [],
        [],
        [],
    ];

    public int[][] Real { get; } =
    [
        [],
        [],
        [],
    ];

    public string[] Tables =>
        [
            "readings.csv\ntime,cost ($/day),flow 1,flow 2,flow 3,pressure 1,pressure 2,pressure 3\n"
                + string.Concat(Flows.Select(Row)),
            """
                sensors.csv
                sensor,companion,bias,noise sd,upgrade cost
                flow 1,pressure 1,2,0.5,120000
                flow 2,pressure 2,4,1,70000
                flow 3,pressure 3,6,1.5,45000

                """,
        ];

    /// <summary>
    /// The least cost of meeting the demands, with up to 10 sent each way between neighbours. Gas beyond a plant's
    /// capacity is bought in at 1,500.
    /// </summary>
    public static double Cost(double[] demands)
    {
        return Least(first =>
            Plant(0, demands[0] - first, 150)
            + Least(second => Plant(1, demands[1] + first - second, 70) + Plant(2, demands[2] + second, 50))
        );

        static double Plant(int plant, double flow, double most) =>
            (0.5 * Prices[plant] * flow * flow) + (Prices[plant] * flow) + (1_500 * Math.Max(0, flow - most));

        static double Least(Func<double, double> convex)
        {
            var low = -10.0;
            var high = 10.0;
            while (high - low > 1e-5)
            {
                var middle = (low + high) / 2;
                var beside = middle + ((high - low) / 100);
                if (convex(middle) < convex(beside))
                    high = beside;
                else
                    low = middle;
            }
            return convex(low);
        }
    }

    private string Row(double[] flows, int t)
    {
        var time = new DateTime(2026, 3, 2).AddDays(t / PerDay).AddMinutes(14 * (t % PerDay));
        return $"{time:yyyy-MM-dd HH:mm},{Cost(flows):0},{string.Join(',', flows.Concat(Pressures[t]))}\n";
    }
}
