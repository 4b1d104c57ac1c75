using System.Collections;
using PortfolioWeb.Engine.Numerics.Programs;

namespace PortfolioWeb.Engine.Selection.Model;

/// <summary>
/// Simplifies a web of prerequisites before the search: whole projects that need each other become one variable, and a
/// prerequisite that follows from others is dropped. Such rows all bind at once, which is what makes pivoting slow.
/// </summary>
internal sealed record Presolve(SearchModel Model, Substitution Substitution)
{
    /// <summary>Leaves the model as it is, for a method that is defined on the projects one by one.</summary>
    public static Presolve None(SearchModel model) => new(model, Merging([.. Enumerable.Range(0, model.Columns)]));

    public static Presolve Of(SearchModel model)
    {
        var prerequisites = model.Requirements.Where(row => IsPrerequisite(model, row));
        var needs = prerequisites.ToLookup(row => row.Columns[0], row => row.Columns[1]);
        if (needs.Count == 0)
            return None(model);
        var closure = TransitiveClosure(model.Columns, needs);
        var substitution = Merging(StrongComponents(closure));
        var members = substitution.Members();
        var others = model.Requirements.Where(row => !IsPrerequisite(model, row));
        var direct = Enumerable.Range(0, members.Length).SelectMany(DirectPrerequisites);
        if (members.Length == model.Columns)
            return new(model.WithRows(others.Concat(direct)), substitution);
        var rows = others.Select(row => row.Merged(substitution.NewColumns)).Concat(direct);
        var isWhole = Array.ConvertAll(members, merged => model.IsWhole[merged[0]]);
        return new(model.After(substitution, isWhole, rows), substitution);

        IEnumerable<Row> DirectPrerequisites(int column)
        {
            var needed = members[column].SelectMany(i => needs[i]).Select(i => substitution.NewColumns[i]);
            var outside = needed.Distinct().Where(other => other != column).ToList();
            return outside
                .Where(one => !outside.Exists(other => other != one && Needs(members[other][0], members[one][0])))
                .Select(one => Row.Difference([column], [one], 0));
        }

        bool Needs(int column, int other) => closure[column]?[other] == true;
    }

    private static Substitution Merging(int[] newColumns) =>
        new(newColumns, Array.ConvertAll(newColumns, _ => 1.0), newColumns.Max() + 1);

    // A switch is never merged, since its extra hangs on it.
    private static bool IsPrerequisite(SearchModel model, Row row) =>
        row.IsImplication && Array.TrueForAll(row.Columns, i => model.IsWhole[i] && model.ShareOf(i) is null);

    // Numbers the groups of columns that all need each other, in order of their first members.
    private static int[] StrongComponents(BitArray?[] closure)
    {
        var components = new int[closure.Length];
        Array.Fill(components, -1);
        var count = 0;
        for (var i = 0; i < closure.Length; i++)
        {
            if (components[i] >= 0)
                continue;
            components[i] = count;
            var isOnACycle = closure[i]?[i] == true;
            for (var k = i + 1; isOnACycle && k < closure.Length; k++)
            {
                if (closure[i]![k] && closure[k]?[i] == true)
                    components[k] = count;
            }

            count++;
        }

        return components;
    }

    // All that each column needs, however indirectly. Null for one that needs nothing.
    private static BitArray?[] TransitiveClosure(int columns, ILookup<int, int> needs)
    {
        var closure = new BitArray?[columns];
        var waiting = new Stack<int>();
        foreach (var start in needs.Select(group => group.Key))
        {
            var seen = new BitArray(columns);
            waiting.Push(start);
            while (waiting.TryPop(out var column))
            {
                foreach (var next in needs[column].Where(next => !seen[next]))
                {
                    seen[next] = true;
                    if (closure[next] is { } known)
                        seen.Or(known);
                    else
                        waiting.Push(next);
                }
            }

            closure[start] = seen;
        }

        return closure;
    }
}
