using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Export;
using PortfolioWeb.Storage;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Engine;

/// <summary>Weights from comparisons, and how a choice depends on its weights.</summary>
public class WeightTests
{
    private const string Projects = "projects.csv\nid,cost,safety,access,noise\nA,5,80,10,2\nB,5,40,70,0\nC,5,62,48,9";

    private static readonly TimeSpan Ample = TimeSpan.FromMinutes(5);

    [Fact]
    public void Three_comparisons_give_the_weights_and_the_ratio_of_the_closed_form()
    {
        const string Table =
            "criteria.csv\ncriterion,against safety,against access,against "
            + "noise\nsafety,1,3,7\naccess,1/3,,\nnoise,,2,";
        var (study, notes) = StudyReader.Read(Given.Files(Projects, Table));

        // With three criteria the eigenvector is the rows' geometric means, and the eigenvalue is 1 + d + 1/d.
        double[] means = [Math.Cbrt(3 * 7), Math.Cbrt(1.0 / 3 / 2), Math.Cbrt(2.0 / 7)];
        var d = Math.Cbrt(3 * 0.5 / 7);
        foreach (var (criterion, mean) in study.Criteria.Zip(means))
            Assert.Equal(100 * mean / means.Sum(), criterion.Weight, 1e-8);
        Assert.Equal((d + (1 / d) - 2) / 2 / 0.58, PairwiseWeights.Of(study.Criteria).ConsistencyRatio, 1e-9);
        Assert.Contains(notes, note => note.Contains("contradict") && note.Contains("safety matters 7 times"));

        var edited = StudyReader.Inspect(StudyTables.Of(study)).Result().Study;
        Assert.Equal(Documents.Write(study), Documents.Write(Documents.Read<Study>(Documents.Write(edited))));
    }

    [Fact]
    public void One_slip_among_agreeing_judgements_is_the_one_to_look_at() =>
        Given.ForEachSeed(
            seed => seed % 8 == 0,
            (_, random) =>
            {
                double[] truth = [.. Enumerable.Range(0, random.Next(4, 9)).Select(_ => 1.0 + random.Next(5))];
                var first = random.Next(truth.Length - 1);
                var second = random.Next(first + 1, truth.Length);
                var agreeing = PairwiseWeights.Of(Compared(1));
                foreach (var (weight, real) in agreeing.Weights.Zip(truth))
                    Assert.Equal(100 * real / truth.Sum(), weight, 1e-8);
                Assert.Null(agreeing.Doubtful());

                var (given, implied) = PairwiseWeights.Of(Compared(random.Next(2) == 0 ? 6 : 0.2)).Doubtful().Value;
                Assert.Equal([$"c{first}", $"c{second}"], new[] { given.More, given.Less }.Order());
                Assert.Equal(Judgement.Of("", "", truth[first] / truth[second]).Times, implied.Times, 1e-9);

                List<Criterion> Compared(double slip) =>
                    [
                        .. truth.Select(
                            (own, i) =>
                                new Criterion($"c{i}", 0)
                                {
                                    Against = Enumerable
                                        .Range(i + 1, truth.Length - i - 1)
                                        .ToDictionary(
                                            j => $"c{j}",
                                            j => own / truth[j] * ((i, j) == (first, second) ? slip : 1)
                                        ),
                                }
                        ),
                    ];
            },
            _ => "comparisons"
        );

    [Theory]
    [InlineData("criterion,against access\nsafety,3\naccess,\nnoise,", 2, "not compared with noise")]
    [InlineData("criterion,against safety,against access\nsafety,,3\naccess,2,", 3, "Keep one of the two")]
    [InlineData("criterion,against acess\nsafety,3\naccess,", 2, "which is no criterion")]
    [InlineData("criterion,against access\nsafety,1/0\naccess,", 2, "such as 3, or 1/3")]
    [InlineData("criterion,weight,against access\nsafety,,3\naccess,5,", 3, "Clear this weight")]
    public void Comparisons_that_give_no_weights_are_located(string table, int row, string mend)
    {
        var problem = Given.Problems(Projects, $"criteria.csv\n{table}")[0];

        Assert.Equal(("criteria.csv", row), (problem.Source, problem.Row));
        Assert.Contains(mend, problem.Message);
    }

