using PortfolioWeb.Engine.Sensors;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Sensors;

/// <summary>What a plant's logger adds to its readings must not change the answer.</summary>
public class LoggerExportTests
{
    private static readonly ThreeCustomers Days = new(seed: 3, days: 2);

    [Theory]
    [InlineData("total flow")]
    [InlineData("energy")]
    public void A_column_worked_out_from_the_others_is_left_out(string name)
    {
        double Figure(int t) => name == "energy" ? 0.9 * ThreeCustomers.Cost(Days.Flows[t]) : Days.Flows[t].Sum();
        var (result, warnings) = Solve(Changed((t, line) => $"{line},{(t < 0 ? name : Math.Round(Figure(t), 2))}"));
        Assert.Equal(Solve(Days.Tables).Result.Standings(), result.Standings());
        Assert.Contains($"from the cost: {name}.", Assert.Single(warnings));
    }

    [Fact]
    public void A_ranked_total_is_warned_of() =>
        Assert.Contains(
            Solve(Changed((t, line) => $"{line},{(t < 0 ? "total" : Days.Flows[t].Sum())}")[..1]).Warnings,
            warning => warning.Contains("sum of other sensors: total.")
        );

    [Theory]
    [InlineData("-32768", "Wild readings")]
    [InlineData("Bad Input", "Gaps in flow 1")]
    public void An_error_code_in_place_of_a_reading_hardly_moves_the_savings(string code, string words)
    {
        var (result, warnings) = Solve(
            Changed(
                (t, line) =>
                    t % 50 == 20 ? string.Join(',', line.Split(',').Select((cell, c) => c == 2 ? code : cell)) : line
            )
        );
        Assert.All(Solve(Days.Tables).Result.Standings().Zip(result.Standings()), pair =>
            Assert.InRange(pair.Second.Saving / pair.First.Saving, 0.9, 1.1)
        );
        Assert.Contains(warnings, warning => warning.Contains(words));
    }

    [Fact]
    public void A_shutdown_is_no_outlier()
    {
        var random = new Random(2);
        var own = Judge("0.3", t => t is >= 32 and < 72 ? 100 + random.NextDouble() : 0);
        Assert.Equal((0, 0.0), (own.Spikes.Length, own.Saving));
    }

    [Fact]
    public void Quick_changes_that_the_companion_follows_are_no_noise()
    {
        var random = new Random(2);
        Assert.InRange(Judge("", _ => 100 + (10 * random.NextDouble())).NoiseSd, 0, 0.02);
    }

    [Theory]
    [InlineData("$/yr", 1.0)]
    [InlineData("EUR per min", 525_600.0)]
    [InlineData("$", 365 * 24 * 60 / 14.0)]
    [InlineData("$/t", null)]
    public void The_costs_unit_says_how_many_figures_make_a_year(string unit, double? count)
    {
        var study = (SensorStudy)Given.Study([.. Days.Tables.Select(text => text.Replace("$/day", unit))]).Analysis;
        var terms = new UpgradeTerms(study.CostUnit().Per, 5, 0);
        Assert.Equal(count ?? -1, terms.Problems().Any() ? -1 : terms.PerYear(study), 1e-6);
    }

    /// <param name="change">Of each line, with its reading's place; −1 for the header.</param>
    private static string[] Changed(Func<int, string, string> change) =>
        [
            string.Join(
                '\n',
                Days.Tables[0].TrimEnd().Split('\n').Select((line, k) => k == 0 ? line : change(k - 2, line))
            ),
            Days.Tables[1],
        ];

    /// <summary>A day of a meter that has no error, and a companion that follows it.</summary>
    private static SensorDay Judge(string noise, Func<int, double> flow)
    {
        var readings = $"readings.csv\ntime,cost,flow,pressure\n{Given.Lines(96, Row)}\n";
        var sensors = $"sensors.csv\nsensor,companion,noise sd\nflow,pressure,{noise}";
        return Solve([readings, sensors]).Result.Days.Single().Sensors.Single();

        string Row(int t)
        {
            var value = flow(t);
            var cost = 50 + (3 * value);
            var pressure = (2 * value) + (0.01 * (t % 3));
            return $"2026-01-01 {t / 4}:{15 * (t % 4):00},{cost},{value},{pressure}";
        }
    }

    private static (SensorResult Result, IReadOnlyList<string> Warnings) Solve(string[] tables) =>
        SensorTests.Solve(tables);
}
