using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Simulation;

/// <summary>
/// Works out the correlation of every pair of generated projects from the default, group and pair entries.
/// </summary>
internal static class CorrelationMatrix
{
    /// <exception cref="BadInputException">Two equally specific entries disagree about a pair.</exception>
    public static double[][] Of(IReadOnlyList<Project> projects, Correlations correlations)
    {
        var matrix = projects.Select(_ => Enumerable.Repeat(correlations.Default, projects.Count).ToArray()).ToArray();
        var members = projects
            .Index()
            .SelectMany(p => SidesOf(p.Item), (p, side) => (side, p.Index))
            .ToLookup(member => member.side, member => member.Index, Names.Comparer);
        var named = correlations
            .Entries.SelectMany(entry => new[] { entry.A, entry.B })
            .Distinct()
            .ToDictionary(side => side, side => members[side].ToArray());
        var problems = new List<Problem>();

        // For each pair, the number of the entry that set it last, counted from 1. The most specific entries come last,
        // and so override the others.
        var setBy = new int[projects.Count, projects.Count];
        var entries = correlations.Entries.OrderByDescending(GroupSides).ToList();
        foreach (var (number, entry) in entries.Index())
        {
            Problem? clash = null;
            var pairs = named[entry.A].SelectMany(_ => named[entry.B], (a, b) => (a, b));
            foreach (var (a, b) in pairs.Where(pair => pair.a != pair.b))
            {
                var earlier = setBy[a, b] > 0 ? entries[setBy[a, b] - 1] : null;
                if (earlier is not null && earlier.Value != entry.Value && GroupSides(earlier) == GroupSides(entry))
                    clash ??= Clash(projects[a], projects[b], earlier, entry);

                matrix[a][b] = entry.Value;
                matrix[b][a] = entry.Value;
                setBy[a, b] = number + 1;
                setBy[b, a] = number + 1;
            }

            if (clash is not null)
                problems.Add(clash);
        }

        BadInputException.ThrowIfAny(problems);
        for (var i = 0; i < matrix.Length; i++)
            matrix[i][i] = 1;
        return matrix;
    }

    private static string[] SidesOf(Project project) =>
        project.Group is null ? [project.Id] : [project.Id, Correlation.GroupPrefix + project.Group];

    private static Problem Clash(Project a, Project b, Correlation first, Correlation second) =>
        new(
            $"{a.Id} and {b.Id} are given both {Figures.Exact(first.Value)} ({first.A} with {first.B}) "
                + $"and {Figures.Exact(second.Value)} ({second.A} with {second.B}). Keep one of the two.",
            "correlations"
        );

    /// <summary>How many of an entry's two sides are groups. The fewer, the more specific it is.</summary>
    private static int GroupSides(Correlation entry) =>
        (Correlation.GroupOf(entry.A) is null ? 0 : 1) + (Correlation.GroupOf(entry.B) is null ? 0 : 1);
}
