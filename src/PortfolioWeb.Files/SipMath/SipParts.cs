using System.Globalization;
using System.Text.Json;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Files.SipMath;

/// <summary>Looks things up in a SIPmath 3.0 library, and refuses by name what cannot be found or read.</summary>
internal sealed class SipParts(JsonElement library, string source)
{
    public const string ExportTrials = "Export the trials themselves, as XML or CSV.";

    public static string Text(JsonElement element, string name) => element.GetProperty(name).GetString() ?? "";

    /// <summary>Null when it is absent, or is JSON's null.</summary>
    public static JsonElement? Optional(JsonElement? element, string name) =>
        element is { ValueKind: JsonValueKind.Object } whole
        && whole.TryGetProperty(name, out var value)
        && value.ValueKind != JsonValueKind.Null
            ? value
            : null;

    public static double[] Numbers(JsonElement list) => [.. list.EnumerateArray().Select(one => one.GetDouble())];

    public BadInputException Refusal(JsonElement part, string message) =>
        new([new(message, source, Column: Text(part, "name"))]);

    /// <summary>A random number generator or a copula.</summary>
    /// <param name="list">"rng" or "copula".</param>
    /// <param name="user">The part that refers to it.</param>
    public JsonElement Source(string list, string name, JsonElement user) =>
        Find(Optional(Optional(library, "U01"), list), name)
        ?? throw Refusal(user, $"It uses the {list} \"{name}\", which the library lacks. Export it again.");

    public JsonElement ArgumentsOf(JsonElement part, string function) =>
        Text(part, "function") == function
            ? part.GetProperty("arguments")
            : throw Refusal(
                part,
                $"It uses {Text(part, "function")}, and only {function} can be read here. {ExportTrials}"
            );

    /// <summary>The value itself, or that of the global variable or parameter that it refers to.</summary>
    public JsonElement Resolved(JsonElement value, JsonElement user)
    {
        if (value.ValueKind == JsonValueKind.String)
            return Global(value.GetString()!, "global variable", user);
        if (value.ValueKind != JsonValueKind.Object)
            return value;
        if (Optional(value, "type")?.GetString() != "parameter")
            return Global(Text(value, Optional(value, "value") is null ? "name" : "value"), "global variable", user);
        return Global(Text(value, "name"), "parameter", user);
    }

    /// <summary>Null for an argument that is absent.</summary>
    public double? Number(JsonElement arguments, string name, JsonElement user)
    {
        if (Optional(arguments, name) is not { } value)
            return null;

        // Some tools put their seeds in quotes.
        var text = value.ValueKind == JsonValueKind.String ? value.GetString() : null;
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var quoted))
            return quoted;
        return Resolved(value, user).GetDouble();
    }

    private static JsonElement? Find(JsonElement? list, string name) =>
        list?.EnumerateArray().Cast<JsonElement?>().FirstOrDefault(element => Text(element!.Value, "name") == name);

    // A parameter is for the library's user to give. A made-up one would give other trials than its author's.
    private JsonElement Global(string name, string kind, JsonElement user) =>
        Optional(Find(Optional(library, "globalVariables"), name), "value")
        ?? throw Refusal(
            user,
            $"Its {Text(user, "function")} needs the {kind} \"{name}\", which has no value. Add "
                + $"{{\"name\": \"{name}\", \"value\": …}} to the library's globalVariables."
        );
}
