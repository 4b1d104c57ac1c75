using PortfolioWeb.Engine.Numerics.Programs;
using PortfolioWeb.Engine.Selection.Heuristics;
using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Engine;

/// <summary>The bound at a frontier's top rests on a tree that leaves every tie for the greatest value open.</summary>
public class TieKeepingTests
{
    private const int Count = 11;

    private static readonly int[] Columns = [.. Enumerable.Range(0, Count)];

    [Fact]
    public void Every_portfolio_of_the_greatest_value_stays_in_an_open_node() =>
        Given.ForEachSeed(seed => seed % 2 == 0, (_, random) => Check(random), _ => "two budgets");

    private static void Check(Random random)
    {
        // With roots of two among the values there is no grid, and there are still ties.
        var odd = random.Next(2) == 0 ? 1 : Math.Sqrt(2);
        var values = Array.ConvertAll(Columns, i => random.Next(0, 5) * (i % 2 == 0 ? 1 : odd));
        Row[] budgets = [Budget(random), Budget(random)];
        var model = new SearchModel(values, LinearTotal.None(Count), Array.ConvertAll(Columns, _ => true), budgets);
        var scheduler = StandardHeuristics.NestedScheduler(model, default);
        var tree = scheduler.NewTree(new MostValueWithTies(model.Scales));
        scheduler.Run(tree);

        var allowed = Enumerable
            .Range(0, 1 << Count)
            .Select(mask => Array.ConvertAll(Columns, i => (double)((mask >> i) & 1)))
            .Where(x => budgets.All(row => Total(row.Values, x) <= row.Limit))
            .ToList();
        var most = allowed.Max(x => Total(values, x));
        Assert.Equal(most, tree.Best.Value, 1e-9);
        foreach (var tie in allowed.Where(x => Total(values, x) > most - 1e-9))
            Assert.Contains(tree.OpenDomains, domain => domain.Contains(tie));
    }

    private static Row Budget(Random random) =>
        new(Columns, Array.ConvertAll(Columns, _ => (double)random.Next(1, 10)), random.Next(15, 35));

    private static double Total(double[] amounts, double[] x) => Columns.Sum(i => amounts[i] * x[i]);
}
