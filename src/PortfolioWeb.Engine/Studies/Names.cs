using System.Text;
using System.Text.RegularExpressions;

namespace PortfolioWeb.Engine.Studies;

/// <summary>Names match without regard to letter case, outer or repeated spaces, or "_" for a space.</summary>
internal static class Names
{
    public static IEqualityComparer<string> Comparer { get; } =
        EqualityComparer<string>.Create(Same, name => Key(name).GetHashCode(StringComparison.Ordinal));

    public static bool Same(string? a, string? b) => a == b || (a is not null && b is not null && Key(a) == Key(b));

    public static string Key(string name)
    {
        var key = new StringBuilder(name.Length);
        var spaceDue = false;
        foreach (var letter in Ascii.IsValid(name) ? name : Composed(name))
        {
            if (letter == '_' || char.IsWhiteSpace(letter))
            {
                spaceDue = key.Length > 0;
                continue;
            }

            if (spaceDue)
                key.Append(' ');
            spaceDue = false;
            key.Append(char.ToLowerInvariant(letter));
        }

        return key.ToString();
    }

    /// <summary>"A, B and C", cut short when the list is too long to read.</summary>
    public static string List(IReadOnlyList<string> names, int most = 8) =>
        names.Count switch
        {
            0 => "none",
            1 => names[0],
            _ when names.Count > most => $"{string.Join(", ", names.Take(most))} and {names.Count - most:N0} more",
            _ => $"{string.Join(", ", names.SkipLast(1))} and {names[^1]}",
        };

    /// <summary>" Did you mean ...?" with the known name that a slip of the keys would explain, or nothing.</summary>
    public static string Suggestion(string typed, IEnumerable<string> known) =>
        Nearest(typed, known) is { } nearest ? $" Did you mean \"{nearest}\"?" : "";

    public static Problem WithoutSuggestion(Problem problem) =>
        problem with
        {
            Message = Regex.Replace(problem.Message, " Did you mean \".*?\"\\?", ""),
        };

    public static string? Nearest(string typed, IEnumerable<string> known)
    {
        var key = Key(typed);
        string? nearest = null;
        var least = Math.Clamp(key.Length / 3, 1, 3) + 1;
        foreach (var name in known)
        {
            if (Math.Abs(name.Length - key.Length) > least)
                continue;
            var edits = Edits(key, Key(name));
            if (edits < least)
            {
                nearest = name;
                least = edits;
            }
        }

        return nearest;
    }

    // macOS writes an accent as a character of its own. Going through UTF-8 first removes broken pairs, which Normalize
    // refuses.
    private static string Composed(string name) =>
        Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(name)).Replace('\uFFFE', '\uFFFD').Normalize();

    /// <summary>The Levenshtein distance, keeping one row of its table at a time.</summary>
    private static int Edits(string a, string b)
    {
        var row = Enumerable.Range(0, b.Length + 1).ToArray();
        foreach (var letter in a)
        {
            var diagonal = row[0];
            row[0]++;
            for (var k = 1; k <= b.Length; k++)
            {
                var byReplacing = diagonal + (letter == b[k - 1] ? 0 : 1);
                var byAddingOrDropping = Math.Min(row[k], row[k - 1]) + 1;
                diagonal = row[k];
                row[k] = Math.Min(byAddingOrDropping, byReplacing);
            }
        }

        return row[b.Length];
    }
}
