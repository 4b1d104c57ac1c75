using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Analyses;

/// <summary>
/// The names of one kind of thing, as they were first spelt. Reading one that is not there reports it.
/// </summary>
internal sealed class Roster(string kind, IEnumerable<string>? known = null)
{
    private readonly Dictionary<string, (string Name, int? Row)> names = (known ?? [])
        .Distinct(Names.Comparer)
        .ToDictionary(name => name, name => (name, (int?)null), Names.Comparer);

    public string? Find(string text) => names.TryGetValue(text, out var found) ? found.Name : null;

    /// <summary>The name as it was first spelt, which adds it if it is new.</summary>
    public string Spelt(string text) => names.TryAdd(text, (text, null)) ? text : names[text].Name;

    /// <summary>Null, with a problem reported, for a blank or a repeat.</summary>
    public string? Add(Table table, Line line, string column)
    {
        var text = Needed(table, line, column);
        if (text is null || names.TryAdd(text, (text, line.Row)))
            return text;
        var where = names[text].Row is { } row ? $"in row {row}" : $"the name of another {kind}";
        table.Problem(line.Row, table[column], $"{text} is already {where}. Give each {kind} a name of its own.");
        return null;
    }

    /// <summary>Null for an unknown name or a blank. Both are reported, except for a blank that is optional.</summary>
    public string? Read(Table table, Line line, string column, bool optional = false)
    {
        var text = optional ? line.Text(table[column]) : Needed(table, line, column);
        return text is null ? null : Known(table, line.Row, table[column], text);
    }

    public string? Known(Table table, int row, Column? column, string text)
    {
        if (Find(text) is null)
        {
            table.Problem(
                row,
                column,
                $"No {kind} is called \"{text}\".{Names.Suggestion(text, names.Keys)} Correct it, or add that {kind}."
            );
        }
        return Find(text);
    }

    public static string? Needed(Table table, Line line, string column)
    {
        if (line.Text(table[column]) is null)
            table.Problem(line.Row, table[column], $"The row has no {column}. Give one, or delete the row.");
        return line.Text(table[column]);
    }
}
