using System.Diagnostics;
using PortfolioWeb.Engine.Insight.Following;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Benchmarks;

/// <summary>How the time to fund down a ranking grows with the list.</summary>
internal static class Rankings
{
    private const int Turns = 30;

    public static void Print()
    {
        int[] budgets = [1, 5];
        Report.Table(
            "Following a ranking, ms",
            ["Budgets", "500 projects", "5,000 projects", "Ratio"],
            budgets.Select(count =>
            {
                var longer = Milliseconds(5_000, count);
                var shorter = Milliseconds(500, count);
                return new[] { $"{count}", $"{shorter:0.0}", $"{longer:0.0}", $"{longer / shorter:0.0}×" };
            })
        );
    }

    // The order is that of the NPVs, so a few projects share a tier.
    private static double Milliseconds(int projects, int budgets)
    {
        var study = new OrdinaryCase(OrdinaryValues.Normal, projects, budgets).Build();
        var ranking = new Ranking(Totals.Npv, IsHighestFirst: true);
        return Enumerable.Range(0, Turns).Min(_ => Once());

        double Once()
        {
            var start = Stopwatch.GetTimestamp();
            new RankFollower(study, ranking, Totals.Npv, null, default).Follow();
            return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
        }
    }
}
