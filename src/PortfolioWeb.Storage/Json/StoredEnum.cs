using System.Text.Json;
using System.Text.Json.Serialization;

namespace PortfolioWeb.Storage.Json;

/// <summary>Writes and reads an enum's members by their stored names.</summary>
internal sealed class StoredEnum<T>(Func<T, string> nameOf) : JsonConverter<T>
    where T : struct, Enum
{
    private readonly Dictionary<string, T> members = Enum.GetValues<T>().ToDictionary(nameOf);

    public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        var name = reader.GetString() ?? "";
        if (!members.TryGetValue(name, out var member))
            throw new JsonException($"No {typeof(T).Name} is stored as \"{name}\".");
        return member;
    }

    public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
        writer.WriteStringValue(nameOf(value));
}