    [Fact]
    public void A_compromise_that_is_best_only_between_the_ends_of_a_range_is_found()
    {
        const string Table = "criteria.csv\ncriterion,weight,weight min,weight max\nsafety,5,0.1,5\naccess,1,,";
        var study = Given.Study(Projects, Table, "limits.csv\nresource,max\ncost,5");

        var ranges = WeightRanges.Of(AdviserOf(study), null, Ample, TestContext.Current.CancellationToken);

        Assert.Equal(["A", "B", "C"], ranges.InForSome(study).Select(project => project.Id));
    }

    [Fact]
    public void Ranges_and_switching_weights_agree_with_enumeration() =>
        Given.ForEachSeed(
            seed => seed % 8 == 0,
            (_, random) =>
            {
                var study = RandomScored(random);
                var criteria = study.Criteria;
                var all = Affordable(study);
                var adviser = AdviserOf(study);

                var ranges = WeightRanges.Of(adviser, null, Ample, CancellationToken.None);
                Assert.True(ranges.IsComplete);
                var found = ranges
                    .Best.Select(plan => study.Projects.Where(one => plan.Funds(one.Id)).ToList())
                    .ToList();
                for (var draw = 0; draw < 200; draw++)
                {
                    // Half of the draws lie at an end of their range.
                    double[] weights =
                    [
                        .. criteria.Select(one =>
                            double.Lerp(
                                one.WeightMin.Value,
                                one.WeightMax.Value,
                                Math.Clamp((2 * random.NextDouble()) - 0.5, 0, 1)
                            )
                        ),
                    ];
                    Assert.Equal(Most(all, weights), Most(found, weights), 1e-3);
                }

                var best = found[0];
                foreach (var (k, move) in WeightSwitch.Of(adviser, null, CancellationToken.None).Index())
                {
                    Assert.Equal(0, Regret(k, move.Down?.Weight ?? 0), 1e-3);
                    Assert.Equal(0, Regret(k, move.Up?.Weight ?? 1_000), 1e-3);
                    Assert.True(move.Down is null || Regret(k, move.Down.Weight - 1e-3) > 1e-6);
                    Assert.True(move.Up is null || Regret(k, move.Up.Weight + 1e-3) > 1e-6);
                }

                double Regret(int moved, double weight)
                {
                    double[] weights = [.. criteria.Select((one, k) => k == moved ? weight : one.Weight)];
                    return Most(all, weights) - Most([best], weights);
                }
            },
            _ => "weights"
        );

    private static Adviser AdviserOf(Study study) =>
        new(SimulatedScenario.Of(study, new() { Objective = "score", Gap = 0 }), [], Ample);

    // The first resource is the cost, and the rest are the criteria. Small whole scores make many ties.
    private static Study RandomScored(Random random)
    {
        var count = random.Next(2, 5);
        var top = random.Next(2) == 0 ? 4 : 30;
        var names = Enumerable.Range(0, count).Select(k => $"c{(char)('a' + k)}").ToList();
        var rows = Given.Lines(8, i =>
            $"P{i},{random.Next(1, 6)},{string.Join(',', names.Select(_ => random.Next(-1, top)))}"
        );
        var weights = Given.Lines(count, k => $"{names[k]},3,{random.Next(4)},{random.Next(3, 9)}");
        return Given.Study(
            $"projects.csv\nid,cost,{string.Join(',', names)}\n{rows}",
            $"criteria.csv\ncriterion,weight,weight min,weight max\n{weights}",
            "limits.csv\nresource,max\ncost,11"
        );
    }

    private static List<List<Project>> Affordable(Study study) =>
        [
            .. Enumerable
                .Range(0, 1 << study.Projects.Count)
                .Select(mask => study.Projects.Where((_, i) => ((mask >> i) & 1) == 1).ToList())
                .Where(funded => funded.Sum(project => project.Use[0]) <= study.Limits[0].Max),
        ];

    private static double Most(List<List<Project>> portfolios, double[] weights) =>
        portfolios.Max(funded =>
            funded.Sum(project => weights.Select((weight, k) => weight * project.Use[k + 1]).Sum())
        );
}
