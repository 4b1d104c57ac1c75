namespace PortfolioWeb.Engine.Studies;

/// <summary>
/// Reads a cell that chooses projects: ids, "*" for all, and COLUMN:VALUE for any label, separated by ";". A label may
/// hold several values, also separated by ";", and its project is then under each. Immutable.
/// </summary>
internal sealed class ProjectSelector
{
    public const string All = "*";

    /// <summary>In place of a label's value, stands for one row for each of its values.</summary>
    public const string Each = "each";

    private readonly List<string> ids;
    private readonly Dictionary<string, string> spellings;
    private readonly Dictionary<string, Label> labels;

    public ProjectSelector(IReadOnlyList<Project> projects)
    {
        ids = [.. projects.Select(project => project.Id)];
        spellings = ids.Distinct(Names.Comparer).ToDictionary(id => id, Names.Comparer);
        labels = projects
            .SelectMany(LabelsOf)
            .GroupBy(cell => cell.Column, Names.Comparer)
            .Select(column => new Label(column.Key, column.ToLookup(c => c.Value, c => c.Id, Names.Comparer)))
            .ToDictionary(label => label.Column, Names.Comparer);

        // A header's brackets may be left out, as everywhere else.
        foreach (var label in labels.Values.ToList())
            labels.TryAdd(label.Column.Split('(', '[')[0], label);
    }

    /// <summary>The columns that projects can be chosen by.</summary>
    public List<string> Columns() => [.. labels.Values.Select(label => label.Column).Distinct()];

    /// <summary>The items of a list that is separated by ";" or by line breaks.</summary>
    public static string[] Parts(string cell) =>
        cell.Split([';', '\n'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    /// <summary>The distinct ids that a cell names. Ask <see cref="Problem"/> first: a wrong part adds none.</summary>
    public List<string> Ids(string cell) => [.. PartsOf(cell).SelectMany(IdsOfPart).Distinct()];

    /// <summary>For COLUMN:each, one COLUMN:VALUE for each value, in the projects' order. Otherwise null.</summary>
    public List<string>? EachOf(string cell)
    {
        if (PartsOf(cell) is not [var part] || !IsEach(part))
            return null;
        var label = Split(part)!.Value.Label;
        return [.. label.Values().Select(value => $"{label.Column}:{value}")];
    }

    /// <summary>What is wrong with a cell and how to mend it, or null when every part names some project.</summary>
    /// <param name="allowsEach">Whether COLUMN:each has a meaning where the cell stands.</param>
    public string? Problem(string cell, bool allowsEach = false)
    {
        var parts = PartsOf(cell);
        if (parts.Length == 0)
            return "No project is named. Give ids separated by \";\", a label such as group:NAME, or * for all.";
        return parts
            .Select(part => IsEach(part) ? ProblemOfEach(part, allowsEach, parts.Length) : ProblemOfPart(part))
            .FirstOrDefault(problem => problem is not null);
    }

    /// <summary>The same for two cells that differ only in spelling, or in the order of their parts.</summary>
    public string Key(string cell)
    {
        var parts = PartsOf(cell).Select(part => Split(part) is var (label, value) ? $"{label.Column}:{value}" : part);
        return string.Join(';', parts.Select(Names.Key).Distinct().Order(StringComparer.Ordinal));
    }

    private static IEnumerable<(string Id, string Column, string Value)> LabelsOf(Project project)
    {
        IEnumerable<(string Column, string? Text)> cells =
        [
            ("group", project.Group),
            ("exclusive group", project.ExclusiveGroup),
            .. project.Attributes.Select(attribute => (attribute.Key, (string?)attribute.Value)),
        ];
        return cells.SelectMany(cell => Parts(cell.Text ?? ""), (cell, value) => (project.Id, cell.Column, value));
    }

    // An id may itself hold a semicolon, so the whole cell is tried first.
    private string[] PartsOf(string cell) => spellings.ContainsKey(cell) ? [cell] : Parts(cell);

    private IEnumerable<string> IdsOfPart(string part)
    {
        if (spellings.TryGetValue(part, out var id))
            return [id];
        if (part == All)
            return ids;
        if (Split(part) is var (label, value))
            return label.Ids[value];
        var listed = part.Split(',');
        return listed.All(spellings.ContainsKey) ? listed.Select(typed => spellings[typed]) : [];
    }

    // Null for an id, and where no label has that name. Both a header and a value may hold colons of their own.
    private (Label Label, string Value)? Split(string part)
    {
        if (spellings.ContainsKey(part))
            return null;
        for (var colon = part.IndexOf(':'); colon >= 0; colon = part.IndexOf(':', colon + 1))
        {
            if (labels.TryGetValue(part[..colon], out var label))
                return (label, part[(colon + 1)..].Trim());
        }

        return null;
    }

    private bool IsEach(string part) => Split(part) is var (_, value) && Names.Same(value, Each);

    private string? ProblemOfEach(string part, bool allowsEach, int parts)
    {
        var label = Split(part)!.Value.Label;
        if (label.Ids.Contains(Each))
            return $"Some project's {label.Column} is \"{Each}\", so \"{part}\" has two meanings. Rename that value.";
        if (!label.Values().Any())
            return $"No project has a {label.Column}. Fill in that column, or remove this row.";
        if (!allowsEach)
        {
            return $"\"{part}\" is only for limits and for rules that count projects. "
                + $"Name one value, such as {label.Column}:{label.Values().First()}.";
        }

        return parts > 1 ? $"\"{part}\" stands for several rows, so it must be alone. Give it a row of its own." : null;
    }

    private string? ProblemOfPart(string part)
    {
        if (IdsOfPart(part).Any())
            return null;
        if (Split(part) is var (label, value))
        {
            List<string> values = [.. label.Values()];
            return $"No project has the {label.Column} \"{value}\".{Names.Suggestion(value, values)} "
                + $"Use one of: {Names.List(values)}.";
        }

        if (part.Split(':') is [var column, _, ..])
        {
            var known = labels.Count == 0 ? "" : $"Use one of: {Names.List(Columns())}. ";
            return $"The projects have no label \"{column.Trim()}\".{Names.Suggestion(column, Columns())} {known}"
                + "To make a label of a column of numbers, end its header with \"(label)\".";
        }

        var owner = labels.Values.FirstOrDefault(one => one.Ids.Contains(part));
        var suggestion = owner is null ? Names.Suggestion(part, ids) : $" Did you mean \"{owner.Column}:{part}\"?";
        return $"No project is called \"{part}\".{suggestion} Use ids separated by \";\", COLUMN:VALUE, or * for all.";
    }

    /// <param name="Ids">The projects under each value.</param>
    private sealed record Label(string Column, ILookup<string, string> Ids)
    {
        /// <summary>Without the dashes and words that stand for no value.</summary>
        public IEnumerable<string> Values() =>
            Ids.Select(value => value.Key)
                .Where(value => Names.Key(value) is not ("-" or "–" or "—" or "none" or "n/a"));
    }
}
