using System.Collections;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Selection.Relaxation;
using PortfolioWeb.Engine.Simulation;

namespace PortfolioWeb.Engine.Selection;

/// <summary>
/// Simplifies a web of prerequisites before the search: projects that need each other become one bundle, and a
/// prerequisite that follows from others is dropped. Such rows all bind at once, which is what makes pivoting slow.
/// </summary>
internal sealed class Bundles
{
    private readonly int[] bundleOf;

    /// <param name="merge">False leaves every project by itself.</param>
    public Bundles(Trials trials, List<Row> rows, bool merge = true)
    {
        var n = trials.Means.Length;
        var needs = rows.Where(IsPrerequisite).ToLookup(row => row.Projects[0], row => row.Projects[1]);
        var reached = Reached(n, needs);
        bundleOf = new int[n];
        Array.Fill(bundleOf, -1);
        var members = new List<int[]>();
        for (var i = 0; i < n; i++)
        {
            if (bundleOf[i] >= 0)
                continue;
            var first = i;
            members.Add([
                i,
                .. merge && reached[i]?[i] == true
                    ? Enumerable.Range(i + 1, n - i - 1).Where(k => reached[first]![k] && reached[k]?[first] == true)
                    : [],
            ]);
            foreach (var member in members[^1])
                bundleOf[member] = members.Count - 1;
        }

        var kept = rows.Where(row => !merge || !IsPrerequisite(row))
            .Select(row => members.Count == n ? row : row.Merged(bundleOf))
            .ToList();
        foreach (var (bundle, projects) in merge ? members.Index() : [])
        {
            var needed = projects
                .SelectMany(i => needs[i])
                .Select(i => bundleOf[i])
                .Distinct()
                .Where(other => other != bundle)
                .ToList();
            kept.AddRange(
                needed
                    .Where(direct =>
                        !needed.Exists(other =>
                            other != direct && reached[members[other][0]]?[members[direct][0]] == true
                        )
                    )
                    .Select(direct => new Row([bundle, direct], [1, -1], 0))
            );
        }

        Model = new(members.Count == n ? trials : Merged(trials, members), kept, new(trials.Means));
    }

    public Model Model { get; }

    /// <summary>From a choice of bundles to a choice of projects.</summary>
    public bool[] Unpack(bool[] funded) => Array.ConvertAll(bundleOf, bundle => funded[bundle]);

    /// <summary>The reverse. Null when the choice splits a bundle.</summary>
    public bool[]? Pack(bool[] chosen)
    {
        var funded = new bool[Model.Projects];
        for (var i = 0; i < chosen.Length; i++)
            funded[bundleOf[i]] = chosen[i];
        return Unpack(funded).SequenceEqual(chosen) ? funded : null;
    }

    private static bool IsPrerequisite(Row row) => row is { Values: [1, -1], Limit: 0, Scale: 1 };

    /// <summary>All that each project needs, however indirectly. Null for one that needs nothing.</summary>
    private static BitArray?[] Reached(int n, ILookup<int, int> needs)
    {
        var reached = new BitArray?[n];
        var waiting = new Stack<int>();
        foreach (var start in needs.Select(group => group.Key))
        {
            var seen = new BitArray(n);
            for (waiting.Push(start); waiting.TryPop(out var project); )
            {
                foreach (var next in needs[project].Where(next => !seen[next]))
                {
                    seen[next] = true;
                    if (reached[next] is { } known)
                        seen.Or(known);
                    else
                        waiting.Push(next);
                }
            }

            reached[start] = seen;
        }

        return reached;
    }

    private static Trials Merged(Trials trials, List<int[]> members)
    {
        var merged = members.ConvertAll(projects =>
        {
            if (projects is [var only])
                return new Outcomes(trials.Means[only], trials.Deviations[only], trials.Weights);
            var shares = new double[trials.Means.Length];
            Array.ForEach(projects, i => shares[i] = 1);
            return Outcomes.Of(trials, shares);
        });
        return new(
            [.. merged.Select(bundle => bundle.Mean)],
            [.. merged.Select(bundle => bundle.Deviations)],
            trials.Weights
        );
    }
}
