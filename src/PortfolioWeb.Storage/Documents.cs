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
}
