using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Selection.Relaxation;
using PortfolioWeb.Engine.Simulation;

namespace PortfolioWeb.Engine.Selection.Search;

/// <param name="Exhausted">The whole neighbourhood was searched within the budget.</param>
internal sealed record NeighbourhoodResult(Candidate? Best, bool Exhausted, long Spent);

/// <summary>
/// Looks for a better portfolio by reopening a few of the best one's choices, as a small study of its own in which
/// all the other funded projects are one. It proves nothing.
/// </summary>
internal static class Neighbourhood
{
    public static NeighbourhoodResult Search(
        Model model,
        Tree tree,
        int size,
        int seed,
        long budget,
        CancellationToken cancel
    )
    {
        var best = tree.Best!;
        var open = Choose(model, tree, size, RandomStream.For(seed, nameof(Neighbourhood)));
        var small = Reduce(model, best, open, tree.Goal.UsesRisk);
        var goal = tree.Goal with { Gap = tree.Goal.Gap / 50 };
        var search = new Tree(small, goal, [.. open.Select(_ => Choice.Open), Choice.In])
        {
            SearchesNeighbourhoods = false,
        };
        var start = small.Evaluate([.. open.Select(i => best.Funded[i]), true]);
        search.Offer(start);
        new Scheduler(small, new Cores(1), cancel).Run(search, budget);

        var spent =
            search.Spent
            + (20 * model.Rows.Entries)
            + (tree.Goal.UsesRisk ? (model.Projects + ((long)size * size / 4)) * model.Trials.Count / 10 : 0);
        bool[] funded = [.. best.Funded];
        for (var k = 0; k < open.Length; k++)
            funded[open[k]] = (search.Best ?? start).Funded[k];
        return new(
            search.Best != start && model.Admits(funded) ? model.Evaluate(funded) : null,
            search.IsFinished,
            spent
        );
    }

    // Favours the choices that the relaxation finds nearly even, and every other time those that compete for one budget.
    private static int[] Choose(Model model, Tree tree, int size, RandomStream random)
    {
        var costs = tree.Root!.ReducedCosts;
        var relaxed = tree.Root.Start.Point;
        var candidates = Enumerable.Range(0, model.Projects).Where(i => tree.Choices[i] == Choice.Open).ToArray();
        var keys = Array.ConvertAll(candidates, i =>
            Math.Abs(relaxed[i] - (tree.Best!.Funded[i] ? 1 : 0)) > 0.5 ? 0 : Math.Abs((double)costs[i])
        );
        var typical = keys.Average() + double.Epsilon;
        var budgets = model.Budgets.ToList();
        HashSet<int> competing = [];
        for (
            var wanted = random.Below(2) * size * (1 + random.Below(3));
            competing.Count < wanted && budgets.Count > 0;

        )
        {
            var pick = random.Below(budgets.Count);
            competing.UnionWith(budgets[pick].Projects);
            budgets.RemoveAt(pick);
        }

        for (var k = 0; k < keys.Length; k++)
        {
            keys[k] =
                ((0.1 + (keys[k] / typical)) * -Math.Log(random.Uniform()))
                + (competing.Count == 0 || competing.Contains(candidates[k]) ? 0 : 1e6);
        }
        Array.Sort(keys, candidates);

        // A project can seldom move without what it needs, or what needs it.
        var open = new HashSet<int>();
        foreach (var i in candidates.TakeWhile(_ => open.Count < size))
        {
            open.Add(i);
            foreach (var (r, value) in model.Rows.Of(i))
            {
                if (
                    model.Rows.Rows[r].Projects is [var a, var b]
                    && value > 0 != tree.Best!.Funded[i]
                    && tree.Best.Funded[a] == tree.Best.Funded[b]
                    && tree.Choices[a + b - i] == Choice.Open
                )
                {
                    open.Add(a + b - i);
                }
            }
        }

        return [.. open.Order()];
    }

    private static Model Reduce(Model model, Candidate best, int[] open, bool withRisk)
    {
        var place = new int[model.Projects];
        Array.Fill(place, -1);
        for (var k = 0; k < open.Length; k++)
            place[open[k]] = k;
        var kept = Enumerable.Range(0, model.Projects).Where(i => best.Funded[i] && place[i] < 0).ToArray();
        var trials = model.Trials;
        var rest = new double[withRisk ? trials.Count : 1];
        if (withRisk)
            Kernels.AddColumns(rest, trials.Deviations, kept, [.. kept.Select(_ => 1.0)]);

        var rows = new List<Row>();
        foreach (
            var row in model
                .Rows.Rows.Skip(RowSet.Target + 1)
                .Where(row => Array.Exists(row.Projects, i => place[i] >= 0))
        )
        {
            var projects = new List<int>();
            var values = new List<double>();
            var limit = row.Limit + row.Slack;
            for (var k = 0; k < row.Projects.Length; k++)
            {
                if (place[row.Projects[k]] < 0)
                {
                    limit -= best.Funded[row.Projects[k]] ? row.Values[k] : 0;
                    continue;
                }

                projects.Add(place[row.Projects[k]]);
                values.Add(row.Values[k]);
            }

            rows.Add(new([.. projects], [.. values], limit));
        }

        double[] means = [.. open.Select(i => trials.Means[i]), kept.Sum(i => trials.Means[i])];
        return new(
            new Trials(
                means,
                [.. open.Select(i => withRisk ? trials.Deviations[i] : rest), rest],
                withRisk ? trials.Weights : [1]
            ),
            rows,
            model.Npv
        );
    }
}
