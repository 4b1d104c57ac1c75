using System.Text.Json;
using PortfolioWeb.Storage.Json;

namespace PortfolioWeb.Storage;

/// <summary>
/// The JSON in the database's text columns. Its names are those of the tables in the Json folder, so renaming or
/// reordering anything in the engine does not change it.
/// </summary>
internal static class Documents
{
    private const int LongestLoggedValue = 600;

    public static string Write<T>(T value) => JsonSerializer.Serialize(value, StoredFormat.Strict);

    public static T Read<T>(string json) => JsonSerializer.Deserialize<T>(json, StoredFormat.Strict)!;

    /// <summary>The fields in which two documents differ, each with its old and new value, for the audit log.</summary>
    public static string Changes(string before, string after)
    {
        var old = Read<Dictionary<string, JsonElement>>(before);
        var now = Read<Dictionary<string, JsonElement>>(after);
        var changes = old
            .Keys.Union(now.Keys)
            .Where(name => Text(old, name) != Text(now, name))
            .Select(name => $"{name} from {Short(Text(old, name))} to {Short(Text(now, name))}");
        return string.Join("; ", changes);
    }

    private static string Text(Dictionary<string, JsonElement> fields, string name) =>
        fields.TryGetValue(name, out var value) ? value.GetRawText() : "none";

    private static string Short(string text) =>
        text.Length <= LongestLoggedValue ? text : $"{text[..LongestLoggedValue]}…";
}
