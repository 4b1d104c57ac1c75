using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Simulation;

/// <summary>Works out the correlation of every pair of generated projects from the default, group and pair entries.</summary>
internal static class CorrelationMatrix
{
    /// <exception cref="BadInputException">Two equally specific entries disagree about a pair.</exception>
    public static double[][] Of(IReadOnlyList<Project> projects, Correlations correlations)
    {
        var matrix = projects.Select(_ => Enumerable.Repeat(correlations.Default, projects.Count).ToArray()).ToArray();
        var members = projects
            .Index()
            .SelectMany(
                p => new[] { p.Item.Id, Correlation.GroupPrefix + p.Item.Group }.Take(p.Item.Group is null ? 1 : 2),
                (p, side) => (side, p.Index)
            )
            .ToLookup(member => member.side, member => member.Index, Names.Comparer);
        var named = correlations
            .Entries.SelectMany(entry => new[] { entry.A, entry.B })
            .Distinct()
            .ToDictionary(side => side, side => members[side].ToArray());
        var problems = new List<Problem>();
        var setBy = new int[projects.Count, projects.Count];
        var entries = correlations.Entries.OrderByDescending(GroupSides).ToList();
        foreach (var (number, entry) in entries.Index())
        {
            var clash = default(Problem);
            foreach (
                var (a, b) in named[entry.A]
                    .SelectMany(_ => named[entry.B], (a, b) => (a, b))
                    .Where(pair => pair.a != pair.b)
            )
            {
                if (
                    setBy[a, b] > 0
                    && entries[setBy[a, b] - 1] is var other
                    && other.Value != entry.Value
                    && GroupSides(other) == GroupSides(entry)
                )
                {
                    clash ??= new(
                        $"{projects[a].Id} and {projects[b].Id} are given both {Figures.Exact(other.Value)} ({other.A} with {other.B}) "
                            + $"and {Figures.Exact(entry.Value)} ({entry.A} with {entry.B}). Keep one of the two.",
                        "correlations"
                    );
                }

                matrix[a][b] = matrix[b][a] = entry.Value;
                setBy[a, b] = setBy[b, a] = number + 1;
            }

            if (clash is not null)
                problems.Add(clash);
        }

        BadInputException.ThrowIfAny(problems);
        for (var i = 0; i < matrix.Length; i++)
            matrix[i][i] = 1;
        return matrix;
    }

    private static int GroupSides(Correlation entry) =>
        (Correlation.GroupOf(entry.A) is null ? 0 : 1) + (Correlation.GroupOf(entry.B) is null ? 0 : 1);
}
