using PortfolioWeb.Engine.Insight.Following;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Engine;

public class FollowTests
{
    private const int Count = 8;

    /// <summary>The reference goes down the same tiers, and asks of every plan whether it is still possible.</summary>
    [Fact]
    public void A_ranking_funds_what_enumeration_says_fits() =>
        Given.ForEachSeed(
            seed => seed % 4 == 0,
            (_, random) =>
            {
                var study = Draw(random);
                var ranking = new Ranking(
                    "rank",
                    random.Next(2) == 0,
                    random.Next(2) == 0 ? WhenShort.Skip : WhenShort.Stop
                );
                var audit = new PortfolioWeb.Engine.Auditing.PortfolioAudit(study);
                var possible = Enumerable.Range(0, 1 << Count).Where(mask => Timings(mask).Any(IsAllowed)).ToList();

                var (plan, impossible) = new RankFollower(study, ranking, "npv", null, CancellationToken.None).Follow();

                Assert.Equal(possible.Count == 0, impossible is not null);
                if (plan is null)
                    return;
                var chosen = Chosen(study, ranking, possible);
                var whole = possible.Where(mask => (mask & chosen) == chosen).Min(mask => Total(study, mask, Cost));
                var funded = Enumerable.Range(0, Count).Where(i => plan.Funds($"P{i}")).Sum(i => 1 << i);
                Assert.True(IsAllowed(plan));
                Assert.Equal(chosen, funded & chosen);
                Assert.Equal(whole, Total(study, funded, Cost));

                bool IsAllowed(Plan one) => audit.Breaches(one).Count == 0;
            },
            _ => "ranking"
        );

    [Fact]
    public void The_tier_that_does_not_fit_can_be_funded_in_part()
    {
        var study = Given.Study(
            "projects.csv\nid,rank,npv,cost\nA,1,1,6\nB,2,8,8\nC,2,9,3\nD,3,50,1",
            "limits.csv\nresource,max\ncost,11"
        );

        var (plan, _) = new RankFollower(
            study,
            new("rank", WhenShort: WhenShort.Part),
            "npv",
            null,
            TestContext.Current.CancellationToken
        ).Follow();

        Assert.Equal([("A", 1), ("B", 0.25), ("C", 1)], plan.Shares.Select(one => (one.Key, Math.Round(one.Value, 9))));
    }

    [Theory]
    [InlineData("", "no place in the ranking")]
    [InlineData("top", "not a number")]
    public void A_rank_that_is_missing_or_no_number_is_located(string rank, string mend)
    {
        var files = Given.Files($"projects.csv\nid,rank,npv,cost\nA,1,1,6\nB,{rank},8,8\nC,2,1,1");

        var refusal = Assert.Throws<BadInputException>(() => StudyReader.Read(files, new() { Ranking = "Rank" }));

        var problem = Assert.Single(refusal.Problems);
        Assert.Equal((3, "rank"), (problem.Row, problem.Column));
        Assert.Contains(mend, problem.Message);
    }

    private static double Cost(Project project) => project.Use[1] + project.Use[2];

    private static double Total(Study study, int mask, Func<Project, double> amount) =>
        study.Projects.Where((_, i) => ((mask >> i) & 1) == 1).Sum(amount);

    // Only P0 may start late.
    private static Plan[] Timings(int mask)
    {
        var plan = Plan.Of(Enumerable.Range(0, Count).Where(i => ((mask >> i) & 1) == 1).Select(i => $"P{i}"));
        return [plan, plan.WithDelay("P0", 1)];
    }

    private static int Chosen(Study study, Ranking ranking, List<int> possible)
    {
        var tiers = Enumerable.Range(0, Count).GroupBy(i => study.Projects[i].Use[0]);
        var chosen = 0;
        foreach (var tier in tiers.OrderBy(tier => ranking.IsHighestFirst ? -tier.Key : tier.Key))
        {
            var members = tier.Sum(i => 1 << i);
            var subsets = possible.Where(mask => (mask & chosen) == chosen).Select(mask => mask & members);
            var best = subsets.MaxBy(subset => Total(study, subset, project => project.Value.Mean()));
            chosen |= best;
            if (best != members && ranking.WhenShort == WhenShort.Stop)
                break;
        }

        return chosen;
    }

    // Values are powers of two in a random order, so that no two subsets tie.
    private static Study Draw(Random random)
    {
        var values = Enumerable.Range(0, Count).Select(i => 1 << i).OrderBy(_ => random.Next()).ToList();
        var rows = Given.Lines(Count, i =>
        {
            var second = i == 0 ? 0 : random.Next(12);
            var needs = i > 1 && random.Next(5) == 0 ? $"P{random.Next(1, i)}" : "";
            var isMust = random.Next(9) == 0 ? "yes" : "no";
            var rivals = random.Next(5) == 0 ? "G" : "";
            var figures = $"{random.Next(1, 6)},{values[i]},{random.Next(1, 15)},{second}";
            return $"P{i},{figures},{needs},{isMust},{rivals},{(i == 0 ? 1 : 0)},{random.Next(3)}";
        });
        return Given.Study(
            $"projects.csv\nid,rank,npv,cost 1,cost 2,requires,mandatory,exclusive group,max delay,jobs\n{rows}",
            $"limits.csv\nresource,period,min,max\ncost,each,,{random.Next(15, 40)}\njobs,,{random.Next(2) * 4},",
            "settings.csv\nsetting,value\ndiscount rate,10%"
        );
    }
}
