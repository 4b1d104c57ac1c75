using System.Text.Json;
using PortfolioWeb.Commands;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Export;
using PortfolioWeb.Storage;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Commands;

/// <summary>Scores, other objectives and other second axes, through the command.</summary>
public sealed class ObjectiveTests : IDisposable
{
    private const string Scored = "id,cost,safety,noise\nA,5,80,2\nB,5,40,0\nC,10,100,12";
    private const string Criteria = "criterion,weight,worst,best\nsafety,3,,\nnoise,1,10,0";

    private readonly string folder = Directory.CreateTempSubdirectory("portfolioweb-").FullName;

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Fact]
    public void A_list_with_criteria_and_no_npv_is_judged_by_its_weighted_score()
    {
        Write(("projects", Scored), ("criteria", Criteria), ("limits", "resource,max\ncost,15"));

        // A scores (3 × 80 + 80) / 4 = 80, B (3 × 40 + 100) / 4 = 55, and C (3 × 100 − 20) / 4 = 70.
        var point = Assert.Single(Points("--max-value"));

        Assert.Equal(150, point.GetProperty("value").GetDouble(), 1e-9);
        Assert.Equal(15, point.GetProperty("use").GetProperty("cost").GetDouble());
        Assert.Contains("Total score", Run("--max-value").Output);
    }

    [Fact]
    public void Criteria_survive_the_grid_and_the_database()
    {
        var study = Given.Study($"projects.csv\n{Scored}", $"criteria.csv\n{Criteria}");

        var edited = StudyReader.Inspect(StudyTables.Of(study)).Result().Study;

        Assert.Equal(Documents.Write(study), Documents.Write(edited));
        Assert.Equal(
            study.Criteria,
            Documents.Read<PortfolioWeb.Engine.Studies.Study>(Documents.Write(study)).Criteria
        );
    }

    [Fact]
    public void Every_pair_of_axes_gives_the_frontier_that_enumeration_gives() =>
        Given.ForEachSeed(
            seed => seed % 16 == 0,
            (_, random) =>
            {
                string[] names = ["npv", "cost", "jobs", "score"];
                var rows = Enumerable.Range(0, 8).Select(_ => Figures(random)).ToList();
                var list = Given.Lines(8, i => $"P{i},{rows[i][0]},{rows[i][1]},{rows[i][2]}");
                Write(
                    ("projects", $"id,npv,cost,jobs\n{list}"),
                    ("criteria", "criterion,weight,worst,best\nnpv,1,,\njobs,1,0,50"),
                    ("limits", "resource,max\ncost,40")
                );
                var objective = random.Next(4);
                var other = (objective + random.Next(1, 4)) % 4;
                var sign = random.Next(2) == 0 ? 1 : -1;

                var flags = $"--objective {names[objective]} {(sign > 0 ? "--more" : "--less")} {names[other]}";
                var points = Points($"{flags} --points all --gap 0");

                var feasible = Enumerable
                    .Range(0, 256)
                    .Where(mask => Total(mask, 1) <= 40)
                    .Select(mask => (Value: Total(mask, objective), Other: Total(mask, other)))
                    .Distinct()
                    .ToList();
                var efficient = feasible.Where(one =>
                    !feasible.Exists(rival =>
                        rival != one && rival.Value >= one.Value && sign * rival.Other >= sign * one.Other
                    )
                );
                Assert.Equal(
                    efficient.Order(),
                    points.Select(point => (Figure(point, "value"), Figure(point, "other")))
                );
                Assert.All(points, point => Assert.Equal(Figure(point, "other"), Figure(point, "bound")));

                double Total(int mask, int total) =>
                    rows.Where((_, i) => ((mask >> i) & 1) == 1).Sum(row => row[total]);
            },
            _ => "eight projects"
        );

    [Fact]
    public void A_ratio_as_the_objective_is_a_question()
    {
        Write(("projects", "id,cost,ROI\nSmall,1,30%\nTiny,1,30%\nLarge,10,20%"), ("limits", "resource,max\ncost,10"));
        var mapping = Path.Combine(folder, "mapping.json");

        var (status, output) = Run("--max-value --objective roi --json");
        File.WriteAllText(mapping, """{"sheets": {"projects": {"answers": {"ratio ROI": "times cost"}}}}""");

        Assert.Equal(2, status);
        Assert.Contains("favours many small projects", output);
        Assert.Equal(2, Figure(Assert.Single(Points($"--max-value --objective roi --mapping {mapping}")), "value"));
    }

    [Fact]
    public void A_score_takes_the_npv_after_shared_risks_and_may_use_a_column_that_values_the_projects()
    {
        Write(
            ("projects", "id,cost,annual benefit,life,district\nA,10,20,2,3"),
            ("risks", "risk,chance,projects,loss\nFlood,50%,district:3,8"),
            ("criteria", "criterion,weight\nnpv,1\nlife,1")
        );

        // The NPV is 2 × 20 − 10 − 4 = 26, and the life is 2.
        var point = Assert.Single(Points("--max-value --objective score --set discount_rate=0"));

        Assert.Equal((14, 26), (Figure(point, "value"), Figure(point, "expectedNpv")));
    }

    [Fact]
    public void A_setting_can_be_given_as_a_flag()
    {
        Write(("projects", "id,cash flow 0,cash flow 1\nA,-100,220"), ("settings", "setting,value\ndiscount rate,0"));

        Assert.Equal(100, Figure(Assert.Single(Points("--max-npv --set discount_rate=10%")), "expectedNpv"));
    }

    [Theory]
    [InlineData("--objective safty", "Did you mean")]
    [InlineData("--max-npv", "no value")]
    [InlineData("--more score", "is the objective already")]
    [InlineData("--less cost --max-risk 3", "has taken the place of risk")]
    [InlineData("--less cost --more noise", "one other axis")]
    [InlineData("--method benders", "automatic method")]
    [InlineData("--set seed", "NAME=VALUE")]
    public void A_choice_that_cannot_be_met_is_refused(string flags, string words)
    {
        Write(("projects", Scored), ("criteria", Criteria));

        var (status, output) = Run($"{flags} --json");

        Assert.Equal(2, status);
        Assert.Contains(words, output);
    }

    [Fact]
    public void An_export_holds_both_totals_with_their_own_signs()
    {
        Write(("projects", Scored), ("limits", "resource,max\ncost,5"));
        var path = Path.Combine(Directory.CreateDirectory(Path.Combine(folder, "out")).FullName, "result.csv");

        Assert.Equal(0, Run($"--objective safety --more noise --out {path}").Status);

        var table = File.ReadAllLines(path).Select(line => line.Split(',')).ToList();
        var columns = new[] { "other bound", "value", "other" }.Select(name => Array.IndexOf(table[0], name));
        Assert.Equal(["2", "80", "2"], columns.Select(column => table[^1][column]));
    }

    // NPV, cost, jobs, and the score that the test's criteria give them.
    private static double[] Figures(Random random)
    {
        double npv = random.Next(-5, 40);
        double jobs = random.Next(0, 30);
        return [npv, random.Next(3, 20), jobs, (npv + (2 * jobs)) / 2];
    }

    private static double Figure(JsonElement point, string name) =>
        Math.Round(point.GetProperty(name).GetDouble(), 6) + 0.0;

    private void Write(params (string Table, string Text)[] tables)
    {
        foreach (var (table, text) in tables)
            File.WriteAllText(Path.Combine(folder, $"{table}.csv"), text);
    }

    private List<JsonElement> Points(string flags)
    {
        var (status, output) = Run($"{flags} --json");
        Assert.True(status == 0, output);
        var answer = JsonDocument.Parse(output).RootElement;
        Assert.Equal("optimal", answer.GetProperty("status").GetString());
        return [.. answer.GetProperty("points").EnumerateArray()];
    }

    private (int Status, string Output) Run(string flags)
    {
        using StringWriter output = new();
        using StringWriter errors = new();
        var status = CommandLine.Run(["solve", folder, .. flags.Split(' ')], output, errors, CancellationToken.None);
        return (status, output.ToString());
    }
}
