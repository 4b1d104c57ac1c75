using System.Text.Json;
using System.Text.Json.Nodes;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Storage.Json;

namespace PortfolioWeb.Kinds;

internal enum Entry
{
    Number,
    Whole,
    Percent,
    Choice,
    Switch,
}

/// <summary>One choice of a scenario, as a form asks for it.</summary>
/// <param name="Key">The name of its property in the kind's choices.</param>
internal sealed record Field(string Key, string Label, Entry Entry, string? Help = null)
{
    public string? Unit { get; init; }

    /// <summary>What a blank, or no choice, means. Null where one is not allowed.</summary>
    public string? Blank { get; init; }

    public IReadOnlyList<(string Value, string Text)> Options { get; init; } = [];

    /// <summary>Given the other choices. One that does not apply is hidden, and left at its default.</summary>
    public Func<JsonObject, bool> Applies { get; init; } = _ => true;

    public static JsonObject ValuesOf(AnalysisChoices choices) =>
        JsonSerializer.SerializeToNode(choices, StoredFormat.KindsOnly)!.AsObject();

    public static AnalysisChoices ChoicesOf(JsonObject values) => values.Deserialize<AnalysisChoices>(StoredFormat.KindsOnly)!;

    public string Describe(JsonObject values) =>
        values[Key] is not { } value
            ? Blank ?? ""
            : Entry switch
            {
                Entry.Switch => (bool)value ? "yes" : "no",
                Entry.Choice => Options.FirstOrDefault(option => option.Value == (string?)value).Text ?? $"{value}",
                Entry.Percent => $"{Figures.Exact(100 * (double)value)}%",
                _ =>
                    $"{Figures.Exact((double)value)} {((double)value == 1 && Unit is [_, _, ..] ? Unit.TrimEnd('s') : Unit)}".Trim(),
            };
}
