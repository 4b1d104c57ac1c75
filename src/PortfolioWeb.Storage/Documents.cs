using System.Text.Json;
using System.Text.Json.Serialization;

namespace PortfolioWeb.Storage;

/// <summary>
/// The JSON in the database's text columns. Its names are those of the engine's records, so renaming a property
/// there changes the stored format, and needs a migration.
/// </summary>
internal static class Documents
{
    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
    };

    public static string Write<T>(T value) => JsonSerializer.Serialize(value, Options);

    public static T Read<T>(string json) => JsonSerializer.Deserialize<T>(json, Options)!;

    /// <summary>The fields in which two documents differ, each with its old and new value, for the audit log.</summary>
    public static string Changes(string before, string after)
    {
        var old = Read<Dictionary<string, JsonElement>>(before);
        var now = Read<Dictionary<string, JsonElement>>(after);
        return string.Join(
            "; ",
            old.Keys.Union(now.Keys)
                .Where(name => Text(old, name) != Text(now, name))
                .Select(name => $"{name} from {Short(Text(old, name))} to {Short(Text(now, name))}")
        );

        static string Text(Dictionary<string, JsonElement> fields, string name) =>
            fields.TryGetValue(name, out var value) ? value.GetRawText() : "none";

        static string Short(string text) => text.Length <= 600 ? text : $"{text[..600]}…";
    }
}
