using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Studies;

/// <summary>Finds the project that another cell refers to.</summary>
internal sealed class ProjectIds(IReadOnlyList<string> ids)
{
    private readonly Dictionary<string, string> exact = ids.DistinctBy(Names.Key).ToDictionary(Names.Key);
    private readonly ILookup<string, string> bare = ids.ToLookup(Vocabulary.Bare);
    private int suggestions;

    /// <summary>By id: why its row was left out, as a clause that follows "because".</summary>
    public Dictionary<string, string> LeftOut { get; init; } = [];

    /// <summary>Of those, the ones that are finished.</summary>
    public HashSet<string> Finished { get; init; } = [];

    /// <summary>
    /// The id as the projects table spells it. Brackets count only where they tell two projects apart.
    /// </summary>
    public string? Find(string typed)
    {
        if (exact.TryGetValue(Names.Key(typed), out var id))
            return id;
        var alike = bare[Vocabulary.Bare(typed)].ToList();
        if (alike is not [var only] || typed.Length == 0)
            return null;
        var bothHaveBrackets = Vocabulary.UnitOf(only) is not null && Vocabulary.UnitOf(typed) is not null;
        return bothHaveBrackets ? null : only;
    }

    /// <summary>The distinct projects in a list separated by ";". Reports those that do not exist.</summary>
    public List<string> FindAll(
        Table table,
        Line line,
        Column? column,
        Func<string, IEnumerable<string>?>? expand = null
    )
    {
        var found = new List<string>();
        var text = line.Text(column) ?? "";

        // An id may itself hold a semicolon, so the whole cell is tried first.
        var items = Find(text) is null
            ? text.Split([';', '\n'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            : [text];
        foreach (var typed in items)
        {
            if (Find(typed) is { } id)
            {
                found.Add(id);
            }
            else if (expand?.Invoke(typed) is { } several)
            {
                found.AddRange(several);
            }
            else if (typed.Split(',').Select(Find).ToList() is { Count: > 1 } parts && !parts.Contains(null))
            {
                found.AddRange(parts.OfType<string>());
            }
            else if (Names.Key(typed) is not ("-" or "–" or "—" or "none" or "n/a"))
            {
                table.Problem(
                    line.Row,
                    column,
                    $"{Unknown(typed)} Use ids from the projects table, separated by \";\"."
                );
            }
        }

        return [.. found.Distinct()];
    }

    // Each suggestion looks at every id, which adds up in a file with thousands of wrong ones.
    public string Unknown(string typed)
    {
        if (LeftOut.TryGetValue(typed, out var why))
            return $"\"{typed}\" is among the rows that were left out because {why}.";
        suggestions++;
        var suggestion = suggestions <= 200 ? Names.Suggestion(typed, ids) : "";
        return $"No project is called \"{typed}\".{suggestion}";
    }
}
